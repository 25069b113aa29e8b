// Prints every JSON example of a request or a schema in openapi.yaml as TypeScript, for tsc to check against its type.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { parse } from "yaml";

const { paths, components } = parse(readFileSync("openapi.yaml", "utf8"));
/** @type {[type: string, example: unknown][]} */
const examples = [];

for (const { operationId, requestBody } of Object.values(paths).flatMap(Object.values)) {
  const example = requestBody?.content["application/json"]?.example;
  if (example) examples.push([`operations["${operationId}"]["requestBody"]["content"]["application/json"]`, example]);
}
for (const [name, schema] of Object.entries(components.schemas)) {
  const type = `components["schemas"]["${name}"]`;
  for (const example of schema.examples ?? []) examples.push([type, example]);
  for (const [field, property] of Object.entries(schema.properties ?? {})) {
    for (const example of property.examples ?? []) examples.push([`${type}["${field}"]`, example]);
  }
}

assert.ok(examples.some(([type]) => type.includes("put_graph")) && examples.some(([type]) => type.includes("exclude")));
console.log('import type { components, operations } from "./walkrank.js";');
for (const [type, example] of examples) console.log(`(${JSON.stringify(example)}) satisfies ${type};`);
