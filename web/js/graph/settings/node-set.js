// A control for a set of nodes: labels or groups as chips, and a box that suggests more.

import { call, endpoint } from "../../api/client.js";
import { fill, h, refill } from "../../lib/dom.js";
import { debounced, latest } from "../../lib/latest.js";
import { icon, textInput } from "../../parts/controls.js";
import { nodeSet } from "../params.js";

/** @import { Row } from "../../api/types.js" */
/** @import { Workspace } from "../page.js" */

/** @typedef {{label: string, value: string, attribute?: string}} Member A node, or all those with an attribute's value. */

const SUGGESTED_NODES = 20;

/** @type {(attribute: string, value: string) => Member} */
const group = (attribute, value) => ({ label: `${attribute}: ${value}`, attribute, value });

/** @type {(node: string) => Member} */
const single = (node) => ({ label: node, value: node });

/**
 * @param {string} text A node set as the URL holds it.
 * @returns {Member[]}
 */
export function membersOf(text) {
  const set = text ? nodeSet(text) : [];
  if (Array.isArray(set)) return set.map(String).map(single);
  return Object.entries(set).flatMap(([name, values]) => [values].flat().map((value) => group(name, String(value))));
}

/** @param {Member[]} members All nodes, or all groups. */
function textOf(members) {
  if (members.length === 0) return "";
  /** @param {string} [name] */
  const values = (name) => [
    ...new Set(members.filter(({ attribute }) => attribute === name).map(({ value }) => value)),
  ];
  if (members[0].attribute === undefined) return JSON.stringify(values());
  return JSON.stringify(Object.fromEntries(members.map(({ attribute }) => [attribute, values(attribute)])));
}

/**
 * The groups of these rows, and then their nodes.
 * @param {Row[]} rows
 * @param {string} typed
 */
function suggestionsIn(rows, typed) {
  const groups = rows.flatMap(({ attributes = {} }) =>
    Object.entries(attributes).map(([name, value]) => group(name, value)),
  );
  const matching = groups.filter(({ label }) => label.toLowerCase().includes(typed.toLowerCase()));
  const all = [...matching, ...rows.slice(0, SUGGESTED_NODES).map(({ node }) => single(node))];
  return [...new Map(all.map((member) => [member.label, member])).values()];
}

/**
 * @param {string} name
 * @param {Workspace} workspace
 * @param {(value: string) => void} onEdit
 */
export function nodeSetInput(name, workspace, onEdit) {
  const list = h("datalist", { id: `${name}-suggestions` });
  const chips = h("ul", { class: "chips" });
  const complaint = h("p", { class: "help wrong", role: "alert" });
  const nextLookup = latest(workspace.signal);
  /** @type {Member[]} */
  let members = [];
  /** @type {Member[]} */
  let suggestions = [];
  let shown = "";

  async function suggest() {
    const [{ job }, typed] = [workspace, input.value.trim()];
    const url = job && endpoint(["jobs", job.id, "ranking"], { k: 100, search: typed.split(": ").at(-1) });
    // Without suggestions a label can still be typed.
    const reply = url && (await call(url, { signal: nextLookup() }).catch(() => undefined));
    if (!reply) return;
    suggestions = suggestionsIn(reply.ranking, typed);
    const offered = suggestions.filter(({ label }) => !members.some((member) => member.label === label));
    fill(
      list,
      offered.map(({ label }) => h("option", { value: label })),
    );
  }

  /** @param {string} text */
  function parse(text) {
    const known = suggestions.find(({ label }) => label === text);
    if (known) return [known];
    const attribute = workspace.graph.attributes.find((name) => text.startsWith(`${name}:`));
    const parts = text.slice(attribute ? attribute.length + 1 : 0).split(",");
    const values = parts.map((part) => part.trim()).filter(Boolean);
    return values.map((value) => (attribute ? group(attribute, value) : single(value)));
  }

  function add() {
    const all = [...members, ...parse(input.value.trim())];
    const isMixed = new Set(all.map(({ attribute }) => attribute === undefined)).size > 1;
    complaint.textContent = isMixed ? "This takes single nodes or groups, but not both at once." : "";
    if (isMixed || all.length === members.length) return;
    input.value = "";
    onEdit(textOf(all));
  }

  const suggestSoon = debounced(suggest, 150, workspace.signal);
  const input = textInput({
    name,
    list: list.id,
    onfocus: suggest,
    onchange: add,
    // A suggestion that is chosen arrives as an input that nobody typed.
    oninput: (event) =>
      (event.inputType ?? "insertReplacementText") === "insertReplacementText" ? add() : suggestSoon(),
    onkeydown(event) {
      if (event.key !== "Enter" || !input.value) return;
      event.preventDefault();
      add();
    },
  });

  /** @param {Member} member */
  function chip(member) {
    const remove = () => onEdit(textOf(members.filter((other) => other !== member)));
    const label = `Remove ${member.label}`;
    return h(
      "li",
      {},
      h(
        "button",
        { type: "button", onclick: remove, "aria-label": label, title: label },
        h("span", {}, member.label),
        icon("close"),
      ),
    );
  }

  return {
    input,
    extras: [chips, complaint, list],
    /** @param {string} value */
    show(value) {
      input.placeholder = workspace.graph.attributes.length > 0 ? "Add a node or a group" : "Add a node";
      if (value === shown) return;
      members = membersOf((shown = value));
      if (refill(chips, members.map(chip))) input.focus();
    },
  };
}
