// The shape of declarations.js, which the service generates from src/params/table.rs.

export type Condition =
  | { is: { parameters: string[]; values: string[] } }
  | { given: string[] }
  | { left_out: string[] }
  | { all: Condition[] }
  | { any: Condition[] };

/** Exactly one of these is present. */
export interface Default {
  value?: string;
  inherited?: string;
  copy_of?: string;
  of_graph?: { words: string };
  unset?: { words: string };
  required?: string;
}

export interface Control {
  section: "main" | "knowledge" | "advanced" | "timeline" | "plan";
  order: number;
  label: string;
  hint: string;
  slider: "linear" | "log" | null;
  boolean_labels: [string, string];
}

export interface Declaration {
  name: string;
  kind:
    | "text"
    | "keyword"
    | "boolean"
    | "fraction"
    | "chance"
    | "number"
    | "count"
    | "instant"
    | "length"
    | "node_set"
    | "rivals";
  /** The values of a keyword. */
  options?: { value: string; label: string; hint: string }[];
  applies: Condition;
  /** The first whose condition holds is used. */
  defaults: [Condition, Default][];
  control: Control | null;
}

declare const declarations: {
  parameters: Declaration[];
  /** By measure: it takes about factor · nodes^node_power · edges^edge_power steps. */
  costs: Record<string, { factor: number; node_power: number; edge_power: number }>;
};
export default declarations;
