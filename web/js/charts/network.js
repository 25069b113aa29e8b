// The top nodes and the links among them. A higher score is a larger, stronger dot.

import { fill, h, svg } from "../lib/dom.js";
import { ordinal, score, shorten } from "../lib/format.js";
import { frame, linear, ramp } from "./frame.js";
import { fit, layOut } from "./layout.js";

/** @import { Network, Row } from "../api/types.js" */
/** @import { Point, Tie } from "./layout.js" */
/** @typedef {Point & {row: Row, level: number, radius: number}} Dot */
/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/**
 * Colours by an attribute.
 * @typedef {{classOf: (row: Row) => string, keys: (rows: Row[]) => HTMLElement[]}} Palette
 */

/** A pair's edges lead "mostly" one way if there are at least this many times as many as the other way. */
const MOSTLY = 2;

/**
 * One tie for each linked pair, whichever way its edges lead.
 * @param {Row[]} nodes
 * @param {Network["links"]} links
 */
function tiesOf(nodes, links) {
  const indexes = new Map(nodes.map(({ node }, index) => [node, index]));
  /** @type {Map<string, {a: number, b: number, there: number, back: number}>} */
  const pairs = new Map();
  for (const { source, target, edges } of links) {
    const [from = 0, to = 0] = [indexes.get(source), indexes.get(target)];
    const [a, b] = from < to ? [from, to] : [to, from];
    const pair = pairs.get(`${a} ${b}`) ?? { a, b, there: 0, back: 0 };
    pair[from === a ? "there" : "back"] += edges;
    pairs.set(`${a} ${b}`, pair);
  }
  const most = Math.max(...[...pairs.values()].map(({ there, back }) => there + back));
  return [...pairs.values()].map((pair) => ({ ...pair, strength: Math.sqrt((pair.there + pair.back) / most) }));
}

/**
 * Where each score lies between the lowest and the highest, from 0 to 1.
 * @param {Row[]} nodes
 */
function levelScale(nodes) {
  const logs = nodes.flatMap((row) => row.log10_score ?? []);
  const [least, most] = [Math.min(...logs), Math.max(...logs)];
  const logarithmic = most - least > 3;
  /** @param {number} log */
  const scale = (log) =>
    logarithmic ? linear([least, most], [0, 1])(log) : linear([10 ** (least - most), 1], [0, 1])(10 ** (log - most));
  return { logarithmic, level: (/** @type {Row} */ { log10_score: log }) => (log === null ? 0 : scale(log)) };
}

/**
 * Labels as many dots as there is room for, the first ones first.
 * @param {Dot[]} dots
 * @param {number} width
 */
function labels(dots, width) {
  /** @type {Box[]} */
  const taken = dots.map(({ x, y, radius }) => ({
    left: x - radius,
    right: x + radius,
    top: y - radius,
    bottom: y + radius,
  }));
  /** @param {Box} box */
  const isFree = (box) =>
    box.left >= 0 &&
    box.right <= width &&
    taken.every(
      (other) =>
        box.right <= other.left || box.left >= other.right || box.bottom <= other.top || box.top >= other.bottom,
    );

  return dots.map(({ x, y, radius, row }, index) => {
    const text = shorten(row.node, 18);
    const [half, reach] = [3.2 * text.length + 2, radius + 2];
    const centres = [
      [x, y - reach - 7],
      [x, y + reach + 7],
      [x + reach + half, y],
      [x - reach - half, y],
    ];
    const boxes = centres.map(([cx, cy]) => ({ left: cx - half, right: cx + half, top: cy - 7, bottom: cy + 7 }));
    const box = boxes.find(isFree) ?? (index === 0 && boxes[0]);
    if (!box) return undefined;
    taken.push(box);
    const centre = Math.max(half, Math.min(width - half, box.left + half));
    return svg("text", { x: centre, y: box.bottom - 3, class: index === 0 && "foremost" }, text);
  });
}

/**
 * @param {Network} network
 * @param {boolean} directed
 * @param {(node: string) => void} onSelect
 * @param {Palette} [palette] Without one, the colour too shows the score.
 */
