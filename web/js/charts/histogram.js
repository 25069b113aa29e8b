// Bars over time. Dragging across them picks whole bars, so the times that it gives are the service's own.

import { roundUp } from "../lib/clock.js";
import { h, svg } from "../lib/dom.js";
import { frame, gridLine, linear, nearest, timeAxis } from "./frame.js";

/** @import { Span } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */

const MARGIN = { left: 38, top: 8, bottom: 22 };

/**
 * @param {object} chart
 * @param {string} chart.label
 * @param {(Span & {value: number})[]} chart.bars In order of time.
 * @param {Clock} chart.clock
 * @param {(value: number) => string} chart.axis
 * @param {(value: number) => string} chart.describe
 * @param {(span: Span) => void} [chart.onBrush]
 */
export function histogram({ label, bars, clock, axis, describe, onBrush }) {
  const spans = bars.map(({ from, to }) => [clock.offset(from), clock.offset(to)]);
  const domain = [spans[0]?.[0] ?? 0, spans.at(-1)?.[1] ?? 1];
  const most = Math.max(...bars.map(({ value }) => value), 1e-9);
  const rects = bars.map(() => svg("rect", { class: "column", rx: 1 }));
  const brush = svg("rect", { class: "brush", y: 0, rx: 3 });
  let x = linear(domain, [0, 1]);
  /** @type {(number | undefined)[]} */
  let chosen = [];

  const { element, pointerX, tell } = frame(`histogram${onBrush ? " brushable" : ""}`, label, (width, height) => {
    const [range, floor] = [[MARGIN.left, width], height - MARGIN.bottom];
    const y = linear([0, most], [floor, MARGIN.top]);
    x = linear(domain, range);
    rects.forEach((rect, index) => {
      const [left, right] = spans[index].map(x);
      const size = bars[index].value > 0 ? Math.max(1, floor - y(bars[index].value)) : 0;
      const gap = right - left > 4 ? 1 : 0;
      const box = { x: left, y: floor - size, width: Math.max(1, right - left - gap), height: size };
      for (const [name, value] of Object.entries(box)) rect.setAttribute(name, String(value));
    });
    brush.setAttribute("height", String(floor));
    paint(chosen);
    const step = roundUp(most / 4);
    const levels = [step, 2 * step, 3 * step].filter(
      (level) => level <= most && (most <= 1 || Number.isInteger(level)),
    );
    return [
      brush,
      ...levels.map((level) => gridLine(axis(level), range, y(level))),
      ...rects,
      timeAxis(clock, domain, range, floor),
    ];
  });

  /** @param {(number | undefined)[]} limits */
  function paint([from, to]) {
    const [start, end] = [Math.max(from ?? -Infinity, domain[0]), Math.min(to ?? Infinity, domain[1])];
    brush.setAttribute("x", String(x(start)));
    brush.setAttribute("width", String((from ?? to) === undefined ? 0 : Math.max(0, x(end) - x(start))));
    rects.forEach((rect, index) =>
      rect.classList.toggle("outside", spans[index][1] <= start || spans[index][0] >= end),
    );
  }

  /** @param {PointerEvent} event */
  const barAt = (event) =>
    nearest(
      spans.map(([from, to]) => x((from + to) / 2)),
      pointerX(event),
    );

  /** @type {{bar: number, x: number} | undefined} Where the drag began. */
  let anchor;

  /**
   * The first and last bar of the drag, or the bar under the pointer twice.
   * @param {PointerEvent} event
   */
  const dragged = (event) => [anchor?.bar ?? barAt(event), barAt(event)].sort((a, b) => a - b);

  if (bars.length > 0) {
    element.onpointermove = (event) => {
      const [first, last] = dragged(event);
      const total = bars.slice(first, last + 1).reduce((sum, { value }) => sum + value, 0);
      tell(
        pointerX(event),
        h("strong", {}, describe(total)),
        clock.range({ from: bars[first].from, to: bars[last].to }),
      );
      if (anchor) paint([spans[first][0], spans[last][1]]);
    };
  }
  if (bars.length > 0 && onBrush) {
    element.onpointerdown = (event) => {
      if (event.button !== 0) return;
      anchor = { bar: barAt(event), x: event.clientX };
      element.setPointerCapture(event.pointerId);
    };
    element.onpointerup = (event) => {
      const [first, last] = dragged(event);
      if (anchor && Math.abs(event.clientX - anchor.x) > 3) onBrush({ from: bars[first].from, to: bars[last].to });
    };
    element.onlostpointercapture = () => {
      anchor = undefined;
      paint(chosen);
    };
  }

  return {
    element,
    /**
     * Marks a range of offsets. An end that is undefined is open.
     * @type {(from?: number, to?: number) => void}
     */
    highlight: (from, to) => paint((chosen = [from, to])),
  };
}
