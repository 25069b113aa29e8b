// How the file was read, the form that corrects it, and the nodes' attributes.

import { endpoint } from "../../api/client.js";
import { h } from "../../lib/dom.js";
import { count, moment, shorten } from "../../lib/format.js";
import { table } from "../../parts/controls.js";
import { curl, quote } from "../../parts/curl.js";
import { Panel, nothing } from "../../parts/panel.js";
import { DELIMITERS, ROLES, UNITS, attributeIn, positions, roleOf } from "../../upload/options.js";
import { readingForm } from "../../upload/reading.js";
import { uploads } from "../../upload/uploader.js";
import { nameFor } from "../captions.js";
import { attributesCard } from "./attributes.js";
import { LOSS } from "./reread.js";

/** @import { Graph } from "../../api/types.js" */
/** @import { View } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */

const UNUSED = "Not used";

/**
 * How the file was read, in one sentence.
 * @param {Graph} graph
 */
export function readingSummary({ read_as: read }) {
  /** @param {string} position */
  const describe = (position) => {
    const name = read.columns.find((column) => String(column.position) === position)?.name;
    return name ? `“${shorten(name, 24)}”` : `column ${position}`;
  };
  const [source, target, time] = ROLES.map(([role]) => positions(read, role)?.split(",").map(describe).join(", "));
  return source && time
    ? `Read as edges from ${source} to ${target}, at the time in ${time}.`
    : `Read as ${read.format}.`;
}

/**
 * Each column's name, use and first values.
 * @param {Graph} graph
 */
const columnRows = ({ read_as: read }) =>
  read.columns.map((column) => {
    const attribute = attributeIn(read, column);
    const use = roleOf(read, column) ?? (attribute && `The ${attribute.end}'s ${attribute.name}`) ?? UNUSED;
    return [column.name ?? `Column ${column.position}`, use, column.examples.join("  ·  ")];
  });

/** @param {string[][]} rows */
function columnTable(rows) {
  if (rows.length === 0) return nothing("This format names the parts of an edge itself.");
  return table(
    "Columns",
    [["Column"], ["Read as"], ["First values", "name"]],
    rows.map(([name, use, examples]) => [
      name,
      h("span", { class: use === UNUSED ? "muted" : "pill notable" }, use),
      examples,
    ]),
  );
}

/** @param {Graph} graph */
function factList({ id, version, created_at, time, read_as: read }) {
  const facts = {
    Format: read.format,
    Encoding: read.encoding,
    "Time zone": read.time_zone,
    Delimiter: DELIMITERS[read.delimiter ?? ""] ?? read.delimiter,
    "Unit of time": UNITS[time.unit ?? ""] ?? "Unknown",
    "Distinct times": count(time.distinct),
    Uploaded: moment(created_at),
    Version: version,
    Id: id,
  };
  const known = Object.entries(facts).filter(([, value]) => value);
  return h(
    "dl",
    {},
    known.map(([term, value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value))),
  );
}

/**
 * @param {Workspace} workspace
 * @returns {View}
 */
export function dataTab(workspace) {
  const { signal, reading } = workspace;
  const [facts, correction] = ["How the file was read", "Correct it"].map((name) => new Panel(name, signal));
  const attributes = attributesCard(workspace);
  correction.element.classList.add("screen-only");

  function update() {
    const { graph } = workspace;
    const options = reading.currentOptions();
    const rows = columnRows(graph);
    facts.show([graph.version], () => ({
      hint: readingSummary(graph),
      body: [columnTable(rows), factList(graph)],
      curl: curl(endpoint(["graphs", graph.id], options), "-T", quote(uploads.get(graph.id)?.file.name ?? "FILE")),
      downloads: { name: nameFor(graph, "columns"), csv: () => [["column", "read_as", "first_values"], ...rows] },
    }));
    correction.show([options, reading.isAtHand()], () => ({
      hint: reading.isAtHand()
        ? "The file is sent again, and replaces this graph"
        : `You will be asked for the file. ${LOSS}`,
      body: readingForm(options, { columns: graph.read_as.columns, read: graph.read_as }, reading.read),
    }));
    attributes.show();
  }

  const left = h("div", { class: "stack" }, facts.element, attributes.element);
  return { element: h("div", { class: "split data" }, left, correction.element), update };
}
