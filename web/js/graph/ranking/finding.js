// What a ranking shows, in a sentence.

import { call, endpoint } from "../../api/client.js";
import { runJob } from "../../api/jobs.js";
import { count, elapsed, ordinal, plural } from "../../lib/format.js";
import { isReadKey } from "../../parts/key.js";
import { measureName } from "../measures.js";
import { isOverlooked } from "./table.js";

/** @import { Graph, Job, JobParams, Params, Ranking, Simulation } from "../../api/types.js" */
/** @import { Ranked } from "./tab.js" */

/**
 * The ranks that nodes would have if edges were only counted, by label.
 * @typedef {(nodes: string[]) => Promise<Map<string, number>>} DegreeRanks
 */

/**
 * Degree is a yardstick beside the ranking. Where it cannot be had, as with a read key, it is left out.
 * @param {Graph} graph
 * @param {Job} job
 * @param {Params} request
 * @param {AbortSignal} signal
 * @returns {DegreeRanks}
 */
export function degreeYardstick(graph, job, request, signal) {
  const comparable =
    !String(job.params.measure).endsWith("_degree") && job.graph_version >= graph.version && !isReadKey();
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
 * @param {JobParams} params
 * @param {boolean} hasEdges
 */
function whyNothing({ directed, exclude, from_nodes, to_nodes }, hasEdges) {
  if (!hasEdges) return "No edge lies in this period. Choose another.";
  const both = [from_nodes, to_nodes]
    .flat()
    .find((node) => Array.isArray(exclude) && exclude.some((other) => other === node));
  if (both) return `Chains must start or end at ${both}, which is left out.`;
  return `Try a longer period${directed ? ", fewer limits, or let edges lead both ways" : " or fewer limits"}.`;
}

/**
 * The headline and the line below it.
 * @param {Graph} graph
 * @param {Ranked} ranked
 * @param {Map<string, number>} byDegree
 * @returns {[string, string]}
 */
export function finding(graph, { job: { params, result, graph_version }, total, hasEdges }, byDegree) {
  const top = result?.top.filter((row) => row.log10_score !== null) ?? [];
  const facts = [
    `${plural(total, "node")} ranked in ${elapsed(result?.compute_seconds ?? 0)}.`,
    result?.simulation ? spreadFacts(result.simulation) : result?.estimate && "The scores are estimates.",
    graph_version < graph.version && `This is version ${graph_version} of the graph, which has changed since.`,
    isReadKey() && "This key may only read, so this is a stored ranking.",
  ]
    .filter(Boolean)
    .join(" ");
  if (top.length === 0) return ["Every node scores 0.", whyNothing(params, hasEdges)];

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
