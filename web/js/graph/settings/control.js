// One parameter's control, made from its declaration.

import { applies, defaultOf } from "../../api/parameters.js";
import { fill, h } from "../../lib/dom.js";
import { field, options, textInput } from "../../parts/controls.js";
import { columnLabel, isNumeric, spareColumns } from "../../upload/options.js";
import { SUGGESTIONS } from "../params.js";
import { nodeSetInput } from "./node-set.js";

/** @import { Default } from "../../api/declarations.js" */
/** @import { Given } from "../../api/parameters.js" */
/** @import { Fault } from "../../api/types.js" */
/** @import { Clock } from "../../lib/clock.js" */
/** @import { Child } from "../../lib/dom.js" */
/** @import { Query } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */
/** @import { Parameter } from "../params.js" */

/** @typedef {(value: string, how: "chosen" | "slid" | "typed") => void} OnEdit */

/**
 * @typedef {object} Input
 * @property {HTMLElement} input
 * @property {(value: string, standing: string) => void} show `standing` is what counts while the value is empty.
 * @property {HTMLElement} [beside]
 * @property {Child} [extras]
 * @property {() => boolean} [isUseless]
 */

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
 * A list to choose from. A default that is not among the choices comes first.
 * @param {Parameter} parameter
 * @param {OnEdit} onEdit
 * @returns {Input}
 */
function choiceInput({ name, options: keywords, control }, onEdit) {
  const listed = keywords?.map(({ value, label }) => [value, label]) ?? [
    ["true", control.boolean_labels[0]],
    ["false", control.boolean_labels[1]],
  ];
  /** @param {string} standing */
  const among = (standing) => listed.find(([value]) => value === standing.toLowerCase())?.[0];
  const fallback = shownDefault(defaultOf(name, {}));
  const choices = among(fallback) || SUGGESTIONS[name] ? listed : [["", fallback], ...listed];
  const input = h("select", { name, onchange: (event) => onEdit(event.target.value, "chosen") }, options(choices));
  return { input, show: (value, standing) => (input.value = value || (choices === listed && among(standing)) || "") };
}

/**
 * @param {Parameter} parameter
 * @param {OnEdit} onEdit
 * @returns {Input}
 */
function typedInput({ name, control: { label, slider } }, onEdit) {
  const input = textInput({ name, oninput: (event) => onEdit(event.target.value.trim(), "typed") });
  const scale = slider && SLIDERS[slider];
  const range = scale ? h("input", { type: "range", ...scale.range, "aria-label": `${label}, slider` }) : undefined;
  if (scale && range) range.oninput = () => onEdit((input.value = String(scale.value(range.valueAsNumber))), "slid");
  return {
    input,
    beside: range,
    show(value, standing) {
      if (input.value.trim() !== value) input.value = value;
      input.placeholder = standing;
      if (!scale || !range) return;
      range.ariaValueText = value || standing;
      const number = Number(range.ariaValueText);
      if (scale.value(range.valueAsNumber) !== number) range.value = String(scale.position(number));
    },
  };
}

/**
 * `weighted`, as a choice among the file's columns. Weights are stored only on request, so another column means
 * reading the file again.
 * @param {Workspace} workspace
 * @param {OnEdit} onEdit
 * @returns {Input}
 */
function weightInput(workspace, onEdit) {
  let chosen = "";
  let offered = "";
  const input = h("select", { name: "weighted" });
  input.onchange = () => {
    const { value } = input;
    input.value = chosen;
    if (Number(value)) workspace.reading.amend({ weight: value });
    else onEdit(workspace.graph.weighted ? value : "", "chosen");
  };
  return {
    input,
    isUseless: () => input.length < 2,
    show(value) {
      const { weighted, read_as: read } = workspace.graph;
      const columns = spareColumns(read).filter((column) => isNumeric(column) || column.position === read.weight);
      const choices = columns.map((column) => [
        `${column.position === read.weight || column.position}`,
        columnLabel(column),
      ]);
      if (weighted && !choices.some(([value]) => value === "true")) choices.push(["true", "Their weights"]);
      if (offered !== (offered = JSON.stringify(choices))) fill(input, options([["false", "Nothing"], ...choices]));
      input.value = chosen = String(weighted && value !== "false");
    },
  };
}

/**
 * What a length means, or how to write one.
 * @param {string} text
 * @param {Clock} clock
 */
function unitHelp(text, clock) {
  if (!clock.seconds) return "In the unit of the file's times.";
  return Number(text) > 0 ? `${text} is ${clock.duration(Number(text))}.` : "Write 30s, 15m, 6h or 2d.";
}

/**
 * @param {Parameter} parameter
 * @param {Workspace} workspace
 * @param {OnEdit} onEdit
 * @returns {Input}
 */
function inputFor(parameter, workspace, onEdit) {
  const { name, kind } = parameter;
  if (name === "weighted") return weightInput(workspace, onEdit);
  if (name === "min_weight") return { ...typedInput(parameter, onEdit), isUseless: () => !workspace.graph.weighted };
  if (kind === "node_set") return nodeSetInput(name, workspace, (value) => onEdit(value, "chosen"));
  return (kind === "keyword" || kind === "boolean" ? choiceInput : typedInput)(parameter, onEdit);
}

/**
 * @param {Parameter} parameter
 * @param {Workspace} workspace
 * @param {OnEdit} onEdit
 * @param {string} [standing] What an empty control means in this view, if not the service's default.
 */
export function control(parameter, workspace, onEdit, standing) {
  const { name, kind, control, options: keywords } = parameter;
  const { input, beside, extras, isUseless, show: showValue } = inputFor(parameter, workspace, onEdit);
  const note = h("span");
  const element = field(control.label, input, { help: note, beside, extras });

  /**
   * @param {Query} values As the user has set them.
   * @param {Given} given The same with suggestions, and without what the view does not offer.
   * @param {Fault} [fault]
   */
  function show(values, given, fault) {
    const value = values[name] ?? "";
    const fallback = standing ?? SUGGESTIONS[name]?.(values, workspace) ?? shownDefault(defaultOf(name, given));
    showValue(value, fallback);
    element.hidden = !applies(name, given) || (!value && Boolean(isUseless?.()));
    const hint = control.hint || keywords?.find((option) => option.value === (value || fallback))?.hint || "";
    const isWrong = fault?.param === name;
    input.ariaInvalid = isWrong ? "true" : null;
    note.className = isWrong ? "wrong" : "";
    const units = kind === "length" ? ` ${unitHelp(value || fallback, workspace.clock)}` : "";
    note.textContent = isWrong ? fault.detail : (hint + units).trim();
  }
  return { ...parameter, element, show };
}
