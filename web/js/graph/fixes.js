// The controls that mend a job which was refused or has failed.

import { call, endpoint } from "../api/client.js";
import { DECLARED } from "../api/parameters.js";
import { currentRoute, go } from "../lib/route.js";
import { button } from "../parts/controls.js";
import { labelOf } from "../parts/wording.js";
import { askForUnit } from "./data/reread.js";
import { changeParams, jobHref } from "./params.js";

/** @import { Fault, Graph, Job } from "../api/types.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Workspace } from "./page.js" */

const PRIMARY = { class: "button primary" };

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
 * @param {Fault | undefined} fault
 * @param {Workspace} workspace
 * @returns {Promise<Child>}
 */
export async function fixes(fault, { graph, reading }) {
  const { code, detail = "", max_alpha } = fault ?? {};
  const param = fault?.param ?? "";
  const { query } = currentRoute();
  if (max_alpha) {
    const converge = () => changeParams({ alpha: String(max_alpha), alpha_in: "", alpha_out: "", alphas: "" });
    return button(`Use the largest alpha that converges, ${Number(max_alpha.toPrecision(3))}`, converge, PRIMARY);
  }
  if (code === "forbidden") {
    const job = await storedJob(graph);
    return job && button("Show the newest stored result", () => go(jobHref(job)), PRIMARY);
  }
  if (query.job) return button("Run these settings afresh", () => changeParams({}), PRIMARY);

  // The cause may be any setting that the message names.
  const named = [param, ...(detail.match(/\b[a-z_]+\b(?<!\b(?:to|from|last|start|runs|picks))/g) ?? [])];
  const causes = [...new Set(named)].filter((name) => Object.hasOwn(DECLARED, name) && query[name] && labelOf(name));
  const control = document.querySelector(`main [name="${CSS.escape(param)}"]`);
  const offers = [
    detail.includes("time_unit") && button("Say what the times count", () => askForUnit(reading)),
    control instanceof HTMLElement &&
      !detail.includes("keeps no edge") &&
      button(`Change “${labelOf(param)}”`, () => reveal(control)),
    ...causes.map((name) => button(`Reset “${labelOf(name)}”`, () => changeParams({ [name]: "" }))),
    param !== "from" && param !== "to" && /\bfrom(,| and) to\b/.test(detail) && (query.from || query.to)
      ? button("Take all times", () => changeParams({ from: "", to: "" }))
      : false,
  ].filter((offer) => offer instanceof HTMLElement);
  offers[0]?.classList.add("primary");
  return offers;
}
