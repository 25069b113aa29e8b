// The page of one graph: what it is, and a tab for each way to look at it.

import { call, endpoint } from "../api/client.js";
import { Clock } from "../lib/clock.js";
import { fill, h } from "../lib/dom.js";
import { plural } from "../lib/format.js";
import { latest } from "../lib/latest.js";
import { currentRoute, href } from "../lib/route.js";
import { graphName, graphSpan } from "../pages/graphs.js";
import { notice, problemNotice } from "../parts/notice.js";
import { EXAMPLE } from "../upload/example.js";
import { activityCard } from "./activity.js";
import { compareTab } from "./compare.js";
import { dataTab, readingSummary } from "./data.js";
import { rankingTab } from "./ranking.js";
import { timelineTab } from "./timeline.js";

/** @import { Graph } from "../api/types.js" */
/** @import { Route, View } from "../lib/route.js" */

/** Warnings whose text does not say how much was left out. */
const COUNTS_ROWS = ["self_loops_dropped", "rows_skipped", "rows_commented_out"];

/**
 * What a tab works with. Its signal aborts when the tab is left.
 * @typedef {object} Workspace
 * @property {Graph} graph
 * @property {Clock} clock
 * @property {AbortSignal} signal
 * @property {HTMLElement} activity The chart that sets `from` and `to`, which the tabs share.
 * @property {() => void} reload Reads the graph again, after it was replaced.
 */

/** @type {{name: string, label: string, open: (workspace: Workspace) => View}[]} */
const TABS = [
  { name: "ranking", label: "Ranking", open: rankingTab },
  { name: "timeline", label: "Over time", open: timelineTab },
  { name: "compare", label: "Compare", open: compareTab },
  { name: "data", label: "Data", open: dataTab },
];

/** @param {Graph} graph */
function heading(graph) {
  const facts = [
    plural(graph.nodes, "node"),
    plural(graph.edges, "edge"),
    graph.directed ? "directed" : "undirected",
    graphSpan(graph),
  ];
  const about =
    graph.id === EXAMPLE.id
      ? "A simulation: nobody here is real. Research and Design chat for a month, then Factory and Sales do. Who carried the work across?"
      : [readingSummary(graph), " ", h("a", { href: href(["graphs", graph.id, "data"]) }, "Check or correct")];
  return h(
    "header",
    {},
    h("h1", {}, graphName(graph)),
    h(
      "ul",
      { class: "facts" },
      facts.map((fact) => h("li", {}, fact)),
    ),
    h("p", { class: "muted" }, about),
    graph.warnings.map(({ code, count, detail }) =>
      notice("warning", h("p", {}, detail, COUNTS_ROWS.includes(code) ? ` (${plural(count, "row")})` : "")),
    ),
  );
}

/**
 * @param {Graph} graph
 * @param {AbortSignal} signal
 * @param {() => void} reload
 * @returns {Required<View>}
 */
function tabbed(graph, signal, reload) {
  const clock = new Clock(graph);
  const activity = activityCard(graph, clock, signal);
  const links = TABS.map(({ label }) => h("a", {}, label));
  const body = h("div");
  const nextTab = latest(signal);
  /** @type {{name: string, view: View} | undefined} */
  let shown;

  /** @param {Route} route */
  function update(route) {
    const { name, open } = TABS.find((tab) => tab.name === route.path[2]) ?? TABS[0];
    TABS.forEach((tab, index) => {
      const query = tab.name === name ? route.query : { ...route.query, job: "", page: "", search: "" };
      links[index].href = href(["graphs", graph.id, tab.name], query);
      links[index].ariaCurrent = tab.name === name ? "page" : null;
    });
    if (name !== shown?.name) {
      shown = { name, view: open({ graph, clock, signal: nextTab(), activity: activity.element, reload }) };
      fill(body, shown.view.element);
    }
    activity.update(route.query);
    shown.view.update?.(route);
  }

  const tabs = h("nav", { class: "tabs", "aria-label": "Views of this graph" }, links);
  return { element: h("div", { class: "graph" }, heading(graph), tabs, body), update };
}

/**
 * @param {string} id
 * @param {AbortSignal} pageSignal
 * @returns {View}
 */
export function graphPage(id, pageSignal) {
  const element = h("div", { class: "page" });
  const next = latest(pageSignal);
  /** @type {Required<View> | undefined} */
  let view;

  async function load() {
    const signal = next();
    view = undefined;
    try {
      const graph = await call(endpoint(["graphs", id]), { signal });
      document.title = `${graphName(graph)} · walkrank`;
      view = tabbed(graph, signal, load);
      fill(element, view.element);
      view.update(currentRoute());
    } catch (error) {
      const list = h("a", { class: "button primary", href: href(["graphs"]) }, "See all graphs");
      if (!signal.aborted) fill(element, h("h1", {}, id), problemNotice(error, load, list));
    }
  }

  load();
  return { element, update: (route) => view?.update(route) };
}
