// Every chart and table of every view leaves the page: as a file, and on paper.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

import { scenario } from "./harness.js";

const VIEWS = {
  ranking: "by temporal walk",
  test: "In the backtest",
  timeline: "is first in",
  "compare?measures=temporal_walk,in_degree,temporal_katz": "agrees most",
  "compare?compare=alpha": "First place",
  data: "How the file was read",
};

/** The width of A4 within the page's margins, in CSS pixels. */
const PAPER_WIDTH = 688;

async function eachView(app, visit) {
  await app.api("graphs/ward?directed=false", { method: "PUT", body: await readFile("examples/ward.csv") });
  await app.api("graphs/ward/nodes", { method: "PUT", body: "id,role\nnurse1,=nurse\nnurse2,=nurse\ndoctor,<b>&\n" });
  for (const [view, text] of Object.entries(VIEWS)) {
    await app.open(`#/graphs/ward/${view}`);
    await app.sees(text);
    await app.settled();
    await visit(view);
  }
}

const cardsWith = (app, content) =>
  app.page.locator(`section.card:visible:has(${content})`).evaluateAll((cards) => cards.map((card) => card.ariaLabel));

/** Opens an SVG as a document of its own, and says what it shows. */
function inspect(markup) {
  const { documentElement: root } = new DOMParser().parseFromString(markup, "image/svg+xml");
  const colours = [...root.querySelectorAll("*")].flatMap((shape) =>
    ["fill", "stroke"].map((paint) => shape.getAttribute(paint)),
  );
  return {
    root: root.localName,
    errors: root.querySelectorAll("parsererror").length,
    colours: [...new Set(colours.filter(Boolean))],
  };
}

scenario("every table downloads as CSV, and every chart as a light SVG and a PNG", {}, async (app) => {
  await app.page.emulateMedia({ colorScheme: "dark" });
  const tables = new Map();
  await eachView(app, async (view) => {
    for (const card of await cardsWith(app, "table, .chart")) {
      const { name, text, rows } = await app.download(card, "CSV");
      assert.match(name, /^ward-[a-z]+.*\.csv$/);
      assert.ok(rows.length > 1 && !/(^|,)=|undefined|NaN|\[object/m.test(text), `${view}: ${card}: ${text}`);
      assert.equal(tables.get(name) ?? text, text, `Two tables are called ${name}.`);
      tables.set(name, text);
    }
    for (const card of await cardsWith(app, ".chart, .bar, .heat")) {
      const { text } = await app.download(card, "SVG");
      const { root, errors, colours } = await app.page.evaluate(inspect, text);
      assert.deepEqual([root, errors], ["svg", 0]);
      assert.doesNotMatch(text, /var\(|class=|style=|NaN|#181b26|#e9ebf4/, `${view}: ${card}`);
      assert.ok(
        colours.length > 4 && colours.every((colour) => /^(none|#[\da-f]{6})$/.test(colour)),
        `${card}: ${colours}`,
      );
      assert.equal((await app.download(card, "PNG")).bytes.toString("latin1", 1, 4), "PNG");
    }
  });
  assert.equal(tables.size, 19);
  for (const list of ["Graphs", "Jobs"]) {
    await app.follow(list);
    const { name, rows } = await app.download(`Stored ${list.toLowerCase()}`, "CSV");
    assert.equal(name, `walkrank-${list.toLowerCase()}.csv`);
    assert.equal(rows.length - 1, (await app.api(list.toLowerCase())).items.length);
  }
});

scenario("a downloaded heat map has its row headings to the left of its cells", {}, async (app) => {
  await app.api("graphs/office", { method: "PUT", body: await readFile("examples/office.csv") });
  await app.open("#/graphs/office/compare?measures=temporal_walk,in_degree,temporal_katz");
  await app.sees("agrees most");
  await app.settled();
  const { text } = await app.download("Agreement", "SVG");
  const lefts = (label) =>
    [...text.matchAll(new RegExp(`<text[^>]* x="([^"]+)"[^>]*>${label}<`, "g"))].map(([, x]) => Number(x));
  assert.equal(lefts("In-degree").length, 2);
  assert.ok(lefts("In-degree")[1] < Math.min(...lefts("1")));
});

scenario("on paper nothing runs off the page, bars keep their colour, and the settings are said", {}, async (app) => {
  await eachView(app, async (view) => {
    await app.page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await app.page.emulateMedia({ media: "print", colorScheme: "dark" });
    await app.page.setViewportSize({ width: PAPER_WIDTH, height: 1000 });
    const paper = await app.page.evaluate(() => {
      const shown = [...document.querySelectorAll("main *")].filter((element) => element.checkVisibility());
      return {
        right: Math.max(...shown.map((element) => element.getBoundingClientRect().right)),
        controls: shown.filter((element) => element.matches("input, select, nav")).length,
        flat: shown.filter((element) => element.matches(".chart") && element.clientHeight < 50).length,
        colours: getComputedStyle(document.querySelector(".bar, main")).printColorAdjust,
        ink: getComputedStyle(document.body).color,
      };
    });
    assert.ok(paper.right <= PAPER_WIDTH, `${view} reaches to ${paper.right}.`);
    assert.deepEqual(paper, { ...paper, controls: 0, flat: 0, colours: "exact", ink: "rgb(23, 26, 43)" }, view);
    if (view !== "data") assert.match(await app.page.locator(".finding").innerText(), /ward · .*Edges lead: both ways/);
    await app.page.emulateMedia({ media: "screen" });
    await app.page.setViewportSize({ width: 1440, height: 900 });
  });
});
