// The jobs that test a ranking: a plan with that ranking among its rivals, with hindsight and as a backtest.

import { applies } from "../../api/parameters.js";
import { OF_THE_EDGES, PLAN_SETTINGS, SETTINGS, jobRequest } from "../params.js";

/** @import { JobParams, Params, Stats } from "../../api/types.js" */
/** @import { Clock } from "../../lib/clock.js" */
/** @import { Query } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */

/** The rival that the Ranking tab's settings give. */
export const OWN_RANKING = "this_ranking";

const SIMULATION = { measure: "simulation" };
const NOT_IN_CALIBRATION = ["exclude", "last", "rivals", ...PLAN_SETTINGS.map(({ name }) => name)];

/** Counting repeats once is a way to rank. The simulated spread still takes every edge. */
export const PARAMETERS = [
  ...PLAN_SETTINGS,
  ...SETTINGS.filter(({ name }) => applies(name, SIMULATION) && name !== "measure" && name !== "min_gap"),
];

/**
 * The values that this view sets itself. A spread that starts at the picks has no known cases.
 * @param {Query} query
 * @returns {Query}
 */
export const fixedIn = (query) => ({ ...SIMULATION, ...(query.goal === "start" && { from_nodes: "" }) });

/**
 * The plan with hindsight.
 * @param {Query} query
 * @param {Workspace} workspace
 * @returns {Params}
 */
export function planRequest(query, workspace) {
  const fixed = fixedIn(query);
  const ranking = jobRequest({ ...query, ...fixed, measure: query.measure }, workspace);
  // A rival inherits the edges, which a backtest cuts short.
  const own = Object.fromEntries(Object.entries(ranking).filter(([name]) => !OF_THE_EDGES.includes(name)));
  const hasReplies = own.measure === "temporal_walk" && own.backtracking !== "false";
  // The service leaves replies out only where every edge takes some time.
  const edgesTakeTime = parseFloat(query.delta) !== 0;
  const rivals = [
    { name: OWN_RANKING, ...own },
    ...(own.measure === "temporal_walk" ? [] : ["temporal_walk"]),
    ...(hasReplies && edgesTakeTime ? ["no_backtracking"] : []),
    ...["out_degree", "static_degree"].filter((name) => name !== own.measure),
    "random",
  ];
  return { ...jobRequest({ ...query, ...fixed, choose_until: "" }, workspace, PARAMETERS), rivals };
}

/**
 * The simulation that finds the chance of passing it on, if a plan must not find it itself: `auto` follows a job's own
 * edges, and so would make up for the nodes that are left out.
 * @param {Params} plan
 * @returns {Params | undefined}
 */
export function calibrationRequest(plan) {
  if (!plan.exclude || (plan.transmission ?? "auto") !== "auto") return undefined;
  const spread = Object.entries(plan).filter(([name]) => !NOT_IN_CALIBRATION.includes(name));
  const period = plan.choose_until ? ["from", plan.choose_until] : ["last", plan.last];
  return Object.fromEntries([...spread, period, ["runs", "1"]]);
}

/**
 * About the time by which half of a job's edges have left.
 * @param {JobParams} params
 * @param {Stats["activity"]} activity
 * @param {Clock} clock
 */
export function halfway({ from, to, last }, activity, clock) {
  const end = clock.read(to?.toString()) ?? clock.span;
  const start = Math.max(0, last ? end - Number(last) : (clock.read(from?.toString()) ?? 0));
  const inside = activity.filter(
    (span) => clock.offset(span.from) >= start && clock.offset(span.to) <= end + clock.span / 50,
  );
  const all = inside.reduce((sum, { edges }) => sum + edges, 0);
  let passed = 0;
  const splits = inside
    .map(({ to, edges }) => ({ to, before: (passed += edges) }))
    .filter(({ before }) => before > 0 && before < all);
  const [best] = splits.sort((one, other) => Math.abs(2 * one.before - all) - Math.abs(2 * other.before - all));
  return best ? String(best.to) : clock.at((start + end) / 2);
}
