// Edges over time, and the range of times that is ranked.

import { call, endpoint } from "../api/client.js";
import { histogram } from "../charts/histogram.js";
import { h } from "../lib/dom.js";
import { compact, plural } from "../lib/format.js";
import { button, field, textInput } from "../parts/controls.js";
import { curl } from "../parts/curl.js";
import { Panel, onScreen } from "../parts/panel.js";
import { caption, nameFor } from "./captions.js";
import { changeParams } from "./params.js";

/** @import { Graph, Stats } from "../api/types.js" */
/** @import { Query } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

/** @param {Graph} graph */
export const statsUrl = (graph) => endpoint(["graphs", graph.id, "stats"], { buckets: 120 });

/** @param {Workspace} workspace */
export function activityCard(workspace) {
  const [from, to] = ["from", "to"].map((name) =>
    textInput({ name, onchange: (event) => changeParams({ [name]: event.target.value.trim() }) }),
  );
  const clear = button("All times", () => changeParams({ from: "", to: "" }));
  const range = h("div", { class: "range" }, clear, field("From", from), field("To", to));
  const panel = new Panel("Activity", workspace.signal, range);
  /** @type {ReturnType<typeof histogram> | undefined} */
  let chart;
  /** @type {Query} */
  let applied = {};
  const highlight = () => chart?.highlight(workspace.clock.read(applied.from), workspace.clock.read(applied.to));

  /** @param {AbortSignal} signal */
  async function load(signal) {
    const { graph, clock, stats } = workspace;
    /** @type {Stats} Asking once more lets "Try again" work. */
    const { activity } = await stats.catch(() => call(statsUrl(graph), { signal }));
    signal.throwIfAborted();
    chart = histogram({
      label: "Edges over time",
      bars: activity.map((bucket) => ({ ...bucket, value: bucket.edges })),
      clock,
      axis: compact,
      describe: (edges) => plural(edges, "edge"),
      onBrush: (span) => changeParams(clock.writeSpan(span)),
    });
    highlight();
    const csv = () => [
      ["from", "to", "edges"],
      ...activity.map(({ from, to, edges }) => [clock.timestamp(from), clock.timestamp(to), edges]),
    ];
    return {
      body: chart.element,
      hint: [onScreen("Drag across the bars to rank one period"), clock.dated && " (UTC)"],
      curl: curl(statsUrl(graph)),
      downloads: {
        name: nameFor(graph, "edges-over-time"),
        caption: `${caption(workspace, {})} · Edges over time`,
        csv,
      },
    };
  }

  return {
    element: panel.element,
    /** @param {Query} query */
    update(query) {
      const { graph, clock } = workspace;
      panel.show([graph.version, graph.created_at], load);
      const whole = clock.writeSpan({ from: graph.time.first, to: graph.time.end });
      [from.placeholder, to.placeholder] = [whole.from, whole.to];
      for (const input of [from, to]) {
        const time = query[input.name] ?? "";
        // A new version must not undo what is being typed. A stored job's times are numbers.
        if (time !== (applied[input.name] ?? ""))
          input.value = time && Number.isFinite(+time) ? clock.write(time) : time;
      }
      applied = query;
      clear.hidden = !query.from && !query.to;
      highlight();
    },
  };
}
