// Evaluates the service's declarations of job parameters, as its own resolver does: whether one applies,
// and which default it has. A parameter that does not apply counts as having no value, and as not given.

import declarations from "./declarations.js";

/** @import { Condition, Declaration, Default } from "./declarations.js" */

/** @typedef {Record<string, string>} Given Text by name. An empty one is not given. */

/** @type {Record<string, Declaration>} */
export const DECLARED = Object.fromEntries(declarations.parameters.map((parameter) => [parameter.name, parameter]));

/**
 * @param {string} name
 * @param {Given} given
 * @returns {boolean}
 */
export const applies = (name, given) => holds(DECLARED[name].applies, given);

/**
 * What the parameter would be if it were left out.
 * @param {string} name
 * @param {Given} given
 * @returns {Default}
 */
export const defaultOf = (name, given) => DECLARED[name].defaults.find(([when]) => holds(when, given))?.[1] ?? {};

/**
 * Its value, given or by default, as far as that is known without the graph.
 * @param {string} name
 * @param {Given} given
 * @returns {string | undefined}
 */
function valueOf(name, given) {
  if (!applies(name, given)) return undefined;
  if (given[name]) return given[name];
  const { value, inherited, copy_of } = defaultOf(name, given);
  const other = inherited ?? copy_of;
  return other ? valueOf(other, given) : value;
}

/**
 * @param {Condition} condition
 * @param {Given} given
 * @returns {boolean}
 */
function holds(condition, given) {
  /** @param {string} name */
  const isGiven = (name) => Boolean(given[name]) && applies(name, given);
  if ("is" in condition) {
    return condition.is.parameters.some((name) => condition.is.values.includes(valueOf(name, given) ?? ""));
  }
  if ("given" in condition) return condition.given.some(isGiven);
  if ("left_out" in condition) return !condition.left_out.every(isGiven);
  if ("all" in condition) return condition.all.every((part) => holds(part, given));
  return condition.any.some((part) => holds(part, given));
}
