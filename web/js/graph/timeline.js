// Ranks over rolling windows: who leads when.

import { call, endpoint } from "../api/client.js";
import { rankChart } from "../charts/ranks.js";
import { h } from "../lib/dom.js";
import { count, plural } from "../lib/format.js";
import { href } from "../lib/route.js";
import { table } from "../parts/controls.js";
import { curlAfter } from "../parts/curl.js";
import { Panel, nothing } from "../parts/panel.js";
import { SETTINGS, WINDOW_SETTINGS, jobRequest } from "./params.js";
import { Runner } from "./runner.js";
import { settings } from "./settings.js";

/** @import { Job, RankedWindow } from "../api/types.js" */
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
  /** @type {{windows: RankedWindow[]}} */
  const { windows } = await call(url, { signal });
  return windows.map((window) => ({ ...window, ranking: window.ranking.filter((row) => row.log10_score !== null) }));
}

/**
 * Nodes by the number of windows that they lead, and then by how near the top they stay.
 * @param {RankedWindow[]} windows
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
 * @param {Workspace} workspace
 * @returns {View}
 */
export function timelineTab(workspace) {
  const { graph, clock, signal } = workspace;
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
      return { body: rankChart(await readWindows(url, signal), nodes, clock), hint, curl: curlAfter([job], url) };
    });

  /** @param {RankedWindow} window */
  function podium(window) {
    const period = { ...query, job: "", from: clock.write(window.from), to: clock.write(window.to) };
    const names = [0, 1, 2].map((place) => window.ranking[place]?.node ?? "–");
    return [
      h("a", { href: href(["graphs", graph.id, "ranking"], period) }, clock.range(window)),
      count(window.edges),
      ...names,
    ];
  }

  const runner = new Runner(workspace, {
    panels: [lines, podiums],
    showFault: form.showFault,
    /** @param {{job: Job, url: URL, windows: RankedWindow[]}} result */
    show({ job, url, windows }) {
      const ranked = leaders(windows);
      const winners = ranked.filter(({ wins }) => wins > 0).length;
      runner.announce(
        winners > 1
          ? `The lead passes among ${count(winners)} nodes over ${plural(windows.length, "window")}.`
          : `${ranked[0]?.node ?? "No node"} leads.`,
        ranked.length > 0 && `${ranked[0].node} is first in ${plural(ranked[0].wins, "window")}.`,
      );
      showLines(
        job,
        ranked.map(({ node }) => node),
      );
      podiums.show([job.id, query], () => ({
        hint:
          windows.length > MOST_ROWS
            ? `The first ${MOST_ROWS} of ${count(windows.length)} windows`
            : "Choose a window to see its whole ranking",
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
      }));
    },
  });

  const results = h("div", { class: "stack" }, runner.element, lines.element, workspace.activity, podiums.element);
  return {
    element: h("div", { class: "workspace" }, form.element, results),
    update(route) {
      query = route.query;
      form.update(query);
      const request = jobRequest(query, clock, PARAMETERS);
      runner.update([request, query.job], async (run, signal) => {
        const job = await run("timeline", request, { stored: query.job });
        const url = endpoint(["jobs", job.id, "timeline"], { k: 3 });
        return { job, url, windows: await readWindows(url, signal) };
      });
    },
  };
}
