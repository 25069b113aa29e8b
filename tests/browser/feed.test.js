// Event streams, as a page of another origin uses them.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";

import { eventually, scenario } from "./harness.js";

/** Serves one page from a port of its own, and returns its URL. */
async function servePage(context, html) {
  const server = createServer((_, response) => response.writeHead(200, { "content-type": "text/html" }).end(html));
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

scenario("the example page feeds a graph and shows its live top ten", {}, async (app, context) => {
  await app.page.goto(`${await servePage(context, await readFile("examples/feed.html"))}?service=${app.origin}`);
  await app.sees(/Version ([8-9]|\d\d) of the graph/);
  await app.audit();
  await eventually(async () => {
    const { ranking } = await app.api("graphs/example-feed/leaderboards/top");
    assert.equal(ranking.length, 10);
    assert.deepEqual(
      await app.page.locator("li span").allTextContents(),
      ranking.map(({ node }) => node),
    );
  });
});

const flags = ["--api-key", "writer", "--read-key", "reader"];
scenario("an EventSource with the read key stops at the end of a job", { flags }, async (app, context) => {
  const headers = { authorization: "Bearer writer" };
  await app.api("graphs/g", { method: "PUT", headers, body: "a b 1\nb c 2\n" });
  const job = await app.api("graphs/g/jobs?wait=60", { method: "POST", headers });
  await app.page.goto(await servePage(context, '<link rel="icon" href="data:,">'));
  const statuses = await app.page.evaluate(
    (url) =>
      new Promise((resolve) => {
        const [events, seen] = [new EventSource(url), []];
        events.onmessage = ({ data }) => seen.push(JSON.parse(data).status);
        events.onerror = () => events.readyState === EventSource.CLOSED && resolve(seen);
      }),
    `${app.origin}/v1/jobs/${job.id}/events?access_token=reader`,
  );
  assert.deepEqual(statuses, ["succeeded"]);
});
