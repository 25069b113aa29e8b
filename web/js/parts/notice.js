// Errors with their fixes, and progress with a way to stop.

import { faultOf } from "../api/client.js";
import { h } from "../lib/dom.js";
import { button, icon } from "./controls.js";
import { askForKey, isReadKey } from "./key.js";

/** @import { Child } from "../lib/dom.js" */

/** @type {Record<string, string>} */
const TITLES = {
  ambiguous_input: "This file can be read in more than one way",
  canceled: "Canceled",
  conflict: "The graph has changed",
  diverges: "With this alpha the scores have no limit",
  forbidden: "Not allowed",
  insufficient_memory: "Not enough memory",
  invalid_graph: "This file could not be read",
  invalid_parameter: "A setting needs a change",
  not_found: "Not found",
  queue_full: "The service is busy",
  timeout: "This takes too long",
  too_large: "This file is too large",
  unauthorized: "This service needs a key",
  unreachable: "No connection",
};

/** @type {Record<string, string>} */
const RETRY_LABELS = { canceled: "Run again", unauthorized: "Enter the key" };

/** Faults that the same request would only meet again. */
const LASTING = ["ambiguous_input", "diverges", "invalid_graph", "invalid_parameter", "too_large"];

/**
 * @param {"error" | "warning" | "info"} tone
 * @param {Child[]} content
 */
export const notice = (tone, ...content) =>
  h(
    "div",
    { class: `notice ${tone}`, role: tone === "error" && "alert" },
    icon(tone === "info" ? "info" : "alert"),
    h("div", {}, ...content),
  );

/**
 * @param {unknown} error
 * @param {() => unknown} retry
 * @param {Child} [fixes]
 */
export function problemNotice(error, retry, fixes) {
  const fault = faultOf(error);
  if (!fault) console.error(error);
  const code = fault?.code ?? "";
  if (code === "forbidden" && isReadKey()) {
    const otherKey = button("Use another key", async () => (await askForKey()) && retry());
    return notice(
      "info",
      h("strong", {}, "This key may only read"),
      h("p", {}, "It shows what is stored. Computing or changing anything takes the key that may write."),
      h("div", { class: "actions" }, fixes, otherKey),
    );
  }
  const again = button(RETRY_LABELS[code] ?? "Try again", () => retry());
  return notice(
    code === "canceled" ? "info" : "error",
    h("strong", {}, TITLES[code] ?? "Something went wrong"),
    h("p", {}, fault?.detail ?? String(error)),
    h("div", { class: "actions" }, fixes, !LASTING.includes(code) && again),
  );
}

/** @param {() => unknown} onCancel */
export function progressBar(onCancel) {
  const label = h("strong", { role: "status" });
  const amount = h("span", { class: "muted" });
  const bar = h("progress", { "aria-label": "Progress" });
  return {
    element: h("div", { class: "progress" }, h("p", {}, label, amount), bar, button("Cancel", onCancel)),
    /**
     * @param {string} text
     * @param {number} [fraction] Left out while it is unknown.
     */
    set(text, fraction) {
      if (label.textContent !== text) label.textContent = text;
      amount.textContent = fraction ? `${Math.floor(fraction * 100)}%` : "";
      if (fraction) bar.value = fraction;
      else bar.removeAttribute("value");
    },
  };
}
