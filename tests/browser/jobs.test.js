// Jobs that fail, take long or are refused, and a page that is not the dashboard.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";

import { dataFile, eventually, scenario } from "./harness.js";

const CHAIN = "a b 1\nb c 2\n";

scenario("a diverging job offers the largest alpha that converges", {}, async (app) => {
  await app.api("graphs/ring?directed=false", { method: "PUT", body: "a b 1\nb c 1\nc a 1\nc d 2\n" });
  await app.open("#/graphs/ring?alpha=0.9");
  await app.ranks(["c"]);
  await app.page.getByText("More settings").click();
  await app.field("Time to cross an edge (delta)").fill("0");
  await app.sees("With this alpha the scores have no limit");
  assert.equal(await app.card("Ranking").isVisible(), false);
  await app.audit();

  const { error } = (await app.api("jobs?status=failed")).items[0];
  await app.page.getByRole("button", { name: "Use the largest alpha that converges" }).click();
  await app.sees("c ranks first");
  assert.equal(await app.field("Weight of each step (alpha)").inputValue(), String(error.max_alpha));
});

scenario("a bad setting is marked where it was typed", { refusals: [422] }, async (app) => {
  await app.api("graphs/chain", { method: "PUT", body: CHAIN });
  await app.open("#/graphs/chain");
  const alpha = app.field("Weight of each step (alpha)");
  await alpha.fill("7");
  await app.sees("A setting needs a change");
  assert.equal(await alpha.getAttribute("aria-invalid"), "true");
  await app.sees("alpha must be a number from 0 to 1");
  await app.press("Change “Weight of each step (alpha)”");
  assert.ok(await alpha.evaluate((input) => input === document.activeElement));
  await app.press('Leave out "alpha"');
  await app.sees("b ranks first");
  assert.equal(await alpha.getAttribute("aria-invalid"), null);
});

scenario("a long job waits to be asked for, shows its progress and can be canceled", {}, async (app) => {
  await app.api("graphs/math", { method: "PUT", body: await readFile(dataFile("wild/sx-mathoverflow.txt.gz")) });
  await app.open("#/graphs/math");
  await app.sees("ranks first by temporal walk");
  await app.settled();
  await app.field("Measure").selectOption("temporal_betweenness");
  assert.equal(app.query().measure, undefined);
  await app.press("Rank");
  await app.page.locator("progress[value]").waitFor();
  const [{ id }] = (await app.api("jobs?status=running")).items;
  await app.press("Cancel");
  await app.page.getByRole("button", { name: "Run again" }).waitFor();
  assert.equal((await app.api(`jobs/${id}`)).status, "canceled");
});

scenario(
  "a queued job is found again after a reload, and canceled from the list",
  { flags: ["--workers", "0"] },
  async (app) => {
    await app.api("graphs/chain", { method: "PUT", body: CHAIN });
    await app.open("#/graphs/chain");
    await app.sees("waiting for a worker");
    await app.page.reload();
    await app.sees("waiting for a worker");
    await app.follow("Jobs");
    await app.sees(/^queued$/);
    await app.press("Cancel");
    await eventually(async () =>
      assert.deepEqual(
        (await app.api("jobs")).items.map(({ status }) => status),
        ["canceled"],
      ),
    );
  },
);

const keyed = { flags: ["--api-key", "the-key-that-writes", "--read-key", "the-key-that-reads"], refusals: [401, 403] };

async function enterKey(app, key) {
  await app.field("API key").fill(key);
  await app.press("Continue");
}

scenario("a key is asked for until it is right, and never copied", keyed, async (app) => {
  await app.open();
  await enterKey(app, "a-guess");
  await app.sees("That key was not accepted.");
  await enterKey(app, "the-key-that-writes");
  await app.upload({ name: "chain.txt", text: CHAIN });
  await app.ranks(["b"]);
  await app.page.reload();
  await app.ranks(["b"]);
  await app.card("Ranking").getByRole("button", { name: "Copy as curl" }).click();
  const command = await app.page.locator("dialog pre").textContent();
  assert.match(command, /Bearer \$WALKRANK_API_KEY/);
  assert.doesNotMatch(command + app.page.url(), /the-key/);
});

scenario("a read key shows a stored ranking", keyed, async (app) => {
  const headers = { Authorization: "Bearer the-key-that-writes" };
  await app.api("graphs/chain", { method: "PUT", body: CHAIN, headers });
  await app.api("graphs/chain/jobs?wait=300", { method: "POST", headers });
  await app.open("#/graphs/chain");
  await app.field("API key").waitFor();
  await app.audit();
  await enterKey(app, "the-key-that-reads");
  await app.ranks(["b"]);
  await app.sees("This key may only read, so this is a stored ranking.");
  await app.field("Measure").selectOption("in_degree");
  await app.press("Show the newest stored result");
  await app.sees("b ranks first by temporal walk");
  assert.equal(await app.page.locator(".notice.error:visible").count(), 0);
});

scenario("a page on another loopback origin posts a graph and polls its job", {}, async (app, context) => {
  const other = createServer((_, response) =>
    response.setHeader("Content-Type", "text/html").end("<title>Other</title>"),
  );
  await once(other.listen(0, "127.0.0.1"), "listening");
  context.after(() => other.close().closeAllConnections());
  await app.page.goto(`http://127.0.0.1:${other.address().port}/`);

  const job = await app.page.evaluate(async (service) => {
    const post = (path, body) =>
      fetch(service + path, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(body),
      });
    const graph = await (
      await post("/v1/graphs", {
        edges: [
          ["a", "b", 1],
          ["b", "c", 2],
        ],
      })
    ).json();
    const queued = await post(`/v1/graphs/${graph.id}/jobs`, { alpha: 0.5 });
    for (;;) {
      const job = await (await fetch(new URL(queued.headers.get("Location"), service))).json();
      if (job.status !== "queued" && job.status !== "running") return job;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }, app.origin);
  assert.deepEqual(job.result.top[0], { rank: 1, node: "b", score: 1, log10_score: 0 });
});
