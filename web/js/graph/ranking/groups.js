// Nodes by an attribute: each group's colour, and its share of the score.

import { call, endpoint } from "../../api/client.js";
import { COLOURS, seriesClass } from "../../charts/frame.js";
import { fill, h } from "../../lib/dom.js";
import { count, percent, shorten } from "../../lib/format.js";
import { change } from "../../lib/route.js";
import { button, field, nodeButton, options, table } from "../../parts/controls.js";
import { curlAfter } from "../../parts/curl.js";
import { Panel, onScreen } from "../../parts/panel.js";
import { caption, nameFor } from "../captions.js";

/** @import { Group, Job, Row } from "../../api/types.js" */
/** @import { Query } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */

/** @typedef {Map<string, Group[]>} Groupings By attribute, for those with few enough values to form groups. */

const MOST_ATTRIBUTES = 8;
const MOST_GROUPS = 50;
export const NO_VALUE = "(none)";

/** The query's name for the filter on an attribute. @param {string} attribute */
export const filterName = (attribute) => `where.${attribute}`;

/**
 * @param {Job} job
 * @param {string[]} attributes
 * @param {AbortSignal} signal
 * @returns {Promise<Groupings>}
 */
export async function groupingsOf(job, attributes, signal) {
  /** @type {(by: string) => Promise<[string, Group[]]>} */
  const read = async (by) => [
    by,
    (await call(endpoint(["jobs", job.id, "groups"], { by, k: MOST_GROUPS + 1 }), { signal })).groups,
  ];
  const all = await Promise.all(attributes.slice(0, MOST_ATTRIBUTES).map(read));
  return new Map(
    all.filter(
      ([, groups]) => groups.length <= MOST_GROUPS && groups.some(({ nodes, value }) => value !== null && nodes > 1),
    ),
  );
}

/**
 * The colours of the attribute that the query chooses. They follow the groups' sizes, so no setting changes them.
 * @param {Groupings} groupings
 * @param {Query} query
 */
export function paletteOf(groupings, query) {
  const by = groupings.has(query.by) ? query.by : [...groupings.keys()][0];
  const groups = groupings.get(by);
  if (!groups) return undefined;
  const values = groups
    .flatMap(({ value, nodes }) => (value === null ? [] : { value, nodes }))
    .sort((one, other) => other.nodes - one.nodes || (one.value < other.value ? -1 : 1))
    .slice(0, COLOURS)
    .map(({ value }) => value);
  /** @param {string | null | undefined} value */
  const classOfValue = (value) =>
    values.includes(value ?? "") ? seriesClass(values.indexOf(value ?? "")) : "ungrouped";
  /** @param {Row} row */
  const classOf = (row) => classOfValue(row.attributes?.[by]);
  /** @param {Row[]} rows */
  function keys(rows) {
    const used = new Set(rows.map(classOf));
    const all = [...values.map((value) => [classOfValue(value), shorten(value, 24)]), ["ungrouped", "other"]];
    return all
      .filter(([style]) => used.has(style))
      .map(([style, label]) => h("span", { class: `key dot ${style}` }, label));
  }
  return { by, groups, classOf, classOfValue, keys };
}

/** @typedef {NonNullable<ReturnType<typeof paletteOf>>} GroupPalette */

/**
 * @param {Workspace} workspace
 * @param {(node: string) => void} onSelect
 */
export function groupsCard(workspace, onSelect) {
  const choice = h("select", { onchange: (event) => change({ by: event.target.value }) });
  const chooser = field("Colour by", choice);
  const panel = new Panel("Groups", workspace.signal, chooser);

  /** @type {(job: Job, palette: GroupPalette) => import("../../parts/panel.js").Content} */
  function content(job, { by, groups, classOfValue }) {
    const all = groups.reduce((sum, { nodes }) => sum + nodes, 0);
    const most = Math.max(...groups.map(({ share }) => share ?? 0)) || 1;
    const rows = groups.map(({ value, nodes, share, top }) => [
      button(value ?? NO_VALUE, () => change({ [filterName(by)]: value ?? NO_VALUE, page: "" }), {
        class: "node",
        title: "Show only this group in the ranking",
        "data-focus": `group ${value}`,
      }),
      h("span", { class: `bar ${classOfValue(value)}`, vars: { length: (share ?? 0) / most } }),
      percent(share ?? 0),
      `${count(nodes)} (${percent(nodes / all)})`,
      nodeButton(top.node, onSelect),
    ]);
    const body = table(
      `Groups by ${by}`,
      [
        [by, "name"],
        [h("span", { class: "unseen" }, "Bar"), "bars"],
        ["Share of score", "number"],
        ["Nodes", "number"],
        ["First node", "name wide-only"],
      ],
      rows,
    );
    const csv = () => [
      [by, "nodes", "share", "first_node", "its_rank"],
      ...groups.map(({ value, nodes, share, top }) => [value, nodes, share, top.node, top.rank]),
    ];
    return {
      title: `Share by ${by}`,
      hint: onScreen("Choose a group to see only its nodes"),
      body,
      curl: curlAfter([job], endpoint(["jobs", job.id, "groups"], { by })),
      downloads: { name: nameFor(workspace.graph, "share-by", by), caption: caption(workspace, job.params), csv },
    };
  }

  return {
    panel,
    /** @type {(job: Job, groupings: Groupings, palette?: GroupPalette) => void} */
    show(job, groupings, palette) {
      panel.element.hidden = !palette;
      if (!palette) return;
      const names = [...groupings.keys()];
      if (names.join() !== [...choice.options].map(({ value }) => value).join())
        fill(choice, options(names.map((name) => [name, name])));
      [chooser.hidden, choice.value] = [names.length < 2, palette.by];
      panel.show([job.id, palette.by], () => content(job, palette));
    },
  };
}
