// The job parameters that the views offer, and how the URL's query becomes a request.
//
// The service refuses a parameter that has no effect. The URL keeps them all, so that a setting is still
// there when its measure is chosen again, and a request takes only those that apply.

import { DECLARED, applies, defaultOf } from "../api/parameters.js";
import { change, href } from "../lib/route.js";
import { DEFAULT_MEASURE } from "./measures.js";

/** @import { Control, Declaration } from "../api/declarations.js" */
/** @import { Given } from "../api/parameters.js" */
/** @import { Job, JobParams, Params } from "../api/types.js" */
/** @import { Query } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

/** @typedef {Declaration & {control: Control}} Parameter */

/**
 * @param {Control["section"]} section
 * @returns {Parameter[]}
 */
const inSection = (section) =>
  Object.values(DECLARED)
    .flatMap(({ control, ...rest }) => (control?.section === section ? [{ ...rest, control }] : []))
    .sort((one, other) => one.control.order - other.control.order);

export const SETTINGS = [...inSection("main"), ...inSection("knowledge"), ...inSection("advanced")];
export const WINDOW_SETTINGS = inSection("timeline");
export const PLAN_SETTINGS = inSection("plan");

/** @type {Record<string, string | undefined>} The activity chart has these controls. */
const PERIOD_LABELS = { from: "From", to: "To" };

/**
 * The label of a parameter's control, if it has one.
 * @param {string} name
 */
export const labelOf = (name) => DECLARED[name]?.control?.label ?? PERIOD_LABELS[name];

/** The parameters that say which edges there are, as opposed to how to rank by them. */
export const OF_THE_EDGES = ["from", "to", "last", "min_weight", "exclude", "directed", "delta"];

/** These start from the graph's usual wait, which takes a request to learn. */
const SCALES_OF_WAITS = ["half_life", "time_scale"];

/** @type {(query: Query, workspace: Workspace) => string} */
const usualWait = (_, { clock, medianWait }) => clock.length(medianWait ?? clock.span / 50);

/**
 * Starting values that suit the graph, where the service has no default or one that would mislead. They are sent
 * while the control is empty.
 * @type {Record<string, ((query: Query, workspace: Workspace) => string) | undefined>}
 */
export const SUGGESTIONS = {
  ...Object.fromEntries(SCALES_OF_WAITS.map((name) => [name, usualWait])),
  // The service's default follows the weighting. Here one control does not move another.
  alpha: ({ measure }) => defaultOf("alpha", { measure }).value ?? "",
  window: ({ from, to }, { clock }) => clock.length(((clock.read(to) ?? clock.span) - (clock.read(from) ?? 0)) / 12),
  goal: () => "stop",
  picks: (_, { graph }) => String(Math.max(1, Math.min(5, Math.floor(graph.nodes / 4)))),
  pick_from_nodes: () => "false",
};

/**
 * @param {Query} query
 * @returns {Query}
 */
export const withMeasure = (query) => ({ ...query, measure: query.measure || DEFAULT_MEASURE });

/** @param {Query} query */
export const needsUsualWait = (query) =>
  !query.job && SCALES_OF_WAITS.some((name) => !query[name] && applies(name, withMeasure(query)));

/**
 * What a query gives for `parameters`, the measure and the stretch of time, whether it applies or not.
 * @param {Query} query
 * @param {Workspace} workspace
 * @param {Parameter[]} parameters
 * @returns {Given}
 */
export function givenIn(query, workspace, parameters) {
  const values = withMeasure(query);
  const names = ["measure", ...parameters.map(({ name }) => name), "from", "to"];
  return Object.fromEntries(names.map((name) => [name, values[name] || SUGGESTIONS[name]?.(values, workspace) || ""]));
}

/**
 * The job that a query asks for. Values stay text, which the service reads exactly.
 * @param {Query} query
 * @param {Workspace} workspace
 * @param {Parameter[]} [parameters]
 * @returns {Params}
 */
export function jobRequest(query, workspace, parameters = SETTINGS) {
  const given = givenIn(query, workspace, parameters);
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
export function nodeSet(text) {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : [text];
  } catch {
    return [text];
  }
}

/**
 * A parameter's value as a control or a URL holds it.
 * @param {unknown} value
 */
export const asText = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));

/**
 * A job's stretch of time, as a query for its edges.
 * @param {JobParams} params
 */
export const periodOf = ({ from, to }) => ({ from: from?.toString(), to: to?.toString() });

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
  const settings = Object.entries(params).filter(([name]) => !["tag", "keep", "rivals"].includes(name));
  const query = Object.fromEntries(settings.map(([name, value]) => [name, asText(value)]));
  return href(["graphs", graph, params.goal ? "test" : params.window ? "timeline" : "ranking"], { ...query, job: id });
}
