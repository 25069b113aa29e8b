// The list of graphs.

import { call, endpoint } from "../api/client.js";
import { forgetJobs } from "../api/jobs.js";
import { Clock } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { count, moment } from "../lib/format.js";
import { href } from "../lib/route.js";
import { iconButton } from "../parts/controls.js";
import { confirmDelete } from "../parts/dialog.js";
import { uploads } from "../upload/uploader.js";
import { listPage } from "./list.js";

/** @import { Graph } from "../api/types.js" */
/** @import { Child } from "../lib/dom.js" */

/** @param {Graph} graph */
export const graphName = (graph) => graph.name || graph.id;

/** @param {Graph} graph */
export const graphSpan = (graph) => new Clock(graph).range({ from: graph.time.first, to: graph.time.last });

/** @type {[Child, string?][]} */
export const graphColumns = [
  ["Name", "name"],
  ["Nodes", "number"],
  ["Edges", "number"],
  ["Times", "wide-only"],
];

/** @param {Graph} graph */
export const graphCells = (graph) => [
  h("a", { href: href(["graphs", graph.id]), title: graphName(graph) }, graphName(graph)),
  count(graph.nodes),
  count(graph.edges),
  graphSpan(graph),
];

/** @param {Graph[]} graphs */
export const graphRows = (graphs) => [
  ["id", "name", "nodes", "edges", "directed", "first", "last", "uploaded"],
  ...graphs.map((graph) => {
    const { id, name, nodes, edges, directed, time, created_at } = graph;
    const clock = new Clock(graph);
    return [id, name, nodes, edges, directed, clock.write(time.first), clock.write(time.last), created_at];
  }),
];

/** @param {Graph} graph */
async function remove(graph) {
  if (!(await confirmDelete(`Delete ${graphName(graph)}?`, "Its jobs and their rankings go with it, for good.")))
    return;
  await call(endpoint(["graphs", graph.id]), { method: "DELETE" });
  forgetJobs((job) => job.graph === graph.id);
  uploads.delete(graph.id);
}

/** @param {AbortSignal} signal */
export const graphsPage = (signal) =>
  listPage(
    {
      resource: "graphs",
      title: "Graphs",
      about: "Every network that this service holds. Open one to rank it.",
      columns: [...graphColumns, ["Uploaded", "wide-only"], [h("span", { class: "unseen" }, "Actions"), "end"]],
      csv: graphRows,
      cells: (/** @type {Graph} */ graph, act) => [
        ...graphCells(graph),
        moment(graph.created_at),
        iconButton("trash", `Delete ${graphName(graph)}`, () => act(() => remove(graph))),
      ],
    },
    signal,
  );
