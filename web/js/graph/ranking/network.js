// The card with the top nodes and the edges among them.

import { call, endpoint } from "../../api/client.js";
import { networkChart } from "../../charts/network.js";
import { count } from "../../lib/format.js";
import { curlAfter } from "../../parts/curl.js";
import { Panel, nothing } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";

/** @import { Job, Network } from "../../api/types.js" */
/** @import { Workspace } from "../page.js" */
/** @import { GroupPalette } from "./groups.js" */

const NETWORK_SIZE = 30;

/**
 * @param {Workspace} workspace
 * @param {(node: string) => void} onSelect
 */
export function networkCard(workspace, onSelect) {
  const panel = new Panel("Network", workspace.signal);
  /** @type {ReturnType<typeof networkChart> | undefined} */
  let chart;
  let selected = "";

  /** @type {(job: Job, palette: GroupPalette | undefined, signal: AbortSignal) => Promise<import("../../parts/panel.js").Content>} */
  async function load(job, palette, signal) {
    const url = endpoint(["jobs", job.id, "network"], { k: NETWORK_SIZE });
    /** @type {Network} */
    const reply = await call(url, { signal });
    if (reply.nodes.length === 0) return { body: nothing("There are no nodes to draw.") };
    chart = networkChart(reply, job.params.directed === true, onSelect, palette);
    chart.select(selected);
    const csv = () => [
      ["source", "target", "edges"],
      ...reply.links.map(({ source, target, edges }) => [source, target, edges]),
    ];
    const name = nameFor(workspace.graph, "network-of-top", reply.nodes.length);
    return {
      body: chart.element,
      hint: `The top ${count(reply.nodes.length)} and the edges among them`,
      curl: curlAfter([job], url),
      downloads: { name, caption: caption(workspace, job.params), csv },
    };
  }

  return {
    panel,
    /** @type {(job: Job, node: string, palette?: GroupPalette) => void} */
    show(job, node, palette) {
      selected = node;
      chart?.select(node);
      panel.show([job.id, palette?.by], (signal) => load(job, palette, signal));
    },
  };
}
