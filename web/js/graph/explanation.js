// Why a node has its score: where its walks come from, where they go, and when.

import { call, endpoint } from "../api/client.js";
import { histogram } from "../charts/histogram.js";
import { h } from "../lib/dom.js";
import { percent, shorten } from "../lib/format.js";
import { button } from "../parts/controls.js";
import { curlAfter } from "../parts/curl.js";
import { nothing } from "../parts/panel.js";

/** @import { Explanation, Job, Share } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */
/** @import { Content } from "../parts/panel.js" */

/**
 * @param {Share[]} shares
 * @param {(node: string) => void} onSelect
 */
function shareList(shares, onSelect) {
  const rest = 1 - shares.reduce((sum, { share }) => sum + share, 0);
  const most = Math.max(rest, ...shares.map(({ share }) => share));
  /** @type {(name: HTMLElement, share: number, style?: string) => HTMLElement} */
  const item = (name, share, style) =>
    h(
      "li",
      { class: style },
      name,
      h("span", { class: "bar", vars: { length: share / most } }),
      h("span", {}, percent(share)),
    );
  return h(
    "ol",
    { class: "shares" },
    shares.map(({ node, share }) =>
      item(
        button(node, () => onSelect(node), { class: "node", title: node }),
        share,
      ),
    ),
    rest > 0.0005 && item(h("span", {}, "All others"), rest, "rest"),
  );
}

/**
 * @param {Job} job
 * @param {string} node
 * @param {Clock} clock
 * @param {(node: string) => void} onSelect
 * @param {AbortSignal} signal
 * @returns {Promise<Content>}
 */
export async function explanation(job, node, clock, onSelect, signal) {
  const url = endpoint(["jobs", job.id, "explanation"], { node, k: 6 });
  /** @type {Explanation} */
  const { sources, targets, times } = await call(url, { signal });
  const about = { title: `Why ${shorten(node, 60)}?`, curl: curlAfter([job], url) };
  if (sources.length === 0) {
    return { ...about, body: nothing("This node scores 0: nothing leaves it after something has arrived.") };
  }
  const bars = times.map((span) => ({ ...span, value: span.share }));
  const when = histogram({
    label: "Share of the score by the time at which walks leave",
    bars,
    clock,
    axis: (share) => `${Number((share * 100).toFixed(1))}%`,
    describe: (share) => `${percent(share)} of the score`,
  });
  const peak = bars.reduce((best, bar) => (bar.value > best.value ? bar : best));
  const body = h(
    "div",
    { class: "thirds" },
    h("div", { class: "incoming" }, h("h3", {}, "Walks arrive from"), shareList(sources, onSelect)),
    h("div", { class: "outgoing" }, h("h3", {}, "They go on to"), shareList(targets, onSelect)),
    h("div", {}, h("h3", {}, "When they leave"), when.element, h("p", { class: "help" }, `Peak: ${clock.range(peak)}`)),
  );
  return { ...about, body, hint: "The score, split three ways" };
}
