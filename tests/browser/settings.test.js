// What the user knows, said through the controls, and errors that bring the control that mends them.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

import { dataFile, eventually, scenario } from "./harness.js";

const WARD = "from,to,time\nAnn,Éowyn,1\nÉowyn,Ann,2\nBo,Éowyn,3\nÉowyn,Cy,4\nAnn,Bo,5\nBo,Cy,6\nCy,Dee,7\n";

async function openWard(app, hash = "") {
  await app.open();
  await app.upload({ name: "ward.csv", text: WARD });
  await app.sees("Éowyn ranks first");
  await app.settled();
  if (hash) await app.page.goto(`${app.page.url()}?${hash}`);
  return (await app.newestGraph()).id;
}

/** Waits until the ranking on screen comes from a job with these parameters. */
const hasRankedWith = (app, expected) =>
  eventually(async () => {
    const [{ params }] = (await app.api("jobs?measure=temporal_walk&status=succeeded")).items;
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, params[name]])), expected);
    await app.settled();
  });

scenario("both ways to weaken a chain start from the data's waits, and leave alpha alone", {}, async (app) => {
  const chain = Array.from({ length: 50 }, (_, hop) => `n${hop} n${hop + 1} ${1_700_000_000 + 1500 * hop}\n`);
  await app.api("graphs/chain", { method: "PUT", body: chain.join("") });
  await app.open("#/graphs/chain?weighting=waiting_time");
  await hasRankedWith(app, { time_scale: 1800, alpha: 0.001 });
  assert.equal(await app.field("Time scale").getAttribute("placeholder"), "30m");
  await app.field("Waiting between steps").selectOption("exponential");
  await hasRankedWith(app, { half_life: 1800, alpha: 0.001 });
  await app.field("Half-life").fill("9000");
  await app.sees("9000 is 2.5 hours.");
});

scenario(
  "a second file gives attributes, which pick known cases and survive a new reading",
  { refusals: [422] },
  async (app) => {
    await openWard(app, "alpha=0.5");
    await hasRankedWith(app, { alpha: 0.5 });
    await app.follow("Check or correct");
    await app.upload(
      { name: "staff.txt", text: "Ann nurse\nBo nurse\nCy patient\nDee patient\n" },
      "From a second file",
    );
    await app.sees("The file begins with “Ann, nurse”.");
    await app.field("Names of the other columns").fill("role");
    await app.audit();
    await app.press("Add the attributes");
    await app.sees("Share by role");

    await app.unfold("What you know");
    await app.field("Known cases").fill("role: nurse");
    await app.field("Known cases").press("Enter");
    await hasRankedWith(app, { from_nodes: { role: ["nurse"] } });
    await app.field("Leave out").fill("Dee, Cy");
    await app.field("Leave out").press("Enter");
    await app.press("Remove Cy");
    await app.field("Count repeats once within").fill("2");
    const known = { from_nodes: { role: ["nurse"] }, exclude: ["Dee"], min_gap: 2, alpha: 0.5 };
    await hasRankedWith(app, known);
    await app.audit();

    await app.follow("Check or correct");
    await app.field("Direction").selectOption("false");
    await app.press("Read the file again");
    await app.sees(/^undirected$/);
    await hasRankedWith(app, { ...known, directed: false });
    await app.card("Ranking").getByLabel("role").selectOption("(none)");
    await app.sees("1–1 of 1");
    await app.ranks(["Éowyn"]);
  },
);

scenario("after a reload, a new reading keeps the file's weights and attributes", {}, async (app) => {
  const file = { name: "pay.csv", text: "from,to,time,sum,team\na,b,1,5,x\nb,c,2,7,x\n" };
  await app.api("graphs/pay?weight=sum&source_attributes=team:team", { method: "PUT", body: file.text });
  await app.open("#/graphs/pay/data");
  await app.field("Direction").selectOption("false");
  await app.upload(file, "Read the file again");
  await app.sees(/^undirected$/);
  const { weighted, attributes } = await app.api("graphs/pay");
  assert.deepEqual([weighted, attributes], [true, ["team"]]);
  await app.settled();
});

scenario("direction is corrected without the file, and the chip follows", {}, async (app) => {
  const body = await readFile(dataFile("paper/hospital.dat.gz"));
  await app.api("graphs/ward", { method: "PUT", body });
  await app.open("#/graphs/ward");
  await app.sees(/^directed$/);
  await app.settled();
  await app.press("Let edges lead both ways");
  await app.sees(/^undirected$/);
  await hasRankedWith(app, { directed: false });
  assert.equal(await app.page.getByText("contacts with no direction").count(), 0);
  await app.sees("Edges lead both ways in this view only.");
  await app.press("Store it so");
  await app.upload(dataFile("paper/hospital.dat.gz"), "Choose the file");
  await eventually(async () => assert.equal((await app.api("graphs/ward")).directed, false));
  await app.sees("ranks first");
  await app.settled();
});

