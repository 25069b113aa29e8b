// The form of job parameters. It shows those that apply, and writes to the URL: as they change if the
// ranking can keep up, and otherwise on request.

import { applies, defaultOf } from "../api/parameters.js";
import { h } from "../lib/dom.js";
import { debounced } from "../lib/latest.js";
import { button, field, form, options, submitButton, textInput } from "../parts/controls.js";
import { isLive } from "./measures.js";
import { SUGGESTIONS, changeParams, givenIn, withMeasure } from "./params.js";

/** @import { Default } from "../api/declarations.js" */
/** @import { Given } from "../api/parameters.js" */
/** @import { Fault } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */
/** @import { Query } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */
/** @import { Parameter } from "./params.js" */

/** @type {Record<"linear" | "log", {range: Record<string, number>, value: (at: number) => number, position: (value: number) => number}>} */
const SLIDERS = {
  linear: { range: { min: 0, max: 0.99, step: 0.01 }, value: (at) => at, position: (value) => value },
  log: {
    range: { min: -6, max: 0, step: 0.1 },
    value: (at) => Number((10 ** at).toPrecision(2)),
    position: (value) => Math.max(-6, Math.log10(value)),
  },
};

/**
 * A default as the form shows it.
 * @param {Default} fallback
 */
function shownDefault({ value, inherited, copy_of, of_graph, unset }) {
  if (inherited ?? copy_of) return "As above";
  return value ?? (of_graph ?? unset)?.words.replace(/^./, (initial) => initial.toUpperCase()) ?? "";
}

/**
 * Pairs of a value and its label, if the parameter has a list of them. A default that is not among them comes first.
 * @param {Parameter} parameter
 */
function choicesOf({ name, kind, options, control }) {
  const booleans = control.boolean_labels.map((label, index) => [String(index === 0), label]);
  const listed = kind === "boolean" ? booleans : options?.map(({ value, label }) => [value, label]);
  const fallback = defaultOf(name, {});
  return listed && (fallback.value ? listed : [["", shownDefault(fallback)], ...listed]);
}

/**
 * @param {Parameter} parameter
 * @param {Clock} clock
 * @param {(value: string, how: "chosen" | "slid" | "typed") => void} onEdit
 */
function control(parameter, clock, onEdit) {
  const { name, kind } = parameter;
  const { label, hint, slider } = parameter.control;
  const choices = choicesOf(parameter);
  const input = choices
    ? h("select", { name, onchange: (event) => onEdit(event.target.value, "chosen") }, options(choices))
    : textInput({ name, oninput: (event) => onEdit(event.target.value.trim(), "typed") });
  const scale = slider && SLIDERS[slider];
  const range = scale && h("input", { type: "range", ...scale.range, "aria-label": `${label}, slider` });
  if (range) range.oninput = () => onEdit((input.value = String(scale.value(range.valueAsNumber))), "slid");
  const note = h("span");
  const element = field(label, input, { help: note, beside: range });
  const units = kind === "length" && clock.seconds ? " Write 15m, 6h or 2d." : "";

  /**
   * @param {Query} values As the user has set them.
   * @param {Given} given The same with suggestions, and without what the view does not offer.
   * @param {Fault} [fault]
   */
  function show(values, given, fault) {
    const fallback = defaultOf(name, given);
    const value = values[name] || (choices && fallback.value) || "";
    const help = hint || parameter.options?.find((option) => option.value === value)?.hint || "";
    const wrong = fault?.param === name;
    element.hidden = !applies(name, given);
    if (input.value.trim() !== value) input.value = value;
    input.ariaInvalid = wrong ? "true" : null;
    note.className = wrong ? "wrong" : "";
    note.textContent = wrong ? fault.detail : help + units;
    const standing = SUGGESTIONS[name]?.(values, clock) ?? shownDefault(fallback);
    if (input instanceof HTMLInputElement) input.placeholder = standing;
    if (!range) return;
    range.ariaValueText = value || standing;
    if (scale.value(range.valueAsNumber) !== Number(range.ariaValueText)) {
      range.value = String(scale.position(Number(range.ariaValueText)));
    }
  }
  return { element, show };
}

/**
 * The card beside the results. At a phone's width it starts folded, so that they come first.
 * @param {string} title
 * @param {HTMLElement} content
 */
export function sidebar(title, content) {
  const open = matchMedia("(min-width: 56rem)").matches;
  return h("details", { class: "card sidebar", open }, h("summary", {}, title), content);
}

/**
 * @param {Workspace} workspace
 * @param {Parameter[]} parameters
 */
export function settings({ graph, clock, signal }, parameters) {
  /** @type {Query} */
  let applied = {};
  /** @type {Query} Edits that are not in the URL yet. */
  let draft = {};

  const values = () => withMeasure({ ...applied, ...draft });
  const live = () => isLive(graph, values().measure);

  /** @param {string} [gesture] */
  function apply(gesture) {
    const changes = draft;
    draft = {};
    changeParams(changes, gesture);
  }
  const applyEdits = () => live() && Object.keys(draft).length > 0 && apply(`edit ${Object.keys(draft)}`);
  const applySoon = {
    chosen: apply,
    slid: debounced(applyEdits, 60, signal),
    typed: debounced(applyEdits, 500, signal),
  };

  const controls = parameters.map((parameter) =>
    control(parameter, clock, (value, how) => {
      draft[parameter.name] = value;
      show();
      if (live()) applySoon[how]();
    }),
  );

  /** @param {boolean} advanced */
  const group = (advanced) =>
    controls
      .filter((_, index) => (parameters[index].control.section === "advanced") === advanced)
      .map(({ element }) => element);
  const more = h("details", {}, h("summary", {}, "More settings"), group(true));
  const rank = submitButton("Rank");
  const reset = () => {
    draft = Object.fromEntries(parameters.map(({ name }) => [name, ""]));
    apply();
  };
  const resetButton = button("Reset", reset);
  const actions = h("div", { class: "actions" }, rank, resetButton);
  const waiting = h("p", { class: "help", role: "status" });

  /** @param {Fault} [fault] */
  function show(fault) {
    const given = givenIn(values(), clock, parameters);
    for (const control of controls) control.show(values(), given, fault);
    more.hidden = group(true).every((element) => element.hidden);
    if (more.querySelector("[aria-invalid]")) more.open = true;
    rank.hidden = live();
    waiting.textContent = !live() && Object.keys(draft).length > 0 ? "This may take a while, so it waits for you." : "";
    resetButton.hidden = !parameters.some(({ name }) => applied[name] || draft[name]);
  }

  return {
    element: sidebar("Settings", form({}, apply, group(false), more, actions, waiting)),
    showFault: show,
    /** @param {Query} query */
    update(query) {
      if (parameters.some(({ name }) => query[name] !== applied[name])) draft = {};
      applied = query;
      show();
    },
  };
}
