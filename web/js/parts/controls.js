// Buttons, icons, labelled fields and tables.

import { h, svg } from "../lib/dom.js";

/** @import { Attributes, Child } from "../lib/dom.js" */

const ICONS = {
  upload: "M12 16V4M7 9l5-5 5 5M4 15v5h16v-5",
  download: "M12 4v12M7 11l5 5 5-5M4 20h16",
  terminal: "M5 7l5 5-5 5M13 18h6",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
  theme: "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z",
  previous: "M14 6l-6 6 6 6",
  next: "M10 6l6 6-6 6",
  alert: "M12 4l9 16H3zM12 10v4M12 17v.1",
  info: "M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0M12 11v5M12 8v.1",
  print: "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
  close: "M7 7l10 10M17 7L7 17",
  walk: "M3 17l6-7 5 5 7-9M16 6h5v5",
};

/** @typedef {keyof typeof ICONS} IconName */

/** @param {IconName} name */
export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));

/**
 * @param {Child} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} [attributes]
 */
export const button = (label, onclick, attributes) =>
  h("button", { type: "button", class: "button", onclick, ...attributes }, label);

/**
 * @param {IconName} name
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} [attributes]
 */
export const iconButton = (name, label, onclick, attributes) =>
  button(icon(name), onclick, { class: "button quiet square", "aria-label": label, title: label, ...attributes });

/** @param {string} label */
export const submitButton = (label) => h("button", { class: "button primary" }, label);

/**
 * A form that calls `onSubmit` and stays on the page.
 * @param {Attributes} attributes
 * @param {() => unknown} onSubmit
 * @param {Child[]} children
 */
export function form(attributes, onSubmit, ...children) {
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return h("form", { ...attributes, onsubmit }, ...children);
}

/** @param {Attributes} [attributes] */
export const textInput = (attributes) =>
  h("input", { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });

/**
 * @param {string[][]} choices Pairs of a value and its label.
 * @param {string} [chosen]
 */
export const options = (choices, chosen) =>
  choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label));

let fields = 0;

/**
 * A control with its label above it and its help below.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {{help?: Child, beside?: Child, extras?: Child}} [more]
 */
export function field(label, control, { help, beside, extras } = {}) {
  control.id = `field-${++fields}`;
  if (help) control.setAttribute("aria-describedby", `${control.id}-help`);
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label),
    beside ? h("div", { class: "pair" }, beside, control) : control,
    extras,
    help && h("p", { class: "help", id: `${control.id}-help` }, help),
  );
}

/**
 * A table that scrolls sideways if it must.
 * @param {string} label
 * @param {[title: Child, style?: string][]} columns
 * @param {Child[][]} rows
 */
export function table(label, columns, rows) {
  const head = columns.map(([title, style]) => h("th", { scope: "col", class: style }, title));
  const body = rows.map((cells) =>
    h("tr", {}, ...cells.map((cell, index) => h("td", { class: columns[index][1] }, cell))),
  );
  const whole = h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body));
  return h("div", { class: "scroller", role: "group", "aria-label": label, tabindex: 0, "data-focus": label }, whole);
}

/**
 * A node's name as a button that chooses it.
 * @param {string} node
 * @param {(node: string) => void} onSelect
 * @param {Attributes} [attributes]
 */
export const nodeButton = (node, onSelect, attributes) =>
  button(node, () => onSelect(node), { class: "node", title: node, ...attributes });

/**
 * The buttons that turn pages. One that was truly disabled would drop the keyboard's focus on the last page.
 * @param {(() => void) | false} back
 * @param {(() => void) | false} on
 */
export const pageButtons = (back, on) => [
  iconButton("previous", "Previous page", () => back && back(), { "aria-disabled": `${!back}`, "data-focus": "back" }),
  iconButton("next", "Next page", () => on && on(), { "aria-disabled": `${!on}`, "data-focus": "on" }),
];
