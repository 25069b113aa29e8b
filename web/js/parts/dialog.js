// Modal dialogs.

import { h } from "../lib/dom.js";
import { button, form } from "./controls.js";

/** @import { Child } from "../lib/dom.js" */

/**
 * Resolves to true if the dialog was accepted, and to false if it was dismissed.
 * @param {{title: string, body: Child, accept?: HTMLElement, dismiss?: string}} content
 * @returns {Promise<boolean>}
 */
export function showDialog({ title, body, accept, dismiss = "Cancel" }) {
  const actions = h(
    "div",
    { class: "actions" },
    button(dismiss, () => dialog.close()),
    accept,
  );
  const content = form({}, () => dialog.close("accepted"), h("h2", {}, title), body, actions);
  const dialog = h("dialog", { "aria-label": title }, content);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "accepted");
    });
  });
}

/**
 * @param {string} title
 * @param {string} consequence
 */
export const confirmDelete = (title, consequence) =>
  showDialog({ title, body: h("p", {}, consequence), accept: h("button", { class: "button danger" }, "Delete") });
