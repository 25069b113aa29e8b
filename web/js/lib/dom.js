// Builds elements. A string always becomes a text node, so no label can turn into markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | (Leaf | Leaf[])[]} Child */

/**
 * Attributes by name. `onclick` and the like take listeners, and `vars` takes CSS custom properties.
 * @typedef {Record<string, string | number | boolean | null | undefined | Record<string, string | number> | ((event: any) => unknown)>} Attributes
 */

/**
 * Replaces an element's children, leaving out those that are false, null or undefined.
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(2)) {
    if (child || child === 0) fragment.append(typeof child === "number" ? String(child) : child);
  }
  element.replaceChildren(fragment);
  return element;
}

/**
 * Like `fill`, but the focus passes to the new element that has the same `data-focus` as the old.
 * @param {Element} element
 * @param {Child[]} children
 * @returns {boolean} Whether the focus was lost, for want of such an element.
 */
export function refill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  fill(element, ...children);
  const mark = focused?.getAttribute("data-focus");
  const heir = mark && element.querySelector(`[data-focus="${CSS.escape(mark)}"]`);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
  return Boolean(focused) && !element.contains(document.activeElement);
}

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === null || value === undefined) continue;
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (typeof value !== "object") element.setAttribute(name, value === true ? "" : String(value));
    else for (const [key, setting] of Object.entries(value)) element.style.setProperty(`--${key}`, `${setting}`);
  }
  return fill(element, ...children);
}

/**
 * An HTML element.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export const h = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

/**
 * An SVG element.
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
