// Edges over time, and the range of times that is ranked.

import { call, endpoint } from "../api/client.js";
import { histogram } from "../charts/histogram.js";
import { h } from "../lib/dom.js";
import { compact, plural } from "../lib/format.js";
import { button, field, textInput } from "../parts/controls.js";
import { curl } from "../parts/curl.js";
import { Panel } from "../parts/panel.js";
import { changeParams } from "./params.js";

/** @import { Graph, Stats } from "../api/types.js" */
/** @import { Clock } from "../lib/clock.js" */
/** @import { Query } from "../lib/route.js" */

/**
 * @param {Graph} graph
 * @param {Clock} clock
 * @param {AbortSignal} signal
 */
export function activityCard(graph, clock, signal) {
  const [from, to] = Object.entries({ from: graph.time.first, to: graph.time.end }).map(([name, limit]) =>
    textInput({
      placeholder: clock.write(limit),
      onchange: (event) => changeParams({ [name]: event.target.value.trim() }),
    }),
  );
  const clear = button("All times", () => changeParams({ from: "", to: "" }));
  const panel = new Panel(
    "Activity",
    signal,
    h("div", { class: "range" }, clear, field("From", from), field("To", to)),
  );
  /** @type {ReturnType<typeof histogram> | undefined} */
  let chart;
  const highlight = () => chart?.highlight(clock.read(from.value), clock.read(to.value));

  panel.show([], async (signal) => {
    const url = endpoint(["graphs", graph.id, "stats"], { buckets: 120 });
    /** @type {Stats} */
    const { activity } = await call(url, { signal });
    chart = histogram({
      label: "Edges over time",
      bars: activity.map((bucket) => ({ ...bucket, value: bucket.edges })),
      clock,
      axis: compact,
      describe: (edges) => plural(edges, "edge"),
      onBrush: (span) => changeParams({ from: clock.write(span.from), to: clock.write(span.to) }),
    });
    highlight();
    const hint = `Drag across the bars to rank one period${clock.dated ? " (UTC)" : ""}`;
    return { body: chart.element, hint, curl: curl(url) };
  });

  return {
    element: panel.element,
    /** @param {Query} query */
    update(query) {
      from.value = query.from ?? "";
      to.value = query.to ?? "";
      clear.hidden = !query.from && !query.to;
      highlight();
    },
  };
}
