// The top of a graph's page: its name and size, how it was read, and the warnings with what mends them.

import { h, refill } from "../lib/dom.js";
import { listed, plural } from "../lib/format.js";
import { href } from "../lib/route.js";
import { graphName, graphSpan } from "../pages/graphs.js";
import { button } from "../parts/controls.js";
import { fixButtons } from "../parts/fixes.js";
import { isReadKey } from "../parts/key.js";
import { notice } from "../parts/notice.js";
import { EXAMPLE } from "../upload/example.js";
import { attributeIn, columnLabel, roleOf } from "../upload/options.js";
import { useColumns } from "./data/columns.js";
import { readingSummary } from "./data/tab.js";
import { changeParams } from "./params.js";

/** @import { Fix, Graph, Warning } from "../api/types.js" */
/** @import { Query } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

/** Warnings whose text does not say how much was left out. */
const COUNTS_ROWS = ["self_loops_dropped", "rows_skipped", "rows_commented_out"];

/**
 * @param {Graph} graph
 * @param {Warning} warning
 * @param {Workspace["reading"]} reading
 */
function warningLine(graph, { code, count, detail, fixes }, reading) {
  const read = graph.read_as;
  const unused = read.columns.filter((column) => !roleOf(read, column) && !attributeIn(read, column));
  if (code === "unused_columns" && unused.length > 0) {
    const names = [...unused.slice(0, 4).map(columnLabel), ...(unused.length > 4 ? [`${unused.length - 4} more`] : [])];
    const label = "Use as a weight or an attribute";
    const use = button(label, () => useColumns(graph, reading), { class: "button small", "data-focus": label });
    return notice("warning", h("p", {}, `Not used: ${listed(names)}.`, !isReadKey() && use));
  }
  /** @param {Fix["set"]} set */
  function apply(set) {
    // Direction is a job's parameter too, so it can be changed without the file.
    const setsOnlyDirection = Object.keys(set).join() === "directed" && set.directed !== null;
    if (setsOnlyDirection && !reading.isAtHand()) changeParams({ directed: String(set.directed) });
    else reading.amend(set);
  }
  // The option `node` is for a table of nodes, and only the file of edges is sent again from here.
  const ofTheEdges = fixes?.filter(({ set }) => !("node" in set));
  const rows = COUNTS_ROWS.includes(code) && ` (${plural(count, "row")})`;
  return notice("warning", h("p", {}, detail, rows, !isReadKey() && fixButtons(ofTheEdges, apply, "small")));
}

/** @param {Workspace["reading"]} reading */
export function heading(reading) {
  const element = h("header");
  let shown = "";

  /**
   * @param {Graph} graph
   * @param {Query} query
   */
  function show(graph, query) {
    const correct = href(["graphs", graph.id, "data"], { ...query, job: "" });
    if (shown === (shown = JSON.stringify([graph.version, graph.created_at, correct, isReadKey()]))) return;
    const directed = query.directed ? query.directed === "true" : graph.directed;
    const facts = [
      plural(graph.nodes, "node"),
      plural(graph.edges, "edge"),
      directed ? "directed" : "undirected",
      graph.weighted && query.weighted !== "false" && "weighted",
      graphSpan(graph),
    ];
    const link = h("a", { href: correct, class: "screen-only", "data-focus": "correct" }, "Check or correct");
    const about =
      graph.id === EXAMPLE.id
        ? "A simulation: nobody here is real. Research and Design chat for a month, then Factory and Sales do. Who carried the work across?"
        : [readingSummary(graph), " ", link];
    const warnings = graph.warnings.filter(({ code }) => directed || code !== "suspect_direction");
    const store = button("Store it so", () => reading.amend({ directed: "false" }), { class: "button small" });
    const isForView = warnings.length < graph.warnings.length && !isReadKey();
    refill(
      element,
      h("h1", {}, graphName(graph)),
      h(
        "ul",
        { class: "facts" },
        facts.map((fact) => fact && h("li", {}, fact)),
      ),
      h("p", { class: "muted" }, about),
      isForView && h("p", { class: "muted screen-only" }, "Edges lead both ways in this view only. ", store),
      warnings.map((warning) => warningLine(graph, warning, reading)),
    );
  }
  return { element, show };
}
