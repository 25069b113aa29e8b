// The first tab: who matters, how they are linked, and why.

import { call, endpoint } from "../api/client.js";
import { runJob } from "../api/jobs.js";
import { networkChart } from "../charts/network.js";
import { h } from "../lib/dom.js";
import { count, elapsed, ordinal, plural } from "../lib/format.js";
import { change } from "../lib/route.js";
import { curlAfter } from "../parts/curl.js";
import { Panel, nothing } from "../parts/panel.js";
import { explanation } from "./explanation.js";
import { measureName } from "./measures.js";
import { SETTINGS, jobRequest } from "./params.js";
import { Runner } from "./runner.js";
import { settings } from "./settings.js";
import { isOverlooked, rankingTable } from "./table.js";

/** @import { Graph, Job, Network, Params, Ranking, Simulation } from "../api/types.js" */
/** @import { Query, View } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

/**
 * The ranks that nodes would have if edges were only counted, by label.
 * @typedef {(nodes: string[]) => Promise<Map<string, number>>} DegreeRanks
 */

/** @typedef {{job: Job, degreeRanks: DegreeRanks}} Ranked */

const NETWORK_SIZE = 30;

/**
 * Degree is a yardstick beside the ranking. Where it cannot be had, as with a read key, it is left out.
 * @param {Graph} graph
 * @param {Job} job
 * @param {Params} request
 * @param {AbortSignal} signal
 * @returns {DegreeRanks}
 */
function degreeYardstick(graph, job, request, signal) {
  const comparable = !String(job.params.measure).endsWith("_degree") && job.graph_version === graph.version;
  const degree = comparable ? runJob(graph, "degree", request, { signal }).catch(() => undefined) : undefined;
  return async (nodes) => {
    const id = nodes.length > 0 && (await degree)?.id;
    /** @type {Ranking | undefined} */
    const reply =
      id &&
      (await call(endpoint(["jobs", id, "ranking"], { node: nodes, k: nodes.length }), { signal }).catch(() => {}));
    return new Map(reply?.ranking?.map(({ node, rank }) => [node, rank]));
  };
}

/** @param {Simulation} simulation */
const spreadFacts = ({ transmission, reached, note }) =>
  note ??
  `With a chance of ${transmission} for each edge, a run reaches ${count(Number(reached.toPrecision(3)))} nodes on average.`;

/**
 * The headline and the line below it.
 * @param {Workspace} workspace
 * @param {Job} job
 * @param {Map<string, number>} byDegree
 * @returns {[string, string]}
 */
function finding({ graph }, { params, result, graph_version }, byDegree) {
  const top = result?.top.filter((row) => row.log10_score !== null) ?? [];
  const facts = [
    `${plural(graph.nodes, "node")} ranked in ${elapsed(result?.compute_seconds ?? 0)}.`,
    result?.simulation ? spreadFacts(result.simulation) : result?.estimate && "The scores are estimates.",
    graph_version !== graph.version && `This is version ${graph_version} of the graph, which has changed since.`,
  ]
    .filter(Boolean)
    .join(" ");
  if (top.length === 0) return ["Every node scores 0.", "Try a longer period, or let edges lead both ways."];

  const measure = measureName(params.measure).replace(/^./, (initial) => initial.toLowerCase());
  const [{ node }, second] = top;
  const first = `${node} ${second?.rank === 1 ? "shares first place" : "ranks first"} by ${measure}`;
  const overlooked = top.find((row) => isOverlooked(row.rank, byDegree.get(row.node) ?? 0));
  if (!overlooked) return [`${first}.`, facts];
  const degree = `only ${ordinal(byDegree.get(overlooked.node) ?? 0)} by ${params.directed ? "out-degree" : "degree"}`;
  if (overlooked.node === node)
    return [`${first}, but ${degree}.`, `Counting edges would overlook this node. ${facts}`];
  return [`${first}.`, `Also notable: ${overlooked.node} is ${ordinal(overlooked.rank)} here, but ${degree}. ${facts}`];
}

/**
 * @param {Workspace} workspace
 * @returns {View}
 */
export function rankingTab(workspace) {
  const { clock, signal } = workspace;
  /** @type {Query} */
  let query = {};
  /** @type {ReturnType<typeof networkChart> | undefined} */
  let chart;
  let selected = "";

  /** @param {string} node */
  function select(node) {
    change({ node }, "select");
    why.element.scrollIntoView({ block: "nearest" });
  }

  const form = settings(workspace, SETTINGS);
  const table = rankingTable(workspace, select);
  const network = new Panel("Network", signal);
  const why = new Panel("Explanation", signal);

  /** @param {Job} job */
  const showNetwork = (job) =>
    network.show([job.id], async (signal) => {
      const url = endpoint(["jobs", job.id, "network"], { k: NETWORK_SIZE });
      /** @type {Network} */
      const reply = await call(url, { signal });
      if (reply.nodes.length === 0) return { body: nothing("There are no nodes to draw.") };
      chart = networkChart(reply, job.params.directed === true, select);
      chart.select(selected);
      return {
        body: chart.element,
        hint: `The top ${count(reply.nodes.length)} and the edges among them`,
        curl: curlAfter([job], url),
      };
    });

  /** @type {Job | undefined} */
  let announced;

  /** @param {Ranked} ranked */
  async function announce({ job, degreeRanks }) {
    if (announced === job) return;
    announced = job;
    const byDegree = degreeRanks(job.result?.top.map(({ node }) => node) ?? []);
    // The headline waits a moment for degree, so that it does not change twice.
    const plain = setTimeout(() => announced === job && runner.announce(...finding(workspace, job, new Map())), 250);
    const full = finding(workspace, job, await byDegree);
    clearTimeout(plain);
    if (announced === job) runner.announce(...full);
  }

  const runner = new Runner(workspace, {
    panels: [table.panel, network, why],
    showFault: form.showFault,
    /** @param {Ranked} ranked */
    show(ranked) {
      const { job } = ranked;
      selected = query.node ?? job.result?.top[0]?.node ?? "";
      announce(ranked);
      table.show(ranked, query, selected);
      showNetwork(job);
      chart?.select(selected);
      why.element.hidden = job.params.measure !== "temporal_walk" || !selected;
      if (!why.element.hidden)
        why.show([job.id, selected], (signal) => explanation(job, selected, clock, select, signal));
    },
  });

  const pair = h("div", { class: "split" }, table.panel.element, network.element);
  const results = h("div", { class: "stack" }, runner.element, workspace.activity, pair, why.element);
  return {
    element: h("div", { class: "workspace" }, form.element, results),
    update(route) {
      query = route.query;
      form.update(query);
      const request = jobRequest(query, clock);
      const degreeRequest = jobRequest({ ...query, measure: "out_degree" }, clock);
      runner.update([request, query.job], async (run, signal) => {
        const job = await run("ranking", request, { stored: query.job });
        return { job, degreeRanks: degreeYardstick(workspace.graph, job, degreeRequest, signal) };
      });
    },
  };
}
