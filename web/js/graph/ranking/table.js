// The ranking as a table, a page at a time.

import { call, endpoint } from "../../api/client.js";
import { saveButton, tableFile } from "../../download/dialog.js";
import { fill, h } from "../../lib/dom.js";
import { count, ordinal, score } from "../../lib/format.js";
import { debounced } from "../../lib/latest.js";
import { change } from "../../lib/route.js";
import { field, icon, nodeButton, options, pageButtons, table, textInput } from "../../parts/controls.js";
import { curlAfter } from "../../parts/curl.js";
import { Panel, nothing, onScreen } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";
import { NO_VALUE, filterName } from "./groups.js";

/** @import { Ranking, Row } from "../../api/types.js" */
/** @import { Child } from "../../lib/dom.js" */
/** @import { Query } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */
/** @import { GroupPalette, Groupings } from "./groups.js" */
/** @import { Ranked } from "./tab.js" */

const PAGE_SIZE = 10;
/** The CSV has them all. */
const MOST_ATTRIBUTE_COLUMNS = 3;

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
 * @param {Row[]} rows
 * @param {object} look
 * @param {Row[]} look.top
 * @param {(row: Row) => Child} look.name
 * @param {string[]} [look.attributes]
 * @param {GroupPalette} [look.palette]
 * @param {HTMLElement[]} [look.degrees] A cell for each row.
 */
export function rowTable(rows, { top, name, attributes = [], palette, degrees }) {
  const scale = barScale(top, rows);
  const shown = attributes.slice(0, MOST_ATTRIBUTE_COLUMNS);
  /** @type {[Child, string][]} */
  const columns = [
    ["Rank", "rank"],
    ["Node", "name"],
    ...shown.map((name, index) => /** @type {[Child, string]} */ ([name, `attribute${index > 0 ? " wide-only" : ""}`])),
    [scale.logarithmic ? "Log scale" : h("span", { class: "unseen" }, "Bar"), "bars"],
    ["Score", "number score"],
  ];
  const byDegree = h("span", { title: "The rank by the number of edges that leave the node" }, "By degree");
  const cells = rows.map((row, index) => [
    count(row.rank),
    name(row),
    ...shown.map((name) => h("span", { title: row.attributes?.[name] }, row.attributes?.[name])),
    h("span", { class: `bar ${palette?.classOf(row) ?? ""}`, vars: { length: scale.length(row) } }),
    score(row),
    ...(degrees ? [degrees[index]] : []),
  ]);
  return table("Ranked nodes", degrees ? [...columns, [byDegree, "number degree"]] : columns, cells);
}

/**
 * @param {number} page From 1.
 * @param {number} shown Rows on this page.
 * @param {number} total
 */
function pager(page, shown, total) {
  const offset = (page - 1) * PAGE_SIZE;
  /** @param {number} to */
  const turn = (to) => to >= 1 && (to - 1) * PAGE_SIZE < total && (() => change({ page: to > 1 ? String(to) : "" }));
  return [
    h("span", { class: "muted" }, shown > 0 && `${count(offset + 1)}–${count(offset + shown)} of ${count(total)}`),
    ...pageButtons(turn(Math.min(page - 1, Math.ceil(total / PAGE_SIZE))), turn(page + 1)),
  ];
}

/**
 * A list for each attribute, to keep the nodes of one value.
 * @param {Groupings} groupings
 * @param {Query} query
 */
function filterBar(groupings, query) {
  const lists = [...groupings].map(([attribute, groups]) => {
    const name = filterName(attribute);
    const values = new Set([...groups.map(({ value }) => value ?? NO_VALUE), query[name] ?? []].flat());
    const choices = [...values].sort(new Intl.Collator("en", { numeric: true }).compare).map((value) => [value, value]);
    const onchange = (/** @type {any} */ event) => change({ [name]: event.target.value, page: "" });
    return field(
      attribute,
      h("select", { onchange, "data-focus": name }, options([["", "All"], ...choices], query[name])),
    );
  });
  return lists.length > 0 && h("div", { class: "tools filters" }, lists);
}

