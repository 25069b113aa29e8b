// A message's fixes are buttons, and pressing one gets past the message.

import assert from "node:assert/strict";

import { eventually, scenario } from "./harness.js";

const RING = { method: "PUT", body: "a b 1\nb c 1\nc a 1\nc d 2\n" };

scenario(
  "a refused file offers its columns and its fixes, and a fix can remove an option",
  { refusals: [422] },
  async (app) => {
    await app.open();
    await app.upload({ name: "unclear.csv", text: "a,b,c,d\n5,1,2,9\n1,6,3,7\n" });
    await app.sees("More than one column could be the time.");
    await app.unfold("Say how to read unclear.csv");
    const columns = await app.field("Time column").evaluate(({ list }) => [...list.options].map(({ value }) => value));
    assert.deepEqual(columns, ["a", "b", "c", "d"]);
    await app.field("Time column").fill("c");
    await app.unfold("More options");
    await app.field("Time zone of the dates").fill("Mars");
    await app.press("Read the file again");

    await app.sees('time_zone cannot be "Mars"');
    await app.audit();
    await app.press('Leave out "time_zone"');
    await app.sees("1 ranks first");
    assert.equal((await app.newestGraph()).read_as.time, 3);
    await app.settled();
  },
);

scenario("a table of nodes takes its fixes too", { refusals: [422] }, async (app) => {
  await app.api("graphs/chain", { method: "PUT", body: "a b 1\nb c 2\n" });
  await app.open("#/graphs/chain/data");
  await app.upload({ name: "teams.csv", text: "a,team\nb,red\nc,blue\n" }, "From a second file");
  await app.press("Read the first row as a header");
  await app.sees("b ranks first");
  assert.deepEqual((await app.api("graphs/chain")).attributes, ["team"]);
  await app.settled();
});

scenario("a warning's fix reads the file again", {}, async (app) => {
  await app.open();
  await app.upload({ name: "mail.csv", text: "from,to,time\na,b;c,1\nb,c;d,2\nc,d;a,3\n" });
  await app.sees("Every node scores 0.");
  const { warnings } = await app.newestGraph();
  await app.sees(warnings[0].detail);
  await app.audit();

  await app.press("Split lists into their nodes");
  await app.sees(/^6 edges$/);
  await app.sees("ranks first");
  assert.deepEqual((await app.newestGraph()).warnings, []);
  assert.equal(await app.page.locator(".notice.warning").count(), 0);
  await app.settled();
});

scenario("every fix of a failed job gives a ranking, from the list of jobs too", {}, async (app) => {
  await app.api("graphs/ring?directed=false", RING);
  const { error } = await app.api("graphs/ring/jobs?wait=300", { method: "POST", body: '{"alpha":0.9,"delta":0}' });
  assert.equal(error.fixes.length, 3);
  for (const { label, set } of error.fixes) {
    await app.open("#/graphs/ring?alpha=0.9&delta=0");
    await app.sees(error.detail);
    await app.press(label);
    await app.sees("ranks first");
    for (const [name, value] of Object.entries(set)) assert.equal(app.query()[name], String(value));
    await app.settled();
  }

  await app.follow("Jobs");
  await app.page.getByRole("row", { name: "failed" }).getByRole("link", { name: "Temporal walk" }).click();
  await app.press(error.fixes[0].label);
  await app.sees("c ranks first");
  await app.settled();
});

scenario("a fault of the ranking under test can be mended from the test", { refusals: [422] }, async (app) => {
  await app.api("graphs/ring?directed=false", RING);
  await app.open("#/graphs/ring/test?alpha=7");
  await app.sees("alpha must be a number from 0 to 1");
  // The service's fix drops the rivals, which the page would only send again.
  const offers = await app.page.getByRole("alert").getByRole("button").allTextContents();
  assert.deepEqual(offers, ["Change the ranking's settings"]);
  await app.press(offers[0]);
  await eventually(async () =>
    assert.equal(await app.field("Weight of each step (alpha)").getAttribute("aria-invalid"), "true"),
  );

  await app.open("#/graphs/ring/test?alpha=0.9&delta=0");
  await app.page.getByRole("button", { name: "Use the largest alpha that converges" }).click();
  await app.sees("With hindsight, ");
  await app.settled();
});

scenario("the notes on a daily log say why nodes score 0, and their fixes count those nodes", {}, async (app) => {
  await app.api("graphs/daily", { method: "PUT", body: "a,b,2026-03-01\nb,c,2026-03-01\nc,d,2026-03-02\n" });
  const params = { measure: "temporal_katz", from_nodes: ["a"], to: "2026-03-02" };
  const { notes } = await app.api("graphs/daily/jobs?wait=300", { method: "POST", body: JSON.stringify(params) });
  const [sameTime, midnight] = ["same_time_edges", "period_ends_at_midnight"].map((code) =>
    notes.find((note) => note.code === code),
  );
  const reaches = (nodes) =>
    eventually(async () => {
      const scoring = (await app.ranking()).filter(({ score }) => score !== "0");
      assert.deepEqual(scoring.map(({ node }) => node).sort(), nodes);
      await app.settled();
    });

  await app.open("#/graphs/daily?measure=temporal_katz&from_nodes=a&to=2026-03-02");
  await reaches(["b"]);
  await app.sees(sameTime.detail);
  await app.sees(midnight.detail);
  assert.equal(await app.page.getByRole("alert").count(), 0);
  await app.audit();

  await app.press(midnight.fixes[0].label);
  await app.page.getByText(midnight.detail).waitFor({ state: "detached" });
  assert.equal(app.query().to, midnight.fixes[0].set.to);
  await reaches(["b"]);
  await app.press(sameTime.fixes[0].label);
  await reaches(["b", "c", "d"]);
  assert.equal(await app.page.locator(".notes .notice").count(), 0);
});
