// Reads a graph's file again with other options. The service keeps no files, so this page sends its own copy, or asks
// for one.

import { h } from "../../lib/dom.js";
import { field, options, submitButton } from "../../parts/controls.js";
import { showDialog } from "../../parts/dialog.js";
import { withFix } from "../../parts/fixes.js";
import { UNITS, optionsOf } from "../../upload/options.js";
import { chooseFile, uploader, uploads } from "../../upload/uploader.js";

/** @import { Graph, Options } from "../../api/types.js" */
/** @import { Query } from "../../lib/route.js" */

export const LOSS = "It replaces this graph, and edges or attributes that were added since are lost";

/**
 * @param {() => Graph} newest
 * @param {(changes: Query) => void} onReplaced Given the settings that the new reading overrules.
 */
export function rereader(newest, onReplaced) {
  /** @type {Graph} */
  let before;
  const { element, start } = uploader((graph) => {
    const differs = (/** @type {"source" | "target" | "weight"} */ role) =>
      graph.read_as[role] !== before.read_as[role];
    onReplaced({
      ...(graph.directed !== before.directed && { directed: "" }),
      ...(differs("weight") && { weighted: graph.weighted ? "true" : "", min_weight: "" }),
      ...((graph.nodes !== before.nodes || differs("source") || differs("target")) && { node: "" }),
    });
  }, "Keep the graph as it is");
  const sent = () => uploads.get(newest().id);

  /** Whether this page holds every file that the graph was made from. */
  const isAtHand = () => (sent()?.version ?? 0) >= newest().version;
  const currentOptions = () => (isAtHand() && sent()?.options) || optionsOf(newest());

  /** @param {Options} options */
  function read(options) {
    before = newest();
    const own = isAtHand() && sent();
    if (own) start({ ...own, options, id: before.id });
    else chooseFile((file) => start({ file, options, id: before.id }));
  }

  /** @param {Options} changes One that is empty or null removes its option. */
  async function amend(changes) {
    const body = h("p", {}, `The service keeps no files, so this change needs yours. ${LOSS}.`);
    const question = { title: "Choose the file again", body, accept: submitButton("Choose the file") };
    if (isAtHand() || (await showDialog(question))) read(withFix(currentOptions(), changes));
  }

  return { element, isAtHand, currentOptions, read, amend, onReplaced };
}

/** @param {ReturnType<typeof rereader>} reading */
export async function askForUnit(reading) {
  const unit = h("select", {}, options(Object.entries(UNITS), "s"));
  const body = field("The file's times count", unit, { help: "Then a length can be written as 15m, 6h or 2d." });
  if (await showDialog({ title: "The unit of time", body, accept: submitButton("Use this unit") })) {
    reading.amend({ time_unit: unit.value });
  }
}
