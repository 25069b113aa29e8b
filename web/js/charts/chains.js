// Walks along a time axis. Each is a staircase: a row for each node that it visits, a bar for as long as it waits
// there, and an arrow down where an edge hands it on. So steps that are seconds apart stay apart on an axis of months.

import { svg } from "../lib/dom.js";
import { plural, shorten } from "../lib/format.js";
import { frame, linear, timeAxis } from "./frame.js";

/** @import { Edge, Walk } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */

/** Edges drawn on either side of the node. */
const STEPS = 4;
const ROW = 17;
const GAP = 12;
const AXIS = 24;
const CHARACTER = 6.2;

/**
 * A node of a walk, between the edges that bring and take it.
 * @typedef {{node: string, before?: Edge, after?: Edge, side: string, more?: string}} Stop
 */

/**
 * @param {Walk} walk
 * @returns {Stop[]}
 */
function stopsOf({ incoming, outgoing, cut }) {
  const near = incoming.slice(-STEPS);
  const far = outgoing.slice(0, STEPS);
  const edges = [...near, ...far];
  /** @type {(side: Edge[], when: string) => string | undefined} */
  const more = ({ length }, when) => {
    const isCut = cut && length === Math.max(incoming.length, outgoing.length);
    return length > STEPS ? `${isCut ? "at least " : ""}${plural(length - STEPS, "step")} ${when}` : undefined;
  };
  return [edges[0].source, ...edges.map(({ target }) => target)].map((node, index) => ({
    node,
    before: edges[index - 1],
    after: edges[index],
    side: ["incoming", "through", "outgoing"][Math.sign(index - near.length) + 1],
    more: index === 0 ? more(incoming, "earlier") : index === edges.length ? more(outgoing, "later") : undefined,
  }));
}

/**
 * @param {Walk[]} walks
 * @param {Clock} clock
 */
export function chainChart(walks, clock) {
  const chains = walks.map(stopsOf);
  const times = chains.flat().flatMap(({ after }) => (after ? clock.offset(after.time) : []));
  const first = Math.min(...times);
  const last = Math.max(...times);
  const padding = Math.max((last - first) / 40, clock.tick);
  const domain = [first - padding, last + padding];

  const { element } = frame("staircase", "Chains through the node, along a time axis", (width, height) => {
    const longest = Math.max(...chains.flat().map(({ node }) => [...node].length));
    const characters = Math.min(longest, Math.floor(width / 4 / CHARACTER));
    const range = [characters * (CHARACTER + 0.6) + 14, width];
    const x = linear(domain, range);
    let y = -ROW / 2;

    /** @param {Stop} stop */
    function row({ node, before, after, side, more }) {
      const [start, end] = [before ?? after, after ?? before].map((edge) => clock.offset(edge?.time ?? 0));
      const wait = Math.max(0, end - start - Number(before?.transition ?? 0));
      const note = more ?? (before && after && `waits ${clock.duration(wait)}`);
      const room = CHARACTER * (note?.length ?? 0) + 9;
      // A note goes beside its bar, or else onto it.
      const [at, anchor] =
        x(end) + room < width
          ? [x(end) + 8, "start"]
          : x(start) - room > range[0]
            ? [x(start) - 8, "end"]
            : [(x(start) + x(end)) / 2, "middle"];
      y += ROW;
      return svg(
        "g",
        { class: side },
        after && svg("title", {}, `${node} to ${after.target}, ${clock.instant(after.time)}`),
        svg("text", { class: "visited", x: range[0] - 10, y: y + 4, "text-anchor": "end" }, shorten(node, characters)),
        svg("path", { class: "wait", d: `M${x(start)},${y}H${x(end)}` }),
        after && svg("path", { class: "hop", d: `M${x(end)},${y}v${ROW - 5}m-3,-4l3,4l3,-4` }),
        note && svg("text", { class: "note", x: at, y: y + 4, "text-anchor": anchor }, note),
      );
    }

    const drawn = chains.map((stops, index) => {
      const top = y + (ROW + GAP) / 2;
      const rule = index > 0 && svg("g", { class: "grid" }, svg("line", { x1: 0, x2: width, y1: top, y2: top }));
      y += index > 0 ? GAP : 0;
      return svg("g", { class: "chain" }, rule, stops.map(row));
    });
    return [...drawn, timeAxis(clock, domain, range, height - AXIS + 2)];
  });
  element.style.height = `${chains.flat().length * ROW + (chains.length - 1) * GAP + AXIS + 4}px`;
  return element;
}
