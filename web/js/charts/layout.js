// Places the nodes of a small network by stress majorization (Gansner, Koren and North, 2004): their
// distances on the page come near their distances in the network, where a busy link is a short one.
// Nothing is random, so the same network always looks the same.

import { linear } from "./frame.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{a: number, b: number, strength: number}} Tie Two nodes by index, and a strength from 0 to 1. */

/**
 * Shortest paths between all pairs. Nodes with no path between them are a little further than the furthest.
 * @param {number} size
 * @param {Tie[]} ties
 */
function distances(size, ties) {
  const table = Array.from({ length: size }, (_, a) =>
    Array.from({ length: size }, (_, b) => (a === b ? 0 : Infinity)),
  );
  for (const { a, b, strength } of ties) table[a][b] = table[b][a] = 3 - 2 * strength;
  for (let via = 0; via < size; via++) {
    for (const row of table) row.forEach((direct, b) => (row[b] = Math.min(direct, row[via] + table[via][b])));
  }
  const furthest = Math.max(2, ...table.flat().filter(Number.isFinite));
  return table.map((row) => row.map((distance) => Math.min(distance, furthest + 0.5)));
}

/**
 * Turns the points so that their longest extent is horizontal.
 * @param {Point[]} points
 */
function levelled(points) {
  /** @param {(point: Point) => number} term */
  const mean = (term) => points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const [cx, cy] = [mean(({ x }) => x), mean(({ y }) => y)];
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => (x - cx) * (y - cy)),
      mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

/**
 * @param {number} size
 * @param {Tie[]} ties
 */
export function layOut(size, ties) {
  const wanted = distances(size, ties);
  const points = wanted.map((_, index) => ({
    x: Math.cos(index * 2.4) * Math.sqrt(index),
    y: Math.sin(index * 2.4) * Math.sqrt(index),
  }));
  for (let round = 0; round < 200 && size > 1; round++) {
    points.forEach((point, a) => {
      let [x, y, total] = [0, 0, 0];
      points.forEach((other, b) => {
        if (a === b) return;
        const weight = wanted[a][b] ** -2;
        const stretch = wanted[a][b] / (Math.hypot(point.x - other.x, point.y - other.y) || 1);
        x += weight * (other.x + stretch * (point.x - other.x));
        y += weight * (other.y + stretch * (point.y - other.y));
        total += weight;
      });
      [point.x, point.y] = [x / total, y / total];
    });
  }
  return levelled(points);
}

/**
 * Stretches the points over a box, and pushes apart those that crowd each other.
 * @param {Point[]} points
 * @param {number} width
 * @param {number} height
 */
export function fit(points, width, height) {
  const [margin, room] = [30, 42];
  /** @type {(axis: "x" | "y", size: number) => (value: number) => number} */
  const scale = (axis, size) => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return linear(most - least < 0.2 ? [0, 0] : [least, most], [margin, size - margin]);
  };
  const [scaleX, scaleY] = [scale("x", width), scale("y", height)];
  const placed = points.map(({ x, y }) => ({ x: scaleX(x), y: scaleY(y) }));
  for (let round = 0; round < 40; round++) {
    for (const point of placed) {
      for (const other of placed) {
        const gap = Math.hypot(point.x - other.x, point.y - other.y);
        const push = gap > 0 && gap < room ? (room - gap) / gap / 2 : 0;
        point.x = Math.min(width - margin, Math.max(margin, point.x + (point.x - other.x) * push));
        point.y = Math.min(height - margin, Math.max(margin, point.y + (point.y - other.y) * push));
      }
    }
  }
  return placed;
}
