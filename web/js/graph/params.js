// Job parameters: what each means, when it applies, and how the URL's query becomes a request.
//
// The service refuses a parameter that has no effect. The URL keeps them all, so that a setting is still
// there when its measure is chosen again, and a request takes only those that apply.

import { change, href } from "../lib/route.js";
import { DEFAULT_MEASURE, MEASURES } from "./measures.js";

/** @import { Job, Params } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */
/** @import { Query } from "../lib/route.js" */

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {string} label
 * @property {string | ((values: Query) => string)} help
 * @property {(values: Query) => unknown} applies
 * @property {Record<string, string>} [choices] Labels by value. The first is the default.
 * @property {"linear" | "log"} [slider]
 * @property {(values: Query, clock: Clock) => string} [fallback] What holds while it is left empty.
 * @property {boolean} [required] The service has no default, so the fallback is sent.
 * @property {boolean} [isLength]
 * @property {boolean} [advanced]
 */

/** @type {(...measures: string[]) => (values: Query) => boolean} */
const under =
  (...measures) =>
  (values) =>
    measures.includes(values.measure);

const isWalk = under("temporal_walk");
const countsWalks = under("temporal_walk", "temporal_katz");
const canSample = under("temporal_betweenness", "static_betweenness");
const followsPaths = under("temporal_closeness", "temporal_betweenness");

const WEIGHTINGS = {
  length: "Does not matter",
  waiting_time: "Weakens a chain slowly",
  exponential: "Weakens a chain fast",
};

const SIDES = { in: "before the node", out: "after the node", middle: "at the node" };

/** @param {Query} values */
function weightingsInUse(values) {
  if (!countsWalks(values)) return [];
  return Object.keys(SIDES).map((side) => (isWalk(values) && values[`weighting_${side}`]) || values.weighting);
}

