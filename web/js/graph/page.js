// The page of one graph: what it is, and a tab for each way to look at it.

import { call, endpoint } from "../api/client.js";
import { discardJobs } from "../api/jobs.js";
import { DECLARED } from "../api/parameters.js";
import { Clock } from "../lib/clock.js";
import { fill, h } from "../lib/dom.js";
import { latest } from "../lib/latest.js";
import { currentRoute, go, href } from "../lib/route.js";
import { graphName } from "../pages/graphs.js";
import { iconButton } from "../parts/controls.js";
import { problemNotice } from "../parts/notice.js";
import { activityCard, statsUrl } from "./activity.js";
import { compareTab } from "./compare/tab.js";
import { rereader } from "./data/reread.js";
import { dataTab } from "./data/tab.js";
import { followFeed } from "./feed.js";
import { heading } from "./heading.js";
import { isLive } from "./measures.js";
import { needsUsualWait, withMeasure } from "./params.js";
import { planTab } from "./plan/tab.js";
import { rankingTab } from "./ranking/tab.js";
import { timelineTab } from "./timeline.js";

/** @import { Graph, Job, Stats } from "../api/types.js" */
/** @import { Query, Route, View } from "../lib/route.js" */

/**
 * What the tabs work with. A feed changes `graph` and `clock`, so a view reads them when it needs them.
 * @typedef {object} Workspace
 * @property {Graph} graph The version that the views show.
 * @property {Clock} clock
 * @property {Promise<Stats>} stats
 * @property {number} [medianWait] As it was when the page opened, so that a feed moves no setting.
 * @property {Job} [job] The last to succeed. Its ranking is where controls look labels up.
 * @property {AbortSignal} signal Of the tab that is being opened. It aborts when that tab is left.
 * @property {ReturnType<typeof rereader>} reading
 */

/** @type {(graph: Graph, query: Query) => boolean} */
const isQuick = (graph, query) => Boolean(query.job) || isLive(graph, withMeasure(query).measure);

/**
 * `keepsUp` says whether a tab is quick enough to follow a feed unasked.
 * @type {{name: string, label: string, open: (workspace: Workspace, activity: HTMLElement) => View, keepsUp?: typeof isQuick}[]}
 */
const TABS = [
  { name: "ranking", label: "Ranking", open: rankingTab, keepsUp: isQuick },
  { name: "test", label: "Does it work?", open: planTab },
  { name: "timeline", label: "Over time", open: timelineTab, keepsUp: isQuick },
  { name: "compare", label: "Compare", open: compareTab },
  { name: "data", label: "Data", open: dataTab, keepsUp: () => true },
];

/** @param {Route} route */
const tabOf = (route) => TABS.find((tab) => tab.name === route.path[2]) ?? TABS[0];

/**
 * The part of a route that decides which jobs run.
 * @param {Route} route
 */
const jobsOf = (route) =>
  JSON.stringify([
    tabOf(route).name,
    ...[...Object.keys(DECLARED), "compare", "measures", "alphas"].map((name) => route.query[name]),
  ]);

/**
 * @param {Graph} first
 * @param {AbortSignal} signal
 * @param {(changes: Query) => void} onReplaced
 * @returns {Required<View>}
 */
function tabbed(first, signal, onReplaced) {
  /** @param {Graph} graph */
  const version = (graph) => ({ graph, clock: new Clock(graph), stats: call(statsUrl(graph), { signal }) });
  const reading = rereader(() => feed.newest(), onReplaced);
  /** @type {Workspace} */
  const workspace = { ...version(first), signal, reading };
  const top = heading(reading);
  const activity = activityCard(workspace);
  const links = TABS.map(({ label }) => h("a", {}, label));
  const body = h("div");
  const nextTab = latest(signal);
  /** @type {{name: string, view: View} | undefined} */
  let shown;
  let jobs = "";
  let hasStats = false;

  /** @param {Graph} graph */
  function adopt(graph) {
    Object.assign(workspace, version(graph));
    update(currentRoute());
  }

  const feed = followFeed(workspace, {
    adopt,
    show: (graph) => top.show(graph, currentRoute().query),
    keepsUp: (graph) => tabOf(currentRoute()).keepsUp?.(graph, currentRoute().query) ?? false,
  });

  /** @param {Route} route */
  function update(route) {
    // A new job ranks the newest version, so the rest of the page must go there too.
    const isNewWork = jobs !== (jobs = jobsOf(route));
    if (isNewWork && feed.newest() !== workspace.graph) return adopt(feed.newest());
    const { name, open } = tabOf(route);
    TABS.forEach((tab, index) => {
      const query = tab.name === name ? route.query : { ...route.query, job: "", page: "", search: "" };
      links[index].href = href(["graphs", first.id, tab.name], query);
      links[index].ariaCurrent = tab.name === name ? "page" : null;
    });
    if (name !== shown?.name) {
      workspace.signal = nextTab();
      shown = { name, view: open(workspace, activity.element) };
      fill(body, shown.view.element);
    }
    feed.show();
    activity.update(route.query);
    if (hasStats || !needsUsualWait(route.query)) shown.view.update?.(route);
  }

  // The activity chart reports a failure.
  workspace.stats
    .then(({ median_wait }) => (workspace.medianWait = Number(median_wait) || undefined))
    .catch(() => {})
    .then(() => {
      hasStats = true;
      if (!signal.aborted) update(currentRoute());
    });

  const tabs = h("nav", { class: "tabs", "aria-label": "Views of this graph" }, links);
  const bar = h(
    "div",
    { class: "tab-bar" },
    tabs,
    feed.status,
    iconButton("print", "Print", () => print(), { class: "button quiet square wide-only" }),
  );
  return { element: h("div", { class: "graph" }, top.element, bar, reading.element, feed.notice, body), update };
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
      view = tabbed(graph, signal, onReplaced);
      fill(element, view.element);
      view.update(currentRoute());
    } catch (error) {
      const list = h("a", { class: "button primary", href: href(["graphs"]) }, "See all graphs");
      if (!signal.aborted) fill(element, h("h1", {}, id), problemNotice(error, load, list));
    }
  }

  /**
   * Starts afresh with the same settings, after the user has sent a file.
   * @param {Query} changes
   */
  async function onReplaced(changes) {
    next();
    view = undefined;
    await discardJobs((job) => job.graph === id);
    if (pageSignal.aborted) return;
    const { path, query } = currentRoute();
    go(href(path[2] === "data" ? path.slice(0, 2) : path, { ...query, ...changes, job: "", page: "" }));
    load();
  }

  load();
  return { element, update: (route) => view?.update(route) };
}
