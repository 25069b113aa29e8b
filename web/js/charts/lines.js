// Lines over shared positions, with a tooltip and a legend that shows one line alone.

import { h, svg } from "../lib/dom.js";
import { shorten } from "../lib/format.js";
import { button } from "../parts/controls.js";
import { frame, gridLine, linear, nearest, seriesClass } from "./frame.js";

/** @import { Child } from "../lib/dom.js" */

/**
 * @typedef {object} Line
 * @property {string} name
 * @property {(number | undefined)[]} values One for each position. The line breaks where there is none.
 * @property {(number | undefined)[]} [margins] How far the error bars reach to either side.
 */

const MARGIN = { left: 42, right: 8, top: 12, bottom: 22 };
const AXIS_TITLE_HEIGHT = 16;

/**
 * A line through the points, broken where one is missing. A point alone still shows, as a round cap.
 * @param {(number[] | undefined)[]} points
 */
const pathOf = (points) =>
  points.map((point, index) => (point ? (points[index - 1] ? `L${point}` : `M${point}h0`) : "")).join("");

/**
 * @param {string[]} names
 * @param {HTMLElement} chart
 */
function legend(names, chart) {
  /** @param {number} line */
  function isolate(line) {
    const alone = keys[line].ariaPressed !== "true";
    keys.forEach((key, index) => {
      key.ariaPressed = String(alone && index === line);
      chart.style.setProperty(`--shown-${index}`, alone && index !== line ? "0.12" : "1");
    });
  }
  const keys = names.map((name, line) =>
    button(shorten(name, 40), () => isolate(line), {
      class: `button quiet key ${seriesClass(line)}`,
      "aria-pressed": "false",
      title: "Show this line alone",
    }),
  );
  return h("div", { class: "legend" }, keys);
}

/**
 * @param {object} chart
 * @param {string} chart.label
 * @param {Line[]} chart.lines The first is drawn heavier, and on top.
 * @param {object} chart.x
 * @param {number[]} chart.x.positions
 * @param {number[]} chart.x.domain
 * @param {(range: number[], y: number) => SVGElement} chart.x.axis
 * @param {(index: number) => string} chart.x.describe
 * @param {string} [chart.x.title]
 * @param {object} chart.y
 * @param {(top: number, floor: number) => (value: number) => number} chart.y.scale
 * @param {number[]} chart.y.levels
 * @param {(value: number) => string} chart.y.describe
 * @returns {Child}
 */
export function lineChart({ label, lines, x, y }) {
  const cursor = svg("line", { class: "cursor", y1: 0 });
  /** @type {number[]} */
  let xs = [];
  let place = y.scale(0, 1);

  /** @type {(line: Line, order: number, hasDots: boolean) => SVGElement} */
  function series({ values, margins = [] }, order, hasDots) {
    const points = values.map((value, index) => (value === undefined ? undefined : [xs[index], place(value)]));
    const bars = values.map((value = 0, index) => {
      const [low, high] = [-1, 1].map((side) => place(value + side * (margins[index] ?? 0)));
      return margins[index] ? `M${xs[index] - 4},${low}h8m-4,0V${high}m-4,0h8` : "";
    });
    const radius = margins.length > 0 ? 2.5 : 4;
    return svg(
      "g",
      { class: `series ${seriesClass(order)}`, vars: { shown: `var(--shown-${order}, 1)` } },
      svg("path", { class: order === 0 && "foremost", d: pathOf(points) }),
      hasDots && points.map((point) => point && svg("circle", { cx: point[0], cy: point[1], r: radius })),
      margins.length > 0 && svg("path", { class: "errors", d: bars.join("") }),
    );
  }

  const { element, pointerX, tell } = frame("lines", label, (width, height) => {
    const range = [MARGIN.left, width - MARGIN.right];
    const floor = height - MARGIN.bottom - (x.title ? AXIS_TITLE_HEIGHT : 0);
    place = y.scale(MARGIN.top, floor);
    xs = x.positions.map(linear(x.domain, range));
    cursor.setAttribute("y2", String(floor));
    return [
      ...y.levels.map((level) => gridLine(y.describe(level), range, place(level))),
      x.axis(range, floor),
      x.title && svg("text", { x: (range[0] + range[1]) / 2, y: height - 2, "text-anchor": "middle" }, x.title),
      cursor,
      ...lines.map((line, order) => series(line, order, width / xs.length > 14)).reverse(),
    ];
  });

  element.onpointermove = (event) => {
    const index = nearest(xs, pointerX(event));
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, String(xs[index]));
    const rows = lines
      .flatMap(({ name, values: { [index]: value } }, line) => (value === undefined ? [] : { name, value, line }))
      .sort((one, other) => place(one.value) - place(other.value))
      .map(({ name, value, line }) =>
        h("span", { class: `key ${seriesClass(line)}` }, `${y.describe(value)} ${shorten(name, 30)}`),
      );
    tell(xs[index], h("strong", {}, x.describe(index)), rows);
  };

  const names = lines.map(({ name }) => name);
  return [element, legend(names, element)];
}
