// Files as people bring them: real, ambiguous, broken and hostile.

import assert from "node:assert/strict";

import { dataFile, eventually, scenario } from "./harness.js";

scenario(
  "a real file is ranked at once, can be read as undirected, and shows scores beyond a double",
  {},
  async (app) => {
    await app.open();
    await app.upload(dataFile("paper/hospital.dat.gz"));
    await app.sees("32,424 edges");
    await app.sees("ranks first by temporal walk");
    await app.settled();

    await app.follow("Check or correct");
    await app.audit();
    await app.field("Direction").selectOption("false");
    await app.press("Read the file again");
    await app.sees(/^undirected$/);
    const { id, directed } = await app.newestGraph();
    assert.equal(directed, false);
    await app.settled();

    await app.field("Weight of each step (alpha)").fill("1");
    const { result } = await app.api(`graphs/${id}/jobs?wait=300`, { method: "POST", body: '{"alpha":1}' });
    const [{ score, log10_score: log }] = result.top;
    assert.equal(score, null);
    const written = `${(10 ** (log % 1)).toFixed(2)} × 10^${Math.floor(log)}`;
    await eventually(async () => assert.equal((await app.ranking())[0].score, written));
    await app.audit();
  },
);

scenario("a time in several columns stays whole when the file is read again in another zone", {}, async (app) => {
  await app.open();
  await app.upload(dataFile("awkward/ymd_columns.csv"));
  await app.sees("at the time in “year”, “month”, “day”");
  await app.settled();
  const before = (await app.newestGraph()).time.first;

  await app.follow("Check or correct");
  await app.page.getByText("More options").click();
  await app.field("Time zone of the dates").fill("Asia/Tokyo");
  await app.press("Read the file again");
  await eventually(async () => assert.equal((await app.newestGraph()).time.first, before - 9 * 3600));
  await app.settled();
});

scenario(
  "an ambiguous date order is asked about, and can be corrected after a reload",
  { refusals: [422] },
  async (app) => {
    // Ann hears from Cy on 01/02 and writes to Bo on 02/01: only with the month first can she pass it on.
    const file = { name: "dates.csv", text: "from,to,date\nCy,Ann,01/02/2024\nAnn,Bo,02/01/2024\n" };
    await app.open();
    await app.upload(file);
    await app.sees("This file can be read in more than one way");
    await app.audit();
    await app.press("Read 01/02/2024 as 1 February 2024");
    await app.sees("Every node scores 0.");
    await app.settled();

    await app.follow("Data");
    await app.page.reload();
    await app.field("Date order").selectOption("month_first");
    await app.upload(file, "Read the file again");
    await app.sees("Ann ranks first");
    assert.equal((await app.api("graphs")).items.length, 1);
  },
);

scenario("columns that were read the wrong way round can be swapped", {}, async (app) => {
  await app.open();
  await app.press("Paste rows");
  await app.field("Rows").fill("b a 1\nc b 2\n");
  await app.press("Rank them");
  await app.sees("Every node scores 0.");
  await app.settled();
  await app.follow("Data");
  await app.field("Source column").selectOption("2");
  await app.field("Target column").selectOption("1");
  await app.press("Read the file again");
  await app.sees("b ranks first");
});

scenario("a dropped file with a bad row names the line and offers to skip it", { refusals: [422] }, async (app) => {
  await app.open("#/jobs");
  const dataTransfer = await app.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["source,target,time\na,b,1\nb,c,2\nc,d,soon\nc,d,4\n"], "broken.csv"));
    return transfer;
  });
  await app.page.dispatchEvent("main", "drop", { dataTransfer });
  await app.sees(/line 4/i);
  await app.press("Skip bad rows");
  await app.sees("3 edges");
  const { warnings } = await app.newestGraph();
  await app.sees(warnings.find(({ code }) => code === "rows_skipped").detail);
  await app.audit();
});

scenario("pasted times beyond 2^53 keep every digit", {}, async (app) => {
  const first = 2n ** 62n + 1n;
  await app.open();
  await app.page.evaluate(
    (rows) => navigator.clipboard.writeText(rows),
    `a b ${first}\nb c ${first + 2n}\nc d ${first + 4n}\n`,
  );
  await app.page.keyboard.press("ControlOrMeta+V");
  await app.ranks(["b", "c"]);
  assert.equal(await app.field("From").getAttribute("placeholder"), String(first));
  await app.field("From").fill(String(first + 1n));
  await app.field("From").press("Enter");
  await app.sees("c ranks first");
});

scenario("a label that looks like markup is only ever text", {}, async (app) => {
  const label = "<img src=x onerror=alert(1)>";
  const rows = [
    ["a", label],
    [label, "b"],
    ["b", label],
    [label, "c"],
  ].map((edge, time) => [...edge, time].join());
  await app.open();
  await app.upload({ name: `${label}.csv`, text: ["source,target,time", ...rows].join("\n") });
  await app.ranks([label]);
  await app.sees(`Why ${label}?`);
  for (const view of ["Over time", "Compare", "Data", "Jobs", "Graphs"]) {
    await app.settled();
    assert.equal(await app.page.locator("main img").count(), 0);
    await app.follow(view);
    await app.sees(label);
  }
  const policy = (await fetch(app.origin)).headers.get("content-security-policy");
  assert.match(policy, /default-src 'none'; script-src 'self';/);
});
