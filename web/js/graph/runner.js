// The banner above a view's results: the progress of its jobs, then what they found, or why they failed
// and what would mend that.

import { call, endpoint, faultOf } from "../api/client.js";
import { awaitJob, cancelJob, runJob } from "../api/jobs.js";
import { DECLARED } from "../api/parameters.js";
import { fill, h, refill } from "../lib/dom.js";
import { latest } from "../lib/latest.js";
import { currentRoute, go } from "../lib/route.js";
import { icon } from "../parts/controls.js";
import { isReadKey } from "../parts/key.js";
import { notice, problemNotice, progressBar } from "../parts/notice.js";
import { jobFixButtons, offersFor, storedJob } from "./fixes.js";
import { measureName } from "./measures.js";
import { jobHref } from "./params.js";

/** @import { Fault, Job, Params } from "../api/types.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Panel } from "../parts/panel.js" */
/** @import { Workspace } from "./page.js" */

/**
 * Resolves to a job that has succeeded: the stored one if an id is given, else one with these parameters.
 * @typedef {(purpose: string, params: Params, more?: {stored?: string, step?: string}) => Promise<Job>} RunJob
 */

/**
 * The signal aborts when a newer request takes over, which may delete the jobs of this one.
 * @template Result
 * @typedef {(run: RunJob, signal: AbortSignal) => Promise<Result>} Compute
 */

/** A job that ends sooner than this shows no progress bar, which would only flicker. */
const PATIENCE_MILLISECONDS = 400;

/** @template Result */
export class Runner {
  element = h("div", { class: "banner" });
  /** @type {Result | undefined} */
  #result;
  #request = "";
  #finding = h("div", { role: "status", tabindex: -1 });
  #findingCard = h("div", { class: "card finding" }, h("span", { class: "badge" }, icon("walk")), this.#finding);
  #notes = h("div", { class: "advice notes" });
  #next;
  #workspace;
  #view;

  /**
   * @param {Workspace} workspace
   * @param {object} view
   * @param {Panel[]} view.panels They show the result: dimmed while it is stale, hidden while there is none.
   * @param {(result: Result) => void} view.show
   * @param {(fault?: Fault) => void} [view.showFault]
   */
  constructor(workspace, view) {
    this.#next = latest(workspace.signal);
    this.#workspace = workspace;
    this.#view = view;
  }

  /**
   * States what was found.
   * @param {Child} headline
   * @param {Child} detail
   * @param {string} settings For paper, which has no form.
   */
  announce(headline, detail, settings) {
    const parts = [h("strong", {}, headline), h("p", {}, detail), h("p", { class: "print-only" }, settings)];
    // A screen reader reads out every change.
    if (this.#finding.textContent !== parts.map((part) => part.textContent).join("")) fill(this.#finding, parts);
  }

  /**
   * Shows below the finding what a job says about its result, with the fixes.
   * @param {Job} job
   */
  showNotes({ notes }) {
    // A key that may only read cannot run the changed job.
    const lines = notes.map(({ detail, fixes }) =>
      notice("info", h("p", {}, detail), !isReadKey() && jobFixButtons(fixes)),
    );
    if (refill(this.#notes, lines)) this.#finding.focus({ preventScroll: true });
  }

  /**
   * Computes and shows a result. While the request and the graph stay the same, it is only shown again.
   * @param {unknown[]} request
   * @param {Compute<Result>} compute
   */
  update(request, compute) {
    const { version, created_at } = this.#workspace.graph;
    const key = JSON.stringify([request, currentRoute().query.job ?? [version, created_at]]);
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
      if (!this.#findingCard.isConnected) fill(this.element, this.#findingCard, this.#notes);
      for (const panel of panels) panel.element.hidden = false;
      showFault?.();
      show(result);
    } catch (error) {
      if (signal.aborted || (faultOf(error)?.code === "forbidden" && (await this.#showStored(signal)))) return;
      const offered = await offersFor(faultOf(error), this.#workspace);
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
   * A key that may only read gets a stored result, unless its user has asked for certain settings.
   * @param {AbortSignal} signal
   */
  async #showStored(signal) {
    const { path, query } = currentRoute();
    if (path[2] === "compare" || Object.keys(query).some((name) => name in DECLARED)) return false;
    const job = await storedJob(this.#workspace.graph);
    if (!job || signal.aborted) return false;
    history.replaceState(null, "", jobHref(job));
    go(jobHref(job));
    return true;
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

    /** @type {RunJob} */
    const run = async (purpose, params, { stored, step = "" } = {}) => {
      const name = measureName(params.measure) + step;
      /** @param {Job} job */
      const onProgress = (job) => {
        active = job;
        if (canceled) cancel();
        bar.set(job.status === "queued" ? `${name}: waiting for a worker` : name, job.progress);
      };
      bar.set(name);
      // Its successor may delete it.
      this.#workspace.job = undefined;
      const job = stored
        ? await awaitJob(await call(endpoint(["jobs", stored]), { signal }), { signal, onProgress })
        : await runJob(this.#workspace.graph, purpose, params, { signal, onProgress });
      return (this.#workspace.job = job);
    };
    return { run, progress: bar.element };
  }
}
