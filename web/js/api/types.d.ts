// The types of the service's replies, which `npm run typecheck` generates from openapi.yaml, and the dashboard's own.

import type * as Served from "../../../target/api.js";

export type * from "../../../target/api.js";

/** The service's error, or one that the dashboard met before the service could give any. */
export type Fault = Omit<Served.Fault, "code"> & { code: Served.Code | "canceled" | "unexpected" | "unreachable" };

/** A stretch of time. */
export type Span = Pick<Served.Window, "from" | "to">;

/** How to read a file, as the query of an upload. One that is empty or null is left out. */
export type Options = Served.Choice["options"];

/** A job's parameters as the dashboard sends them: as text, but for node sets and rivals. */
export type Params = Record<string, string | object>;
