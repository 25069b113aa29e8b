// The shapes of the service's replies, as far as the dashboard reads them.

/**
 * An instant or a length in the graph's unit. It is text where a double would round it.
 * @typedef {number | string} Time
 */

/** @typedef {Record<string, string | number | boolean | string[]>} Options */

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
 * @property {number} [time_of_day]
 * @property {string} [time_format]
 * @property {string} [time_zone]
 * @property {string} [time_unit]
 * @property {string} [split]
 * @property {boolean} [bipartite]
 * @property {string} [sheet]
 * @property {string[]} [source_attributes] Each as NAME:POSITION.
 * @property {string[]} [target_attributes]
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
 * @property {boolean} weighted
 * @property {string[]} attributes
 * @property {{first: Time, last: Time, end: Time, distinct: number, unit: string | null, tick: number}} time
 * @property {ReadAs} read_as
 * @property {Warning[]} warnings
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

/** @typedef {{code: string, count: number, detail: string}} Warning */

/**
 * @typedef {object} Row
 * @property {number} rank
 * @property {string} node
 * @property {number | null} score
 * @property {number | null} log10_score
 * @property {Record<string, string>} [attributes]
 */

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
/** @typedef {{median_wait: Time | null, activity: (Span & {edges: number})[]}} Stats */
/** @typedef {{source: string, target: string, edges: number}} Link */
/** @typedef {{nodes: Row[], links: Link[]}} Network */
/** @typedef {{node: string, share: number}} Share */
/** @typedef {Omit<Row, "rank"> & {returning: number | null, sources: Share[], targets: Share[], times: (Span & {share: number})[]}} Explanation */
/** @typedef {Span & {edges: number, ranking: Row[]}} RankedWindow */
/** @typedef {{kendall_tau: (number | null)[][], overlap: (number | null)[][]}} Correlations */
/** @typedef {{value: string | null, nodes: number, share: number | null, top: Row}} Group */
/** @typedef {{source: string, target: string, time: Time, weight?: number, transition?: number}} Edge */
/** @typedef {{incoming: Edge[], outgoing: Edge[], cut: boolean}} Walk */
/** @typedef {{picks: number, reached: number, error: number}} CurvePoint */
/** @typedef {{name: string, params?: Params, nodes: string[], curve: CurvePoint[]}} Strategy */

/**
 * @typedef {object} Plan
 * @property {"stop" | "start" | "watch"} goal
 * @property {number} transmission
 * @property {number} runs
 * @property {Time | null} choose_until
 * @property {string[]} notes
 * @property {Strategy[]} strategies
 */

export {};
