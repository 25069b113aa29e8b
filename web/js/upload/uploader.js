// Sends a file, and shows its progress, or why it was refused and how to mend that.

import { endpoint, faultOf, sendFile } from "../api/client.js";
import { fill, h } from "../lib/dom.js";
import { latest } from "../lib/latest.js";
import { button } from "../parts/controls.js";
import { problemNotice, progressBar } from "../parts/notice.js";
import { readingForm } from "./reading.js";

/** @import { Fault, Graph, Options } from "../api/types.js" */
/** @typedef {{file: File, options: Options, id?: string}} Upload */

/**
 * The service keeps no file, so reading one another way means sending it again. By graph id.
 * @type {Map<string, Upload>}
 */
export const uploads = new Map();

/** @type {Record<string, string>} */
const CHOICES = { day_first: "Day first", month_first: "Month first" };

/** @param {Options} options */
const describe = (options) =>
  Object.entries(options)
    .map(([name, value]) => CHOICES[String(value)] ?? `${name.replace("_", " ")}: ${value}`)
    .join(", ");

/**
 * @param {Fault | undefined} fault
 * @param {(more: Options) => void} resend
 */
function fixes(fault, resend) {
  if (fault?.choices) {
    return fault.choices.map(({ options, preview }) =>
      button([h("strong", {}, describe(options)), h("span", {}, preview)], () => resend(options), {
        class: "button choice",
      }),
    );
  }
  const skip = () => resend({ on_error: "skip" });
  return fault?.line !== undefined && button("Skip bad rows", skip, { class: "button primary" });
}

/**
 * @param {(graph: Graph) => unknown} onStored
 * @param {{withForm: boolean}} setup Whether a refusal brings its own form of reading options.
 */
export function uploader(onStored, { withForm }) {
  const element = h("div", { class: "uploader" });
  const next = latest();

  /** @param {Upload} upload */
  async function start(upload) {
    const { file, options, id } = upload;
    const signal = next();
    const progress = progressBar(() => {
      next();
      fill(element);
    });
    /** @param {number} sent */
    const report = (sent) =>
      sent < 1 ? progress.set(`Uploading ${file.name}`, sent) : progress.set(`Reading ${file.name}`);
    report(0);
    fill(element, h("div", { class: "card" }, progress.element));
    element.scrollIntoView({ block: "nearest" });
    try {
      const url = endpoint(id ? ["graphs", id] : ["graphs"], { name: file.name, ...options });
      const graph = await sendFile(id ? "PUT" : "POST", url, file, signal, report);
      uploads.set(graph.id, upload);
      fill(element);
      await onStored(graph);
    } catch (error) {
      if (!signal.aborted) refuse(upload, error);
    }
  }

  /**
   * @param {Upload} upload
   * @param {unknown} error
   */
  function refuse(upload, error) {
    const fault = faultOf(error);
    /** @param {Options} options */
    const resend = (options) => start({ ...upload, options });
    const mendable = ["ambiguous_input", "invalid_graph", "invalid_parameter"].includes(fault?.code ?? "");
    const offered = fixes(fault, (more) => resend({ ...upload.options, ...more }));
    const manual = h(
      "details",
      { class: "card", open: !offered },
      h("summary", {}, `Say how to read ${upload.file.name}`),
      readingForm(upload.options, undefined, resend),
    );
    fill(
      element,
      problemNotice(error, () => start(upload), offered),
      withForm && mendable && manual,
    );
    element.firstElementChild?.scrollIntoView({ block: "nearest" });
  }

  return { element, start };
}

/**
 * Opens the browser's file picker.
 * @param {(file: File) => unknown} onChosen
 */
export function chooseFile(onChosen) {
  const input = h("input", { type: "file" });
  input.onchange = () => input.files?.[0] && onChosen(input.files[0]);
  input.click();
}
