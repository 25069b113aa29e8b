// A card whose body is loaded from the service.

import { offerDownloads } from "../download/dialog.js";
import { fill, h, refill } from "../lib/dom.js";
import { latest } from "../lib/latest.js";
import { iconButton } from "./controls.js";
import { curlButton } from "./curl.js";
import { problemNotice } from "./notice.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Downloads } from "../download/dialog.js" */
/** @typedef {{body: Child, title?: string, hint?: Child, curl?: string, downloads?: Downloads}} Content */

export class Panel {
  #title = h("h2", { tabindex: -1 });
  #hint = h("p", { class: "hint" });
  #body = h("div", { class: "body" });
  #curl = "";
  #curlButton = curlButton(() => this.#curl);
  /** @type {Downloads | undefined} */
  #downloads;
  #downloadButton = iconButton(
    "download",
    "Download",
    () => this.#downloads && offerDownloads(this.element, this.#downloads),
  );
  #shown = "";
  #next;

  /**
   * @param {string} name Its class, and its title until the content brings one.
   * @param {AbortSignal} signal
   * @param {Child} [tools]
   */
  constructor(name, signal, tools) {
    this.#next = latest(signal);
    this.#title.textContent = name;
    this.#curlButton.hidden = this.#downloadButton.hidden = true;
    const head = h(
      "header",
      {},
      h("div", {}, this.#title, this.#hint),
      h("div", { class: "tools" }, tools, this.#downloadButton, this.#curlButton),
    );
    const style = `card ${name.toLowerCase().replaceAll(" ", "-")}`;
    this.element = h("section", { class: style, "aria-label": name, "aria-busy": "true" }, head, this.#body);
  }

  /** Takes the focus from a control that has gone. */
  focus() {
    this.#title.focus({ preventScroll: true });
  }

  /** Dims what is shown and drops what is on its way. */
  hold() {
    this.#shown = "";
    this.element.setAttribute("aria-busy", "true");
    return this.#next();
  }

  /**
   * Shows what `load` resolves to, unless that is shown already or something newer is asked for meanwhile.
   * @param {unknown[]} inputs All that the content depends on.
   * @param {(signal: AbortSignal) => Promise<Content> | Content} load
   */
  async show(inputs, load) {
    const key = JSON.stringify(inputs);
    if (key === this.#shown) return;
    const signal = this.hold();
    this.#shown = key;
    /** @type {Content} */
    let content;
    try {
      content = await load(signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#shown = "";
      content = { body: problemNotice(error, () => this.show(inputs, load)) };
    }
    if (signal.aborted) return;
    if (content.title) this.#title.textContent = content.title;
    fill(this.#hint, content.hint);
    if (refill(this.#body, content.body)) this.focus();
    this.#downloads = content.downloads;
    this.#downloadButton.hidden = !content.downloads;
    this.#curl = content.curl ?? "";
    this.#curlButton.hidden = !content.curl;
    this.element.removeAttribute("aria-busy");
  }
}

/** @param {Child[]} content */
export const nothing = (...content) => h("p", { class: "nothing" }, ...content);

/**
 * A hint about what can be clicked or dragged, which paper leaves out.
 * @param {string} text
 */
export const onScreen = (text) => h("span", { class: "screen-only" }, text);
