// From a real file to a decision and into a report, in the browser alone. The API only checks what the page shows.

import assert from "node:assert/strict";

import { dataFile, eventually, scenario } from "./harness.js";

const labels = (rows) => rows.slice(0, 10).map(({ node }) => node);

async function upload(app, name) {
  await app.open();
  await app.upload(dataFile(name));
  await app.sees("ranks first by temporal walk");
  await app.settled();
  return (await app.newestGraph()).id;
}

scenario("hospital: direction, roles, whom to vaccinate, and whether alpha matters", {}, async (app) => {
  const id = await upload(app, "paper/hospital.dat.gz");
  await app.sees("as in a list of contacts with no direction");
  await app.press("Let edges lead both ways");
  await app.sees(/^undirected$/);
  await app.settled();

  await app.press("Use as a weight or an attribute");
  await app.field("Called").first().fill("role");
  await app.audit();
  await app.press("Use them");
  await app.sees("Share by role");
  const expected = await app.rankedBy(id, { directed: false });
  await app.ranks(labels(expected));
  assert.deepEqual(
    (await app.ranking()).map(({ attribute }) => attribute),
    expected.slice(0, 10).map(({ attributes }) => attributes.role),
  );
  const sum = (rows) => rows.reduce((total, { score }) => total + score, 0);
  const ofRole = (role) => expected.filter(({ attributes }) => attributes.role === role);
  const groups = await app.cells("Groups");
  assert.equal(groups.length, 4);
  for (const [role, , share] of groups) {
    assert.ok(Math.abs(parseFloat(share) - (100 * sum(ofRole(role))) / sum(expected)) <= 0.5, role);
  }
  const fills = await app
    .card("Network")
    .locator("circle")
    .evaluateAll((all) => all.map((dot) => getComputedStyle(dot).fill));
  const roles = expected.slice(0, 30).map(({ attributes }) => attributes.role);
  assert.equal(new Set(fills.map((fill, index) => fill + roles[index])).size, new Set(roles).size);
  assert.equal(new Set(fills).size, new Set(roles).size);
  await app.audit();
  await app.card("Groups").getByRole("button", { name: "MED" }).click();
  await app.ranks(labels(ofRole("MED")));
  const doctors = await app.download("Ranking", "CSV");
  assert.equal(doctors.name, "hospital-ranking-by-temporal-walk-role-MED.csv");
  assert.deepEqual(
    doctors.rows.map((row) => row.at(-1)),
    ["role", ...ofRole("MED").map(() => "MED")],
  );

  await app.follow("Does it work?");
  await app.sees("Whom to vaccinate or remove first");
  await app.settled();
  const plans = (await app.api("jobs?measure=simulation")).items;
  const [backtest, hindsight] = await Promise.all(plans.map((job) => app.api(`jobs/${job.id}/plan`)));
  assert.deepEqual([backtest.hindsight, hindsight.hindsight], [false, true]);
  const strategy = (plan, name) => plan.strategies.find((each) => each.name === name);
  const cut = ({ curve }) => `${Math.round(100 * (1 - curve.at(-1).reached / curve[0].reached))}%`;
  const best = strategy(hindsight, hindsight.best);
  // Counting edges is level with the plan here, and beats it in the backtest.
  const proven = strategy(hindsight, "out_degree");
  assert.deepEqual(strategy(hindsight, "this_ranking").nodes, labels(expected).slice(0, 5));
  assert.deepEqual(
    (await app.cells("Picks")).map(([, node, role]) => [node, role]),
    proven.nodes.map((node) => [node, expected.find((row) => row.node === node).attributes.role]),
  );
  await app.sees(new RegExp(`^With hindsight, the plan .* removing 5 nodes cuts the spread by ${cut(best)}`));
  await app.sees(new RegExp(`^In the backtest, .* cuts the spread by ${cut(strategy(backtest, backtest.best))}`));
  await app.sees(`while the plan cuts it by ${cut(strategy(backtest, "plan"))}.`);
  await app.sees("The lines of this ranking and “Walks without replies” overlap");
  for (const card of ["With hindsight", "Backtest"]) assert.equal(await app.card(card).locator(".errors").count(), 6);
  await app.audit();

  // With the picks left out, the same disease spreads as far as the plan said.
  await app.unfold("What you know");
  await app.field("Leave out").fill(best.nodes.join(", "));
  await app.field("Leave out").press("Enter");
  await eventually(async () => {
    const jobs = (await app.api("jobs?status=succeeded")).items.filter(({ params }) => params.exclude);
    const [later, whole] = jobs.map(({ result }) => result.simulation);
    const promised = best.curve.at(-1);
    assert.deepEqual([later.transmission, whole.transmission], [backtest.transmission, hindsight.transmission]);
    assert.ok(Math.abs(whole.reached - promised.reached) < 4 * Math.hypot(whole.error, promised.error));
  });
  await app.settled();
  await app.press("Reset");

  await app.follow("Compare");
  await app.field("Values of alpha").check();
  await app.sees(/^First place depends on alpha/);
  await app.settled();
  const leaders = await app.cells("Leaders");
  assert.equal(leaders.length, 5);
  for (const [name, ...nodes] of leaders) {
    assert.deepEqual(nodes, labels(await app.rankedBy(id, { alpha: Number(name.split(" ")[1]) })).slice(0, 5));
  }
  await app.audit();
});

