// A graph's leaderboards. A key that may only read cannot queue a job, so they are how it follows a feed.

import { call, endpoint } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { curl } from "../../parts/curl.js";
import { isReadKey } from "../../parts/key.js";
import { notice } from "../../parts/notice.js";
import { Panel } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";
import { rowTable } from "./table.js";

/** @import { Leaderboard, Ranking } from "../../api/types.js" */
/** @import { Workspace } from "../page.js" */

const MOST_SHOWN = 4;
const PATIENCE_SECONDS = 10;

/** @param {Workspace} workspace */
export function leaderboardCards(workspace) {
  const { signal } = workspace;
  const element = h("div", { class: "split" });
  /** @type {Promise<{name: string, panel: Panel}[]> | undefined} */
  let boards;

  async function list() {
    const url = endpoint(["graphs", workspace.graph.id, "leaderboards"], { limit: MOST_SHOWN });
    /** @type {Leaderboard[]} */
    const items = (await call(url, { signal }).catch(() => undefined))?.items ?? [];
    return items.map(({ name }) => {
      const panel = new Panel("Leaderboard", signal);
      panel.element.ariaLabel = `Leaderboard ${name}`;
      panel.element.classList.add("ranking");
      element.append(panel.element);
      return { name, panel };
    });
  }

  /** @type {(name: string, signal: AbortSignal) => Promise<import("../../parts/panel.js").Content>} */
  async function load(name, signal) {
    const { graph } = workspace;
    const path = ["graphs", graph.id, "leaderboards", name];
    const current = endpoint(path, { version: graph.version, wait: PATIENCE_SECONDS });
    /** @type {Ranking} One that lags is better than none. */
    const { ranking, params, error } = await call(current, { signal }).catch(() => call(endpoint(path), { signal }));
    const rows = rowTable(ranking, { top: ranking, name: ({ node }) => node, attributes: graph.attributes });
    const csv = endpoint(path, { k: "all", format: "csv", attributes: true });
    return {
      title: `Leaderboard: ${name}`,
      hint: "The service keeps it current",
      body: [error && notice("warning", h("p", {}, `The newest refresh has failed. ${error.detail}`)), rows],
      curl: curl(endpoint(path)),
      downloads: { name: nameFor(graph, "leaderboard", name), caption: caption(workspace, params), csv },
    };
  }

  async function show() {
    if (!isReadKey()) return;
    for (const { name, panel } of await (boards ??= list()))
      panel.show([workspace.graph.version], (signal) => load(name, signal));
  }
  return { element, show };
}