/**
 * @param {Workspace} workspace
 * @param {(node: string) => void} onSelect
 */
export function rankingTable(workspace, onSelect) {
  const { signal } = workspace;
  const find = debounced(() => change({ search: search.value.trim(), page: "" }, "search"), 250, signal);
  const search = textInput({ type: "search", placeholder: "Find a node", "aria-label": "Find a node", oninput: find });
  const panel = new Panel("Ranking", signal, search);
  let selected = "";
  let searched = "";

  /** @param {Row} row */
  const name = ({ node }) =>
    nodeButton(node, onSelect, { "aria-pressed": String(node === selected), "data-focus": `node ${node}` });

  /**
   * @param {Ranked} ranked
   * @param {{page: number, filters: string[][], palette?: GroupPalette, query: Query}} choice
   * @param {AbortSignal} signal
   */
  async function load({ job, degreeRanks, attributes, groupings }, { page, filters, palette, query }, signal) {
    const offset = (page - 1) * PAGE_SIZE || undefined;
    const where = filters.map(([name, value]) => `${name}:${value === NO_VALUE ? "" : value}`);
    const url = endpoint(["jobs", job.id, "ranking"], { k: PAGE_SIZE, offset, search: searched, where });
    /** @type {Ranking} */
    const { ranking, total, matches } = await call(url, { signal });
    const degrees = ranking.map(() => h("span"));
    const columns = [...new Set([palette?.by ?? [], attributes].flat())];
    const rows = rowTable(ranking, { top: job.result?.top ?? [], name, attributes: columns, palette, degrees });
    degreeRanks(ranking.map(({ node }) => node)).then((ranks) => {
      rows.classList.toggle("no-degree", ranks.size === 0);
      ranking.forEach(({ node, rank }, index) => {
        const byDegree = ranks.get(node);
        fill(degrees[index], byDegree && ordinal(byDegree));
        degrees[index].className = byDegree && isOverlooked(rank, byDegree) ? "pill notable" : "muted";
      });
    });

    const whole = { k: "all", format: "csv", where, attributes: attributes.length > 0 || undefined };
    const downloads = {
      name: nameFor(workspace.graph, "ranking-by", String(job.params.measure).replaceAll("_", "-"), ...filters.flat()),
      csv: endpoint(["jobs", job.id, "ranking"], whole),
      caption: caption(workspace, job.params),
    };
    const trouble = h("div", { class: "trouble" });
    const file = { name: `${downloads.name}.csv`, make: () => tableFile(downloads.csv), trouble };
    const download = saveButton(
      { label: [icon("download"), "Download CSV"], ...file },
      { class: "button quiet", "data-focus": "csv" },
    );
    const none = searched ? `No node matches “${searched}”.` : "No node has these values.";
    const empty = nothing((matches ?? total) === 0 ? none : "This page is past the end.");
    const footer = h("footer", {}, download, pager(page, ranking.length, matches ?? total));
    const only = filters.map(([name, value]) => `${name} ${value}`).join(", ");
    return {
      body: [filterBar(groupings, query), ranking.length ? rows : empty, footer, trouble],
      hint: only ? `Only ${only}, with their ranks among all` : onScreen("Choose a node to look closer"),
      curl: curlAfter([job], url),
      downloads,
    };
  }

  return {
    panel,
    /** @type {(ranked: Ranked, query: Query, node: string, palette?: GroupPalette) => void} */
    show(ranked, query, node, palette) {
      const page = Math.max(1, Math.floor(Number(query.page)) || 1);
      if (searched !== (query.search ?? "") && search.value.trim() !== query.search) search.value = query.search ?? "";
      [selected, searched] = [node, query.search ?? ""];
      const filters = [...ranked.groupings.keys()]
        .map((name) => [name, query[filterName(name)]])
        .filter(([, value]) => value);
      const choice = { page, filters, palette, query };
      panel.show([ranked.job.id, page, searched, filters, palette?.by], (signal) => load(ranked, choice, signal));
      for (const name of panel.element.querySelectorAll(".node")) name.ariaPressed = String(name.textContent === node);
    },
  };
}
