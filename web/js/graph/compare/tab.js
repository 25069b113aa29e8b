// Ranks the graph by several measures, or at several values of alpha, and shows how far the rankings agree.

import { call, endpoint, faultOf } from "../../api/client.js";
import { applies } from "../../api/parameters.js";
import { heatMap, tauText } from "../../charts/heatmap.js";
import { h } from "../../lib/dom.js";
import { nodeAt, ordinal } from "../../lib/format.js";
import { change } from "../../lib/route.js";
import { field, options, table } from "../../parts/controls.js";
import { curlAfter } from "../../parts/curl.js";
import { Panel, nothing } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";
import { DEFAULT_MEASURE, MEASURES, isAffordable, measureName } from "../measures.js";
import { OF_THE_EDGES, jobRequest, withMeasure } from "../params.js";
import { Runner } from "../runner.js";
import { LEADERS, alphaCaption, alphaChart, alphaFinding, alphasOf, leadersOf } from "./alphas.js";
import { picker } from "./picker.js";

/** @import { Correlations, Job, Params } from "../../api/types.js" */
/** @import { Query, View } from "../../lib/route.js" */
/** @import { Content } from "../../parts/panel.js" */
/** @import { Workspace } from "../page.js" */
/** @import { RunJob } from "../runner.js" */

/** @typedef {{byAlpha: boolean, jobs: Job[], names: string[], failures: string[]}} Comparison */

const SCOPES = [
  ["", "All nodes"],
  ["10", "Top 10"],
  ["100", "Top 100"],
  ["1%", "Top 1%"],
];

/** τ says nothing over fewer than ten nodes. */
const LEAST_NODES_FOR_A_PERCENT = 1000;

/** Faults of one ranking, which leave the others worth comparing. */
const OF_ONE_RANKING = ["diverges", "insufficient_memory", "invalid_parameter", "timeout", "too_large"];

/** What every measure takes over from the Ranking tab. */
const SHARED = [...OF_THE_EDGES, "min_gap", "weighted"];

/**
 * @param {Params[]} requests
 * @param {boolean} byAlpha
 * @param {RunJob} run
 * @returns {Promise<Comparison>}
 */
async function runAll(requests, byAlpha, run) {
  /** @type {Comparison} */
  const { jobs, names, failures } = { byAlpha, jobs: [], names: [], failures: [] };
  for (const [index, request] of requests.entries()) {
    const name = byAlpha ? `Alpha ${request.alpha}` : measureName(request.measure);
    try {
      const purpose = `compare ${byAlpha ? index : request.measure}`;
      jobs.push(await run(purpose, request, { step: ` (${index + 1} of ${requests.length})` }));
      names.push(name);
    } catch (error) {
      const fault = faultOf(error);
      // Where all fail, the cause is a setting that they share.
      if (!fault || !OF_ONE_RANKING.includes(fault.code) || failures.length === requests.length - 1) throw error;
      failures.push(`${name} is left out: ${fault.detail}`);
    }
  }
  return { byAlpha, jobs, names, failures };
}

/**
 * Which measures are nearest to the first, and furthest from it.
 * @param {string[]} names
 * @param {Correlations["kendall_tau"]} taus
 * @returns {[string, string]}
 */
function measureFinding([first, ...others], [[, ...row]]) {
  const pairs = others.flatMap((name, index) => (row[index] === null ? [] : { name, tau: row[index] }));
  const [nearest, ...rest] = pairs.sort((a, b) => b.tau - a.tau).map(({ name, tau }) => `${name} (τ ${tauText(tau)})`);
  if (!nearest) return [`${first} cannot be compared here: every node ties.`, ""];
  return [
    rest.length
      ? `${first} agrees most with ${nearest} and least with ${rest.at(-1)}.`
      : `${first} against ${nearest}.`,
    "Where measures disagree, they see different kinds of importance.",
  ];
}

/**
 * @param {Workspace} workspace
 * @param {Comparison} comparison
 * @returns {Content}
 */
function leaderTable({ graph }, { byAlpha, jobs, names }) {
  const places = Array.from({ length: LEADERS }, (_, place) => place);
  const rows = jobs.map((job, index) => [names[index], ...places.map((place) => nodeAt(leadersOf(job), place) ?? "")]);
  const headers = ["Ranking", ...places.map((place) => ordinal(place + 1))];
  return {
    body: table(
      "The first nodes of each ranking",
      headers.map((title, index) => [title, index === 0 ? "" : `name place${index > 2 ? " wide-only" : ""}`]),
      rows,
    ),
    downloads: { name: nameFor(graph, "leaders-by", byAlpha ? "alpha" : "measure"), csv: () => [headers, ...rows] },
  };
}

