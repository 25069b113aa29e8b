// Ranks over rolling windows: who leads when.

import { call, endpoint } from "../api/client.js";
import { timeAxis } from "../charts/frame.js";
import { rankChart } from "../charts/ranks.js";
import { h } from "../lib/dom.js";
import { count, nodeAt, plural } from "../lib/format.js";
import { href } from "../lib/route.js";
import { table } from "../parts/controls.js";
import { curlAfter } from "../parts/curl.js";
import { Panel, nothing, onScreen } from "../parts/panel.js";
import { caption, nameFor } from "./captions.js";
import { SETTINGS, WINDOW_SETTINGS, jobRequest } from "./params.js";
import { Runner } from "./runner.js";
import { settings } from "./settings/form.js";

/** @import { Job, Timeline, Window } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */
/** @import { Query, View } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

const PARAMETERS = [...WINDOW_SETTINGS, ...SETTINGS];
const MOST_LINES = 6;
const MOST_ROWS = 200;

/**
 * The windows, without the nodes that score 0 and so have no rank to speak of.
 * @param {URL} url
 * @param {AbortSignal} signal
 */
async function readWindows(url, signal) {
  /** @type {Timeline} */
  const { windows } = await call(url, { signal });
  return windows.map((window) => ({ ...window, ranking: window.ranking.filter((row) => row.log10_score !== null) }));
}

/**
 * Nodes by the number of windows that they lead, and then by how near the top they stay.
 * @param {Window[]} windows
 */
function leaders(windows) {
  /** @type {Map<string, {node: string, wins: number, standing: number}>} */
  const tallies = new Map();
  for (const { node, rank } of windows.flatMap((window) => window.ranking)) {
    const { wins = 0, standing = 0 } = tallies.get(node) ?? {};
    tallies.set(node, { node, wins: wins + Number(rank === 1), standing: standing + 1 / rank });
  }
  return [...tallies.values()].sort((a, b) => b.wins - a.wins || b.standing - a.standing);
}

/**
 * @param {Window[]} windows
 * @param {string[]} nodes
 * @param {Clock} clock
 */
function windowChart(windows, nodes, clock) {
  const domain = [clock.offset(windows[0].from), clock.offset(windows[windows.length - 1].to)];
  const rankings = windows.map(({ ranking }) => ranking);
  return rankChart("The ranks of the leading nodes in each window", rankings, nodes, {
    positions: windows.map(({ from, to }) => (clock.offset(from) + clock.offset(to)) / 2),
    domain,
    axis: (range, y) => timeAxis(clock, domain, range, y),
    describe: (index) => clock.range(windows[index]),
  });
}

/**
 * @param {Window[]} windows
 * @param {Clock} clock
 */
const windowRows = (windows, clock) => [
  ["from", "to", "edges", "rank", "node", "score", "log10_score"],
  ...windows.flatMap(({ from, to, edges, ranking }) =>
    ranking.map((row) => [
      clock.timestamp(from),
      clock.timestamp(to),
      edges,
      row.rank,
      row.node,
      row.score,
      row.log10_score,
    ]),
  ),
];

/**
 * @param {Workspace} workspace
 * @param {HTMLElement} activity
 * @returns {View}
 */
export function timelineTab(workspace, activity) {
  const { signal } = workspace;
  /** @type {Query} */
  let query = {};
  const form = settings(workspace, PARAMETERS);
  const lines = new Panel("Ranks over time", signal);
  const podiums = new Panel("Leaders", signal);

  /**
   * @param {Job} job
   * @param {string[]} prominent
   */
  const showLines = (job, prominent) =>
    lines.show([job.id, query.node], async (signal) => {
      const nodes = [...new Set([query.node || [], job.result?.top[0]?.node ?? [], prominent].flat())].slice(
        0,
        MOST_LINES,
      );
      if (prominent.length === 0)
        return { body: nothing("No node scores above 0 in any window. Try a longer window.") };
      const url = endpoint(["jobs", job.id, "timeline"], { node: nodes, k: MOST_LINES });
      const hint = `A line breaks where its node scores 0 or falls out of the top ${job.params.keep}`;
      const { graph, clock } = workspace;
      const windows = await readWindows(url, signal);
      const name = nameFor(graph, "ranks-over-time");
      const downloads = { name, caption: caption(workspace, job.params), csv: () => windowRows(windows, clock) };
      return { body: windowChart(windows, nodes, clock), hint, curl: curlAfter([job], url), downloads };
    });

  /** @param {Window} window */
  function podium(window) {
    const { graph, clock } = workspace;
    const period = { ...query, job: "", from: clock.write(window.from), to: clock.write(window.to) };
    const names = [0, 1, 2].map((place) => nodeAt(window.ranking, place) ?? "–");
    return [
      h("a", { href: href(["graphs", graph.id, "ranking"], period) }, clock.range(window)),
      count(window.edges),
      ...names,
    ];
  }

  const runner = new Runner(workspace, {
    panels: [lines, podiums],
    showFault: form.showFault,
    /** @param {{job: Job, url: URL, windows: Window[]}} result */
    show({ job, url, windows }) {
      const ranked = leaders(windows);
      const winners = ranked.filter(({ wins }) => wins > 0).length;
      runner.announce(
        winners > 1
          ? `The lead passes among ${count(winners)} nodes over ${plural(windows.length, "window")}.`
          : `${ranked[0]?.node ?? "No node"} leads.`,
        ranked.length > 0 && `${ranked[0].node} is first in ${plural(ranked[0].wins, "window")}.`,
        caption(workspace, job.params),
      );
      runner.showNotes(job);
      showLines(
        job,
        ranked.map(({ node }) => node),
      );
      podiums.show([job.id, query], () => ({
        hint:
          windows.length > MOST_ROWS
            ? `The first ${MOST_ROWS} of ${count(windows.length)} windows`
            : onScreen("Choose a window to see its whole ranking"),
        body: table(
          "The top three of each window",
          [
            ["Window", "wraps"],
            ["Edges", "number wide-only"],
            ["First", "name"],
            ["Second", "name wide-only"],
            ["Third", "name wide-only"],
          ],
          windows.slice(0, MOST_ROWS).map(podium),
        ),
        curl: curlAfter([job], url),
        downloads: {
          name: nameFor(workspace.graph, "top-three-of-each-window"),
          csv: () => windowRows(windows, workspace.clock),
        },
      }));
    },
  });

  const results = h("div", { class: "stack" }, runner.element, lines.element, activity, podiums.element);
  return {
    element: h("div", { class: "workspace" }, form.element, results),
    update(route) {
      query = route.query;
      form.update(query);
      const request = jobRequest(query, workspace, PARAMETERS);
      runner.update([request, query.job], async (run, signal) => {
        const job = await run("timeline", request, { stored: query.job });
        const url = endpoint(["jobs", job.id, "timeline"], { k: 3 });
        return { job, url, windows: await readWindows(url, signal) };
      });
    },
  };
}
