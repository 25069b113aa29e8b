// The ranks of a few nodes in a row of rankings, on a log scale so that the top places have room.

import { ordinal } from "../lib/format.js";
import { linear } from "./frame.js";
import { lineChart } from "./lines.js";

/** @import { Row } from "../api/types.js" */

const LEVELS = [1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 1e4, 1e5, 1e6];

/**
 * @param {string} label
 * @param {Row[][]} rankings
 * @param {string[]} nodes
 * @param {Parameters<typeof lineChart>[0]["x"]} x Where each ranking stands.
 */
export function rankChart(label, rankings, nodes, x) {
  const lines = nodes.map((name) => ({
    name,
    values: rankings.map((ranking) => ranking.find((row) => row.node === name)?.rank),
  }));
  const lowest = lines.flatMap(({ values }) => values).reduce((/** @type {number} */ a, b = 0) => Math.max(a, b), 3);
  return lineChart({
    label,
    lines,
    x,
    y: {
      scale: (top, floor) => (rank) => linear([0, Math.log(lowest)], [top, floor - 12])(Math.log(rank)),
      levels: LEVELS.filter((rank) => rank <= lowest),
      describe: ordinal,
    },
  });
}