/**
 * @param {Workspace} workspace
 * @param {HTMLElement} activity
 * @returns {View}
 */
export function compareTab(workspace, activity) {
  const { signal } = workspace;
  /** @type {Query} */
  let query = {};
  const form = picker(workspace.graph);
  const scope = h("select", { onchange: (event) => change({ top: event.target.value }) }, options(SCOPES));
  const agreement = new Panel("Agreement", signal, field("Over", scope));
  const [lines, podiums] = ["Ranks by alpha", "Leaders"].map((name) => new Panel(name, signal));
  lines.element.hidden = true;

  /** @type {(comparison: Comparison, signal: AbortSignal) => Promise<Content>} */
  async function correlate({ byAlpha, jobs, names, failures }, signal) {
    const shared = Object.entries(jobs[0].params).filter(([name]) => SHARED.includes(name));
    const settings = byAlpha ? alphaCaption(workspace, jobs) : caption(workspace, Object.fromEntries(shared));
    runner.announce(
      jobs.length < 2 ? "Too few rankings to compare." : "Comparing the rankings…",
      failures.join(" "),
      settings,
    );
    if (jobs.length < 2) return { body: nothing("A comparison needs at least two rankings.") };
    const url = endpoint(["correlations"], { jobs: jobs.map(({ id }) => id).join(), top: query.top });
    /** @type {Correlations} */
    const correlations = await call(url, { signal });
    const taus = correlations.kendall_tau;
    const [headline, detail] = byAlpha ? alphaFinding(jobs, taus) : measureFinding(names, taus);
    runner.announce(headline, [detail, ...failures].join(" "), settings);
    const over = SCOPES.find(([value]) => value && value === query.top)?.[1].toLowerCase();
    return {
      body: heatMap(names, correlations),
      hint: `Kendall's τ between each pair of rankings${over ? `, over the ${over}` : ""}`,
      curl: curlAfter(jobs, url),
      downloads: {
        name: nameFor(workspace.graph, "kendall-tau-between", byAlpha ? "alphas" : "measures", over),
        caption: settings,
        csv: () => [["ranking", ...names], ...taus.map((row, index) => [names[index], ...row])],
      },
    };
  }

  const runner = new Runner(workspace, {
    panels: [lines, agreement, podiums],
    /** @param {Comparison} comparison */
    show(comparison) {
      const ids = comparison.jobs.map(({ id }) => id);
      lines.element.hidden = !comparison.byAlpha;
      if (comparison.byAlpha) lines.show(ids, (signal) => alphaChart(workspace, comparison.jobs, signal));
      agreement.show([ids, query.top], (signal) => correlate(comparison, signal));
      podiums.show(ids, () => leaderTable(workspace, comparison));
    },
  });

  const results = h(
    "div",
    { class: "stack" },
    runner.element,
    lines.element,
    agreement.element,
    activity,
    podiums.element,
  );
  return {
    element: h("div", { class: "workspace" }, form.element, results),
    update(route) {
      query = withMeasure(route.query);
      const wanted = query.measures?.split(",");
      const measures = Object.keys(MEASURES).filter(
        (name) => wanted?.includes(name) ?? isAffordable(workspace.graph, name),
      );
      const byAlpha = query.compare === "alpha";
      const alphas = alphasOf(query);
      const shared = Object.fromEntries(SHARED.map((name) => [name, query[name]]));
      const measure = applies("alpha", { measure: query.measure }) ? query.measure : DEFAULT_MEASURE;
      const queries = byAlpha
        ? alphas.map((alpha) => ({ ...query, measure, alpha: String(alpha), alpha_in: "", alpha_out: "" }))
        : measures.map((measure) => (measure === query.measure ? query : { ...shared, measure }));
      const requests = (queries.length > 0 ? queries : [query]).map((query) => jobRequest(query, workspace));
      form.show(byAlpha, measures, alphas);
      scope.options[SCOPES.length - 1].disabled = workspace.graph.nodes < LEAST_NODES_FOR_A_PERCENT;
      scope.value = query.top ?? "";
      runner.update(requests, (run) => runAll(requests, byAlpha, run));
    },
  };
}