/** @type {Parameter[]} */
export const SETTINGS = [
  {
    name: "measure",
    label: "Measure",
    help: (values) => MEASURES[values.measure]?.help ?? "",
    applies: () => true,
    choices: Object.fromEntries(Object.entries(MEASURES).map(([value, { name }]) => [value, name])),
  },
  {
    name: "alpha",
    label: "Weight of each step (alpha)",
    help: "Near 0, only short chains count. Near 1, long chains take over.",
    applies: (values) => countsWalks(values) && !(isWalk(values) && values.alpha_in && values.alpha_out),
    slider: "log",
    fallback: (values) => (!isWalk(values) ? "0.01" : values.weighting === "waiting_time" ? "1" : "0.001"),
  },
  {
    name: "weighting",
    label: "Waiting between steps",
    help: ({ weighting }) =>
      ({
        waiting_time: "A step weighs 1 / (1 + wait / time scale).",
        exponential: "A step's weight halves with every half-life that it waits.",
      })[weighting] ?? "Old news counts as much as fresh news.",
    applies: (values) =>
      countsWalks(values) && !(isWalk(values) && Object.keys(SIDES).every((side) => values[`weighting_${side}`])),
    choices: WEIGHTINGS,
  },
  {
    name: "time_scale",
    label: "Time scale",
    help: "A wait this long halves a step.",
    applies: (values) => weightingsInUse(values).includes("waiting_time"),
    fallback: () => "1",
    isLength: true,
  },
  {
    name: "half_life",
    label: "Half-life",
    help: "How soon news goes stale.",
    applies: (values) => weightingsInUse(values).includes("exponential"),
    fallback: (_, clock) => clock.length(clock.span / 50),
    required: true,
    isLength: true,
  },
  {
    name: "direction",
    label: "Count chains that",
    help: "",
    applies: under("temporal_katz"),
    choices: { in: "End at the node", out: "Start at the node" },
  },
  {
    name: "damping",
    label: "Damping",
    help: "The chance that the walker goes on, and does not start afresh. Below 1.",
    applies: under("temporal_pagerank"),
    slider: "linear",
    fallback: () => "0.85",
  },
  {
    name: "beta",
    label: "Patience (beta)",
    help: "The chance that the walker lets an edge go by and waits for a later one.",
    applies: under("temporal_pagerank"),
    slider: "linear",
    fallback: () => "0.5",
  },
  {
    name: "samples",
    label: "Sample of sources",
    help: "On a large graph, a few hundred give an estimate far sooner.",
    applies: canSample,
    fallback: () => "All",
  },
  {
    name: "directed",
    label: "Edges lead",
    help: "",
    applies: () => true,
    choices: { "": "As uploaded", true: "From source to target", false: "Both ways" },
  },
  {
    name: "delta",
    label: "Time to cross an edge (delta)",
    help: "With 0, a chain may take several edges at the same instant.",
    applies: (values) => countsWalks(values) || followsPaths(values) || values.to,
    fallback: () => "The edge's own, or one tick",
    isLength: true,
    advanced: true,
  },
  {
    name: "max_length",
    label: "Longest chain",
    help: "The most edges on either side of a node.",
    applies: countsWalks,
    fallback: () => "No limit",
    advanced: true,
  },
  {
    name: "algorithm",
    label: "Algorithm",
    help: "",
    applies: countsWalks,
    choices: { auto: "Automatic", stream: "Streaming", exact: "Exact", approx: "Approximate" },
    advanced: true,
  },
  {
    name: "epsilon",
    label: "Tolerance (epsilon)",
    help: "Smaller is closer and slower.",
    applies: (values) => countsWalks(values) && values.algorithm === "approx",
    fallback: () => "0.001",
    advanced: true,
  },
  {
    name: "seed",
    label: "Seed",
    help: "The same seed draws the same sample.",
    applies: (values) => canSample(values) && values.samples,
    fallback: () => "0",
    advanced: true,
  },
  ...Object.entries(SIDES).flatMap(([side, where]) => {
    const shared = { help: "", applies: isWalk, advanced: true };
    const weighting = {
      ...shared,
      name: `weighting_${side}`,
      label: `Waiting ${where}`,
      choices: { "": "As above", ...WEIGHTINGS },
    };
    const alpha = { ...shared, name: `alpha_${side}`, label: `Alpha ${where}`, fallback: () => "As above" };
    return side === "middle" ? [weighting] : [alpha, weighting];
  }),
];

/** @type {Parameter[]} */
export const WINDOW_SETTINGS = [
  {
    name: "window",
    label: "Window",
    help: "Each window is ranked by itself.",
    applies: () => true,
    fallback: (values, clock) =>
      clock.length(((clock.read(values.to) ?? clock.span) - (clock.read(values.from) ?? 0)) / 12),
    required: true,
    isLength: true,
  },
  {
    name: "step",
    label: "Step",
    help: "How far the window moves each time.",
    applies: () => true,
    fallback: () => "One window",
    isLength: true,
  },
];

/**
 * @param {Query} query
 * @returns {Query}
 */
export const withMeasure = (query) => ({ ...query, measure: query.measure || DEFAULT_MEASURE });

/**
 * The job that a query asks for. Values stay text, which the service reads exactly.
 * @param {Query} query
 * @param {Clock} clock
 * @param {Parameter[]} [parameters]
 * @returns {Params}
 */
export function jobRequest(query, clock, parameters = SETTINGS) {
  const values = withMeasure(query);
  const applying = parameters
    .filter(({ applies }) => applies(values))
    .map(({ name, required, fallback }) => [name, values[name] || (required && fallback?.(values, clock))]);
  return Object.fromEntries([...applying, ["from", values.from], ["to", values.to]].filter(([, value]) => value));
}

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
  const query = Object.fromEntries(settings.map(([name, value]) => [name, String(value)]));
  return href(["graphs", graph, params.window ? "timeline" : "ranking"], { ...query, job: id });
}
