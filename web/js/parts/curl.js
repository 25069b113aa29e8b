// "Copy as curl": the shell commands that fetch what is on screen.

import { endpoint } from "../api/client.js";
import { h } from "../lib/dom.js";
import { button, icon } from "./controls.js";
import { showDialog } from "./dialog.js";
import { currentKey } from "./key.js";

/** @import { Job } from "../api/types.js" */

/** @param {string} text */
export const quote = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

/**
 * The key itself is never copied.
 * @param {URL} url
 * @param {string[]} flags
 */
export function curl(url, ...flags) {
  const key = currentKey() ? ['-H "Authorization: Bearer $WALKRANK_API_KEY"'] : [];
  return ["curl -sS", ...key, ...flags, quote(url.href)].join(" ");
}

/**
 * Runs the jobs again and reads `url` with the new ids, since the dashboard deletes jobs that it has done with.
 * @param {Job[]} jobs
 * @param {URL} url
 */
export function curlAfter(jobs, url) {
  let read = curl(url);
  const submissions = jobs.map(({ id, graph, params }, index) => {
    const name = jobs.length > 1 ? `job${index + 1}` : "job";
    read = read.replace(id, () => `'"$${name}"'`);
    const body = quote(JSON.stringify({ ...params, tag: undefined }));
    return `${name}=$(${curl(endpoint(["graphs", graph, "jobs"], { wait: 300 }))} \\\n  -d ${body} | jq -r .id)`;
  });
  return [...submissions, read.replace(/''$/, "")].join("\n");
}

/** @param {() => string} command */
export function curlButton(command) {
  async function copy() {
    const text = command();
    const status = h("p", { role: "status" }, "Select the text to copy it.");
    const body = [status, h("pre", { tabindex: 0 }, text)];
    showDialog({ title: "Copy as curl", body, dismiss: "Close" });
    // A page that is not served securely has no clipboard, and the advice above stands.
    await navigator.clipboard?.writeText(text).then(
      () => (status.textContent = "Copied to the clipboard."),
      () => {},
    );
  }
  const label = "Copy as curl";
  return button([icon("terminal"), h("span", { class: "wide-only" }, "curl")], copy, {
    class: "button quiet curl",
    "aria-label": label,
    title: label,
  });
}
