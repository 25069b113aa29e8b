// The cards of a test: the strategies' curves, their results side by side, and the nodes that one of them picks.

import { call, endpoint } from "../../api/client.js";
import { BAR_ERRORS, curveChart } from "../../charts/curves.js";
import { seriesClass } from "../../charts/frame.js";
import { h } from "../../lib/dom.js";
import { count } from "../../lib/format.js";
import { href } from "../../lib/route.js";
import { table } from "../../parts/controls.js";
import { curlAfter } from "../../parts/curl.js";
import { caption, nameFor } from "../captions.js";
import { coincidences, cutOf, cutText, endOf, reachedText, standings, strategyName } from "./verdict.js";

/** @import { Job, Plan, Ranking, Strategy } from "../../api/types.js" */
/** @import { Child } from "../../lib/dom.js" */
/** @import { Query } from "../../lib/route.js" */
/** @import { Content } from "../../parts/panel.js" */
/** @import { Workspace } from "../page.js" */

/** @typedef {{job: Job, plan: Plan}} Test */

/** The CSV has them all. */
const MOST_PICKS_SHOWN = 50;

/** @param {Plan} plan */
const kindOf = (plan) => (plan.choose_until === null ? "hindsight" : "backtest");

/**
 * @param {Workspace} workspace
 * @param {Test} test
 * @returns {Content}
 */
export function curvesCard(workspace, { job, plan }) {
  const { graph, clock } = workspace;
  const basis =
    plan.choose_until === null
      ? "Picked from, and judged on, the same edges"
      : `Picked from the edges up to ${clock.instant(plan.choose_until)}, judged on the rest`;
  const method = `Nodes reached: the mean of ${count(plan.runs)} runs at a chance of ${plan.transmission} for each edge, with bars of ${BAR_ERRORS} standard errors.`;
  const chart = curveChart(plan.strategies.map((strategy) => ({ ...strategy, name: strategyName(strategy) })));
  return {
    hint: basis,
    body: [h("div", {}, chart), h("p", { class: "help method" }, [method, ...coincidences(plan)].join(" "))],
    curl: curlAfter([job], endpoint(["jobs", job.id, "plan"])),
    downloads: {
      name: nameFor(graph, plan.goal, "curves", kindOf(plan)),
      caption: caption(workspace, job.params),
      csv: endpoint(["jobs", job.id, "plan"], { format: "csv" }),
    },
  };
}

/**
 * @param {Workspace} workspace
 * @param {Test[]} tests
 * @returns {Content}
 */
export function strategiesCard({ graph }, tests) {
  const plans = tests.map(({ plan }) => plan);
  const { goal, strategies } = plans[0];
  const { ranked } = standings(plans[0]);
  /** @type {(plan: Plan, name: string) => Strategy | undefined} */
  const find = (plan, name) => plan.strategies.find((strategy) => strategy.name === name);
  /** @type {(plan: Plan, strategy?: Strategy) => Child} */
  function result(plan, strategy) {
    if (!strategy) return "–";
    const reached = reachedText(endOf(strategy), true);
    const figure = h(
      "span",
      { class: standings(plan).winners.includes(strategy) && "pill notable" },
      goal === "start" ? reached : cutText(cutOf(strategy)),
    );
    return goal === "start" ? figure : [figure, h("small", {}, reached)];
  }
  const rows = ranked.map((strategy) => [
    h("span", { class: `key ${seriesClass(strategies.indexOf(strategy))}` }, strategyName(strategy)),
    ...plans.map((plan) => result(plan, find(plan, strategy.name))),
  ]);
  const titles = plans.map(
    (plan) => /** @type {[string, string]} */ ([kindOf(plan) === "backtest" ? "Backtest" : "Hindsight", "number"]),
  );
  const csv = () => [
    ["test", "strategy", "picks", "reached", "standard_error", "reached_without_picks"],
    ...plans.flatMap((plan) =>
      plan.strategies.map((strategy) => {
        const { picks, reached, error } = endOf(strategy);
        return [kindOf(plan), strategyName(strategy), picks, reached, error, strategy.curve[0].reached];
      }),
    ),
  ];
  const about = "The plan searches for the best set by simulation. The others take the top of a ranking.";
  return {
    hint: `${goal === "start" ? "The nodes reached" : "The cut in the spread, and the nodes still reached"}. The best are marked`,
    body: [
      table("What each strategy achieves", [["Strategy", "wraps"], ...titles], rows),
      h("p", { class: "help method" }, about),
    ],
    downloads: { name: nameFor(graph, goal, "strategies"), csv },
  };
}

/**
 * @param {Workspace} workspace
 * @param {Test} test
 * @param {Strategy} strategy
 * @param {Query} query
 * @param {AbortSignal} signal
 * @returns {Promise<Content>}
 */
export async function picksCard({ graph }, { job, plan }, strategy, query, signal) {
  const shown = strategy.nodes.slice(0, MOST_PICKS_SHOWN);
  /** @type {Ranking} */
  const { ranking } =
    graph.attributes.length > 0 && shown.length > 0
      ? await call(endpoint(["jobs", job.id, "ranking"], { node: shown, k: shown.length }), { signal })
      : { ranking: [] };
  const attributes = new Map(ranking.map(({ node, attributes }) => [node, attributes]));
  const names = graph.attributes.slice(0, 2);
  const picks = strategy.nodes.map((node, index) => ({
    node,
    values: names.map((name) => attributes.get(node)?.[name] ?? ""),
    point: strategy.curve.find(({ picks }) => picks === index + 1),
  }));
  const hasCut = plan.goal !== "start";
  const rows = picks
    .slice(0, shown.length)
    .map(({ node, values, point }, index) => [
      index + 1,
      h("a", { href: href(["graphs", graph.id, "ranking"], { ...query, node, job: "" }), title: node }, node),
      ...values,
      point && reachedText(point),
      ...(hasCut ? [point && cutText(cutOf(strategy, point))] : []),
    ]);
  /** @type {[string, string][]} */
  const columns = [
    ["Pick", "rank"],
    ["Node", "name"],
    ...names.map((name) => /** @type {[string, string]} */ ([name, "attribute"])),
    ["Reached", "number"],
    ["Cut", "number"],
  ];
  const csv = () => [
    ["pick", "node", ...names, "reached", "standard_error"],
    ...picks.map(({ node, values, point }, index) => [index + 1, node, ...values, point?.reached, point?.error]),
  ];
  const purpose = { stop: "Whom to vaccinate or remove", start: "Where to start", watch: "Whom to watch" }[plan.goal];
  const cutShort = shown.length < picks.length ? `. The first ${shown.length} of ${count(picks.length)}` : "";
  return {
    title: `${purpose} first`,
    hint: `${strategyName(strategy)}, with the effect of each pick and those before it${cutShort}`,
    body: table("The picked nodes", columns.slice(0, hasCut ? undefined : -1), rows),
    downloads: { name: nameFor(graph, plan.goal, "picks-of", strategy.name.replaceAll("_", "-")), csv },
  };
}
