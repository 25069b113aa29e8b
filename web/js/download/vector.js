// Copies laid-out elements into one SVG that needs no style sheet, so that any program can show it.
//
// Bars, heat maps and legends are HTML. The browser has already placed them, so each box becomes a rectangle and
// each line of text a text element at the same place. A chart is SVG already, and only gets its styles written out.

import { h, svg } from "../lib/dom.js";

const PAINT = ["fill-opacity", "stroke-opacity", "stroke-width", "stroke-linecap", "stroke-linejoin", "opacity"];
const TYPE = ["font-size", "font-weight", "text-anchor"];

const probe = h("canvas", { width: 1, height: 1 }).getContext("2d", { willReadFrequently: true });

/**
 * Any CSS colour as #rrggbb over white, since word processors know no oklab().
 * @param {string} colour
 */
function hex(colour) {
  if (!probe || colour === "none" || colour === "rgba(0, 0, 0, 0)") return "none";
  for (const layer of ["#fff", colour]) {
    probe.fillStyle = layer;
    probe.fillRect(0, 0, 1, 1);
  }
  const channels = [...probe.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

/**
 * XML has no way to hold most control characters.
 * @param {string} text
 */
const printable = (text) => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");

/**
 * @param {Element} shape Part of a chart.
 * @returns {SVGElement[]}
 */
function copyShape(shape) {
  const style = getComputedStyle(shape);
  if (shape.localName === "title" || style.display === "none") return [];
  const isText = shape.localName === "text";
  const geometry = [...shape.attributes].filter(({ name }) =>
    /^([cr]?[xy]\d?|[rd]|width|height|transform)$/.test(name),
  );
  const styles = (isText ? TYPE : PAINT).map((name) => [
    name,
    style.getPropertyValue(name).replace(/calc\(|px|\)/g, ""),
  ]);
  const attributes = Object.fromEntries([...geometry.map(({ name, value }) => [name, value]), ...styles]);
  const [fill, stroke] = [hex(style.fill), hex(style.stroke)];
  if (!isText) {
    const tag = /** @type {"g"} */ (shape.localName);
    return [svg(tag, { ...attributes, fill, stroke }, [...shape.children].flatMap(copyShape))];
  }
  // Few programs know paint-order, so a label's halo is a text of its own.
  const text = printable(shape.textContent ?? "");
  const halo = { ...attributes, fill: stroke, stroke, "stroke-width": 3, "stroke-linejoin": "round" };
  const label = svg("text", { ...attributes, fill, stroke: "none" }, text);
  return stroke === "none" ? [label] : [svg("text", halo, text), label];
}

/**
 * The lines of a text as they are laid out, cut off at `limit`.
 * @param {Text} node
 * @param {number} limit
 */
function linesOf(node, limit) {
  /** @type {{text: string, left: number, right: number, baseline: number}[]} */
  const lines = [];
  const range = new Range();
  for (const { segment, index } of new Intl.Segmenter().segment(node.data)) {
    range.setStart(node, index);
    range.setEnd(node, index + segment.length);
    const { left, right, top, height, width } = range.getBoundingClientRect();
    const [line, baseline] = [lines.at(-1), top + 0.8 * height];
    if (width === 0) continue;
    if (line && right > limit + 1) {
      line.text = `${[...line.text].slice(0, -1).join("")}…`;
      break;
    }
    if (line && baseline - line.baseline < height / 2) {
      [line.text, line.left, line.right] = [
        line.text + segment,
        Math.min(left, line.left),
        Math.max(right, line.right),
      ];
    } else if (segment.trim()) lines.push({ text: segment, left, right, baseline });
  }
  return lines;
}

/**
 * Text stays fixed at the side that it is aligned to, since the reader's font may be wider.
 * @param {Text} node
 * @param {CSSStyleDeclaration} style
 * @param {number} limit
 */
const copyText = (node, style, limit) =>
  linesOf(node, limit).map(({ text, left, right, baseline }) => {
    const anchor = { right: "end", center: "middle" }[style.textAlign] ?? "start";
    const x = { end: right, middle: (left + right) / 2 }[anchor] ?? left;
    const type = { "font-size": parseFloat(style.fontSize), "font-weight": style.fontWeight, "text-anchor": anchor };
    return svg("text", { x, y: baseline, fill: hex(style.color), ...type }, printable(text));
  });

/**
 * An element's background and the rule above it, and the swatch that a key has before its text.
 * @param {Element} element
 * @param {CSSStyleDeclaration} style
 */
function copyBox(element, style) {
  const { x, y, width, height } = element.getBoundingClientRect();
  /** @type {(look: CSSStyleDeclaration, box: {x: number, y: number, width: number, height: number}) => SVGElement} */
  const rectangle = (look, box) =>
    svg("rect", {
      ...box,
      rx: Math.min(parseFloat(look.borderRadius), box.height / 2),
      fill: hex(look.backgroundColor),
    });
  const shapes = [rectangle(style, { x, y, width, height })];
  const swatch = getComputedStyle(element, "::before");
  if (swatch.content !== "none") {
    const size = { width: parseFloat(swatch.width), height: parseFloat(swatch.height) };
    const left = x + parseFloat(style.paddingLeft);
    shapes.push(rectangle(swatch, { x: left, y: y + (height - size.height) / 2, ...size }));
  }
  if (parseFloat(style.borderTopWidth) > 0) {
    shapes.push(svg("rect", { x, y, width, height: 1, fill: hex(style.borderTopColor) }));
  }
  return shapes.filter((shape) => shape.getAttribute("fill") !== "none");
}

/**
 * @param {Element} element
 * @param {number} limit Where an ancestor cuts text off.
 * @returns {SVGElement[]}
 */
function copy(element, limit) {
  const [style, { x, y, right }] = [getComputedStyle(element), element.getBoundingClientRect()];
  if (style.display === "none" || element.matches(".unseen, .icon")) return [];
  if (element instanceof SVGElement) {
    return [svg("g", { transform: `translate(${x} ${y})` }, [...element.children].flatMap(copyShape))];
  }
  const edge = style.textOverflow === "ellipsis" ? Math.min(limit, right - parseFloat(style.paddingRight)) : limit;
  const content = [...element.childNodes].flatMap((child) => {
    if (child instanceof Text) return copyText(child, style, edge);
    return child instanceof Element ? copy(child, edge) : [];
  });
  return [...copyBox(element, style), ...content];
}

/**
 * @param {HTMLElement} element It must be in the document.
 * @param {string} title
 */
export function toVector(element, title) {
  const { x, y, ...box } = element.getBoundingClientRect().toJSON();
  const [width, height] = [box.width, box.height].map(Math.ceil);
  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": getComputedStyle(element).fontFamily },
    svg("title", {}, printable(title)),
    svg("rect", { width, height, fill: "#ffffff" }),
    svg("g", { transform: `translate(${-x} ${-y})` }, copy(element, Infinity)),
  );
  return { width, height, markup: new XMLSerializer().serializeToString(picture) };
}
