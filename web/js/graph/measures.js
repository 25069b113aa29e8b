// The measures, in plain words, and a guess at what each costs.

/** @import { Graph } from "../api/types.js" */

/**
 * `work` guesses the steps that a measure takes. With none, it is one pass over the edges.
 * @typedef {{name: string, help: string, work?: (graph: Graph) => number}} Measure
 */

/** @param {Graph} graph */
const searchFromEveryNode = ({ nodes, edges }) => nodes * edges;

export const DEFAULT_MEASURE = "temporal_walk";

/** @type {Record<string, Measure>} */
export const MEASURES = {
  temporal_walk: {
    name: "Temporal walk",
    help: "Who passes things on: counts the chains of edges that reach a node and leave it later.",
  },
  temporal_katz: {
    name: "Temporal Katz",
    help: "Who is reached: counts the chains of edges that end at a node, or start there.",
  },
  temporal_pagerank: {
    name: "Temporal PageRank",
    help: "Where a random walker ends up who follows the edges as they happen.",
  },
  temporal_closeness: {
    name: "Temporal closeness",
    help: "Who can reach the others in the least time.",
    work: searchFromEveryNode,
  },
  temporal_betweenness: {
    name: "Temporal betweenness",
    help: "Who lies on the shortest paths that respect time.",
    work: (graph) => 4 * searchFromEveryNode(graph),
  },
  in_degree: { name: "In-degree", help: "Who receives the most edges." },
  out_degree: { name: "Out-degree", help: "Who sends the most edges." },
  static_betweenness: {
    name: "Static betweenness",
    help: "Who lies on the shortest paths if time is ignored.",
    work: searchFromEveryNode,
  },
  static_closeness: {
    name: "Static closeness",
    help: "Who is the fewest steps from the others if time is ignored.",
    work: searchFromEveryNode,
  },
  random_walk_betweenness: {
    name: "Random-walk betweenness",
    help: "Who is crossed most by random walks between other nodes if time is ignored.",
    work: ({ nodes }) => nodes ** 3 / 4,
  },
};

/** @param {unknown} measure */
export const measureName = (measure) => MEASURES[String(measure)]?.name ?? String(measure);

/**
 * Whether a measure should take no more than a few seconds.
 * @param {Graph} graph
 * @param {string} measure
 */
export const isAffordable = (graph, measure) => (MEASURES[measure]?.work?.(graph) ?? 0) <= 2e8;

/**
 * Whether a ranking can keep up with a control as it moves.
 * @param {Graph} graph
 * @param {string} measure
 */
export const isLive = (graph, measure) => graph.edges <= 1e6 && isAffordable(graph, measure);
