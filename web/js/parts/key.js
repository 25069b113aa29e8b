// The API key, asked for when the service wants one and kept until the browser tab closes.

import { h } from "../lib/dom.js";
import { field, submitButton } from "./controls.js";
import { showDialog } from "./dialog.js";

export const currentKey = () => sessionStorage.getItem("key") ?? "";

/** Whether the service has refused this key a write. */
export const isReadKey = () => currentKey() !== "" && sessionStorage.getItem("read key") === currentKey();

export const noteReadKey = () => sessionStorage.setItem("read key", currentKey());

/**
 * Requests that are refused together share one prompt.
 * @type {Promise<boolean> | undefined}
 */
let prompt;

/**
 * Resolves to whether a key was entered.
 * @param {{refused?: boolean}} [reason]
 */
export function askForKey({ refused = false } = {}) {
  prompt ??= showPrompt(refused).finally(() => (prompt = undefined));
  return prompt;
}

/** @param {boolean} refused */
async function showPrompt(refused) {
  // A header cannot carry other characters.
  const input = h("input", { type: "password", required: true, pattern: "[ -~]+", autocomplete: "off" });
  const entered = await showDialog({
    title: "This service needs a key",
    body: [
      refused && h("p", { class: "wrong", role: "alert" }, "That key was not accepted."),
      field("API key", input, { help: "Whoever runs the service has it. It is kept until you close this tab." }),
    ],
    accept: submitButton("Continue"),
  });
  if (entered) sessionStorage.setItem("key", input.value.trim());
  return entered;
}
