// The service's messages in the words of the controls. It speaks to programmers, who pass options by name.

import { DECLARED } from "../api/parameters.js";
import { READING, ROLES, describeOption } from "../upload/options.js";

/** @import { Fault, Options } from "../api/types.js" */

/** A value that a message quotes from the user's own data, which must stay as it is. */
const QUOTED = /("(?:[^"\\]|\\.)*")/;

/** `name=value`, without the punctuation after it. */
const ASSIGNMENT = /\b([a-z_]+)=(\S+?)(?=[.,]?(?:\s|$))/g;

/** Names that are no ordinary word, and so mean the parameter wherever they stand. */
const JARGON = /\b([a-z]+_[a-z_]+|backtracking|weighted|exclude|delta|epsilon|transmission)\b(?![^“]*”)/g;

/** @type {[RegExp, string][]} Advice that has a button or a better way here. */
const PHRASES = [
  [/ The options source, target and time pick other columns.*/, ""],
  [/pass on_error=skip to leave such rows out/, "skip such rows"],
  [/[Pp]ass directed=false/, "let edges lead both ways"],
  [/^(.*\?|.*\.) Pass [a-z_]+=.* or .*/, "$1"],
  [/ Upload it with weight=COLUMN.*/, ""],
  [/upload the graph with time_unit/, "say what its times count"],
  [/backtracking=false/, "Leaving out replies"],
  [/allow backtracking/, "count replies"],
  [/\bfrom(,| and) to\b/, "“From”$1 “To”"],
  [/, last, /, ", “Only the last”, "],
  [/before from \(/, "before “From” ("],
  [/\ba delta above 0/g, "“Time to cross an edge” above 0"],
  [/, but delta is 0/, ""],
  [/\bSet picks to\b/, "Pick"],
  [/\btransition time\b/g, "time to cross an edge"],
];

/**
 * The label of the control for a job parameter or a reading option.
 * @param {string} name
 */
export function labelOf(name) {
  const role = ROLES.find(([role]) => role === name)?.[1];
  const label = DECLARED[name]?.control?.label ?? READING[name]?.label ?? { from: "From", to: "To" }[name];
  return label ?? (role && `${role} column`);
}

/** @param {string} name */
function inWords(name) {
  const keyword = Object.values(DECLARED).flatMap(
    ({ options = [] }) => options.find(({ value }) => value === name) ?? [],
  );
  const label = labelOf(name) ?? keyword[0]?.label;
  return label ? `“${label}”` : name;
}

/** @param {Pick<Fault, "detail" | "param">} message An error or a warning. */
export function plain({ detail, param }) {
  param ??= "";
  /** @param {string} text */
  const reword = (text) =>
    PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), text)
      .replace(/\b([Pp])ass (?=[a-z_]+(=|\.))/g, (_, initial) => (initial === "P" ? "Set " : "set "))
      .replace(ASSIGNMENT, (all, name, value) => (labelOf(name) ? `“${describeOption(name, value)}”` : all))
      .replace(/\b[Tt]he option ([a-z_]+)/g, (all, name) => (labelOf(name) ? inWords(name) : all))
      .replace(JARGON, inWords);
  // A ranking that is tested as a rival has the same controls.
  detail = detail.replace(/^rivals, number \d+: /, "");
  const opening = labelOf(param) && new RegExp(`^${param}(?=[ :])`).test(detail) ? param : "";
  const parts = detail.slice(opening.length).split(QUOTED);
  const text = (opening && inWords(opening)) + parts.map((part, index) => (index % 2 ? part : reword(part))).join("");
  return text.replace(/^line\b/, "Line");
}

/**
 * The reading options that a message advises, each as a change of its own.
 * @param {string} detail
 * @returns {Options[]}
 */
export function advisedOptions(detail) {
  const unquoted = detail.split(QUOTED).filter((_, index) => index % 2 === 0);
  const advice = [...unquoted.join(" ").matchAll(ASSIGNMENT)].filter(([, name]) => name in READING);
  return [...new Map(advice.map(([all, name, value]) => [all, { [name]: value }])).values()];
}

/**
 * The label of a button that applies reading options.
 * @param {Options} options
 */
export function adviceLabel(options) {
  if (options.directed === "false") return "Let edges lead both ways";
  if (options.on_error === "skip") return "Skip bad rows";
  return Object.entries(options)
    .map(([name, value]) => describeOption(name, value))
    .join(", ");
}
