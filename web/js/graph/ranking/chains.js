// Actual chains through a node, drawn at random in proportion to their part in its score.

import { call, endpoint } from "../../api/client.js";
import { chainChart } from "../../charts/chains.js";
import { h } from "../../lib/dom.js";
import { shorten } from "../../lib/format.js";
import { curlAfter } from "../../parts/curl.js";
import { nothing } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";

/** @import { Job, Walk } from "../../api/types.js" */
/** @import { Content } from "../../parts/panel.js" */
/** @import { Workspace } from "../page.js" */

/**
 * @param {Workspace} workspace
 * @param {Job} job
 * @param {string} node
 * @param {number} seed
 * @param {AbortSignal} signal
 * @returns {Promise<Content>}
 */
export async function chainsCard(workspace, job, node, seed, signal) {
  const { graph, clock } = workspace;
  const url = endpoint(["jobs", job.id, "walks"], { node, seed: seed || undefined });
  /** @type {{walks: Walk[]}} */
  const drawn = await call(url, { signal });
  const walks = [...new Map(drawn.walks.map((walk) => [JSON.stringify(walk), walk])).values()];
  const about = { title: `Chains through ${shorten(node, 40)}`, curl: curlAfter([job], url) };
  if (walks.length === 0) return { ...about, body: nothing("No chain passes through this node.") };

  const sides = { incoming: "on the way to it", through: "at the node", outgoing: "on from it" };
  const keys = Object.entries(sides).map(([side, label]) => h("span", { class: `key ${side}` }, label));
  const csv = () => [
    ["chain", "side", "source", "target", "time"],
    ...walks.flatMap((walk, index) =>
      /** @type {const} */ (["incoming", "outgoing"]).flatMap((side) =>
        walk[side].map(({ source, target, time }) => [index + 1, side, source, target, clock.timestamp(time)]),
      ),
    ),
  ];
  return {
    ...about,
    hint: "Drawn at random, each as often as it counts in the score",
    body: [chainChart(walks, clock), h("div", { class: "legend" }, keys)],
    downloads: { name: nameFor(graph, "chains-through", node), caption: caption(workspace, job.params), csv },
  };
}
