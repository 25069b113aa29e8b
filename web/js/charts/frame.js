// What the charts share: drawing at the real size, a time axis and a tooltip.

import { fill, h, svg } from "../lib/dom.js";

/** @import { Clock } from "../lib/clock.js" */
/** @import { Child } from "../lib/dom.js" */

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
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width > 0) fill(picture, draw(contentRect.width, contentRect.height));
  }).observe(element);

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
 * @param {Clock} clock
 * @param {number[]} domain Offsets.
 * @param {number[]} range Pixels.
 * @param {number} y
 */
export function timeAxis(clock, domain, [left, right], y) {
  const x = linear(domain, [left, right]);
  const ticks = clock.ticks(domain[0], domain[1], Math.max(2, (right - left) / 72)).map(({ offset, label }) => {
    const overhang = Math.max(0, x(offset) + 3.4 * label.length - right);
    return [
      svg("line", { x1: x(offset), x2: x(offset), y1: y, y2: y + 4 }),
      svg("text", { x: x(offset) - overhang, y: y + 17, "text-anchor": "middle" }, label),
    ];
  });
  return svg("g", { class: "axis" }, svg("line", { x1: left, x2: right, y1: y, y2: y }), ticks);
}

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
