// Kendall's tau between rankings, as a table whose cells are shaded.

import { h } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { ramp } from "./frame.js";

/** @import { Correlations } from "../api/types.js" */

/** @param {number} tau */
export const tauText = (tau) =>
  tau
    .toFixed(2)
    .replace(/^-(0\.00)$/, "$1")
    .replace("-", "−");

/**
 * @param {string[]} names
 * @param {Correlations} correlations
 */
export function heatMap(names, { kendall_tau, overlap }) {
  /** @type {(row: number, column: number) => HTMLElement} */
  function cell(row, column) {
    const tau = kendall_tau[row][column];
    if (tau === null) return h("td", { title: "Undefined: one of these rankings is all ties" }, "–");
    if (row === column) return h("td", { class: "same" }, "1");
    const title = `${names[row]} and ${names[column]}: their top nodes overlap by ${percent(overlap[row][column] ?? 0)}`;
    return h("td", { class: tau < 0 && "opposed", title, vars: { level: Math.abs(tau) } }, tauText(tau));
  }
  const head = h(
    "tr",
    {},
    h("td"),
    names.map((name) => h("th", { scope: "col" }, name)),
  );
  const rows = names.map((name, row) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, name),
      names.map((_, column) => cell(row, column)),
    ),
  );
  const table = h(
    "table",
    { class: "heat", vars: { columns: names.length } },
    h("thead", {}, head),
    h("tbody", {}, rows),
  );
  return [
    h("div", { class: "scroller", role: "group", "aria-label": "Kendall's tau", tabindex: 0 }, table),
    h(
      "div",
      { class: "legend" },
      h("span", {}, "−1, opposite order", ramp([-1, -0.67, -0.33, 0, 0.33, 0.67, 1]), "1, the same order"),
    ),
  ];
}
