// The form that chooses what to compare: several measures, or one at several values of alpha.

import { h } from "../../lib/dom.js";
import { change } from "../../lib/route.js";
import { field, form, submitButton, textInput } from "../../parts/controls.js";
import { MEASURES, isAffordable, measureName } from "../measures.js";
import { sidebar } from "../settings/form.js";
import { MOST_ALPHAS, alphasIn } from "./alphas.js";

/** @import { Graph } from "../../api/types.js" */

const KINDS = { "": "Measures", alpha: "Values of alpha" };

/** @param {Graph} graph */
export function picker(graph) {
  const kinds = Object.entries(KINDS).map(([value, label]) => {
    const radio = h("input", { type: "radio", name: "compare", value, onchange: () => change({ compare: value }) });
    return { radio, element: h("label", { class: "check" }, radio, label) };
  });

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
  const checkBoxes = () => boxes[0].setCustomValidity(checked().length < 2 ? "Choose at least two measures." : "");
  const measureForm = form(
    { oninput: checkBoxes },
    () => change({ measures: checked().join() }),
    h("div", { role: "group", "aria-label": "Measures to compare" }, labels),
    h(
      "p",
      { class: "help" },
      "The measure of the Ranking tab keeps its settings. The others take the same edges, and their defaults.",
    ),
    h("div", { class: "actions" }, submitButton("Compare")),
  );

  const advice = `Give 2 to ${MOST_ALPHAS} numbers above 0 and up to 1, with commas between them.`;
  const alphas = textInput({
    class: "list",
    required: true,
    oninput: () => alphas.setCustomValidity(alphasIn(alphas.value) ? "" : advice),
  });
  const help =
    "Alpha is the weight of each step. Near 0, only short chains count. The other settings are those of the Ranking tab.";
  const alphaForm = form(
    {},
    () => change({ alphas: alphasIn(alphas.value)?.join() ?? "" }),
    field("Values", alphas, { help }),
    h("div", { class: "actions" }, submitButton("Compare")),
  );

  const choice = h(
    "div",
    { role: "radiogroup", "aria-label": "What to compare" },
    kinds.map(({ element }) => element),
  );
  let shown = "";
  return {
    element: sidebar("Compare", h("div", {}, choice, measureForm, alphaForm)),
    /** @type {(byAlpha: boolean, measures: string[], values: number[]) => void} */
    show(byAlpha, measures, values) {
      kinds[Number(byAlpha)].radio.checked = true;
      [measureForm.hidden, alphaForm.hidden] = [byAlpha, !byAlpha];
      if (shown === (shown = JSON.stringify([measures, values]))) return;
      for (const box of boxes) box.checked = measures.includes(box.value);
      checkBoxes();
      alphas.value = values.join(", ");
      alphas.setCustomValidity("");
    },
  };
}
