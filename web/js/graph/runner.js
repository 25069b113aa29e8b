// The banner above a view's results: the progress of its jobs, then what they found, or why they failed
// and what would mend that.

import { call, endpoint, faultOf } from "../api/client.js";
import { awaitJob, cancelJob, runJob } from "../api/jobs.js";
import { fill, h } from "../lib/dom.js";
import { latest } from "../lib/latest.js";
import { currentRoute, go } from "../lib/route.js";
import { button, icon } from "../parts/controls.js";
import { problemNotice, progressBar } from "../parts/notice.js";
import { measureName } from "./measures.js";
import { changeParams, jobHref } from "./params.js";

/** @import { Fault, Graph, Job, Params } from "../api/types.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Panel } from "../parts/panel.js" */
/** @import { Workspace } from "./page.js" */

/**
 * Resolves to a job that has succeeded: the stored one if an id is given, else one with these parameters.
 * @typedef {(purpose: string, params: Params, more?: {stored?: string, step?: string}) => Promise<Job>} Run
 */

/**
 * The signal aborts when a newer request takes over, which may delete the jobs of this one.
 * @template Result
 * @typedef {(run: Run, signal: AbortSignal) => Promise<Result>} Compute
 */

/** A job that ends sooner than this shows no progress bar, which would only flicker. */
const PATIENCE_MILLISECONDS = 400;

/**
 * @param {Fault | undefined} fault
 * @param {Graph} graph
 * @returns {Promise<Child>}
 */
async function fixes(fault, graph) {
  const primary = { class: "button primary" };
  if (fault?.max_alpha) {
    const converge = () => changeParams({ alpha: String(fault.max_alpha), alpha_in: "", alpha_out: "" });
    return button(`Use the largest alpha that converges, ${Number(fault.max_alpha.toPrecision(3))}`, converge, primary);
  }
  const { param = "", code } = fault ?? {};
  const { query } = currentRoute();
  if (query[param]) return button(`Reset ${param}`, () => changeParams({ [param]: "" }), primary);
  if (query.job) return button("Run these settings afresh", () => changeParams({}), primary);
  if (code !== "forbidden") return undefined;
  // A read key cannot queue a job, but it may read those of others.
  const stored = await call(endpoint(["jobs"], { graph: graph.id, status: "succeeded" })).catch(() => undefined);
  const job =
    stored?.items.find((/** @type {Job} */ { params }) => params.measure === "temporal_walk") ?? stored?.items[0];
  return job && button("Show a stored ranking", () => go(jobHref(job)), primary);
}

/** @template Result */
export class Runner {
  element = h("div", { class: "banner" });
  /** @type {Result | undefined} */
  #result;
  #request = "";
  #finding = h("div", { role: "status" });
  #findingCard = h("div", { class: "card finding" }, h("span", { class: "badge" }, icon("walk")), this.#finding);
  #next;
  #graph;
  #view;

  /**
   * @param {Workspace} workspace
   * @param {object} view
   * @param {Panel[]} view.panels They show the result: dimmed while it is stale, hidden while there is none.
   * @param {(result: Result) => void} view.show
   * @param {(fault?: Fault) => void} [view.showFault]
   */
  constructor({ graph, signal }, view) {
    this.#next = latest(signal);
    this.#graph = graph;
    this.#view = view;
  }

  /**
   * States what was found.
   * @param {Child} headline
   * @param {Child} detail
   */
  announce(headline, detail) {
    fill(this.#finding, h("strong", {}, headline), h("p", {}, detail));
  }

  /**
   * Computes and shows a result. While the request stays the same, it is only shown again.
   * @param {unknown[]} request
   * @param {Compute<Result>} compute
   */
  update(request, compute) {
    const key = JSON.stringify(request);
    if (key !== this.#request) this.#start(compute);
    else if (this.#result) this.#view.show(this.#result);
    this.#request = key;
  }

  /** @param {Compute<Result>} compute */
  async #start(compute) {
    const signal = this.#next();
    const { panels, show, showFault } = this.#view;
    this.#result = undefined;
    for (const panel of panels) panel.hold();

    const { run, progress } = this.#watched(signal);
    const showProgress = () => signal.aborted || fill(this.element, h("div", { class: "card" }, progress));
    const timer = setTimeout(showProgress, this.#findingCard.isConnected ? PATIENCE_MILLISECONDS : 0);
    try {
      const result = await compute(run, signal).finally(() => clearTimeout(timer));
      signal.throwIfAborted();
      this.#result = result;
      if (!this.#findingCard.isConnected) fill(this.element, this.#findingCard);
      for (const panel of panels) panel.element.hidden = false;
      show(result);
    } catch (error) {
      const offered = !signal.aborted && (await fixes(faultOf(error), this.#graph));
      if (signal.aborted) return;
      for (const panel of panels) panel.element.hidden = true;
      fill(
        this.element,
        problemNotice(error, () => this.#start(compute), offered),
      );
      showFault?.(faultOf(error));
    }
  }

  /**
   * A way to run jobs, and the progress bar that follows and cancels them.
   * @param {AbortSignal} signal
   */
  #watched(signal) {
    /** @type {Job | undefined} */
    let active;
    let canceled = false;
    // If the job ends first, the service refuses, and its result is shown as usual.
    const cancel = () => active && cancelJob(active.id).catch(() => {});
    const bar = progressBar(() => {
      canceled = true;
      cancel();
    });

    /** @type {Run} */
    const run = async (purpose, params, { stored, step = "" } = {}) => {
      const name = measureName(params.measure) + step;
      /** @param {Job} job */
      const onProgress = (job) => {
        active = job;
        if (canceled) cancel();
        bar.set(job.status === "queued" ? `${name}: waiting for a worker` : name, job.progress);
      };
      bar.set(name);
      if (!stored) return runJob(this.#graph, purpose, params, { signal, onProgress });
      return awaitJob(await call(endpoint(["jobs", stored]), { signal }), { signal, onProgress });
    };
    return { run, progress: bar.element };
  }
}
