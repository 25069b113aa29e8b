// Sends a file, and shows its progress, or why it was refused and how to mend that.

import { endpoint, faultOf, sendFile } from "../api/client.js";
import { fill, h } from "../lib/dom.js";
import { latest } from "../lib/latest.js";
import { button } from "../parts/controls.js";
import { fixButtons, withFix } from "../parts/fixes.js";
import { problemNotice, progressBar } from "../parts/notice.js";
import { readingForm } from "./reading.js";

/** @import { Graph, Options } from "../api/types.js" */
/** @typedef {{file: File, options: Options}} Source A file, and how to read it. */
/** @typedef {Source & {id?: string, nodeTables?: Source[]}} Upload */

/**
 * The service keeps no file, so reading one another way means sending it again. By graph id, with the version
 * that these files make.
 * @type {Map<string, Upload & {version: number}>}
 */
export const uploads = new Map();

/**
 * @param {(graph: Graph, upload: Upload) => unknown} onStored
 * @param {string} [giveUp] The label of a button that dismisses a refusal.
 */
export function uploader(onStored, giveUp) {
  const element = h("div", { class: "uploader" });
  const next = latest();

  /** @param {Upload} upload */
  async function start(upload) {
    const { file, options, id, nodeTables = [] } = upload;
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
      let graph = await sendFile(id ? "PUT" : "POST", url, file, signal, report);
      for (const { file, options } of nodeTables) {
        graph = await sendFile("PUT", endpoint(["graphs", graph.id, "nodes"], options), file, signal, report);
      }
      uploads.set(graph.id, { ...upload, version: graph.version });
      fill(element);
      await onStored(graph, upload);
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
    const offered = fixButtons(fault?.fixes, (set) => resend(withFix(upload.options, set)));
    // The readings of an ambiguous file are equally likely.
    if (fault?.code !== "ambiguous_input") offered[0]?.classList.add("primary");
    const dismiss = giveUp && button(giveUp, () => fill(element));
    const manual = h(
      "details",
      { class: "card", open: offered.length === 0 },
      h("summary", {}, `Say how to read ${upload.file.name}`),
      readingForm(upload.options, { columns: fault?.columns }, resend),
    );
    fill(
      element,
      problemNotice(error, () => start(upload), [...offered, dismiss]),
      mendable && manual,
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
