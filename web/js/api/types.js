// The shapes of the service's replies, as far as the dashboard reads them.

/**
 * An instant or a length in the graph's unit. It is text where a double would round it.
 * @typedef {number | string} Time
 */

/** @typedef {Record<string, string | number | boolean>} Options */

/** @typedef {Record<string, string | number | boolean | object>} Params A node set is an object. */

/** @typedef {{position: number, name: string | null, examples: string[]}} Column */

/**
 * @typedef {object} ReadAs
 * @property {string} format
 * @property {string | null} [encoding]
 * @property {string | null} [delimiter]
 * @property {boolean | null} [header]
 * @property {number | null} [source]
 * @property {number | null} [target]
 * @property {number | null} [time]
 * @property {string[]} [time_parts]
 * @property {string} [time_zone]
 * @property {number | null} [transition]
 * @property {number | null} [arrival]
 * @property {number | null} [weight]
 * @property {Column[]} [columns]
 */

/**
 * @typedef {object} Graph
 * @property {string} id
 * @property {string | null} name
 * @property {number} version
 * @property {boolean} directed
 * @property {number} nodes
 * @property {number} edges
 * @property {{first: Time, last: Time, end: Time, distinct: number, unit: string | null, tick: number}} time
 * @property {ReadAs} read_as
 * @property {{code: string, count: number, detail: string}[]} warnings
 * @property {string} created_at
 */

/**
 * @typedef {object} Fault
 * @property {string} code
 * @property {string} detail
 * @property {string} [param]
 * @property {number} [line]
 * @property {{options: Options, preview: string}[]} [choices]
 * @property {number} [max_alpha]
 */

/** @typedef {{rank: number, node: string, score: number | null, log10_score: number | null}} Row */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string} graph
 * @property {number} graph_version
 * @property {"queued" | "running" | "succeeded" | "failed" | "canceled"} status
 * @property {number} progress
 * @property {Params} params
 * @property {string} created_at
 * @property {Fault | null} error
 * @property {{compute_seconds: number, estimate: boolean, simulation?: Simulation, top: Row[]} | null} result
 */

/** @typedef {{transmission: number, runs: number, reached: number, error: number, note?: string}} Simulation */
/** @typedef {{from: Time, to: Time}} Span */
/** @typedef {{total: number, matches?: number | null, ranking: Row[]}} Ranking */
/** @typedef {{activity: (Span & {edges: number})[]}} Stats */
/** @typedef {{source: string, target: string, edges: number}} Link */
/** @typedef {{nodes: Row[], links: Link[]}} Network */
/** @typedef {{node: string, share: number}} Share */
/** @typedef {Omit<Row, "rank"> & {sources: Share[], targets: Share[], times: (Span & {share: number})[]}} Explanation */
/** @typedef {Span & {edges: number, ranking: Row[]}} RankedWindow */
/** @typedef {{kendall_tau: (number | null)[][], overlap: (number | null)[][]}} Correlations */

export {};