/** The request for the job that a page's query asks for. */
function asJob(query) {
  const { exclude, ...params } = Object.fromEntries(new URLSearchParams(query));
  return { method: "POST", body: JSON.stringify({ ...params, exclude: exclude && [exclude] }) };
}

scenario("errors are shown as the service words them, and every fix mends them", { refusals: [422] }, async (app) => {
  const id = await openWard(app, "max_wait=2s");
  await app.sees(`max_wait is "2s", but the graph's times have no known unit.`);
  await app.press("Say what the times count");
  await app.press("Use this unit");
  await hasRankedWith(app, { max_wait: 2 });

  for (const query of [
    "backtracking=false&delta=0",
    "algorithm=stream&delta=0",
    "measure=temporal_closeness&delta=0",
    "exclude=nobody",
    "min_weight=2",
    "from=5&to=2",
    "max_length=0",
  ]) {
    const refusal = await (await fetch(`${app.origin}/v1/graphs/${id}/jobs`, asJob(query))).json();
    assert.ok(refusal.fixes.length > 0, query);
    for (const { label } of refusal.fixes) {
      await app.open(`#/graphs/${id}?${query}`);
      const error = app.page.getByRole("alert").filter({ hasText: "A setting needs a change" });
      assert.equal(await error.locator("p").textContent(), refusal.detail);
      await app.press(label);
      await app.sees("ranked in");
      await app.settled();
    }
  }
});

scenario("a score of mere replies says so, and one click leaves them out", {}, async (app) => {
  await openWard(app);
  await app.sees("33% of Éowyn's score is back and forth");
  await app.page.getByRole("button", { name: "Leave replies out" }).press("Enter");
  await hasRankedWith(app, { backtracking: false });
  assert.equal(await app.field("Replies").inputValue(), "false");
  assert.equal(await app.page.getByText("is back and forth").count(), 0);
  assert.equal(await app.page.evaluate(() => document.activeElement.textContent), "Ranking");
});

scenario("a ranking of zeros says why, and ties are marked", { refusals: [422] }, async (app) => {
  await app.api("graphs/gap", { method: "PUT", body: "a b 1\nb c 2\na d 1\nd c 2\nc e 90\n" });
  await app.open("#/graphs/gap?from=10&to=20");
  await app.sees("No edge lies in this period.");
  await app.follow("Does it work?");
  await app.sees("This job keeps no edge");
  assert.deepEqual(await app.page.getByRole("alert").getByRole("button").allTextContents(), ["Keep every edge"]);
  await app.press("Keep every edge");
  await app.sees("With hindsight, ");
  await app.settled();
  await app.open("#/graphs/gap?from_nodes=a&exclude=a");
  await app.sees("Chains must start or end at a, which is left out.");
  await app.open("#/graphs/gap/timeline?window=10");
  await app.sees("d (tied)");
  await app.settled();
});

scenario("a search needs no accents, and a pair with one edge each way leads both ways", {}, async (app) => {
  await openWard(app);
  const ways = await app
    .card("Network")
    .locator(".links line[class]")
    .evaluateAll((all) => all.map((line) => line.getAttribute("class")));
  assert.deepEqual(ways.sort(), ["incoming", "mutual", "outgoing"]);
  await app.field("Find a node").fill("eowyn");
  await app.sees("1–1 of 1");
});

scenario("the rest of an explanation opens, the keyboard keeps its place, and a log scale says so", {}, async (app) => {
  const fans = Array.from({ length: 40 }, (_, fan) => `in${fan} hub 1 1000\nhub out${fan} 2 1000\n`);
  await app.api("graphs/star?time=3&weight=4", { method: "PUT", body: `x in0 0 1\n${fans.join("")}` });
  await app.open("#/graphs/star");
  await app.sees("Score, log scale:");
  const sources = app.card("Explanation").locator(".incoming");
  await sources.getByRole("button", { name: "All others" }).click();
  await eventually(async () => assert.equal(await sources.getByRole("button").count(), 40));
  await sources.getByRole("button", { name: "in0", exact: true }).press("Enter");
  await app.sees("Why in0?");
  assert.equal(await app.page.evaluate(() => document.activeElement.textContent), "Why in0?");
  await app.settled();

  await app.page.setViewportSize({ width: 375, height: 800 });
  await app.follow("Jobs");
  await app.page.getByRole("row", { name: "Temporal walk" }).locator(":text-is('star'):visible").waitFor();
});
