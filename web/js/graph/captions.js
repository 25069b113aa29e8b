// What a result is called once it has left the page: as a file, below a figure and on paper.

import { DECLARED, defaultOf } from "../api/parameters.js";
import { fileName } from "../download/files.js";
import { shorten } from "../lib/format.js";
import { graphName } from "../pages/graphs.js";
import { measureName } from "./measures.js";
import { asText, labelOf } from "./params.js";
import { membersOf } from "./settings/node-set.js";

/** @import { Graph, JobParams } from "../api/types.js" */
/** @import { Cell } from "../download/files.js" */
/** @import { Workspace } from "./page.js" */

/**
 * The name of a file about a graph: "hospital.dat.gz" gives "hospital-…".
 * @param {Graph} graph
 * @param {Cell[]} what
 */
export const nameFor = (graph, ...what) =>
  fileName(graphName(graph).replace(/(?<=.)(\.[a-z][a-z\d]*){1,2}$/i, ""), ...what);

/**
 * @param {Workspace} workspace
 * @param {string} name
 * @param {unknown} value
 */
function valueInWords({ clock }, name, value) {
  const { kind, options, control } = DECLARED[name];
  const text = asText(value);
  if (kind === "length") return clock.duration(Number(text));
  if (kind === "instant") return clock.write(text);
  if (kind === "node_set")
    return shorten(
      membersOf(text)
        .map(({ label }) => label)
        .join(", "),
      80,
    );
  if (kind === "boolean") return control?.boolean_labels[value ? 0 : 1].toLowerCase();
  return options?.find((option) => option.value === text)?.label.toLowerCase() ?? text;
}

/**
 * The graph and a job's settings in one line, without those that nobody chose.
 * @param {Workspace} workspace
 * @param {Partial<Record<keyof JobParams, unknown>>} params
 */
export function caption(workspace, params) {
  const { graph, clock } = workspace;
  /** @type {(entry: [string, unknown]) => boolean} */
  const isTelling = ([name, value]) => {
    if (name === "measure" || !labelOf(name)) return false;
    if (name === "delta") return Number(value) !== clock.tick;
    return name === "alpha" || DECLARED[name].kind === "length" || asText(value) !== defaultOf(name, {}).value;
  };
  const settings = Object.entries(params)
    .filter(isTelling)
    .map(([name, value]) =>
      name === "weighted"
        ? `Weights ${value ? "count" : "do not count"}`
        : `${labelOf(name)}: ${valueInWords(workspace, name, value)}`,
    );
  return [graphName(graph), params.measure && measureName(params.measure), ...settings].filter(Boolean).join(" · ");
}
