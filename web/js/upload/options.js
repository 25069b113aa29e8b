// The options that say how to read a file, in the dashboard's words.

import { shorten } from "../lib/format.js";

/** @import { ColumnSample, Graph, Options, ReadAs } from "../api/types.js" */

/** The options that name a column. The first three are in every edge. */
export const ROLES = /** @type {const} */ ([
  ["source", "Source"],
  ["target", "Target"],
  ["time", "Time"],
  ["transition", "Transition time"],
  ["arrival", "Arrival time"],
  ["weight", "Weight"],
]);

/** @type {Record<string, string>} */
export const DELIMITERS = { ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space", "|": "Bar" };

/** @type {Record<string, string>} */
export const UNITS = {
  ns: "Nanoseconds",
  us: "Microseconds",
  ms: "Milliseconds",
  s: "Seconds",
  min: "Minutes",
  h: "Hours",
  d: "Days",
};

/**
 * The other options. `blank` says what leaving one out means, and one without `choices` is typed.
 * @type {Record<string, {label: string, blank: string, choices?: Record<string, string>}>}
 */
export const READING = {
  directed: {
    label: "Direction",
    blank: "As the file says",
    choices: { true: "From source to target", false: "Both ways" },
  },
  time_format: {
    label: "Date order",
    blank: "Detect",
    choices: {
      day_first: "Day first (31/12)",
      month_first: "Month first (12/31)",
      year_first: "Year first",
      decimal_point: "Numbers, as 1.5",
      decimal_comma: "Numbers, as 1,5",
    },
  },
  time_unit: { label: "Plain numbers count", blank: "Detect", choices: UNITS },
  time_zone: { label: "Time zone of the dates", blank: "UTC" },
  split: { label: "Split lists of nodes at", blank: "No mark" },
  bipartite: {
    label: "Sources and targets",
    blank: "Are one kind of node",
    choices: { true: "Are two kinds of node" },
  },
  on_error: { label: "Bad rows", blank: "Stop at the first", choices: { skip: "Skip and count them" } },
  header: { label: "First row", blank: "Detect", choices: { true: "Names the columns", false: "Is an edge" } },
  delimiter: { label: "Delimiter", blank: "Detect", choices: DELIMITERS },
  encoding: { label: "Encoding", blank: "Detect" },
  sheet: { label: "Sheet, or file of an archive", blank: "Detect" },
  node_list: { label: "The file's list of nodes", blank: "Gives attributes", choices: { false: "Is left out" } },
};

/** @param {ColumnSample} column */
export const columnLabel = ({ position, name, examples }) =>
  shorten(name ?? `Column ${position} (${examples.slice(0, 2).join(", ")})`, 36);

/**
 * The value of the option that gives a role the columns that it had. A time may have several.
 * @param {ReadAs | undefined} read
 * @param {(typeof ROLES)[number][0]} role
 */
export function positions(read, role) {
  if (role !== "time" || !read?.time) return read?.[role]?.toString();
  return (read.time_parts?.map((part) => part.split(":")[1]) ?? [read.time, read.time_of_day ?? []].flat()).join();
}

/**
 * The attribute that a column holds, if any.
 * @param {ReadAs} read
 * @param {ColumnSample} column
 */
export function attributeIn(read, { position }) {
  for (const end of /** @type {const} */ (["source", "target"])) {
    const entry = read[`${end}_attributes`]?.find((entry) => entry.endsWith(`:${position}`));
    if (entry) return { end, name: entry.slice(0, entry.lastIndexOf(":")) };
  }
}

/**
 * The label of the role that a column has, if any.
 * @param {ReadAs} read
 * @param {ColumnSample} column
 */
export const roleOf = (read, { position }) =>
  ROLES.find(([role]) => positions(read, role)?.split(",").includes(String(position)))?.[1];

/**
 * The columns that are free for a weight or an attribute.
 * @param {ReadAs} read
 */
export const spareColumns = (read) => read.columns.filter((column) => (roleOf(read, column) ?? "Weight") === "Weight");

/** @param {ColumnSample} column */
export const isNumeric = ({ examples }) =>
  examples.length > 0 && examples.every((example) => Number.isFinite(Number(example.replace(",", "."))));

/**
 * Options that read a graph's file as it was read, for one that somebody else has uploaded.
 * @param {Graph} graph
 * @returns {Options}
 */
export function optionsOf({ name, directed, warnings, read_as: read }) {
  const { time_format, time_zone, time_unit, split, bipartite, sheet, source_attributes, target_attributes } = read;
  const options = {
    ...{ name, directed, time_format, time_zone, time_unit, split, bipartite, sheet },
    ...{ source_attributes, target_attributes },
    ...(read.columns.length && Object.fromEntries(ROLES.map(([role]) => [role, positions(read, role)]))),
    ...(read.format === "text" && { header: read.header, delimiter: read.delimiter, encoding: read.encoding }),
    on_error: warnings.some(({ code }) => code === "rows_skipped") ? "skip" : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => (value ?? "") !== ""));
}
