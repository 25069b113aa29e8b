// Ranks the graph by several measures, and shows how far they agree.

import { call, endpoint, faultOf } from "../api/client.js";
import { heatMap, tauText } from "../charts/heatmap.js";
import { h } from "../lib/dom.js";
import { change } from "../lib/route.js";
import { field, form, options, submitButton, table } from "../parts/controls.js";
import { curlAfter } from "../parts/curl.js";
import { Panel, nothing } from "../parts/panel.js";
import { DEFAULT_MEASURE, MEASURES, isAffordable, measureName } from "./measures.js";
import { jobRequest } from "./params.js";
import { Runner } from "./runner.js";
import { sidebar } from "./settings.js";

/** @import { Correlations, Graph, Job, Params } from "../api/types.js" */
/** @import { Query, View } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */
/** @import { Run } from "./runner.js" */

/** @typedef {{jobs: Job[], failures: string[]}} Comparison */

const SCOPES = [
  ["", "All nodes"],
  ["10", "Top 10"],
  ["100", "Top 100"],
  ["1%", "Top 1%"],
];

/** Faults of one measure, which leave the others worth comparing. */
const OF_ONE_MEASURE = ["diverges", "insufficient_memory", "invalid_parameter", "too_large"];

/**
 * @param {Params[]} requests
 * @param {Run} run
 * @returns {Promise<Comparison>}
 */
async function runAll(requests, run) {
  /** @type {Comparison} */
  const { jobs, failures } = { jobs: [], failures: [] };
  for (const [index, request] of requests.entries()) {
    try {
      jobs.push(await run(`compare ${request.measure}`, request, { step: ` (${index + 1} of ${requests.length})` }));
    } catch (error) {
      const fault = faultOf(error);
      if (!fault || !OF_ONE_MEASURE.includes(fault.code)) throw error;
      failures.push(`${measureName(request.measure)} is left out: ${fault.detail}`);
    }
  }
  return { jobs, failures };
}

/**
 * Which measures are nearest to the first, and furthest from it.
 * @param {string[]} names
 * @param {Correlations["kendall_tau"]} taus
 */
function finding([first, ...others], [[, ...row]]) {
  const pairs = others.flatMap((name, index) => (row[index] === null ? [] : { name, tau: row[index] }));
  const [nearest, ...rest] = pairs.sort((a, b) => b.tau - a.tau).map(({ name, tau }) => `${name} (τ ${tauText(tau)})`);
  if (!nearest) return `${first} cannot be compared here: every node ties.`;
  return rest.length
    ? `${first} agrees most with ${nearest} and least with ${rest.at(-1)}.`
    : `${first} against ${nearest}.`;
}

/** @param {Graph} graph */
function measurePicker(graph) {
  const boxes = Object.keys(MEASURES).map((value) => h("input", { type: "checkbox", value }));
  const labels = boxes.map((box) =>
    h(
      "label",
      { class: "check", title: MEASURES[box.value].hint },
      box,
      measureName(box.value),
      !isAffordable(graph, box.value) && h("span", { class: "pill" }, "slow"),
    ),
  );
  const checked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const oninput = () => boxes[0].setCustomValidity(checked().length < 2 ? "Choose at least two measures." : "");
  const content = form(
    { oninput },
    () => change({ measures: checked().join() }),
    h("div", { role: "group", "aria-label": "Measures to compare" }, labels),
    h("p", { class: "help" }, "The measure of the Ranking tab keeps its settings. The others take their defaults."),
    h("div", { class: "actions" }, submitButton("Compare")),
  );
  /** @param {string[]} measures */
  function show(measures) {
    for (const box of boxes) box.checked = measures.includes(box.value);
    oninput();
  }
  return { element: sidebar("Measures", content), show };
}

/**
 * @param {Workspace} workspace
 * @returns {View}
 */
export function compareTab(workspace) {
  const { graph, clock, signal } = workspace;
  /** @type {Query} */
  let query = {};
  const picker = measurePicker(graph);
  const scope = h("select", { onchange: (event) => change({ top: event.target.value }) }, options(SCOPES));
  const agreement = new Panel("Agreement", signal, field("Over", scope));
  const podiums = new Panel("Leaders", signal);

  const runner = new Runner(workspace, {
    panels: [agreement, podiums],
    /** @param {Comparison} comparison */
    show({ jobs, failures }) {
      const names = jobs.map((job) => measureName(job.params.measure));
      agreement.show([jobs.map(({ id }) => id), query.top], async (signal) => {
        runner.announce(
          jobs.length < 2 ? "Too few measures to compare." : "Comparing the rankings…",
          failures.join(" "),
        );
        if (jobs.length < 2) return { body: nothing("A comparison needs at least two measures.") };
        const url = endpoint(["correlations"], { jobs: jobs.map(({ id }) => id).join(), top: query.top });
        /** @type {Correlations} */
        const correlations = await call(url, { signal });
        runner.announce(
          finding(names, correlations.kendall_tau),
          failures.join(" ") || "Where measures disagree, they see different kinds of importance.",
        );
        return {
          body: heatMap(names, correlations),
          hint: "Kendall's τ between each pair of rankings",
          curl: curlAfter(jobs, url),
        };
      });
      const rows = jobs.map(({ result }, index) => {
        const top = result?.top.filter((row) => row.log10_score !== null) ?? [];
        return [names[index], ...[0, 1, 2].map((place) => top[place]?.node ?? "–")];
      });
      podiums.show(rows, () => ({
        body: table(
          "The top three by each measure",
          [["Measure"], ["First", "name"], ["Second", "name wide-only"], ["Third", "name wide-only"]],
          rows,
        ),
      }));
    },
  });

  const results = h("div", { class: "stack" }, runner.element, agreement.element, workspace.activity, podiums.element);
  return {
    element: h("div", { class: "workspace" }, picker.element, results),
    update(route) {
      query = route.query;
      const { measure: own = DEFAULT_MEASURE, from, to, directed, delta } = query;
      const wanted = query.measures?.split(",");
      const measures = Object.keys(MEASURES).filter(
        (measure) => wanted?.includes(measure) ?? isAffordable(graph, measure),
      );
      const requests = measures.map((measure) =>
        jobRequest(measure === own ? query : { measure, from, to, directed, delta }, clock),
      );
      picker.show(measures);
      scope.value = query.top ?? "";
      runner.update(requests, (run) => runAll(requests, run));
    },
  };
}
