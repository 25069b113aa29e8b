// Why a node has its score: where its walks come from, where they go, and when.

import { call, endpoint } from "../../api/client.js";
import { histogram } from "../../charts/histogram.js";
import { fill, h } from "../../lib/dom.js";
import { percent, shorten } from "../../lib/format.js";
import { button, nodeButton } from "../../parts/controls.js";
import { curlAfter } from "../../parts/curl.js";
import { notice, problemNotice } from "../../parts/notice.js";
import { nothing } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";
import { changeParams } from "../params.js";

/** @import { Explanation, Job, NeighbourShare } from "../../api/types.js" */
/** @import { Content } from "../../parts/panel.js" */
/** @import { Workspace } from "../page.js" */

const FIRST_SHARES = 6;

/** From this share of the top score on, replies are pointed out. */
const MUCH_RETURNING = 0.15;

/**
 * @param {Job} job
 * @param {string} node
 * @param {number | "all"} [k]
 */
export const explanationUrl = (job, node, k = FIRST_SHARES) => endpoint(["jobs", job.id, "explanation"], { node, k });

/**
 * Says so if much of a score is mere replies, and offers to leave them out.
 * @param {Explanation} explanation
 */
export function repliesNotice({ node, returning }) {
  if (returning < MUCH_RETURNING) return undefined;
  const text = `${percent(returning)} of ${shorten(node, 60)}'s score is back and forth: chains that return straight to the node they came from, and pass nothing on.`;
  return notice(
    "info",
    h("p", {}, text),
    button("Leave replies out", () => changeParams({ backtracking: "false" }), { "data-focus": "replies" }),
  );
}

/**
 * The largest shares, and the rest as one row that opens to ten times as many.
 * @param {NeighbourShare[]} first
 * @param {(k: number) => Promise<NeighbourShare[]>} more
 * @param {(node: string) => void} onSelect
 */
function shareList(first, more, onSelect) {
  const list = h("ol", { class: "shares" });
  const trouble = h("div");

  /** @param {NeighbourShare[]} shares */
  function show(shares) {
    const rest = 1 - shares.reduce((sum, { share }) => sum + share, 0);
    const most = Math.max(rest, shares[0].share);
    /** @type {(name: HTMLElement, share: number, style?: string) => HTMLElement} */
    const item = (name, share, style) =>
      h(
        "li",
        { class: style },
        name,
        h("span", { class: "bar", vars: { length: share / most } }),
        h("span", {}, percent(share)),
      );

    async function open() {
      try {
        show(await more(10 * shares.length));
        fill(trouble);
        list.children[shares.length]?.querySelector("button")?.focus();
      } catch (error) {
        fill(trouble, problemNotice(error, open));
      }
    }
    fill(
      list,
      shares.map(({ node, share }) => item(nodeButton(node, onSelect), share)),
      rest > 0.0005 && item(button("All others", open, { class: "node", title: "Show them" }), rest, "rest"),
    );
  }
  show(first);
  return [list, trouble];
}

/**
 * @param {Workspace} workspace
 * @param {Job} job
 * @param {Explanation} explanation
 * @param {(node: string) => void} onSelect
 * @returns {Content}
 */
export function explanationCard(workspace, job, explanation, onSelect) {
  const { graph, clock } = workspace;
  const { node, returning, times } = explanation;
  const about = { title: `Why ${shorten(node, 60)}?`, curl: curlAfter([job], explanationUrl(job, node)) };
  if (explanation.sources.length === 0) {
    return { ...about, body: nothing("This node scores 0: no chain that counts passes through it.") };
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
  /** @param {"sources" | "targets"} side */
  const shares = (side) =>
    shareList(explanation[side], async (k) => (await call(explanationUrl(job, node, k)))[side], onSelect);
  const body = h(
    "div",
    { class: "thirds" },
    h("div", { class: "incoming" }, h("h3", {}, "Walks arrive from"), shares("sources")),
    h("div", { class: "outgoing" }, h("h3", {}, "They go on to"), shares("targets")),
    h("div", {}, h("h3", {}, "When they leave"), when.element, h("p", { class: "help" }, `Peak: ${clock.range(peak)}`)),
  );

  async function csv() {
    /** @type {Explanation} */
    const { sources, targets } = await call(explanationUrl(job, node, "all"));
    return [
      ["split", "node", "from", "to", "share"],
      ...sources.map(({ node, share }) => ["arrives from", node, "", "", share]),
      ...targets.map(({ node, share }) => ["goes on to", node, "", "", share]),
      ...times.map(({ from, to, share }) => ["leaves", "", clock.write(from), clock.write(to), share]),
    ];
  }
  return {
    ...about,
    body,
    hint: `The score, split three ways${returning ? `. Replies make ${percent(returning)} of it` : ""}`,
    downloads: { name: nameFor(graph, "why", node), caption: caption(workspace, job.params), csv },
  };
}
