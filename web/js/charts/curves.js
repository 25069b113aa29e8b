// How many nodes a spread reaches as each strategy picks more nodes.

import { roundUp } from "../lib/clock.js";
import { compact, plural } from "../lib/format.js";
import { linear, numberAxis } from "./frame.js";
import { lineChart } from "./lines.js";

/** @import { CurvePoint } from "../api/types.js" */

/** An error bar reaches this many standard errors to either side. */
export const BAR_ERRORS = 2;

/** @param {{name: string, curve: CurvePoint[]}[]} strategies */
export function curveChart(strategies) {
  const points = strategies.flatMap(({ curve }) => curve);
  // A rival with fewer nodes has points of its own. All lines are drawn at those of the first.
  const positions = strategies[0].curve.map(({ picks }) => picks);
  const lines = strategies.map(({ name, curve }) => {
    const own = positions.map((picks) => curve.find((point) => point.picks === picks));
    const margins = own.map((point) => point && BAR_ERRORS * point.error);
    return { name, values: own.map((point) => point?.reached), margins };
  });
  const most = Math.max(1, ...points.map(({ reached, error }) => reached + BAR_ERRORS * error));
  const step = roundUp(most / 6);
  const domain = [0, Math.max(...positions)];
  return lineChart({
    label: "The nodes reached, by the number that each strategy picks",
    lines,
    x: {
      positions,
      domain,
      axis: (range, y) => numberAxis(positions, String, domain, range, y),
      describe: (index) => `Nodes reached with ${plural(positions[index], "pick")}`,
      title: "Nodes picked",
    },
    y: {
      scale: (top, floor) => linear([0, most], [floor, top]),
      levels: Array.from({ length: Math.floor(most / step) + 1 }, (_, index) => index * step),
      describe: compact,
    },
  });
}
