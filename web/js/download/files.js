// Files for the user to keep: their names, CSV, and saving them.

import { h } from "../lib/dom.js";

/** @typedef {string | number | boolean | null | undefined} Cell */

/**
 * A name without an extension, such as "college-chains-through-323".
 * @param {Cell[]} parts
 */
export const fileName = (...parts) =>
  parts
    .filter((part) => part || part === 0)
    .map((part) => [...String(part).replace(/[^\p{L}\p{M}\p{N}_.]+/gu, "-")].slice(0, 40).join(""))
    .join("-")
    .replace(/-+/g, "-")
    .replace(/^[-.]+|[-.]+$/g, "");

/**
 * As in the service's CSV, text that a spreadsheet would run as a formula gets a ' before it.
 * @param {Cell} cell
 */
function csvCell(cell) {
  const text = String(cell ?? "");
  const safe = /^[=+\-@\t\r]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** @param {Cell[][]} rows The header first. */
export const csvFile = (rows) =>
  new Blob([rows.map((row) => `${row.map(csvCell).join()}\n`).join("")], { type: "text/csv" });

/**
 * @param {Blob} file
 * @param {string} name
 */
export function save(file, name) {
  const url = URL.createObjectURL(file);
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
