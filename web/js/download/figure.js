// A card as a figure for a report: light, of one width on any screen, with its title and a caption.

import { copyChart } from "../charts/frame.js";
import { h } from "../lib/dom.js";
import { toVector } from "./vector.js";

/** Pixels of a PNG for each one on screen: about 300 to the inch across a page. */
const PNG_SCALE = 3;

/**
 * Lays a copy of the card out off screen, and traces that.
 * @param {HTMLElement} card
 * @param {string} caption
 */
function trace(card, caption) {
  const copy = /** @type {HTMLElement} */ (card.cloneNode(true));
  copy.append(h("p", { class: "caption" }, caption));
  const stage = h("div", { class: "stage", inert: true }, copy);
  document.body.append(stage);
  try {
    const [charts, copies] = [card, copy].map((root) => [...root.querySelectorAll(".chart")]);
    copies.forEach((box, index) => box.replaceChildren(copyChart(charts[index], box.clientWidth, box.clientHeight)));
    return toVector(copy, card.querySelector("h2")?.textContent ?? "");
  } finally {
    stage.remove();
  }
}

/** @typedef {(card: HTMLElement, caption: string) => Promise<Blob>} FigureFile */

/** @type {FigureFile} */
export const svgFile = async (card, caption) => new Blob([trace(card, caption).markup], { type: "image/svg+xml" });

/** @type {FigureFile} */
export async function pngFile(card, caption) {
  const { width, height, markup } = trace(card, caption);
  const image = h("img", { src: `data:image/svg+xml,${encodeURIComponent(markup)}` });
  await image.decode();
  // A canvas has a largest height, which a long list could pass.
  const scale = Math.min(PNG_SCALE, 16_000 / height);
  const canvas = new OffscreenCanvas(width * scale, height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