export function networkChart({ nodes: ranked, links }, directed, onSelect, palette) {
  // Ordered by label, the nodes keep their places while a slider reorders their ranks.
  const nodes = ranked.toSorted((a, b) => (a.node < b.node ? -1 : 1));
  const ties = tiesOf(nodes, links);
  const points = layOut(nodes.length, ties);
  const { level, logarithmic } = levelScale(nodes);
  const [linkLayer, labelLayer] = ["links", "labels"].map((style) => svg("g", { class: style, "aria-hidden": "true" }));
  const circles = ranked.map((row, index) =>
    svg(
      "circle",
      {
        class: palette && `grouped ${palette.classOf(row)}`,
        role: "button",
        "aria-label": `${row.node}, ${ordinal(row.rank)}`,
        onclick: () => onSelect(row.node),
        onkeydown: (event) => onKey(event, index),
      },
      svg("title", {}, `${row.node}, ${ordinal(row.rank)}`),
    ),
  );
  /** @type {Dot[]} */
  let dots = [];
  let selected = "";
  let drawnWidth = 0;

  /**
   * The chart is one tab stop: the arrow keys move through the nodes by rank.
   * @param {KeyboardEvent} event
   * @param {number} index
   */
  function onKey(event, index) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (step) circles.at((index + step) % circles.length)?.focus();
    else if (event.key === "Enter" || event.key === " ") onSelect(ranked[index].node);
    else return;
    event.preventDefault();
  }

  /** @param {Tie & {there: number, back: number}} tie */
  function link({ a, b, there, back, strength }) {
    const own = [a, b].findIndex((index) => nodes[index].node === selected);
    const [sent, received] = own === 0 ? [there, back] : [back, there];
    const mostly = sent >= MOSTLY * received ? "outgoing" : received >= MOSTLY * sent ? "incoming" : "mutual";
    const way = directed ? mostly : "mutual";
    const ends = { x1: dots[a].x, y1: dots[a].y, x2: dots[b].x, y2: dots[b].y };
    return svg("line", { ...ends, class: own >= 0 && way, vars: { strength } });
  }

  function paint() {
    if (dots.length === 0) return;
    const place = ranked.findIndex(({ node }) => node === selected);
    circles.forEach((circle, index) => {
      circle.setAttribute("aria-pressed", String(index === place));
      circle.setAttribute("tabindex", index === Math.max(0, place) ? "0" : "-1");
    });
    /** @param {Dot} dot */
    const priority = ({ row }) => (row.node === selected ? 0 : row.rank);
    fill(
      linkLayer,
      ties.map(link).sort((a, b) => a.classList.length - b.classList.length),
    );
    fill(
      labelLayer,
      labels(
        dots.toSorted((a, b) => priority(a) - priority(b)),
        drawnWidth,
      ),
    );
  }

  const { element, picture } = frame("map", "The network of the top nodes", (width, height) => {
    drawnWidth = width;
    dots = fit(points, width, height).map((point, index) => {
      const row = nodes[index];
      const dot = { ...point, row, level: level(row), radius: 6 + 8 * level(row) };
      const circle = circles[ranked.indexOf(row)];
      for (const [name, value] of Object.entries({ cx: dot.x, cy: dot.y, r: dot.radius }))
        circle.setAttribute(name, String(value));
      circle.style.setProperty("--level", String(dot.level));
      return dot;
    });
    paint();
    return [linkLayer, ...circles, labelLayer];
  });
  picture.setAttribute("role", "group");

  const scale = `${palette ? "Size" : "Score"}${logarithmic ? ", log scale" : ""}:`;
  const [lowest, highest] = [ranked.findLast((row) => row.log10_score !== null) ?? ranked[0], ranked[0]].map(score);
  const ways = Object.entries({ incoming: "mostly in", outgoing: "mostly out", mutual: "both ways" });
  const legend = h(
    "div",
    { class: "legend" },
    palette?.keys(ranked),
    h("span", {}, h("span", {}, scale), lowest, palette ? " to " : ramp([0, 0.25, 0.5, 0.75, 1]), highest),
    directed && ways.map(([way, label]) => h("span", { class: `key ${way}` }, label)),
  );
  return {
    element: [element, legend],
    /** @param {string} node */
    select(node) {
      selected = node;
      paint();
    },
  };
}
