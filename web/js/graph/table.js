// The ranking as a table, a page at a time.

import { call, endpoint, send } from "../api/client.js";
import { fill, h } from "../lib/dom.js";
import { count, ordinal, score } from "../lib/format.js";
import { debounced } from "../lib/latest.js";
import { change } from "../lib/route.js";
import { button, icon, iconButton, table, textInput } from "../parts/controls.js";
import { curlAfter } from "../parts/curl.js";
import { problemNotice } from "../parts/notice.js";
import { Panel, nothing } from "../parts/panel.js";

/** @import { Job, Ranking, Row } from "../api/types.js" */
/** @import { Query } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */
/** @import { Ranked } from "./ranking.js" */

const PAGE_SIZE = 10;

/**
 * Whether degree puts a node so much lower that it is worth pointing out.
 * @param {number} rank
 * @param {number} byDegree
 */
export const isOverlooked = (rank, byDegree) => byDegree >= Math.max(rank + 20, 4 * rank);

/**
 * Bars are in proportion to the top score, unless even the top ten span more than three powers of ten.
 * @param {Row[]} top
 * @param {Row[]} rows
 */
function barScale(top, rows) {
  /** @param {Row[]} some */
  const logs = (some) => some.flatMap((row) => row.log10_score ?? []);
  const most = Math.max(...logs(top));
  const logarithmic = most - Math.min(...logs(top)) > 3;
  const least = Math.min(...logs([...top, ...rows])) - 1;
  /** @param {Row} row */
  const length = ({ log10_score: log }) =>
    log === null ? 0 : logarithmic ? (log - least) / (most - least) : 10 ** (log - most);
  return { logarithmic, length };
}

/**
 * @param {number} page From 1.
 * @param {number} shown Rows on this page.
 * @param {number} total
 */
function pager(page, shown, total) {
  const offset = (page - 1) * PAGE_SIZE;
  /** @type {(way: "previous" | "next", label: string, to: number) => HTMLElement} */
  function turn(way, label, to) {
    // A button that was truly disabled would drop the keyboard's focus on the last page.
    const exists = to >= 1 && (to - 1) * PAGE_SIZE < total;
    const go = () => exists && change({ page: to > 1 ? String(to) : "" });
    return iconButton(way, label, go, { "aria-disabled": String(!exists), "data-focus": way });
  }
  return [
    h("span", { class: "muted" }, shown > 0 && `${count(offset + 1)}–${count(offset + shown)} of ${count(total)}`),
    turn("previous", "Previous page", Math.min(page - 1, Math.ceil(total / PAGE_SIZE))),
    turn("next", "Next page", page + 1),
  ];
}

/**
 * A link cannot carry the key, so the file is fetched and then saved.
 * @param {Job} job
 */
function downloadButton(job) {
  const trouble = h("div", { class: "trouble" });
  async function download() {
    element.disabled = true;
    fill(trouble);
    try {
      const response = await send(endpoint(["jobs", job.id, "ranking"], { k: "all", format: "csv" }));
      const url = URL.createObjectURL(await response.blob());
      h("a", { href: url, download: `${job.graph}-${job.params.measure}.csv` }).click();
      setTimeout(() => URL.revokeObjectURL(url), 60_000);
    } catch (error) {
      fill(trouble, problemNotice(error, download));
    }
    element.disabled = false;
  }
  const element = button([icon("download"), "Download CSV"], download, { class: "button quiet" });
  return [element, trouble];
}

/**
 * @param {Workspace} workspace
 * @param {(node: string) => void} onSelect
 */
export function rankingTable({ signal }, onSelect) {
  const find = debounced(() => change({ search: search.value.trim(), page: "" }, "search"), 250, signal);
  const search = textInput({ type: "search", placeholder: "Find a node", "aria-label": "Find a node", oninput: find });
  const panel = new Panel("Ranking", signal, search);
  let selected = "";
  let searched = "";

  /**
   * @param {Row} row
   * @param {number} length Of its bar, from 0 to 1.
   */
  const cells = (row, length) => [
    count(row.rank),
    button(row.node, () => onSelect(row.node), {
      class: "node",
      title: row.node,
      "aria-pressed": String(row.node === selected),
      "data-focus": `node ${row.node}`,
    }),
    h("span", { class: "bar", vars: { length } }),
    score(row),
  ];

  /**
   * @param {Ranked} ranked
   * @param {number} page
   * @param {AbortSignal} signal
   */
  async function load({ job, degreeRanks }, page, signal) {
    const offset = (page - 1) * PAGE_SIZE || undefined;
    const url = endpoint(["jobs", job.id, "ranking"], { k: PAGE_SIZE, offset, search: searched });
    /** @type {Ranking} */
    const { ranking, total, matches } = await call(url, { signal });
    const scale = barScale(job.result?.top ?? [], ranking);
    const degreeCells = ranking.map(() => h("span"));
    const rows = table(
      "Ranked nodes",
      [
        ["Rank", "rank"],
        ["Node", "name"],
        [scale.logarithmic ? "Log scale" : h("span", { class: "unseen" }, "Bar"), "bars"],
        ["Score", "number"],
        [h("span", { title: "The rank by the number of edges that leave the node" }, "By degree"), "number degree"],
      ],
      ranking.map((row, index) => [...cells(row, scale.length(row)), degreeCells[index]]),
    );
    degreeRanks(ranking.map(({ node }) => node)).then((ranks) => {
      rows.classList.toggle("no-degree", ranks.size === 0);
      ranking.forEach(({ node, rank }, index) => {
        const byDegree = ranks.get(node);
        fill(degreeCells[index], byDegree && ordinal(byDegree));
        degreeCells[index].className = byDegree && isOverlooked(rank, byDegree) ? "pill notable" : "muted";
      });
    });
    const [download, trouble] = downloadButton(job);
    const empty = nothing(searched ? `No node's label contains “${searched}”.` : "This page is past the end.");
    const footer = h("footer", {}, download, pager(page, ranking.length, matches ?? total));
    return {
      body: [ranking.length ? rows : empty, footer, trouble],
      hint: "Choose a node to look closer",
      curl: curlAfter([job], url),
    };
  }

  return {
    panel,
    /** @type {(ranked: Ranked, query: Query, node: string) => void} */
    show(ranked, query, node) {
      const page = Math.max(1, Math.floor(Number(query.page)) || 1);
      if (searched !== (query.search ?? "") && search.value.trim() !== query.search) search.value = query.search ?? "";
      [selected, searched] = [node, query.search ?? ""];
      panel.show([ranked.job.id, page, searched], (signal) => load(ranked, page, signal));
      for (const name of panel.element.querySelectorAll(".node")) name.ariaPressed = String(name.textContent === node);
    },
  };
}
