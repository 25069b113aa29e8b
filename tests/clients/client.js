// The service through the types that openapi-typescript generates. tsc checks this file against them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import createClient from "openapi-fetch";

/** @import { components, paths } from "../../target/clients/walkrank.js" */

/** @type {import("openapi-fetch").Client<paths>} */
const client = createClient({
  baseUrl: process.env.WALKRANK_URL,
  headers: { Authorization: `Bearer ${process.env.WALKRANK_KEY}` },
});

/** @type {components["schemas"]["EdgeList"]} */
const graph = { edges: [{ source: "a", target: "b", time: 1 }, ["b", "c", 2]] };

/**
 * @template T
 * @param {Promise<{data?: T, error?: unknown}>} request
 * @returns {Promise<T>}
 */
async function answer(request) {
  const { data, error } = await request;
  assert.ok(data !== undefined, JSON.stringify(error));
  return data;
}

/**
 * Uploads the graph, queues a job on it, and polls until that has succeeded.
 * @param {components["schemas"]["JobParams"]} [body]
 * @returns {Promise<{id: string}>}
 */
async function run(body) {
  const { id } = await answer(client.POST("/v1/graphs", { body: graph }));
  let job = await answer(client.POST("/v1/graphs/{id}/jobs", { params: { path: { id } }, body }));
  const path = { id: job.id };
  do {
    await setTimeout(10);
    job = await answer(client.GET("/v1/jobs/{id}", { params: { path } }));
  } while (job.status === "queued" || job.status === "running");
  assert.equal(job.status, "succeeded");
  return path;
}

test("a job with no body is read as JSON and as CSV", { timeout: 60_000 }, async () => {
  const path = await run();
  const json = await answer(client.GET("/v1/jobs/{id}/ranking", { params: { path, query: { k: "all" } } }));
  assert.ok(typeof json !== "string");
  assert.deepEqual(
    json.ranking.map((row) => row.node),
    ["b", "a", "c"],
  );
  const csv = await answer(client.GET("/v1/jobs/{id}/ranking.csv", { params: { path }, parseAs: "text" }));
  assert.match(csv, /^rank,node,score,log10_score\n1,b,/);
  const params = { path, query: { format: "csv" } };
  assert.equal(await answer(client.GET("/v1/jobs/{id}/ranking", { params, parseAs: "text" })), csv);
});

test("node sets and rivals have types that take their values", { timeout: 60_000 }, async () => {
  const rivals = [{ name: "ours", nodes: ["b"] }, "random"];
  const path = await run({ measure: "simulation", from_nodes: ["a"], goal: "stop", picks: 1, runs: 20, rivals });
  const plan = await answer(client.GET("/v1/jobs/{id}/plan", { params: { path } }));
  assert.ok(typeof plan !== "string");
  assert.deepEqual(
    plan.strategies.map((strategy) => strategy.name),
    ["plan", "ours", "random"],
  );
});

test("a file of text is uploaded as it is", async () => {
  const stored = await answer(client.POST("/v1/graphs", { body: "a,b,1\nb,c,2\n", bodySerializer: (body) => body }));
  assert.deepEqual([stored.nodes, stored.edges], [3, 2]);
});

test("a refusal is a problem", async () => {
  const { error } = await client.POST("/v1/rank", { params: { query: { half_life: "5" } }, body: graph });
  assert.deepEqual([error?.code, error?.param], ["invalid_parameter", "half_life"]);
});
