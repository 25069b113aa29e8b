// The ranks of a few nodes over time, on a log scale so that the top places have room.

import { h, svg } from "../lib/dom.js";
import { ordinal, shorten } from "../lib/format.js";
import { button } from "../parts/controls.js";
import { frame, gridLine, linear, nearest, timeAxis } from "./frame.js";

/** @import { RankedWindow } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */

const MARGIN = { left: 42, top: 12, bottom: 22 };
const LEVELS = [1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000];

/**
 * A line through the points, broken where one is missing. A point alone still shows, as a round cap.
 * @param {(number[] | undefined)[]} points
 */
const pathOf = (points) =>
  points.map((point, index) => (point ? (points[index - 1] ? `L${point}` : `M${point}h0`) : "")).join("");

/**
 * @param {RankedWindow[]} windows
 * @param {string[]} nodes
 * @param {Clock} clock
 */
export function rankChart(windows, nodes, clock) {
  const series = nodes.map((node) => windows.map(({ ranking }) => ranking.find((row) => row.node === node)?.rank));
  const lowest = series.flat().reduce((/** @type {number} */ worst, rank) => Math.max(worst, rank ?? 0), 3);
  const domain = [clock.offset(windows[0].from), clock.offset(windows[windows.length - 1].to)];
  const middles = windows.map(({ from, to }) => (clock.offset(from) + clock.offset(to)) / 2);
  const cursor = svg("line", { class: "cursor", y1: 0 });
  /** @type {number[]} */
  let xs = [];

  const { element, pointerX, tell } = frame(
    "ranks",
    "The ranks of the leading nodes in each window",
    (width, height) => {
      const [range, floor] = [[MARGIN.left, width], height - MARGIN.bottom];
      const scale = linear([0, Math.log(lowest)], [MARGIN.top, floor - 12]);
      /** @param {number} rank */
      const y = (rank) => scale(Math.log(rank));
      xs = middles.map(linear(domain, range));
      cursor.setAttribute("y2", String(floor));
      const lines = series.map((ranks, line) => {
        const points = ranks.map((rank, index) => (rank ? [xs[index], y(rank)] : undefined));
        const dots =
          width / windows.length > 14 &&
          points.map((point) => point && svg("circle", { cx: point[0], cy: point[1], r: 4 }));
        return svg("g", { class: `series series-${line}` }, svg("path", { d: pathOf(points) }), dots);
      });
      const grid = LEVELS.filter((rank) => rank <= lowest).map((rank) => gridLine(ordinal(rank), range, y(rank)));
      return [...grid, timeAxis(clock, domain, range, floor), cursor, ...lines.reverse()];
    },
  );

  element.onpointermove = (event) => {
    const index = nearest(xs, pointerX(event));
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, String(xs[index]));
    const rows = windows[index].ranking.map(({ node, rank }) =>
      h("span", { class: `key series-${nodes.indexOf(node)}` }, `${ordinal(rank)} ${shorten(node, 30)}`),
    );
    tell(xs[index], h("strong", {}, clock.range(windows[index])), rows);
  };

  /** @param {number} line */
  function isolate(line) {
    const alone = keys[line].ariaPressed !== "true";
    keys.forEach((key, index) => {
      key.ariaPressed = String(alone && index === line);
      element.style.setProperty(`--shown-${index}`, alone && index !== line ? "0.12" : "1");
    });
  }
  const keys = nodes.map((node, line) =>
    button(shorten(node, 30), () => isolate(line), {
      class: `button quiet key series-${line}`,
      "aria-pressed": "false",
      title: "Show this line alone",
    }),
  );
  return [element, h("div", { class: "legend" }, keys)];
}
