// Behind a real nginx that compresses everything, under a path prefix.

import assert from "node:assert/strict";

import { eventually, scenario } from "./harness.js";

const prefix = "/walkrank";
const EDGES = "a b 1\nb c 2\nb d 3\n";

scenario("the dashboard and the reference work under a prefix", { prefix }, async (app) => {
  await app.page.goto(app.origin);
  await app.upload({ name: "edges.txt", text: EDGES });
  await app.ranks(["b"]);

  await app.follow("API");
  await app.page.getByText("List graphs.").click();
  await app.press("Try it out");
  await app.press("Execute");
  await app.sees(`${app.origin}/v1/graphs`);
  await app.page.locator(".live-responses-table").getByText("edges.txt").waitFor();
});

scenario("Location and a compressed answer's ETag can be used as they come", { prefix }, async (app) => {
  const created = await fetch(`${app.origin}/v1/graphs`, { method: "POST", body: EDGES });
  const url = new URL(created.headers.get("location"), app.origin);
  const etag = (await fetch(url)).headers.get("etag");
  assert.match(etag, /^W\//);
  const append = () => fetch(`${url}/edges`, { method: "POST", body: EDGES, headers: { "If-Match": etag } });
  assert.deepEqual([(await append()).status, (await append()).status], [200, 412]);
});

scenario("each event arrives while its stream is still open", { prefix, flags: ["--workers", "0"] }, async (app) => {
  await app.api("graphs/g", { method: "PUT", body: EDGES });
  const { id } = await app.api("graphs/g/jobs", { method: "POST" });
  await app.open();
  await app.page.evaluate((url) => {
    window.statuses = [];
    new EventSource(url).onmessage = ({ data }) => window.statuses.push(JSON.parse(data).status);
  }, `v1/jobs/${id}/events`);
  const seen = (statuses) =>
    eventually(async () => assert.deepEqual((await app.page.evaluate(() => window.statuses)).slice(0, 2), statuses));
  await seen(["queued"]);
  await app.api(`jobs/${id}/cancel`, { method: "POST" });
  await seen(["queued", "canceled"]);
});
