// A page that lists graphs or jobs, newest first.

import { call, endpoint } from "../api/client.js";
import { fill, h } from "../lib/dom.js";
import { href } from "../lib/route.js";
import { table } from "../parts/controls.js";
import { curl } from "../parts/curl.js";
import { problemNotice } from "../parts/notice.js";
import { Panel, nothing } from "../parts/panel.js";

/** @import { Cell } from "../download/files.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Query, View } from "../lib/route.js" */

/**
 * Does something to an item, and then shows the list again, or what went wrong.
 * @typedef {(action: () => Promise<unknown>) => Promise<void>} Act
 */

/**
 * @param {string} resource
 * @returns {Promise<any[]>}
 */
async function allItems(resource) {
  const all = [];
  for (let after = ""; after !== null;) {
    const { items, next } = await call(endpoint([resource], { limit: 200, after }));
    all.push(...items);
    after = next;
  }
  return all;
}

/**
 * @template Item
 * @param {object} list
 * @param {"graphs" | "jobs"} list.resource
 * @param {string} list.title
 * @param {string} list.about
 * @param {[Child, string?][]} list.columns
 * @param {(item: Item, act: Act) => Child[]} list.cells
 * @param {(items: Item[]) => Cell[][]} list.csv
 * @param {(item: Item) => boolean} [list.isChanging] While one is, the list keeps itself fresh.
 * @param {(items: Item[], signal: AbortSignal) => Promise<void>} [list.prepare] Loads what the cells need.
 * @param {AbortSignal} signal
 * @returns {View}
 */
export function listPage({ resource, title, about, columns, cells, csv, isChanging, prepare }, signal) {
  const panel = new Panel(`Stored ${resource}`, signal);
  const trouble = h("div", { class: "uploader" });
  /** @type {Query} */
  let query = {};
  let loads = 0;

  /** @type {Act} */
  async function act(action) {
    fill(trouble);
    await action().catch((error) =>
      fill(
        trouble,
        problemNotice(error, () => act(action)),
      ),
    );
    await refresh();
  }

  const refresh = () =>
    panel.show([++loads], async (signal) => {
      const url = endpoint([resource], { limit: 25, after: query.after });
      /** @type {{items: Item[], next: string | null}} */
      const { items, next } = await call(url, { signal });
      await prepare?.(items, signal);
      if (isChanging && items.some(isChanging)) setTimeout(() => signal.aborted || refresh(), 1000);
      const rows = items.map((item) => cells(item, act));
      const pager = h(
        "div",
        { class: "actions" },
        query.after && h("a", { class: "button", href: href([resource]) }, "Newest"),
        next && h("a", { class: "button", href: href([resource], { after: next }) }, "Older"),
      );
      const empty = nothing(`No ${resource} here. `, h("a", { href: href([]) }, "Upload a file or try the example."));
      return {
        body: [rows.length ? table(title, columns, rows) : empty, pager],
        hint: "Newest first",
        curl: curl(url),
        downloads: { name: `walkrank-${resource}`, csv: async () => csv(await allItems(resource)) },
      };
    });

  const heading = h("header", {}, h("h1", {}, title), h("p", { class: "muted" }, about));
  return {
    element: h("div", { class: "page list" }, heading, trouble, panel.element),
    update(route) {
      query = route.query;
      refresh();
    },
  };
}
