// Offers what a card shows as files.

import { send } from "../api/client.js";
import { fill, h } from "../lib/dom.js";
import { button } from "../parts/controls.js";
import { showDialog } from "../parts/dialog.js";
import { problemNotice } from "../parts/notice.js";
import { pngFile, svgFile } from "./figure.js";
import { csvFile, save } from "./files.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Attributes } from "../lib/dom.js" */
/** @import { Cell } from "./files.js" */

/**
 * @typedef {object} Downloads
 * @property {string} name Of the files, without an extension.
 * @property {URL | (() => Cell[][] | Promise<Cell[][]>)} csv The service's own CSV, or else rows with the header first.
 * @property {string} [caption] If the card is a chart: what stands below it as a figure.
 */

/**
 * A link cannot carry the key, so the service's CSV is fetched and then saved.
 * @param {Downloads["csv"]} csv
 */
export const tableFile = async (csv) => (csv instanceof URL ? (await send(csv)).blob() : csvFile(await csv()));

/**
 * A button that makes a file and saves it, or says in `trouble` why it could not.
 * @param {{label: Child, name: string, make: () => Promise<Blob>, trouble: HTMLElement}} file
 * @param {Attributes} attributes
 */
export function saveButton({ label, name, make, trouble }, attributes) {
  async function download() {
    if (element.ariaDisabled) return;
    element.ariaDisabled = "true";
    fill(trouble);
    try {
      save(await make(), name);
      element.closest("dialog")?.close();
    } catch (error) {
      fill(trouble, problemNotice(error, download));
    }
    element.ariaDisabled = null;
  }
  const element = button(label, download, attributes);
  return element;
}

/**
 * @param {HTMLElement} card
 * @param {Downloads} downloads
 */
export function offerDownloads(card, { name, csv, caption }) {
  const trouble = h("div", { class: "uploader" });
  /** @type {(extension: string, title: string, make: () => Promise<Blob>) => HTMLElement} */
  const choice = (extension, title, make) => {
    const label = [h("strong", {}, title), h("span", {}, `${name}.${extension}`)];
    return saveButton({ label, name: `${name}.${extension}`, make, trouble }, { class: "button choice" });
  };
  const figures = caption !== undefined && [
    choice("png", "Picture as PNG", () => pngFile(card, caption)),
    choice("svg", "Picture as SVG", () => svgFile(card, caption)),
  ];
  const choices = h(
    "div",
    { class: "stack" },
    figures,
    choice("csv", "Table as CSV", () => tableFile(csv)),
  );
  showDialog({ title: "Download", body: [choices, trouble], dismiss: "Close" });
}
