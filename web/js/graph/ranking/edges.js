// A node's own edges, in order of time, a page at a time.

import { call, endpoint } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { count, shorten } from "../../lib/format.js";
import { nodeButton, pageButtons, table } from "../../parts/controls.js";
import { curl } from "../../parts/curl.js";
import { Panel, nothing } from "../../parts/panel.js";
import { nameFor } from "../captions.js";
import { periodOf } from "../params.js";

/** @import { Edge, Job } from "../../api/types.js" */
/** @import { Workspace } from "../page.js" */

/** @typedef {{node: string, from?: string, to?: string}} Scope */
/** @typedef {{items: Edge[], next: string | null}} Page */

const PAGE_SIZE = 10;
const LARGEST_PAGE = 1000;

/**
 * The rows of a table for people. The service's own CSV is for uploading again, and has no dates.
 * @param {Workspace} workspace
 * @param {Scope} scope
 */
async function allEdges({ graph, clock }, scope) {
  /** @type {Edge[]} */
  const edges = [];
  for (let after; after !== null;) {
    /** @type {Page} */
    const page = await call(endpoint(["graphs", graph.id, "edges"], { ...scope, limit: LARGEST_PAGE, after }));
    edges.push(...page.items);
    after = page.next;
  }
  const rows = edges.map((edge) => Object.values({ ...edge, time: clock.timestamp(edge.time) }));
  return [Object.keys(edges[0] ?? {}), ...rows];
}

/**
 * @param {Workspace} workspace
 * @param {(node: string) => void} onSelect
 */
export function edgesCard(workspace, onSelect) {
  const panel = new Panel("Edges", workspace.signal);
  /** @type {Scope} */
  let scope = { node: "" };
  /** @type {string[]} Where each page after the first begins, up to the one shown. */
  let cursors = [];
  let directed = true;

  /** @param {string[]} pages */
  function turn(pages) {
    cursors = pages;
    panel.show([scope, cursors, directed, workspace.graph.version], (signal) => load(scope, signal));
  }

  /**
   * @param {Scope} scope
   * @param {AbortSignal} signal
   */
  async function load(scope, signal) {
    const { graph, clock } = workspace;
    const { node } = scope;
    const url = endpoint(["graphs", graph.id, "edges"], { ...scope, limit: PAGE_SIZE, after: cursors.at(-1) });
    /** @type {Page} */
    const { items, next } = await call(url, { signal });
    const about = { title: `Edges of ${shorten(node, 40)}`, curl: curl(url) };
    if (items.length === 0) return { ...about, body: nothing("This node has no edge in this period.") };

    const rows = items.map(({ source, target, time, weight }) => {
      const [way, label] = source === node ? ["outgoing", "to"] : ["incoming", "from"];
      return [
        clock.instant(time),
        directed ? h("span", { class: `key dot ${way}` }, label) : "with",
        nodeButton(source === node ? target : source, onSelect),
        ...(graph.weighted ? [count(weight ?? 1)] : []),
      ];
    });
    /** @type {Parameters<typeof table>[1]} */
    const columns = [
      ["Time", "wraps"],
      [h("span", { class: "unseen" }, "Direction")],
      ["Node", "name"],
      ["Weight", "number"],
    ];
    const first = cursors.length * PAGE_SIZE;
    const footer = h(
      "footer",
      {},
      h("span", { class: "muted" }, `${count(first + 1)}–${count(first + items.length)}`),
      pageButtons(
        cursors.length > 0 && (() => turn(cursors.slice(0, -1))),
        next !== null && (() => turn([...cursors, next])),
      ),
    );
    const csv = () => allEdges(workspace, scope);
    return {
      ...about,
      hint: `As they are stored, the earliest first${clock.dated ? " (UTC)" : ""}`,
      body: [table("The node's edges", columns.slice(0, rows[0].length), rows), footer],
      downloads: { name: nameFor(graph, "edges-of", node), csv },
    };
  }

  return {
    panel,
    /** @type {(job: Job, node: string) => void} */
    show({ params }, node) {
      const wanted = { node, ...periodOf(params) };
      const isSame = JSON.stringify(wanted) === JSON.stringify(scope);
      scope = wanted;
      directed = params.directed === true;
      turn(isSame ? cursors : []);
    },
  };
}
