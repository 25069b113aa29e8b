// The form of job parameters. It shows those that apply, and writes to the URL: as they change if the
// ranking can keep up, and otherwise on request.

import { h } from "../../lib/dom.js";
import { debounced } from "../../lib/latest.js";
import { button, form, submitButton } from "../../parts/controls.js";
import { isLive } from "../measures.js";
import { changeParams, givenIn, withMeasure } from "../params.js";
import { control } from "./control.js";

/** @import { Fault } from "../../api/types.js" */
/** @import { Query } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */
/** @import { Parameter } from "../params.js" */

/** The sections that start folded. */
const FOLDED = { knowledge: "What you know", advanced: "More settings" };

/**
 * The card beside the results. At a phone's width it starts folded, so that they come first.
 * @param {string} title
 * @param {HTMLElement} content
 */
export function sidebar(title, content) {
  const open = matchMedia("(min-width: 56rem)").matches;
  return h("details", { class: "card sidebar", open }, h("summary", {}, title), content);
}

/**
 * @param {Workspace} workspace
 * @param {Parameter[]} parameters
 * @param {object} [view]
 * @param {(values: Query) => Query} [view.fixed] The values that the view sets itself, whose controls are hidden.
 * @param {Query} [view.standing] What an empty control means, where that is not the service's default.
 * @param {string} [view.action] The label of the button that starts slow work.
 */
export function settings(workspace, parameters, { fixed = () => ({}), standing = {}, action = "Rank" } = {}) {
  const { signal } = workspace;
  /** @type {Query} */
  let applied = {};
  /** @type {Query} Edits that are not in the URL yet. */
  let draft = {};
  /** @type {Fault | undefined} */
  let fault;

  const values = () => withMeasure({ ...applied, ...draft, ...fixed({ ...applied, ...draft }) });
  const live = () => isLive(workspace.graph, values().measure);

  /** @param {string} [gesture] */
  function apply(gesture) {
    const changes = draft;
    draft = {};
    changeParams(changes, gesture);
  }
  const applyEdits = () => live() && Object.keys(draft).length > 0 && apply(`edit ${Object.keys(draft)}`);
  const applySoon = {
    chosen: apply,
    slid: debounced(applyEdits, 60, signal),
    typed: debounced(applyEdits, 500, signal),
  };

  const controls = parameters.map((parameter) => {
    /** @type {import("./control.js").OnEdit} */
    const onEdit = (value, how) => {
      draft[parameter.name] = value;
      fault = undefined;
      show();
      if (live()) applySoon[how]();
    };
    return control(parameter, workspace, onEdit, standing[parameter.name]);
  });

  const unfolded = controls.filter(({ control }) => !(control.section in FOLDED)).map(({ element }) => element);
  const groups = Object.entries(FOLDED).map(([section, title]) => {
    const members = controls.filter(({ control }) => control.section === section);
    const fields = members.map(({ element }) => element);
    return { section, members, element: h("details", {}, h("summary", {}, title), fields) };
  });
  const start = submitButton(action);
  const reset = () => {
    draft = Object.fromEntries(parameters.map(({ name }) => [name, ""]));
    apply();
  };
  const resetButton = button("Reset", reset);
  const actions = h("div", { class: "actions" }, start, resetButton);
  const waiting = h("p", { class: "help", role: "status" });

  function show() {
    const given = givenIn(values(), workspace, parameters);
    const hidden = fixed(values());
    for (const { name, element, show } of controls) {
      show(values(), given, fault);
      element.hidden ||= name in hidden;
    }
    for (const { members, element } of groups) {
      element.hidden = members.every((member) => member.element.hidden);
      if (element.querySelector("[aria-invalid]")) element.open = true;
    }
    start.hidden = live();
    waiting.textContent = !live() && Object.keys(draft).length > 0 ? "This may take a while, so it waits for you." : "";
    resetButton.hidden = !parameters.some(({ name }) => applied[name] || draft[name]);
  }

  const folded = groups.map(({ element }) => element);
  return {
    element: sidebar("Settings", form({}, apply, unfolded, folded, actions, waiting)),
    /** @param {Fault} [refusal] */
    showFault(refusal) {
      fault = refusal;
      show();
    },
    /** @param {Query} query */
    update(query) {
      const changed = parameters.filter(({ name }) => query[name] !== applied[name]);
      if (changed.length > 0) {
        draft = {};
        fault = undefined;
      }
      // What shapes the ranking must not do so unseen.
      if (changed.some(({ name, control }) => control.section === "knowledge" && query[name])) folded[0].open = true;
      applied = query;
      show();
    },
  };
}
