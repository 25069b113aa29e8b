// The fixes that the service sends with an error, a warning or a note, as buttons.

import { button } from "./controls.js";

/** @import { Fix, Options } from "../api/types.js" */

/**
 * One button for each fix, under the service's own label.
 * @param {Fix[] | undefined} fixes
 * @param {(set: Fix["set"]) => unknown} apply Sends the request again with these changes.
 * @param {string} [style] A further class of the buttons.
 */
export const fixButtons = (fixes = [], apply, style = "") =>
  fixes.map(({ label, set }) => button(label, () => apply(set), { class: `button fix ${style}`, "data-focus": label }));

/**
 * The options of an upload after a fix, in which null removes an option.
 * @param {Options} options
 * @param {Fix["set"]} set
 * @returns {Options}
 */
export const withFix = (options, set) =>
  Object.fromEntries(Object.entries({ ...options, ...set }).filter(([, value]) => value !== null));
