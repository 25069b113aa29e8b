// The first tab: who matters, how they are linked, and why.

import { call, endpoint, faultOf } from "../../api/client.js";
import { fill, h, refill } from "../../lib/dom.js";
import { change } from "../../lib/route.js";
import { button } from "../../parts/controls.js";
import { Panel } from "../../parts/panel.js";
import { caption } from "../captions.js";
import { SETTINGS, jobRequest, periodOf } from "../params.js";
import { Runner } from "../runner.js";
import { settings } from "../settings/form.js";
import { chainsCard } from "./chains.js";
import { edgesCard } from "./edges.js";
import { explanationCard, explanationUrl, repliesNotice } from "./explanation.js";
import { degreeYardstick, finding } from "./finding.js";
import { groupingsOf, groupsCard, paletteOf } from "./groups.js";
import { leaderboardCards } from "./leaderboards.js";
import { networkCard } from "./network.js";
import { rankingTable } from "./table.js";

/** @import { Explanation, Job, Params } from "../../api/types.js" */
/** @import { Query, View } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */
/** @import { DegreeRanks } from "./finding.js" */
/** @import { Groupings } from "./groups.js" */

/**
 * A job, with what is true of its own version of the graph.
 * @typedef {object} Ranked
 * @property {Job} job
 * @property {number} total Its nodes.
 * @property {boolean} hasEdges Whether any lies in its period.
 * @property {string[]} attributes
 * @property {Groupings} groupings
 * @property {DegreeRanks} degreeRanks
 * @property {Promise<Explanation | undefined>} ofTop Why the first node is first, if the measure can say.
 */

/**
 * @param {Workspace} workspace
 * @param {Job} job
 * @param {Params} degreeRequest
 * @param {AbortSignal} signal
 * @returns {Promise<Ranked>}
 */
async function describe({ graph }, job, degreeRequest, signal) {
  const top = job.result?.top ?? [];
  const isCurrent = job.graph_version === graph.version;
  const attributes = isCurrent
    ? graph.attributes
    : [...new Set(top.flatMap((row) => Object.keys(row.attributes ?? {})))];
  const total = isCurrent
    ? graph.nodes
    : (await call(endpoint(["jobs", job.id, "ranking"], { k: 1 }), { signal })).total;
  const explains = job.params.measure === "temporal_walk" && top.length > 0;
  const period = { ...periodOf(job.params), limit: 1 };
  const hasEdges =
    top.some((row) => row.log10_score !== null) ||
    (await call(endpoint(["graphs", graph.id, "edges"], period), { signal })).items.length > 0;
  return {
    job,
    total,
    hasEdges,
    attributes,
    degreeRanks: degreeYardstick(graph, job, degreeRequest, signal),
    // The card asks again, and reports the failure.
    ofTop: explains ? call(explanationUrl(job, top[0].node), { signal }).catch(() => {}) : Promise.resolve(undefined),
    groupings: await groupingsOf(job, attributes, signal),
  };
}

/**
 * @param {Workspace} workspace
 * @param {HTMLElement} activity
 * @returns {View}
 */
export function rankingTab(workspace, activity) {
  const { signal } = workspace;
  /** @type {Query} */
  let query = {};

  /** @param {string} node */
  function select(node) {
    change({ node }, "select");
    (why.element.hidden ? edges.panel : why).element.scrollIntoView({ block: "nearest" });
  }

  const form = settings(workspace, SETTINGS);
  const table = rankingTable(workspace, select);
  const network = networkCard(workspace, select);
  const groups = groupsCard(workspace, select);
  const edges = edgesCard(workspace, select);
  const leaderboards = leaderboardCards(workspace);
  const why = new Panel("Explanation", signal);
  const drawOthers = () => change({ draw: String((Number(query.draw) || 0) + 1) }, "draw");
  const chains = new Panel("Chains", signal, button("Draw others", drawOthers, { class: "button small" }));
  const replies = h("div", { class: "advice" });

  /** @type {unknown[]} */
  let announced = [];

  /** @param {Ranked} ranked */
  async function announce(ranked) {
    const { graph } = workspace;
    if (announced[0] === ranked && announced[1] === graph) return;
    const own = (announced = [ranked, graph]);
    /** @param {Map<string, number>} byDegree */
    const say = (byDegree) =>
      own === announced && runner.announce(...finding(graph, ranked, byDegree), caption(workspace, ranked.job.params));
    ranked.ofTop.then((explanation) => {
      const hasLostFocus = own === announced && refill(replies, explanation && repliesNotice(explanation));
      if (hasLostFocus) table.panel.focus();
    });
    // The headline waits a moment for degree, so that it does not change twice.
    const plain = setTimeout(() => say(new Map()), 250);
    say(
      await ranked.degreeRanks(ranked.job.result?.top.map(({ node }) => node) ?? []).finally(() => clearTimeout(plain)),
    );
  }

  /**
   * The cards about one node.
   * @param {Ranked} ranked
   * @param {string} node
   */
  function showNode({ job, ofTop }, node) {
    why.element.hidden = chains.element.hidden = job.params.measure !== "temporal_walk" || !node;
    edges.panel.element.hidden = !node;
    if (node) edges.show(job, node);
    if (why.element.hidden) return;
    why.show([job.id, node], async (signal) => {
      const known = node === job.result?.top[0].node && (await ofTop);
      return explanationCard(workspace, job, known || (await call(explanationUrl(job, node), { signal })), select);
    });
    const seed = Math.max(0, Math.floor(Number(query.draw)) || 0);
    // After the top node's explanation the service has the sweeps at hand.
    chains.show([job.id, node, seed], (signal) => ofTop.then(() => chainsCard(workspace, job, node, seed, signal)));
  }

  const runner = new Runner(workspace, {
    panels: [table.panel, network.panel, groups.panel, why, chains, edges.panel],
    showFault(fault) {
      form.showFault(fault);
      if (fault) fill(replies);
      leaderboards.show();
    },
    /** @param {Ranked} ranked */
    show(ranked) {
      const { job, groupings } = ranked;
      const node = query.node ?? job.result?.top[0]?.node ?? "";
      const palette = paletteOf(groupings, query);
      announce(ranked);
      runner.showNotes(job);
      table.show(ranked, query, node, palette);
      network.show(job, node, palette);
      groups.show(job, groupings, palette);
      showNode(ranked, node);
    },
  });
  groups.panel.element.hidden = true;

  /**
   * Lets go of a chosen node that a trim or a new file has taken away.
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  async function checkChosen(job, signal) {
    if (!query.node) return;
    const error = await call(endpoint(["jobs", job.id, "ranking"], { node: query.node }), { signal }).catch(
      (error) => error,
    );
    if (faultOf(error)?.param === "node") change({ node: "" }, history.state ?? undefined);
  }

  const results = h(
    "div",
    { class: "stack" },
    leaderboards.element,
    runner.element,
    replies,
    activity,
    h("div", { class: "split" }, table.panel.element, network.panel.element),
    groups.panel.element,
    why.element,
    h("div", { class: "split uneven" }, chains.element, edges.panel.element),
  );
  return {
    element: h("div", { class: "workspace" }, form.element, results),
    update(route) {
      query = route.query;
      form.update(query);
      leaderboards.show();
      const request = jobRequest(query, workspace);
      const degreeRequest = jobRequest({ ...query, measure: "out_degree" }, workspace);
      runner.update([request, query.job], async (run, signal) => {
        const job = await run("ranking", request, { stored: query.job });
        await checkChosen(job, signal);
        return describe(workspace, job, degreeRequest, signal);
      });
    },
  };
}
