// The form that says how to read a file: its columns, its dates and its direction.

import { h } from "../lib/dom.js";
import { shorten } from "../lib/format.js";
import { field, form, options, submitButton, textInput } from "../parts/controls.js";

/** @import { Options, ReadAs } from "../api/types.js" */

/** The options that name a column. The first three are in every edge. */
export const ROLES = /** @type {const} */ ([
  ["source", "Source"],
  ["target", "Target"],
  ["time", "Time"],
  ["transition", "Transition time"],
  ["arrival", "Arrival time"],
  ["weight", "Weight"],
]);

/** @type {Record<string, string>} */
export const DELIMITERS = { ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space", "|": "Bar" };

/** @type {Record<string, string>} */
export const UNITS = {
  ns: "Nanoseconds",
  us: "Microseconds",
  ms: "Milliseconds",
  s: "Seconds",
  min: "Minutes",
  h: "Hours",
  d: "Days",
};

/**
 * The value of the option that gives a role the columns that it had. A time may have several.
 * @param {ReadAs | undefined} read
 * @param {(typeof ROLES)[number][0]} role
 */
export function positions(read, role) {
  const parts = role === "time" ? read?.time_parts?.map((part) => part.split(":")[1]) : undefined;
  return parts?.join(",") ?? read?.[role]?.toString();
}

/**
 * @param {Options} given The options that the file was last sent with.
 * @param {ReadAs | undefined} read How the service read it, if it could.
 * @param {(options: Options) => unknown} onSubmit
 */
export function readingForm(given, read, onSubmit) {
  const columns = (read?.columns ?? []).map(({ position, name, examples }) => [
    String(position),
    shorten(name ?? `Column ${position} (${examples.slice(0, 2).join(", ")})`, 36),
  ]);

  /** @type {(name: string, label: string, placeholder?: string) => HTMLElement} */
  const typed = (name, label, placeholder = "Detect") =>
    field(label, textInput({ name, placeholder, value: String(given[name] ?? "") }));

  /** @type {(name: string, label: string, choices: Record<string, string>, blank?: string) => HTMLElement} */
  const chosen = (name, label, choices, blank = "Detect") => {
    const value = String(given[name] ?? "");
    const all = { ...choices, ...(value && !(value in choices) && { [value]: value }) };
    return field(label, h("select", { name }, options([["", blank], ...Object.entries(all)], value)));
  };

  const roles = ROLES.map(([name, label], index) => {
    if (columns.length === 0) return typed(name, `${label} column`, "Name or position");
    const value = positions(read, name) ?? "";
    const joined = value.includes(",") ? [[value, `Columns ${value.replaceAll(",", ", ")} together`]] : [];
    const choices = index < 3 ? [...joined, ...columns] : [["", "None"], ...columns];
    return field(`${label} column`, h("select", { name }, options(choices, value)));
  });

  function submit() {
    const entries = [...new FormData(element)].map(([name, value]) => [name, String(value)]);
    const values = Object.fromEntries(entries.filter(([, value]) => value !== ""));
    // Columns that were detected and left alone are detected again: a new delimiter may move them.
    const untouched = ROLES.every(([name]) => !(name in given) && values[name] === positions(read, name));
    if (untouched) for (const [name] of ROLES) delete values[name];
    onSubmit(given.name ? { name: given.name, ...values } : values);
  }

  const element = form(
    { class: "reading" },
    submit,
    h(
      "div",
      { class: "fields" },
      roles.slice(0, 3),
      chosen("directed", "Direction", { true: "From source to target", false: "Both ways" }, "As the file says"),
      chosen("time_format", "Date order", { day_first: "Day first (31/12)", month_first: "Month first (12/31)" }),
      chosen("time_unit", "Plain numbers count", UNITS),
    ),
    h(
      "details",
      {},
      h("summary", {}, "More options"),
      h(
        "div",
        { class: "fields" },
        roles.slice(3),
        typed("time_zone", "Time zone of the dates", "UTC"),
        typed("split", "Split lists of nodes at", "No mark"),
        chosen("bipartite", "Sources and targets", { true: "Are two kinds of node" }, "Are one kind of node"),
        chosen("on_error", "Bad rows", { skip: "Skip and count them" }, "Stop at the first"),
        chosen("header", "First row", { true: "Names the columns", false: "Is an edge" }),
        chosen("delimiter", "Delimiter", DELIMITERS),
        typed("encoding", "Encoding"),
        typed("sheet", "Sheet of a workbook"),
      ),
    ),
    h("div", { class: "actions" }, submitButton("Read the file again")),
  );
  return element;
}
