// Runs jobs without letting them pile up.
//
// Each view asks for its job under a purpose, such as "ranking". A ledger, kept for the life of the
// browser tab, remembers them: the same request finds its job again after a reload, and a new request
// deletes the job that it supersedes, unless that one took long enough to be worth keeping.

import { Problem, call, endpoint, faultOf } from "./client.js";

/** @import { Graph, Job, Params } from "./types.js" */
/** @typedef {{id: string, graph: string, purpose: string, request: string, keep?: boolean}} Entry */
/** @typedef {{signal: AbortSignal, onProgress?: (job: Job) => void}} Watch */

const WORTH_KEEPING_SECONDS = 3;

/** @returns {Entry[]} */
const ledger = () => JSON.parse(sessionStorage.getItem("jobs") ?? "[]");

/** @param {Entry[]} entries */
const record = (entries) => sessionStorage.setItem("jobs", JSON.stringify(entries));

/** @param {Job} job */
export const isActive = (job) => job.status === "queued" || job.status === "running";

/** @param {string} id */
export const cancelJob = (id) => call(endpoint(["jobs", id, "cancel"]), { method: "POST" });

/**
 * Drops entries from the ledger.
 * @param {(entry: Entry) => boolean} test
 */
export function forgetJobs(test) {
  const entries = ledger();
  record(entries.filter((entry) => !test(entry)));
  return entries.filter(test);
}

/**
 * Deletes jobs of the ledger. This is housekeeping: a job that is left behind harms nothing.
 * @param {(entry: Entry) => boolean} test
 */
export const discardJobs = (test) =>
  Promise.allSettled(forgetJobs(test).map(({ id }) => call(endpoint(["jobs", id]), { method: "DELETE" })));

/**
 * @param {string} id
 * @returns {Promise<Job | undefined>}
 */
async function reusable(id) {
  try {
    const job = await call(endpoint(["jobs", id]));
    return isActive(job) || job.status === "succeeded" ? job : undefined;
  } catch (error) {
    if (faultOf(error)?.code !== "not_found") throw error;
    forgetJobs((entry) => entry.id === id);
  }
}

/**
 * @param {Graph} graph
 * @param {string} purpose
 * @param {Params} params
 * @returns {Promise<Job>}
 */
async function submit(graph, purpose, params) {
  const request = JSON.stringify([graph.id, graph.version, graph.created_at, purpose, params]);
  const known = ledger().find((entry) => entry.request === request);
  const body = JSON.stringify({ ...params, tag: "dashboard" });
  const job =
    (known && (await reusable(known.id))) ??
    (await call(endpoint(["graphs", graph.id, "jobs"]), { method: "POST", body }));
  if (job.id !== known?.id) record([{ id: job.id, graph: graph.id, purpose, request }, ...ledger()]);
  await discardJobs((old) => old.graph === graph.id && old.purpose === purpose && old.id !== job.id && !old.keep);
  return job;
}

/**
 * Submissions go one at a time and are never aborted, or a job could be queued and its id never seen.
 * @type {Promise<unknown>}
 */
let submissions = Promise.resolve();

/**
 * Resolves to the job once it has succeeded.
 * @param {Graph} graph
 * @param {string} purpose
 * @param {Params} params
 * @param {Watch} watch
 */
export async function runJob(graph, purpose, params, watch) {
  const submitted = submissions.then(() => {
    watch.signal.throwIfAborted();
    return submit(graph, purpose, params);
  });
  submissions = submitted.catch(() => {});
  const job = await awaitJob(await submitted, watch);
  if ((job.result?.compute_seconds ?? 0) >= WORTH_KEEPING_SECONDS) {
    record(ledger().map((entry) => (entry.id === job.id ? { ...entry, keep: true } : entry)));
  }
  return job;
}

/**
 * @param {Job} job
 * @param {Watch} watch
 */
export async function awaitJob(job, { signal, onProgress }) {
  signal.throwIfAborted();
  while (isActive(job)) {
    onProgress?.(job);
    job = await call(endpoint(["jobs", job.id], { wait: 1 }), { signal });
  }
  if (job.status === "succeeded") return job;
  if (job.status === "failed" && job.error) throw new Problem(job.error);
  throw new Problem({ code: "canceled", detail: "The job was stopped before it had a result." });
}
