// Whether the answer depends on alpha: the same ranking at several values of it.

import { call, endpoint } from "../../api/client.js";
import { numberAxis } from "../../charts/frame.js";
import { tauText } from "../../charts/heatmap.js";
import { rankChart } from "../../charts/ranks.js";
import { listed } from "../../lib/format.js";
import { caption, nameFor } from "../captions.js";
import { nothing } from "../../parts/panel.js";

/** @import { Correlations, Job, Row } from "../../api/types.js" */
/** @import { Content } from "../../parts/panel.js" */
/** @import { Workspace } from "../page.js" */

export const MOST_ALPHAS = 10;
const USUAL_ALPHAS = [0.00001, 0.0001, 0.001, 0.01, 0.1];

/** The places that count as the answer. */
export const LEADERS = 5;
const MOST_LINES = 8;

/**
 * The values in a list, in ascending order, or undefined if it is no list to compare.
 * @param {string} text
 */
export function alphasIn(text) {
  const values = [
    ...new Set(
      text
        .split(/[\s,;]+/)
        .filter(Boolean)
        .map(Number),
    ),
  ].sort((a, b) => a - b);
  const isValid =
    values.length >= 2 && values.length <= MOST_ALPHAS && values.every((alpha) => alpha > 0 && alpha <= 1);
  return isValid ? values : undefined;
}

/**
 * The values that a query asks for, or else the usual ones and that of the ranking.
 * @param {Record<string, string>} query
 */
export const alphasOf = ({ alphas = "", alpha = "" }) =>
  alphasIn(alphas) ?? alphasIn(`${USUAL_ALPHAS},${alpha}`) ?? USUAL_ALPHAS;

/** @param {Job} job */
export const leadersOf = (job) => (job.result?.top ?? []).filter((row) => row.log10_score !== null).slice(0, LEADERS);

/**
 * @param {Job[]} jobs In ascending order of alpha.
 * @param {Correlations["kendall_tau"]} taus
 * @returns {[string, string]}
 */
export function alphaFinding(jobs, taus) {
  const tops = jobs.map((job) => leadersOf(job).map(({ node }) => node));
  if (tops[0].length === 0) return ["Every node scores 0, whatever alpha is.", ""];
  const steady = tops[0].filter((node) => tops.every((top) => top.includes(node)));
  const reigns = jobs.flatMap(({ params }, index) => {
    const [leader] = tops[index];
    if (leader === tops[index + 1]?.[0]) return [];
    const since = jobs[tops.findLastIndex((top, earlier) => earlier < index && top[0] !== leader) + 1].params.alpha;
    return `${leader} ${since === params.alpha ? `at ${since}` : `from ${since} to ${params.alpha}`}`;
  });
  const size = tops[0].length;
  const headline =
    reigns.length > 1
      ? `First place depends on alpha: ${listed(reigns)}.`
      : `First place does not depend on alpha: ${reigns[0]}.`;
  const staying =
    steady.length === 0
      ? `No node stays in the top ${size} throughout.`
      : `${listed(steady)} ${steady.length > 1 ? "stay" : "stays"} in the top ${size} throughout${steady.length < size ? ", and the rest of it changes" : ""}.`;
  const known = taus.flat().filter((tau) => tau !== null);
  return [
    headline,
    `${staying}${known.length > 0 ? ` The rankings agree with a τ of ${tauText(Math.min(...known))} or more.` : ""}`,
  ];
}

/**
 * @param {Workspace} workspace
 * @param {Job[]} jobs
 * @param {AbortSignal} signal
 * @returns {Promise<Content>}
 */
export async function alphaChart(workspace, jobs, signal) {
  const byPlace = jobs.flatMap(leadersOf).sort((one, other) => one.rank - other.rank);
  const nodes = [...new Set(byPlace.map(({ node }) => node))].slice(0, MOST_LINES);
  if (nodes.length === 0) return { body: nothing("Every node scores 0.") };
  /** @type {(job: Job) => Promise<Row[]>} */
  const ranksIn = async ({ id }) =>
    (await call(endpoint(["jobs", id, "ranking"], { node: nodes }), { signal })).ranking;
  const rankings = await Promise.all(jobs.map(ranksIn));
  const alphas = jobs.map(({ params }) => String(params.alpha));
  const [positions, domain] = [[...alphas.keys()], [-0.3, alphas.length - 0.7]];
  const body = rankChart("The ranks of the leading nodes at each alpha", rankings, nodes, {
    positions,
    domain,
    axis: (range, y) => numberAxis(positions, (index) => alphas[index], domain, range, y),
    describe: (index) => `Alpha ${alphas[index]}`,
    title: "Alpha, the weight of each step",
  });
  const csv = () => [
    ["alpha", "rank", "node", "score", "log10_score"],
    ...rankings.flatMap((rows, index) =>
      rows.map((row) => [alphas[index], row.rank, row.node, row.score, row.log10_score]),
    ),
  ];
  const downloads = { name: nameFor(workspace.graph, "ranks-by-alpha"), caption: alphaCaption(workspace, jobs), csv };
  return { body, hint: "Flat lines mean that the choice does not matter", downloads };
}

/**
 * @param {Workspace} workspace
 * @param {Job[]} jobs
 */
export const alphaCaption = (workspace, jobs) =>
  caption(workspace, { ...jobs[0].params, alpha: jobs.map(({ params }) => params.alpha).join(", ") });
