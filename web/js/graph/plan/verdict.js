// What a plan and its rivals achieve, in words.

import { listed, plural } from "../../lib/format.js";
import { OWN_RANKING } from "./requests.js";

/** @import { CurvePoint, Plan, Strategy } from "../../api/types.js" */

/** As in the service's own verdict: closer than this many standard errors is level, and so is all after too few runs. */
const [LEVEL_ERRORS, LEAST_RUNS] = [2, 30];

/** @type {Record<string, string>} */
const NAMES = {
  plan: "The plan",
  [OWN_RANKING]: "This ranking",
  temporal_walk: "Temporal walk",
  no_backtracking: "Walks without replies",
  out_degree: "Most edges",
  static_degree: "Most neighbours",
  random: "Random picks",
};

/** @param {Strategy} strategy */
export const strategyName = ({ name }) => (Object.hasOwn(NAMES, name) ? NAMES[name] : name);

/** @param {Strategy} strategy */
const isPhrase = ({ name }) => name === "plan" || name === OWN_RANKING;

/**
 * Its name within a sentence.
 * @param {Strategy} strategy
 */
const mention = (strategy) =>
  isPhrase(strategy) ? strategyName(strategy).toLowerCase() : `“${strategyName(strategy)}”`;

/** @param {Strategy} strategy */
export const endOf = ({ curve }) => curve[curve.length - 1];

/**
 * A mean to the digits that its error allows.
 * @param {CurvePoint} point
 */
export function reachedText({ reached, error }, withError = false) {
  const digits =
    error > 0 ? Math.min(4, Math.max(0, Math.ceil(-Math.log10(error)))) : Number(!Number.isInteger(reached));
  /** @param {number} value */
  const text = (value) =>
    value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return withError ? `${text(reached)} ± ${text(error)}` : text(reached);
}

/**
 * By how much picks lower the spread, from 0 to 1.
 * @param {Strategy} strategy
 * @param {CurvePoint} [point]
 */
export const cutOf = (strategy, point = endOf(strategy)) => 1 - point.reached / (strategy.curve[0].reached || 1);

/** @param {number} cut */
export const cutText = (cut) => `${Math.round(100 * cut) + 0}%`.replace("-", "−");

/**
 * The strategies, best first, and those that are level with the best.
 * @param {Plan} plan
 */
export function standings({ goal, runs, strategies }) {
  const ranked = strategies.toSorted(
    (one, other) => (endOf(one).reached - endOf(other).reached) * (goal === "start" ? -1 : 1),
  );
  const best = endOf(ranked[0]);
  /** @param {CurvePoint} end */
  const isLevel = ({ reached, error }) =>
    runs < LEAST_RUNS || Math.abs(reached - best.reached) <= LEVEL_ERRORS * Math.hypot(error, best.error);
  return { ranked, winners: ranked.filter((strategy) => isLevel(endOf(strategy))) };
}

/**
 * The strategy whose picks are shown first: of those that do best, one that does so in the backtest too.
 * @param {Plan} plan
 * @param {Plan} [backtest]
 */
export function recommended(plan, backtest = plan) {
  const [{ winners }, proven] = [standings(plan), standings(backtest).winners];
  return winners.find(({ name }) => proven.some((other) => other.name === name)) ?? winners[0];
}

/**
 * Says which lines of a chart hide others.
 * @param {Plan} plan
 */
export function coincidences({ strategies }) {
  const sets = strategies.map(({ nodes }) => JSON.stringify(nodes.toSorted()));
  return strategies.flatMap((strategy, index) => {
    const first = strategies[sets.indexOf(sets[index])];
    return first === strategy
      ? []
      : `The lines of ${mention(first)} and ${mention(strategy)} overlap: they pick the same nodes.`;
  });
}

/**
 * Who does best, by how much, and where that leaves the user's own ranking and the plan.
 * @param {Plan} plan
 */
function verdict(plan) {
  const { ranked, winners } = standings(plan);
  const [best] = ranked;
  const [end, none] = [endOf(best), best.curve[0]];
  const nodes = plural(end.picks, "node");
  const effect = {
    stop: `removing ${nodes} cuts the spread by ${cutText(cutOf(best))}, from ${reachedText(none)} nodes to ${reachedText(end)}`,
    watch: `watching ${nodes} cuts the spread before an alarm by ${cutText(cutOf(best))}, from ${reachedText(none)} nodes to ${reachedText(end)}`,
    start: `starting at ${nodes} reaches ${reachedText(end)}`,
  }[plan.goal];
  const who =
    winners.length === ranked.length
      ? "no strategy is clearly better than another"
      : `${listed(winners.map(mention))} ${winners.length > 1 ? "do best, within sampling error" : "does best"}`;
  const behind = ranked
    .filter((strategy) => isPhrase(strategy) && !winners.includes(strategy))
    .map((strategy) => {
      const figure =
        plan.goal === "start" ? `reaches ${reachedText(endOf(strategy))}` : `cuts it by ${cutText(cutOf(strategy))}`;
      return `${mention(strategy)} ${figure}`;
    });
  return `${who}: ${effect}${behind.length > 0 ? `, while ${listed(behind)}` : ""}.`;
}

/**
 * The headline and the line below it.
 * @param {Plan} [hindsight]
 * @param {Plan} [backtest]
 * @returns {[string, string]}
 */
export function planFinding(hindsight, backtest) {
  const tested = backtest && `In the backtest, ${verdict(backtest)}`;
  if (!hindsight) return [tested ?? "", ""];
  const warning = "Every strategy picked from the very edges that judge it.";
  return [`With hindsight, ${verdict(hindsight)}`, tested ?? warning];
}
