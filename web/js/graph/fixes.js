// The buttons that mend a job: the service's fixes, and the page's own offers.

import { call, endpoint } from "../api/client.js";
import { DECLARED } from "../api/parameters.js";
import { currentRoute, go, href } from "../lib/route.js";
import { button } from "../parts/controls.js";
import { fixButtons } from "../parts/fixes.js";
import { askForUnit } from "./data/reread.js";
import { asText, changeParams, jobHref, labelOf } from "./params.js";

/** @import { Fault, Fix, Graph, Job } from "../api/types.js" */
/** @import { Workspace } from "./page.js" */

/** The parameter that makes a job one of a tab other than the ranking. */
const MARKS = /** @type {Record<string, "goal" | "window" | undefined>} */ ({ test: "goal", timeline: "window" });

/**
 * For a key that cannot queue a job: the newest that suits the tab, by temporal walks if there is one.
 * @param {Graph} graph
 * @returns {Promise<Job | undefined>}
 */
export async function storedJob(graph) {
  const url = endpoint(["jobs"], { graph: graph.id, status: "succeeded" });
  /** @type {Job[]} */
  const jobs = (await call(url).catch(() => undefined))?.items ?? [];
  const mark = MARKS[currentRoute().path[2]];
  const suitable = jobs.filter(({ params }) => (mark ? params[mark] : !params.goal && !params.window));
  // Another viewer's dashboard deletes its jobs as it goes.
  const lasting = suitable.filter(({ params }) => params.tag !== "dashboard");
  const pool = lasting.length > 0 ? lasting : suitable;
  return pool.find(({ params }) => params.measure === "temporal_walk") ?? pool[0];
}

/**
 * Unfolds a parameter's control and puts the cursor in it.
 * @param {HTMLElement} control
 */
function reveal(control) {
  for (let group = control.closest("details"); group; group = group.parentElement?.closest("details") ?? null) {
    group.open = true;
  }
  control.focus();
}

/**
 * Whether the controls can make a fix's changes. They hold no rivals, and cannot remove what the page adds by itself.
 * @param {Fix} fix
 */
function canBeSent({ set }) {
  const { query } = currentRoute();
  const added = Object.keys(set).filter((name) => set[name] !== null);
  return added.length > 0 ? added.every(labelOf) : Object.keys(set).some((name) => query[name]);
}

/**
 * The buttons for the fixes of a job's error or note.
 * @param {Fix[] | undefined} fixes
 */
export function jobFixButtons(fixes = []) {
  /** @param {Fix["set"]} set */
  function apply(set) {
    const changes = Object.entries(set).map(([name, value]) => [name, value === null ? "" : asText(value)]);
    // A comparison's own list of alphas would overrule a new alpha.
    changeParams({ ...Object.fromEntries(changes), ...("alpha" in set && { alphas: "" }) });
  }
  return fixButtons(fixes.filter(canBeSent), apply);
}

/**
 * Whether a parameter is written as "2d" or as a date, which means nothing until the graph's times have a unit.
 * @param {string} param
 * @param {string} value
 * @param {Graph} graph
 */
function needsUnit(param, value, graph) {
  const isTime = ["length", "instant"].includes(DECLARED[param]?.kind);
  const isMoreThanNumber = /\d/.test(value) && Number.isNaN(Number(value));
  return isTime && isMoreThanNumber && graph.time.unit === null;
}

/**
 * An error's fixes. That of a plan's rival, or of a job that an earlier release stored, may give only `max_alpha`.
 * @param {Fault} fault
 * @returns {Fix[]}
 */
function fixesOf({ fixes = [], max_alpha: alpha }) {
  if (!alpha || fixes.some(canBeSent)) return fixes;
  const label = `Use the largest alpha that converges, ${Number(alpha.toPrecision(3))}`;
  return [{ label, set: { alpha, alpha_in: null, alpha_out: null } }];
}

/**
 * The service's fixes for a parameter at fault, and what the page can add to them.
 * @param {Fault} fault
 * @param {Workspace} workspace
 */
function parameterOffers(fault, { graph, reading }) {
  const { query } = currentRoute();
  // A plan that keeps no edge is blamed on its goal, but no other goal would help.
  const param = fault.param === "goal" ? "" : (fault.param ?? "");
  const value = query[param] ?? "";
  const label = labelOf(param);
  const control = document.querySelector(`main [name="${CSS.escape(param)}"]`);
  const hasFixThatResets = fault.fixes?.some(({ set }) => Object.keys(set).length === 1 && set[param] === null);
  return [
    needsUnit(param, value, graph) && button("Say what the times count", () => askForUnit(reading)),
    ...jobFixButtons(fixesOf(fault)),
    // The only rival with settings is the user's ranking, whose controls are on that tab.
    param === "rivals" &&
      button("Change the ranking's settings", () => go(href(["graphs", graph.id, "ranking"], query))),
    control instanceof HTMLElement && button(`Change “${label}”`, () => reveal(control)),
    label && value && !hasFixThatResets && button(`Reset “${label}”`, () => changeParams({ [param]: "" })),
  ].filter((offer) => offer instanceof HTMLElement);
}

/**
 * The buttons below a job's error. The first is the likeliest to help.
 * @param {Fault | undefined} fault
 * @param {Workspace} workspace
 */
export async function offersFor(fault, workspace) {
  if (fault?.code === "forbidden") {
    const job = await storedJob(workspace.graph);
    return job && button("Show the newest stored result", () => go(jobHref(job)), { class: "button primary" });
  }
  const offers = fault ? parameterOffers(fault, workspace) : [];
  if (currentRoute().query.job) offers.push(button("Run these settings afresh", () => changeParams({})));
  offers[0]?.classList.add("primary");
  return offers;
}
