// The form that says how to read a file: its columns, its dates and its direction.

import { h } from "../lib/dom.js";
import { field, form, options, submitButton, textInput } from "../parts/controls.js";
import { READING, ROLES, columnLabel, positions } from "./options.js";

/** @import { ColumnSample, Options, ReadAs } from "../api/types.js" */

let lists = 0;

/**
 * @param {string} name
 * @param {Options} given
 */
function optionField(name, given) {
  const { label, blank, choices } = READING[name];
  const value = String(given[name] ?? "");
  if (!choices) return field(label, textInput({ name, placeholder: blank, value }));
  const all = { ...choices, ...(value && !(value in choices) && { [value]: value }) };
  return field(label, h("select", { name }, options([["", blank], ...Object.entries(all)], value)));
}

/**
 * A role's column where the service has not said which had it. It is typed, since a time may take several columns, and
 * those that were found are suggested.
 * @param {string} name
 * @param {string} label
 * @param {Options} given
 * @param {ColumnSample[]} samples
 */
function typedRoleField(name, label, given, samples) {
  const list = `columns-${++lists}`;
  const suggestions = samples.map((column) => [column.name ?? String(column.position), column.examples.join(", ")]);
  const input = textInput({ name, list, placeholder: "Name or position", value: `${given[name] ?? ""}` });
  return field(label, input, { extras: h("datalist", { id: list }, options(suggestions)) });
}

/**
 * @param {Options} given The options that the file was last sent with. Those without a control stay as they are.
 * @param {{columns?: ColumnSample[], read?: ReadAs}} found The file's columns, and how it was read if it could be.
 * @param {(options: Options) => unknown} onSubmit
 */
export function readingForm(given, { columns: samples = [], read }, onSubmit) {
  const columns = samples.map((column) => [String(column.position), columnLabel(column)]);

  const roles = ROLES.map(([name, label], index) => {
    if (!read || columns.length === 0) return typedRoleField(name, `${label} column`, given, samples);
    const value = positions(read, name) ?? "";
    const joined = value.includes(",") ? [[value, `Columns ${value.replaceAll(",", ", ")} together`]] : [];
    const choices = index < 3 ? [...joined, ...columns] : [["", "None"], ...columns];
    return field(`${label} column`, h("select", { name }, options(choices, value)));
  });
  const others = Object.keys(READING).map((name) => optionField(name, given));

  function submit() {
    const entered = Object.fromEntries([...new FormData(element)].map(([name, value]) => [name, String(value)]));
    const values = Object.fromEntries(Object.entries({ ...given, ...entered }).filter(([, value]) => value !== ""));
    // Columns that were detected and left alone are detected again: a new delimiter may move them.
    const untouched = ROLES.every(([name]) => !(name in given) && values[name] === positions(read, name));
    if (untouched) for (const [name] of ROLES) delete values[name];
    onSubmit(values);
  }

  const element = form(
    { class: "reading" },
    submit,
    h("div", { class: "fields" }, roles.slice(0, 3), others.slice(0, 3)),
    h("details", {}, h("summary", {}, "More options"), h("div", { class: "fields" }, roles.slice(3), others.slice(3))),
    h("div", { class: "actions" }, submitButton("Read the file again")),
  );
  return element;
}
