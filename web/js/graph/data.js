// How the file was read, and the form that corrects it.

import { endpoint } from "../api/client.js";
import { discardJobs } from "../api/jobs.js";
import { h } from "../lib/dom.js";
import { count, moment, shorten } from "../lib/format.js";
import { go, href } from "../lib/route.js";
import { table } from "../parts/controls.js";
import { curl, curlButton, quote } from "../parts/curl.js";
import { nothing } from "../parts/panel.js";
import { DELIMITERS, ROLES, UNITS, positions, readingForm } from "../upload/reading.js";
import { chooseFile, uploader, uploads } from "../upload/uploader.js";

/** @import { Graph, Options } from "../api/types.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { View } from "../lib/route.js" */
/** @import { Workspace } from "./page.js" */

/**
 * How the file was read, in one sentence.
 * @param {Graph} graph
 */
export function readingSummary({ read_as: read }) {
  /** @param {string} position */
  const describe = (position) => {
    const name = read.columns?.find((column) => String(column.position) === position)?.name;
    return name ? `“${shorten(name, 24)}”` : `column ${position}`;
  };
  const [source, target, time] = ROLES.map(([role]) => positions(read, role)?.split(",").map(describe).join(", "));
  return source && time
    ? `Read as edges from ${source} to ${target}, at the time in ${time}.`
    : `Read as ${read.format}.`;
}

/** @param {Graph} graph */
function columnTable({ read_as: read }) {
  if (!read.columns?.length) return nothing("This format names the parts of an edge itself.");
  const rows = read.columns.map(({ position, name, examples }) => {
    const role = ROLES.find(([role]) => positions(read, role)?.split(",").includes(String(position)))?.[1];
    return [
      name ?? `Column ${position}`,
      h("span", { class: role ? "pill notable" : "muted" }, role ?? "Not used"),
      examples.join("  ·  "),
    ];
  });
  return table("Columns", [["Column"], ["Read as"], ["First values", "name"]], rows);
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
export function dataTab({ graph, signal, reload }) {
  const sent = uploads.get(graph.id);
  const options = sent?.options ?? { directed: graph.directed, ...(graph.name && { name: graph.name }) };
  const replacement = uploader(
    async () => {
      await discardJobs((job) => job.graph === graph.id);
      const stillHere = !signal.aborted;
      reload();
      if (stillHere) go(href(["graphs", graph.id]));
    },
    { withForm: false },
  );

  /** @param {Options} options */
  function readAgain(options) {
    /** @param {File} file */
    const start = (file) => replacement.start({ file, options, id: graph.id });
    if (sent) start(sent.file);
    else chooseFile(start);
  }

  /** @type {(title: string, hint: string, tools: Child, ...body: Child[]) => HTMLElement} */
  const card = (title, hint, tools, ...body) =>
    h(
      "section",
      { class: "card" },
      h("header", {}, h("div", {}, h("h2", {}, title), h("p", { class: "hint" }, hint)), tools),
      ...body,
    );

  const command = () => curl(endpoint(["graphs", graph.id], options), "-T", quote(sent?.file.name ?? "FILE"));
  const hint = sent
    ? "The file is sent again, and replaces this graph"
    : "You will be asked for the file. It replaces this graph, and edges added since are lost";
  return {
    element: h(
      "div",
      { class: "split data" },
      card("How the file was read", readingSummary(graph), curlButton(command), columnTable(graph), factList(graph)),
      h(
        "div",
        { class: "stack" },
        card("Correct it", hint, undefined, readingForm(options, graph.read_as, readAgain)),
        replacement.element,
      ),
    ),
  };
}
