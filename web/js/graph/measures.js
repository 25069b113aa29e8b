// The measures that the service declares, and whether each is quick on a graph.

import declarations from "../api/declarations.js";
import { DECLARED, defaultOf } from "../api/parameters.js";

/** @import { Graph } from "../api/types.js" */

export const DEFAULT_MEASURE = String(defaultOf("measure", {}).value);

export const MEASURES = Object.fromEntries((DECLARED.measure.options ?? []).map((option) => [option.value, option]));

/** @param {unknown} measure */
export const measureName = (measure) => MEASURES[String(measure)]?.label ?? String(measure);

/**
 * Whether a measure takes one pass over the edges, or else should take no more than a few seconds.
 * @param {Graph} graph
 * @param {string} measure
 */
export function isAffordable({ nodes, edges }, measure) {
  const cost = declarations.costs[measure];
  const isOnePass = !cost || (cost.factor === 1 && cost.node_power === 0);
  return isOnePass || cost.factor * nodes ** cost.node_power * edges ** cost.edge_power <= 2e8;
}

/**
 * Whether a ranking can keep up with a control as it moves.
 * @param {Graph} graph
 * @param {string} measure
 */
export const isLive = (graph, measure) => graph.edges <= 1e6 && isAffordable(graph, measure);
