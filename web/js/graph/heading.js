// The top of a graph's page: its name and size, how it was read, and the warnings with what mends them.

import { h, refill } from "../lib/dom.js";
import { listed, plural } from "../lib/format.js";
import { href } from "../lib/route.js";
import { graphName, graphSpan } from "../pages/graphs.js";
import { button } from "../parts/controls.js";
import { isReadKey } from "../parts/key.js";
import { notice } from "../parts/notice.js";
import { adviceLabel, advisedOptions, plain } from "../parts/wording.js";
import { EXAMPLE } from "../upload/example.js";
import { attributeIn, columnLabel, roleOf } from "../upload/options.js";
import { useColumns } from "./data/columns.js";
import { readingSummary } from "./data/tab.js";
import { changeParams } from "./params.js";

/** @import { Graph, Options, Warning } from "../api/types.js" */
/** @import { Query } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

/** Warnings whose text does not say how much was left out. */
const COUNTS_ROWS = ["self_loops_dropped", "rows_skipped", "rows_commented_out"];

/**
 * @param {Graph} graph
 * @param {Warning} warning
 * @param {Workspace["reading"]} reading
 */
function warningLine(graph, { code, count, detail }, reading) {
  /** @type {(label: string, action: () => unknown) => HTMLElement | false} */
  const fix = (label, action) => !isReadKey() && button(label, action, { class: "button small", "data-focus": label });
  const read = graph.read_as;
  const unused = read.columns?.filter((column) => !roleOf(read, column) && !attributeIn(read, column)) ?? [];
  if (code === "unused_columns" && unused.length > 0) {
    const names = [...unused.slice(0, 4).map(columnLabel), ...(unused.length > 4 ? [`${unused.length - 4} more`] : [])];
    const use = fix("Use as a weight or an attribute", () => useColumns(graph, reading));
    return notice("warning", h("p", {}, `Not used: ${listed(names)}.`, use));
  }
  /** @param {Options} options */
  function follow(options) {
    // Direction is a setting too, which needs no file.
    if (options.directed && !reading.isAtHand()) changeParams({ directed: String(options.directed) });
    else reading.amend(options);
  }
  const fixes = advisedOptions(detail).map((options) => fix(adviceLabel(options), () => follow(options)));
  const rows = COUNTS_ROWS.includes(code) && ` (${plural(count, "row")})`;
  return notice("warning", h("p", {}, plain({ detail }), rows, fixes));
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
