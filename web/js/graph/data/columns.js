// Asks what the columns beyond source, target and time hold: a weight, or something about either end.

import { h } from "../../lib/dom.js";
import { field, options, submitButton, textInput } from "../../parts/controls.js";
import { showDialog } from "../../parts/dialog.js";
import { attributeIn, columnLabel, isNumeric, spareColumns } from "../../upload/options.js";

/** @import { ColumnSample, Graph, ReadAs } from "../../api/types.js" */
/** @import { Workspace } from "../page.js" */

/** @typedef {{use: string, name: string}} Use */

const USES = [
  ["", "Not used"],
  ["weight", "The edge's weight"],
  ["source", "Describes the source"],
  ["target", "Describes the target"],
];

/**
 * The name that two headers share, as "role" in "source_role" and "target_role".
 * @param {ColumnSample[]} pair
 */
function sharedName(pair) {
  const [one, other] = pair.map(({ name }) => name?.split(/[^\p{L}]+/u) ?? []);
  return one.filter((word) => word && other.includes(word)).join(" ") || "group";
}

/**
 * What each column is used for. If none is, a guess: two columns of text describe the two ends, and one of numbers
 * is the weight.
 * @param {ReadAs} read
 * @param {ColumnSample[]} columns
 * @returns {Use[]}
 */
function usesOf(read, columns) {
  const uses = columns.map((column) => {
    const attribute = attributeIn(read, column);
    return {
      use: column.position === read.weight ? "weight" : (attribute?.end ?? ""),
      name: attribute?.name ?? column.name ?? "",
    };
  });
  if (uses.some(({ use }) => use)) return uses;
  const [numbers, texts] = [true, false].map((kind) => columns.filter((column) => isNumeric(column) === kind));
  const ends = read.source < read.target ? ["source", "target"] : ["target", "source"];
  return columns.map((column, index) => {
    if (texts.length === 2 && texts.includes(column))
      return { use: ends[texts.indexOf(column)], name: sharedName(texts) };
    return { ...uses[index], use: columns.length === 1 && numbers.length === 1 ? "weight" : "" };
  });
}

/**
 * @param {Graph} graph
 * @param {Workspace["reading"]} reading
 */
export async function useColumns({ read_as: read }, reading) {
  const columns = spareColumns(read);
  const rows = usesOf(read, columns).map(({ use, name }, index) => {
    const label = columnLabel(columns[index]);
    const choice = h("select", {}, options(USES, use));
    const naming = textInput({ value: name, pattern: "[^:]+" });
    const namingField = field("Called", naming);
    return {
      position: columns[index].position,
      choice,
      naming,
      namingField,
      element: h("div", { class: "fields" }, field(label, choice), namingField),
    };
  });
  /** @param {string} use */
  const usedAs = (use) => rows.filter(({ choice }) => choice.value === use);

  function check() {
    for (const { choice, naming, namingField } of rows) {
      naming.required = choice.value === "source" || choice.value === "target";
      namingField.hidden = naming.disabled = !naming.required;
      choice.setCustomValidity(
        choice.value === "weight" && usedAs("weight").length > 1 ? "An edge has one weight." : "",
      );
    }
  }
  check();

  // The two ends' columns are nearly always one attribute, so a name that they share is typed once.
  for (const { naming } of rows) {
    let before = naming.value;
    naming.oninput = () => {
      const later = rows.slice(rows.findIndex((row) => row.naming === naming) + 1);
      for (const row of later) if (before && row.naming.value === before) row.naming.value = naming.value;
      before = naming.value;
    };
  }

  const help = h(
    "p",
    { class: "muted" },
    "A weight makes an edge count more. What describes a node, such as a role, shows beside it in the ranking.",
  );
  const body = h(
    "div",
    { class: "stack", onchange: check },
    help,
    rows.map(({ element }) => element),
  );
  if (!(await showDialog({ title: "What do these columns hold?", body, accept: submitButton("Use them") }))) return;
  /** @param {string} end */
  const attributes = (end) => usedAs(end).map(({ naming, position }) => `${naming.value.trim()}:${position}`);
  const weight = usedAs("weight")[0]?.position ?? "";
  reading.amend({ weight, source_attributes: attributes("source"), target_attributes: attributes("target") });
}
