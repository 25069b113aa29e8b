// Every view, on the example.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";

import { EXAMPLE } from "../../web/js/upload/example.js";
import { eventually, scenario } from "./harness.js";

async function openExample(app) {
  await app.open();
  await app.press("Try the example");
  await app.ranks([EXAMPLE.goBetween]);
  await app.sees("by out-degree.");
  await app.settled();
}

const rankedBy = async (app, params) => (await app.rankedBy(EXAMPLE.id, params)).map(({ node }) => node);

scenario("one click on the example finds the go-between whom degree overlooks", {}, async (app) => {
  await app.open();
  await app.audit();
  await openExample(app);
  await app.sees("A simulation");
  await app.sees(`${EXAMPLE.goBetween} ranks first by temporal walk, but only 29th by out-degree.`);
  await app.ranks((await rankedBy(app, {})).slice(0, 10));
  for (const measure of ["in_degree", "out_degree"]) {
    const nodes = await rankedBy(app, { measure });
    assert.ok(nodes.indexOf(EXAMPLE.goBetween) > 0.8 * nodes.length, `She is near the bottom by ${measure}.`);
  }

  const neighbours = (side) => app.card("Explanation").locator(`.${side} button`).allTextContents();
  assert.match((await neighbours("incoming")).join(), /^(\w+ \((Research|Design)\),?){6}$/);
  assert.match((await neighbours("outgoing")).join(), /^(\w+ \((Factory|Sales)\),?){6}$/);
  assert.equal(await app.card("Network").locator("circle").count(), 30);
  assert.match(await app.card("Activity").locator(".axis").textContent(), /\d+ Mar.*\d+ Apr/);
  await app.audit();
});

scenario("the ranking follows the settings, which show only what applies and leave no jobs behind", {}, async (app) => {
  await openExample(app);
  const slider = app.field("Weight of each step (alpha), slider");
  for (const position of ["-2", "-1", "-4", "-5"]) {
    await slider.fill(position);
    await eventually(async () => assert.equal(Number(app.query().alpha), Number(`1e${position}`)));
  }
  await app.ranks((await rankedBy(app, { alpha: 1e-5 })).slice(0, 10));

  assert.equal(await app.field("Half-life").isVisible(), false);
  await app.field("Waiting between steps").selectOption("exponential");
  await app.field("Half-life").fill("2h");
  await app.ranks((await rankedBy(app, { alpha: 1e-5, weighting: "exponential", half_life: "2h" })).slice(0, 10));

  await app.field("Measure").selectOption("in_degree");
  await app.ranks((await rankedBy(app, { measure: "in_degree" })).slice(0, 10));
  assert.equal(await slider.isVisible(), false);
  const { items } = await app.api("jobs");
  assert.deepEqual(items.map(({ params }) => params.measure).sort(), ["in_degree", "out_degree"]);
});

scenario("the form follows the declarations, and sends only what the service takes", {}, async (app) => {
  await openExample(app);
  const everything = { alpha_in: 0.002, weighting_out: "exponential", algorithm: "approx", epsilon: 0.01 };
  Object.assign(everything, {
    max_length: 3,
    samples: 5,
    seed: 2,
    damping: 0.5,
    direction: "out",
    delta: 2,
    step: "1d",
  });
  const shown = () =>
    app.page.locator(".sidebar .field:not([hidden]) [name]").evaluateAll((all) => all.map(({ name }) => name));
  const [page] = app.page.url().split("?");
  for (const measure of await app
    .field("Measure")
    .locator("option")
    .evaluateAll((all) => all.map(({ value }) => value))) {
    await app.page.goto(`${page}?${new URLSearchParams({ ...everything, window: "7d", measure })}`);
    await eventually(async () => {
      const [job] = (await app.api(`jobs?measure=${measure}&status=succeeded`)).items;
      const controls = await shown();
      const taken = Object.keys(job.params).filter((name) => name !== "tag");
      assert.deepEqual(
        taken.filter((name) => !controls.includes(name)),
        [],
      );
      assert.deepEqual(
        controls.filter((name) => name in everything && !taken.includes(name)),
        [],
      );
    });
  }
});

scenario("a late reply never overwrites a newer one", {}, async (app) => {
  await openExample(app);
  const held = [];
  await app.page.route(/ranking\?k=10$/, async (route) => held.push({ route, response: await route.fetch() }));
  await app.field("Measure").selectOption("in_degree");
  await eventually(async () => assert.equal(held.length, 1));
  await app.field("Measure").selectOption("temporal_walk");
  await eventually(async () => assert.equal(held.length, 2));

  const [older, newer] = held;
  assert.notEqual((await older.response.json()).ranking[0].node, EXAMPLE.goBetween);
  await newer.route.fulfill({ response: newer.response });
  await app.settled();
  await older.route.fulfill({ response: older.response });
  await app.page.evaluate(() => fetch("healthz").then((response) => response.text()));
  assert.equal((await app.ranking())[0].node, EXAMPLE.goBetween);
});