scenario("college: the top node's chains and messages, as a figure and a table", {}, async (app) => {
  const id = await upload(app, "paper/college.txt.gz");
  const [{ node }] = await app.rankedBy(id, {});
  const own = (await (await fetch(`${app.origin}/v1/graphs/${id}/edges?node=${node}&format=csv`)).text())
    .trim()
    .split("\n");
  const all = await (await fetch(`${app.origin}/v1/graphs/${id}/edges?format=csv`)).text();

  await app.sees(`Chains through ${node}`);
  const visited = () =>
    app
      .card("Chains")
      .locator(".chain")
      .evaluateAll((chains) =>
        chains.map((chain) => [...chain.querySelectorAll(".visited")].map((label) => label.textContent)),
      );
  const drawn = await visited();
  const chains = await app.download("Chains", "CSV");
  assert.equal(drawn.length, 5);
  drawn.forEach((nodes, index) => {
    const edges = chains.rows.filter(([chain]) => chain === String(index + 1));
    const times = edges.map((edge) => Date.parse(`${edge[4]}Z`) / 1000);
    assert.ok([edges[0][2], ...edges.map((edge) => edge[3])].join().includes(nodes.join()) && nodes.includes(node));
    assert.deepEqual(
      times,
      times.toSorted((a, b) => a - b),
    );
    edges.forEach(([, , source, target], step) => assert.ok(all.includes(`\n${source},${target},${times[step]}\n`)));
  });
  await app.press("Draw others");
  await eventually(async () => assert.notDeepEqual(await visited(), drawn));

  const partners = own.slice(1).map((line) => line.split(",").find((end) => end !== node));
  const shown = async () => (await app.cells("Edges")).map((cells) => cells[2]);
  assert.deepEqual(await shown(), partners.slice(0, 10));
  await app.card("Edges").getByRole("button", { name: "Next page" }).click();
  await eventually(async () => assert.deepEqual(await shown(), partners.slice(10, 20)));
  await app.audit();

  const table = await app.download("Edges", "CSV");
  assert.deepEqual([table.name, table.rows.length], [`college-edges-of-${node}.csv`, own.length]);
  const [, source, target, time] = /^(\d+),(\d+),(\d+)$/.exec(own[1]);
  assert.deepEqual(table.rows.slice(0, 2), [
    ["source", "target", "time"],
    [source, target, new Date(1000 * time).toISOString().slice(0, 19).replace("T", " ")],
  ]);
  const figure = await app.download("Chains", "SVG");
  assert.equal(figure.name, `college-chains-through-${node}.svg`);
  for (const text of [`Chains through ${node}`, "college.txt.gz · Temporal walk", "waits "])
    assert.ok(figure.text.includes(text), text);
  const picture = await app.download("Chains", "PNG");
  assert.deepEqual([picture.bytes.toString("latin1", 1, 4), picture.bytes.readUInt32BE(16)], ["PNG", 2400]);
});

