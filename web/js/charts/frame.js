// What the charts share: drawing at the real size, axes, colours and a tooltip.

import { fill, h, svg } from "../lib/dom.js";

/** @import { Clock } from "../lib/clock.js" */
/** @import { Child } from "../lib/dom.js" */

/** As many as charts.css has. */
export const COLOURS = 10;

/** The width of a card's content on A4 or Letter paper. */
const PRINT_WIDTH = 660;

/** @param {number} index */
export const seriesClass = (index) => `series-${index % COLOURS}`;

/**
 * By the box of each chart: draws it at a size, by default its own, and returns the picture.
 * @type {WeakMap<Element, (width?: number, height?: number) => SVGElement>}
 */
const painters = new WeakMap();

/**
 * A copy of a chart's picture at another size.
 * @param {Element} box
 * @param {number} width
 * @param {number} height
 */
export function copyChart(box, width, height) {
  const paint = painters.get(box);
  const copy = paint?.(width, height).cloneNode(true);
  paint?.();
  return copy ?? "";
}

// A page is laid out for paper without telling a ResizeObserver.
for (const [event, width] of /** @type {const} */ ([["beforeprint", PRINT_WIDTH], ["afterprint"]])) {
  addEventListener(event, () => document.querySelectorAll(".chart").forEach((box) => painters.get(box)?.(width)));
}

/**
 * A box, sized by CSS, that is drawn again whenever its size changes, so that text is never scaled.
 * @param {string} style
 * @param {string} label
 * @param {(width: number, height: number) => Child} draw
 */
export function frame(style, label, draw) {
  const picture = svg("svg", { role: "img", "aria-label": label });
  const tooltip = h("div", { class: "tooltip", hidden: true });
  const element = h(
    "div",
    { class: `chart ${style}`, onpointerleave: () => (tooltip.hidden = true) },
    picture,
    tooltip,
  );
  function paint(width = element.clientWidth, height = element.clientHeight) {
    if (width === 0 || height === 0) return picture;
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    return fill(picture, draw(width, height));
  }
  painters.set(element, paint);
  new ResizeObserver(() => paint()).observe(element);

  return {
    element,
    picture,
    /** @param {PointerEvent} event */
    pointerX: (event) => event.clientX - element.getBoundingClientRect().left,
    /**
     * Shows the tooltip beside `x`, or hides it if there is no content.
     * @param {number} x
     * @param {Child[]} content
     */
    tell(x, ...content) {
      fill(tooltip, ...content).hidden = content.length === 0;
      const left = x > element.clientWidth / 2 ? x - 14 - tooltip.offsetWidth : x + 14;
      tooltip.style.left = `${Math.max(0, Math.min(left, element.clientWidth - tooltip.offsetWidth))}px`;
    },
  };
}

/**
 * Maps one interval onto another.
 * @param {number[]} domain
 * @param {number[]} range
 * @returns {(value: number) => number}
 */
export const linear =
  ([from, to], [start, end]) =>
  (value) =>
    from === to ? (start + end) / 2 : start + ((value - from) / (to - from)) * (end - start);

/**
 * @param {{offset: number, label: string}[]} ticks
 * @param {number[]} domain
 * @param {number[]} range Pixels.
 * @param {number} y
 */
function axis(ticks, domain, [left, right], y) {
  const x = linear(domain, [left, right]);
  const marks = ticks.map(({ offset, label }) => {
    const overhang = Math.max(0, x(offset) + 3.4 * (label.length - 1) - right);
    return [
      svg("line", { x1: x(offset), x2: x(offset), y1: y, y2: y + 4 }),
      svg("text", { x: x(offset) - overhang, y: y + 17, "text-anchor": "middle" }, label),
    ];
  });
  return svg("g", { class: "axis" }, svg("line", { x1: left, x2: right, y1: y, y2: y }), marks);
}

/** @type {(clock: Clock, offsets: number[], pixels: number[], y: number) => SVGElement} */
export const timeAxis = (clock, domain, range, y) =>
  axis(clock.ticks(domain[0], domain[1], Math.max(2, (range[1] - range[0]) / 72)), domain, range, y);

/** @type {(ticks: number[], label: (tick: number) => string, domain: number[], pixels: number[], y: number) => SVGElement} */
export const numberAxis = (ticks, label, domain, range, y) =>
  axis(
    ticks.map((offset) => ({ offset, label: label(offset) })),
    domain,
    range,
    y,
  );

/**
 * A scale of shades for a legend. They are steps, which every printer and every SVG reader can show.
 * @param {number[]} levels The `--level` of each.
 */
export const ramp = (levels) =>
  h(
    "span",
    { class: "ramp" },
    levels.map((level) => h("span", { class: level < 0 && "opposed", vars: { level: Math.abs(level) } })),
  );

/**
 * A horizontal grid line with its label on the left.
 * @param {string} label
 * @param {number[]} range
 * @param {number} y
 */
export const gridLine = (label, [left, right], y) =>
  svg(
    "g",
    { class: "grid" },
    svg("line", { x1: left, x2: right, y1: y, y2: y }),
    svg("text", { x: left - 7, y: y + 4, "text-anchor": "end" }, label),
  );

/**
 * The index of the value that lies nearest.
 * @param {number[]} values
 * @param {number} target
 */
export const nearest = (values, target) =>
  values.reduce((best, value, index) => (Math.abs(value - target) < Math.abs(values[best] - target) ? index : best), 0);
