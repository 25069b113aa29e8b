// The job parameters that the views offer, and how the URL's query becomes a request.
//
// The service refuses a parameter that has no effect. The URL keeps them all, so that a setting is still
// there when its measure is chosen again, and a request takes only those that apply.

import { DECLARED, applies } from "../api/parameters.js";
import { change, href } from "../lib/route.js";
import { DEFAULT_MEASURE } from "./measures.js";

/** @import { Control, Declaration } from "../api/declarations.js" */
/** @import { Given } from "../api/parameters.js" */
/** @import { Job, Params } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */
/** @import { Query } from "../lib/route.js" */

/** @typedef {Declaration & {control: Control}} Parameter */

/**
 * @param {Control["section"]} section
 * @returns {Parameter[]}
 */
const inSection = (section) =>
  Object.values(DECLARED)
    .flatMap(({ control, ...rest }) => (control?.section === section ? [{ ...rest, control }] : []))
    .sort((one, other) => one.control.order - other.control.order);

export const SETTINGS = [...inSection("main"), ...inSection("advanced")];
export const WINDOW_SETTINGS = inSection("timeline");

/**
 * Starting values that follow from the graph's times, for parameters that a view needs and the service has no
 * default for. They are sent while the control is empty.
 * @type {Record<string, ((query: Query, clock: Clock) => string) | undefined>}
 */
export const SUGGESTIONS = {
  half_life: (_, clock) => clock.length(clock.span / 50),
  window: ({ from, to }, clock) => clock.length(((clock.read(to) ?? clock.span) - (clock.read(from) ?? 0)) / 12),
};

/**
 * @param {Query} query
 * @returns {Query}
 */
export const withMeasure = (query) => ({ ...query, measure: query.measure || DEFAULT_MEASURE });

/**
 * What a query gives for `parameters` and for the stretch of time, whether it applies or not.
 * @param {Query} query
 * @param {Clock} clock
 * @param {Parameter[]} parameters
 * @returns {Given}
 */
export function givenIn(query, clock, parameters) {
  const values = withMeasure(query);
  const names = [...parameters.map(({ name }) => name), "from", "to"];
  return Object.fromEntries(names.map((name) => [name, values[name] || SUGGESTIONS[name]?.(values, clock) || ""]));
}

/**
 * The job that a query asks for. Values stay text, which the service reads exactly.
 * @param {Query} query
 * @param {Clock} clock
 * @param {Parameter[]} [parameters]
 * @returns {Params}
 */
export function jobRequest(query, clock, parameters = SETTINGS) {
  const given = givenIn(query, clock, parameters);
  const wanted = Object.entries(given).filter(([name, value]) => value && applies(name, given));
  return Object.fromEntries(
    wanted.map(([name, text]) => [name, DECLARED[name].kind === "node_set" ? nodeSet(text) : text]),
  );
}

/**
 * A node set as the service reads it in a query: JSON, or else one label.
 * @param {string} text
 * @returns {object}
 */
function nodeSet(text) {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : [text];
  } catch {
    return [text];
  }
}

/**
 * A parameter's value as a control or a URL holds it.
 * @param {Params[string]} value
 */
export const asText = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));

/**
 * Changes parameters in the URL, and so leaves the stored job and the page that it may name.
 * @param {Query} changes
 * @param {string} [gesture]
 */
export const changeParams = (changes, gesture) => change({ ...changes, job: "", page: "" }, gesture);

/**
 * The view of a stored job, with its parameters in the controls.
 * @param {Job} job
 */
export function jobHref({ id, graph, params }) {
  const settings = Object.entries(params).filter(([name]) => name !== "tag" && name !== "keep");
  const query = Object.fromEntries(settings.map(([name, value]) => [name, asText(value)]));
  return href(["graphs", graph, params.window ? "timeline" : "ranking"], { ...query, job: id });
}
