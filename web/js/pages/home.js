// The first page: drop a file, paste rows, or try the example.

import { call, endpoint } from "../api/client.js";
import { h } from "../lib/dom.js";
import { href } from "../lib/route.js";
import { button, field, icon, submitButton, table } from "../parts/controls.js";
import { showDialog } from "../parts/dialog.js";
import { Panel } from "../parts/panel.js";
import { uploadExample, uploadNew, uploadStatus, uploadText } from "../upload/fresh.js";
import { chooseFile } from "../upload/uploader.js";
import { graphCells, graphColumns, graphRows } from "./graphs.js";

/** @import { Graph } from "../api/types.js" */
/** @import { View } from "../lib/route.js" */

const SAMPLE = "from,to,time\nAda,Bruno,2025-03-03 09:15\nBruno,Chen,2025-03-03 11:40\nChen,Dalia,2025-03-04 08:05";

async function askForRows() {
  const rows = h("textarea", { rows: 8, required: true, spellcheck: "false", placeholder: SAMPLE });
  const body = field("Rows", rows, { help: "One edge a line. Cells copied from a spreadsheet work too." });
  if (await showDialog({ title: "Paste your edges", body, accept: submitButton("Rank them") })) uploadText(rows.value);
}

/** @param {ClipboardEvent} event */
function uploadClipboard({ target, clipboardData }) {
  if (!clipboardData || (target instanceof Element && target.closest("input, textarea, dialog"))) return;
  // A spreadsheet puts a picture of the cells beside their text.
  const [text, file] = [clipboardData.getData("text/plain"), clipboardData.files[0]];
  if (file && (!text || !file.type.startsWith("image/"))) uploadNew(file);
  else if (text.trim()) uploadText(text);
}

/** @param {AbortSignal} signal */
function recentGraphs(signal) {
  const panel = new Panel("Recent graphs", signal, h("a", { href: href(["graphs"]) }, "See all"));
  panel.show([], async (signal) => {
    /** @type {{items: Graph[]}} */
    const { items } = await call(endpoint(["graphs"], { limit: 4 }), { signal });
    panel.element.hidden = items.length === 0;
    return {
      body: table("The newest graphs", graphColumns, items.map(graphCells)),
      downloads: { name: "walkrank-recent-graphs", csv: () => graphRows(items) },
    };
  });
  return panel.element;
}

/**
 * @param {AbortSignal} signal
 * @returns {View}
 */
export function homePage(signal) {
  document.addEventListener("paste", uploadClipboard, { signal });
  const intro = h(
    "header",
    {},
    h("h1", {}, "Find who keeps things moving"),
    h(
      "p",
      {},
      "Messages, contacts and payments only travel forward in time. walkrank follows every such chain through your network, and ranks the nodes that they pass through.",
    ),
  );
  const drop = h(
    "section",
    { class: "drop", "aria-label": "Your own data" },
    h("span", { class: "badge" }, icon("upload")),
    h("h2", {}, "Drop a file here"),
    h("p", {}, "Each row needs a source, a target and a time."),
    h(
      "div",
      { class: "actions" },
      button("Choose a file", () => chooseFile(uploadNew), { class: "button primary" }),
      button("Paste rows", askForRows),
    ),
    h("p", { class: "help" }, "CSV, text, Excel, JSON, Parquet, Arrow, GEXF or GraphML, compressed or not"),
  );
  const example = h(
    "section",
    { class: "card example", "aria-label": "The example" },
    h("img", { src: "assets/example.svg", alt: "", width: 260, height: 104 }),
    h("h2", {}, "No file at hand?"),
    h(
      "p",
      {},
      "In this simulated company, one quiet colleague carries a product from the lab to the factory. Counting messages misses her.",
    ),
    button(["Try the example", icon("next")], uploadExample),
  );
  const ways = h("div", { class: "ways" }, drop, example);
  return { element: h("div", { class: "page home" }, intro, uploadStatus, ways, recentGraphs(signal)) };
}