scenario("a drag sets the period, and the view survives a reload and the back button", {}, async (app) => {
  await openExample(app);
  const chart = app.card("Activity").locator(".chart");
  const { width } = await chart.boundingBox();
  await chart.dragTo(chart, { sourcePosition: { x: 0.7 * width, y: 40 }, targetPosition: { x: 0.95 * width, y: 40 } });
  await eventually(() => assert.match(`${app.query().from} ${app.query().to}`, /^2025-04-.* 2025-05-/));
  const { from, to } = app.query();
  const late = await rankedBy(app, { from, to });
  assert.match(late[0], /Factory|Sales/);
  await app.ranks(late.slice(0, 10));

  await app.card("Network").getByRole("button", { name: late[0] }).focus();
  await app.page.keyboard.press("ArrowRight");
  await app.page.keyboard.press("Enter");
  await app.sees(`Why ${late[1]}?`);
  await app.page.reload();
  await app.sees(`Why ${late[1]}?`);
  assert.equal(await app.field("From").inputValue(), from);

  await app.page.goBack();
  await app.sees(`Why ${late[0]}?`);
  await app.page.goBack();
  await app.ranks([EXAMPLE.goBetween]);
});

scenario("the ranking can be paged, searched, downloaded and fetched with the copied curl", {}, async (app) => {
  await openExample(app);
  const nodes = await rankedBy(app, {});
  await app.card("Ranking").getByRole("button", { name: "Next page" }).click();
  await app.ranks(nodes.slice(10, 20));
  await app.field("Find a node").fill("SALES");
  const sales = nodes.filter((node) => node.includes("Sales"));
  await app.ranks(sales);
  await app.sees("1–8 of 8");

  const [download] = await Promise.all([app.page.waitForEvent("download"), app.press("Download CSV")]);
  const rows = (await readFile(await download.path(), "utf8")).trim().split("\n");
  assert.deepEqual(
    rows.map((row) => row.split(",")[1]),
    ["node", ...nodes],
  );

  await app.card("Ranking").getByRole("button", { name: "Copy as curl" }).click();
  await app.sees("Copied to the clipboard.");
  const command = await app.page.evaluate(() => navigator.clipboard.readText());
  const { stdout } = await promisify(execFile)("sh", ["-ec", command], { env: { PATH: process.env.PATH } });
  assert.deepEqual(
    JSON.parse(stdout).ranking.map(({ node }) => node),
    sales,
  );
  await app.audit();
});

scenario("rolling windows and a comparison of all measures are each one click away", {}, async (app) => {
  await openExample(app);
  await app.follow("Over time");
  await app.sees("The lead passes among");
  await app.settled();
  const leaders = await app.card("Leaders").locator("tbody td:nth-child(3)").allTextContents();
  assert.match(leaders.join(), /^\w+ \((Research|Design)\).*Noor.*\((Factory|Sales)\)$/);
  assert.equal(await app.card("Ranks over time").locator(".series").count(), 6);
  await app.audit();

  await app.follow("Compare");
  await app.sees("Temporal walk agrees most with");
  await app.settled();
  const ids = Object.fromEntries((await app.api("jobs")).items.map(({ id, params }) => [params.measure, id]));
  const { kendall_tau } = await app.api(`correlations?jobs=${ids.temporal_katz},${ids.in_degree}`);
  const cells = await app.card("Agreement").locator("tbody td").allTextContents();
  assert.equal(cells.length, 12 * 12);
  assert.equal(cells[12 + 5], kendall_tau[0][1].toFixed(2));
  await app.audit();
});

scenario("the lists open and delete jobs and graphs", {}, async (app) => {
  await openExample(app);
  const body = JSON.stringify({ measure: "temporal_katz", alpha: 0.002, direction: "out" });
  const job = await app.api(`graphs/${EXAMPLE.id}/jobs?wait=300`, { method: "POST", body });
  await app.follow("Jobs");
  await app.follow("Temporal Katz");
  await app.ranks(job.result.top.map(({ node }) => node));
  assert.equal(await app.field("Weight of each step (alpha)").inputValue(), "0.002");
  await app.settled();

  await app.follow("Jobs");
  await app.audit();
  await app.page.getByRole("row", { name: "Temporal Katz" }).getByRole("button").click();
  await app.press("Delete");
  await eventually(async () => assert.ok((await app.api("jobs")).items.every(({ id }) => id !== job.id)));

  await app.follow("Graphs");
  await app.audit();
  await app.press(`Delete ${EXAMPLE.name}`);
  await app.press("Cancel");
  assert.equal((await app.api("graphs")).items.length, 1);
  await app.press(`Delete ${EXAMPLE.name}`);
  await app.press("Delete");
  await app.sees("No graphs here.");
  assert.deepEqual((await app.api("graphs")).items, []);
});