scenario(
  "bitcoin: weights from the third column, a day between hops, and no replies",
  { refusals: [422] },
  async (app) => {
    const id = await upload(app, "wild/soc-sign-bitcoinotc.csv");
    await app.unfold("What you know");
    await app.field("Longest wait between steps").fill("1d");
    await eventually(() => assert.equal(app.query().max_wait, "1d"));
    await app.settled();
    await app.field("Weigh edges by").selectOption({ label: "Column 3 (4, 2)" });
    await app.sees(
      'line 597, column 3: "-1" is a weight below 0. Fix the row, or pass on_error=skip to leave such rows out.',
    );
    await app.audit();
    await app.press("Skip bad rows");
    await app.sees("(3,563 rows)");
    await app.field("Replies").selectOption({ label: "Are left out" });

    const expected = await app.rankedBy(id, { weighted: true, max_wait: 86_400, backtracking: false });
    await app.ranks(labels(expected));
    await eventually(async () => {
      const shown = Number((await app.ranking())[0].score.replaceAll(",", ""));
      assert.ok(Math.abs(shown / expected[0].score - 1) < 1e-3);
    });
    await app.audit();
    await app.field("Weigh edges by").selectOption({ label: "Nothing" });
    await app.ranks(labels(await app.rankedBy(id, { weighted: false, max_wait: 86_400, backtracking: false })));

    const chart = app.card("Activity").locator(".chart");
    await chart.dragTo(chart, { sourcePosition: { x: 200, y: 40 }, targetPosition: { x: 500, y: 40 } });
    for (const end of ["From", "To"]) {
      await eventually(async () =>
        assert.match(await app.field(end).inputValue(), /^201\d-\d\d-\d\d \d\d:\d\d(:\d\d)?$/),
      );
    }
    await app.settled();
  },
);

/** Edges from `fans` new nodes to a hub, and from it to as many more. */
const star = (hub, fans, time) =>
  JSON.stringify(
    Array.from({ length: fans }, (_, fan) => [
      [`${hub}-in${fan}`, hub, time],
      [hub, `${hub}-out${fan}`, time + 1],
    ]).flat(),
  );

scenario(
  "a feed: the page follows appends and trims, and never contradicts itself",
  { refusals: [404] },
  async (app) => {
    const append = (body) => app.api("graphs/feed/edges?create=true", { method: "POST", body });
    await append(star("ann", 2, 10));
    await app.open("#/graphs/feed");
    await app.ranks(["ann"]);
    await app.page.evaluate(() => (window.isFirstLoad = true));
    const agrees = async (nodes) => {
      for (const text of [new RegExp(`^${nodes} nodes$`), `${nodes} nodes ranked`, `of ${nodes}`]) await app.sees(text);
    };

    await app.field("From").pressSequentially("1");
    await append(star("bo", 6, 20));
    await app.ranks(["bo", "ann"]);
    await agrees(18);
    await app.sees(/^Live$/);
    assert.equal(await app.field("From").inputValue(), "1");
    await app.field("From").clear();
    await app.audit();

    await app.press("Pause");
    await append(star("cy", 7, 30));
    await app.sees("The graph has changed since this was computed.");
    assert.equal((await app.ranking())[0].node, "bo");
    await app.press("Resume");
    await app.ranks(["cy", "bo", "ann"]);

    // Appends that come faster than the page can rank do not keep it from ranking.
    let sent = 0;
    let isSending = true;
    const sending = (async () => {
      while (isSending)
        await append(
          JSON.stringify([
            ["ann", "dee", 40 + ++sent],
            ["dee", "bo", 41 + sent],
          ]),
        );
    })();
    await app.ranks(["dee"]).finally(() => (isSending = false));
    await sending;

    await app.card("Ranking").getByRole("button", { name: "cy", exact: true }).click();
    await app.sees("Why cy?");
    await app.api("graphs/feed/edges?before=40", { method: "DELETE" });
    await agrees(3);
    await app.sees("Why dee?");
    await app.settled();
    assert.ok(await app.page.evaluate(() => window.isFirstLoad));
    assert.equal((await app.api("jobs")).items.length, 2);

    await fetch(`${app.origin}/v1/graphs/feed`, { method: "DELETE" });
    await app.sees("This graph has been deleted.");
  },
);

const keyed = { flags: ["--api-key", "writer", "--read-key", "reader"], refusals: [401, 403] };
scenario("a feed: a read key follows its leaderboard", keyed, async (app) => {
  const write = (method, path, body) =>
    app.api(`graphs/feed/${path}`, { method, body, headers: { authorization: "Bearer writer" } });
  await write("POST", "edges?create=true", star("ann", 2, 10));
  await write("PUT", "leaderboards/top", "{}");
  await app.open("#/graphs/feed");
  await app.field("API key").fill("reader");
  await app.press("Continue");
  const leads = (node) => eventually(async () => assert.equal((await app.cells("Leaderboard top"))[0]?.[1], node));
  await leads("ann");
  await write("POST", "edges", star("bo", 3, 20));
  await leads("bo");
  assert.equal(await app.page.locator(".notice.error:visible").count(), 0);
  await app.audit();
});
