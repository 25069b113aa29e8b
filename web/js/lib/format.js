// Numbers as people read them.

import { h } from "./dom.js";

/** @import { Row } from "../api/types.js" */

/** @param {Intl.NumberFormatOptions} options */
const formatter = (options) => new Intl.NumberFormat("en-US", options).format;

export const count = formatter({ maximumFractionDigits: 9 });
export const compact = formatter({ notation: "compact", maximumSignificantDigits: 3 });
const whole = formatter({ maximumFractionDigits: 0 });
const significant = formatter({ maximumSignificantDigits: 4 });

/**
 * @param {number} amount
 * @param {string} noun
 */
export const plural = (amount, noun) => `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;

/** @param {number} share From 0 to 1. */
export const percent = (share) =>
  share > 0 && share < 0.001 ? "<0.1%" : `${(share * 100).toFixed(share < 0.0995 ? 1 : 0)}%`;

/** Joins names as a sentence does. @type {(names: string[]) => string} */
export const listed = (names) => new Intl.ListFormat("en-GB").format(names);

/** @param {number} rank */
export function ordinal(rank) {
  const teen = Math.floor(rank / 10) % 10 === 1;
  return count(rank) + ((!teen && ["th", "st", "nd", "rd"][rank % 10]) || "th");
}

/** @param {number} seconds */
export function elapsed(seconds) {
  if (seconds < 0.001) return "under 1 ms";
  if (seconds < 1) return `${whole(seconds * 1000)} ms`;
  return seconds < 120 ? `${seconds.toFixed(1)} s` : `${whole(seconds / 60)} min`;
}

/** @param {string} timestamp */
export const moment = (timestamp) =>
  new Date(timestamp).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {string} text
 * @param {number} most Characters.
 */
export function shorten(text, most) {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

/**
 * A score: in full while that is short, and otherwise as a power of ten, which may lie far beyond a double.
 * @param {Omit<Row, "rank">} row
 */
export function score({ score, log10_score: log }) {
  if (log === null) return "0";
  if (score !== null && log >= -3 && log < 9) return log < 3 ? significant(score) : whole(score);
  const exponent = Math.floor(log - Math.log10(0.9995));
  const mantissa = (10 ** (log - exponent)).toFixed(2);
  const power = [h("span", { class: "unseen" }, "^"), h("sup", {}, String(exponent).replace("-", "−"))];
  return h("span", { class: "power" }, `${mantissa} × 10`, power);
}

/**
 * The node in a place of a ranking, marked if it only follows the one before by its label.
 * @param {{node: string, rank: number}[]} rows
 * @param {number} place From 0.
 * @returns {string | undefined}
 */
export const nodeAt = (rows, place) => rows[place] && rows[place].node + (rows[place].rank <= place ? " (tied)" : "");
