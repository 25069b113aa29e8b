// Keeps a page in step with a graph that changes. A quick view follows by itself, and a slow one waits to be asked.

import { endpoint } from "../api/client.js";
import { follow } from "../api/events.js";
import { h } from "../lib/dom.js";
import { href } from "../lib/route.js";
import { button } from "../parts/controls.js";
import { notice } from "../parts/notice.js";

/** @import { Graph } from "../api/types.js" */
/** @import { Workspace } from "./page.js" */

const STEP_MILLISECONDS = 1000;

/** A newer version waits while the last one is still loading, or the user is in the middle of something. */
const BUSY = "main [aria-busy]:not([hidden]), main .progress, main :active, dialog[open]";

/**
 * @param {Workspace} workspace
 * @param {object} page
 * @param {(graph: Graph) => void} page.show Shows the facts of the newest version.
 * @param {(graph: Graph) => void} page.adopt Makes it the workspace's.
 * @param {(graph: Graph) => boolean} page.keepsUp
 */
export function followFeed(workspace, page) {
  const { signal, graph: first } = workspace;
  let newest = first;
  let [isPaused, isGone] = [false, false];

  const light = h("span", { class: "pill succeeded" });
  const toggle = button("", () => step((isPaused = !isPaused)), { class: "button quiet" });
  const status = h("div", { class: "feed" }, light, toggle);
  const catchUp = button("Update", () => page.adopt(newest), { class: "button primary" });
  const behind = notice("info", h("p", {}, "The graph has changed since this was computed."), catchUp);
  const gone = notice(
    "error",
    h("p", {}, "This graph has been deleted. ", h("a", { href: href(["graphs"]) }, "See all graphs")),
  );

  function show() {
    page.show(newest);
    const keepsUp = page.keepsUp(newest);
    status.hidden = newest === first || !keepsUp || isGone;
    light.textContent = isPaused ? "Paused" : "Live";
    light.classList.toggle("succeeded", !isPaused);
    toggle.textContent = isPaused ? "Resume" : "Pause";
    behind.hidden = newest === workspace.graph || (keepsUp && !isPaused) || isGone;
    gone.hidden = !isGone;
  }

  function step(isHeld = isPaused) {
    const isDue = newest !== workspace.graph && !isHeld && !isGone && page.keepsUp(newest);
    if (isDue && !document.querySelector(BUSY)) page.adopt(newest);
    else show();
  }

  /** @param {Graph} graph */
  function onEvent(graph) {
    if (graph.version !== newest.version || graph.created_at !== newest.created_at) newest = graph;
    isGone = false;
  }

  follow(endpoint(["graphs", first.id, "events"]), signal, onEvent, () => (isGone = true));
  const timer = setInterval(() => step(), STEP_MILLISECONDS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return { status, notice: h("div", { class: "changed", role: "status" }, behind, gone), newest: () => newest, show };
}
