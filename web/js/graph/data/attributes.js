// The card that gives the nodes attributes: from the edges' own columns, or from a second file.

import { endpoint, faultOf, sendFile } from "../../api/client.js";
import { fill, h } from "../../lib/dom.js";
import { listed, shorten } from "../../lib/format.js";
import { latest } from "../../lib/latest.js";
import { button, field, form, submitButton, textInput } from "../../parts/controls.js";
import { fixButtons, withFix } from "../../parts/fixes.js";
import { problemNotice, progressBar } from "../../parts/notice.js";
import { Panel } from "../../parts/panel.js";
import { spareColumns } from "../../upload/options.js";
import { chooseFile, uploads } from "../../upload/uploader.js";
import { useColumns } from "./columns.js";

/** @import { Fault, Options } from "../../api/types.js" */
/** @import { Source } from "../../upload/uploader.js" */
/** @import { Workspace } from "../page.js" */

/**
 * Asks for the names of a table that has no header.
 * @param {Fault} fault
 * @param {(more: Options) => void} resend
 */
function namesForm({ columns = [], fixes }, resend) {
  const names = textInput({ required: true, placeholder: "class, sex" });
  const firstRow = columns.map(({ examples }) => examples[0]).join(", ");
  const help = `${firstRow && `The file begins with “${shorten(firstRow, 80)}”. `}Its first column has the nodes.`;
  const actions = h("div", { class: "actions" }, submitButton("Add the attributes"), fixButtons(fixes, resend));
  const submit = () => resend({ names: names.value.replace(/\s*,\s*/g, ",").trim() });
  queueMicrotask(() => names.focus());
  return form({}, submit, field("Names of the other columns", names, { help }), actions);
}

/** @param {Workspace} workspace */
export function attributesCard(workspace) {
  const { signal, reading } = workspace;
  const panel = new Panel("Node attributes", signal);
  const status = h("div", { class: "uploader" });
  const next = latest(signal);

  /** @param {Source} table */
  async function send(table) {
    const { graph } = workspace;
    const signal = next();
    const own = reading.isAtHand() && uploads.get(graph.id);
    const progress = progressBar(() => {
      next();
      fill(status);
    });
    /** @param {number} sent */
    const report = (sent) => progress.set(`Reading ${table.file.name}`, sent < 1 ? sent : undefined);
    report(0);
    fill(status, progress.element);
    try {
      const { version } = await sendFile(
        "PUT",
        endpoint(["graphs", graph.id, "nodes"], table.options),
        table.file,
        signal,
        report,
      );
      if (own && version === own.version + 1) {
        uploads.set(graph.id, { ...own, version, nodeTables: [...(own.nodeTables ?? []), table] });
      }
      reading.onReplaced({});
    } catch (error) {
      if (signal.aborted) return;
      /** @param {Options} more */
      const resend = (more) => send({ ...table, options: withFix(table.options, more) });
      const fault = faultOf(error);
      const problem = problemNotice(error, () => send(table), fixButtons(fault?.fixes, resend));
      if (fault?.param === "names") fill(status, "names" in table.options && problem, namesForm(fault, resend));
      else fill(status, problem);
    }
  }

  function show() {
    const { graph } = workspace;
    const actions = h(
      "div",
      { class: "actions screen-only" },
      spareColumns(graph.read_as).length > 0 && button("From columns of this file", () => useColumns(graph, reading)),
      button("From a second file", () => chooseFile((file) => send({ file, options: {} }))),
    );
    const present =
      graph.attributes.length > 0 ? `The nodes have ${listed(graph.attributes)}.` : "The nodes have none yet.";
    panel.show([graph.attributes], () => ({
      hint: "A role, a class or a team: for columns, colours and filters in the ranking",
      body: h(
        "div",
        { class: "stack" },
        h("div", {}, h("p", {}, `${present} A second file lists one node in each row, with its label first.`), actions),
        status,
      ),
    }));
  }
  return { element: panel.element, show };
}
