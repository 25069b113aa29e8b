// The list of jobs, whoever queued them.

import { call, endpoint } from "../api/client.js";
import { cancelJob, forgetJobs, isActive } from "../api/jobs.js";
import { measureName } from "../graph/measures.js";
import { asText, jobHref } from "../graph/params.js";
import { h } from "../lib/dom.js";
import { elapsed, moment } from "../lib/format.js";
import { button, iconButton } from "../parts/controls.js";
import { confirmDelete } from "../parts/dialog.js";
import { graphName } from "./graphs.js";
import { listPage } from "./list.js";

/** @import { Job } from "../api/types.js" */

/** @param {Job} job */
async function remove({ id }) {
  if (!(await confirmDelete("Delete this job?", "Its ranking goes with it. The graph stays."))) return;
  await call(endpoint(["jobs", id]), { method: "DELETE" });
  forgetJobs((job) => job.id === id);
}

/**
 * @param {Job} job
 * @param {string} graph Its name, for a screen too narrow for that column.
 */
function description(job, graph) {
  const settings = Object.entries(job.params)
    .filter(([name, value]) => !["measure", "directed"].includes(name) && value !== "auto" && value !== "dashboard")
    .map(([name, value]) => `${name} ${asText(value)}`)
    .join(" · ");
  return [
    h("a", { href: jobHref(job), "data-focus": job.id }, measureName(job.params.measure)),
    h("small", { class: "narrow-only", title: graph }, graph),
    h("small", { title: settings }, settings),
  ];
}

/** @param {Job} job */
function status({ status, progress, error }) {
  const text = status === "running" ? `running ${Math.floor(progress * 100)}%` : status;
  return h("span", { class: `pill ${status}`, title: error?.detail }, text);
}

/** @param {Job[]} jobs */
const jobRows = (jobs) => [
  ["id", "graph", "graph_version", "status", "params", "compute_seconds", "queued"],
  ...jobs.map(({ id, graph, graph_version, status, params, result, created_at }) => {
    return [id, graph, graph_version, status, asText(params), result?.compute_seconds, created_at];
  }),
];

/** @param {AbortSignal} signal */
export function jobsPage(signal) {
  /** @type {Map<string, string>} */
  const names = new Map();
  return listPage(
    {
      resource: "jobs",
      title: "Jobs",
      about: "Each ranking is a job. The dashboard clears away its own quick ones as you change the settings.",
      columns: [
        ["Measure", "name"],
        ["Graph", "name wide-only"],
        ["Status"],
        ["Took", "number wide-only"],
        ["Queued", "wide-only"],
        [h("span", { class: "unseen" }, "Actions"), "end"],
      ],
      csv: jobRows,
      isChanging: isActive,
      async prepare(jobs, signal) {
        const unnamed = [...new Set(jobs.map((job) => job.graph))].filter((id) => !names.has(id));
        const name = async (/** @type {string} */ id) =>
          names.set(id, graphName(await call(endpoint(["graphs", id]), { signal })));
        await Promise.allSettled(unnamed.map(name));
      },
      cells: (/** @type {Job} */ job, act) => [
        description(job, names.get(job.graph) ?? job.graph),
        names.get(job.graph) ?? job.graph,
        status(job),
        job.result && elapsed(job.result.compute_seconds),
        moment(job.created_at),
        isActive(job)
          ? button("Cancel", () => act(() => cancelJob(job.id)), { "data-focus": `stop ${job.id}` })
          : iconButton("trash", "Delete this job", () => act(() => remove(job)), { "data-focus": `stop ${job.id}` }),
      ],
    },
    signal,
  );
}
