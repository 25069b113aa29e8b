// The real binary and a real browser. A console error, a stray dialog or a request that leaves the machine
// fails the test that caused it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import axe from "axe-core";
import { chromium } from "playwright-core";

/** Long enough for an unoptimised binary on a busy machine. No test waits this long unless it fails. */
const PATIENCE = 25_000;

/**
 * @param {string} variable
 * @param {string[]} below
 */
function pathFrom(variable, ...below) {
  assert.ok(process.env[variable], `Set ${variable}: see docs/architecture.md.`);
  const path = resolve(process.env[variable], ...below);
  assert.ok(existsSync(path), `${path} does not exist. Check ${variable}.`);
  return path;
}

/** @param {string} name */
export const dataFile = (name) => pathFrom("SHARED_DIR", "data", name);

/** The environment without the variables that the service would read as settings. */
const environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("WALKRANK_")));

/**
 * @param {import("node:test").TestContext} context
 * @param {string[]} flags
 */
async function startService(context, flags) {
  const binary = pathFrom("WALKRANK_BIN");
  const folder = await mkdtemp(join(tmpdir(), "walkrank-browser-"));
  const service = spawn(binary, ["serve", "--listen", "127.0.0.1:0", "--data-dir", folder, ...flags], {
    env: environment,
  });
  const closed = once(service, "close");
  let log = "";
  service.stderr.on("data", (text) => (log += text));
  context.after(async () => {
    service.kill("SIGKILL");
    await closed;
    await rm(folder, { recursive: true });
  });
  return new Promise((resolve, reject) => {
    createInterface(service.stdout).on("line", (line) => {
      const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (url) resolve(url[0]);
    });
    closed.then(() => reject(new Error(`The service stopped before it printed its URL:\n${log}`)), reject);
  });
}

/**
 * Puts Debian's nginx in front of a service, as docs/operations.md sets it up, and returns the service's URL there.
 * @param {import("node:test").TestContext} context
 * @param {string} service
 * @param {string} prefix
 */
async function startNginx(context, service, prefix) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");

  const manual = await readFile("docs/operations.md", "utf8");
  const location = /```nginx\n([^`]+)```/.exec(manual)[1].replace("http://127.0.0.1:8080", service);
  assert.ok(location.includes(prefix));
  const folder = await mkdtemp(join(tmpdir(), "walkrank-nginx-"));
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const settings = `daemon off; master_process off; pid nginx.pid; events {}
    http { access_log off; gzip on; gzip_types *; gzip_min_length 1; ${temporary.join(" ")}
      server { listen 127.0.0.1:${port}; ${location} } }`;
  await writeFile(join(folder, "nginx.conf"), settings);
  const nginx = spawn("/usr/sbin/nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  const closed = once(nginx, "close");
  context.after(async () => {
    nginx.kill("SIGKILL");
    await closed;
    await rm(folder, { recursive: true });
  });
  const url = `http://127.0.0.1:${port}${prefix}`;
  await eventually(async () => assert.ok((await fetch(`${url}/healthz`)).ok));
  return url;
}

function launchBrowser() {
  const executablePath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);
  assert.ok(executablePath, "Chromium is not on PATH.");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  return chromium.launch({ executablePath, args, timeout: PATIENCE });
}

/** @type {ReturnType<typeof launchBrowser> | undefined} */
let browser;
after(async () => (await browser)?.close());

/**
 * Tries an assertion until it holds.
 * @param {() => Promise<unknown>} check
 */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** The dashboard, as a person would use it. */
class Dashboard {
  /**
   * @param {import("playwright-core").Page} page
   * @param {string} origin
   */
  constructor(page, origin) {
    this.page = page;
    this.origin = origin;
  }

  open = (hash = "") => this.page.goto(`${this.origin}/${hash}`);
  press = (name) => this.page.getByRole("button", { name, exact: true }).click();
  follow = (name) => this.page.getByRole("link", { name, exact: true }).click();
  field = (name) => this.page.getByLabel(name, { exact: true });
  card = (name) => this.page.getByRole("region", { name, exact: true });
  sees = (text) => this.page.getByText(text).filter({ visible: true }).first().waitFor();
  query = () => Object.fromEntries(new URLSearchParams(this.page.url().split("?")[1]));

  /** Asks the service directly. */
  async api(path, init) {
    const response = await fetch(`${this.origin}/v1/${path}`, init);
    assert.ok(response.ok, await response.clone().text());
    return response.json();
  }

  /**
   * Presses a button that opens the file picker, and picks a path or a `{name, text}`.
   * @param {string | {name: string, text: string}} file
   */
  async upload(file, button = "Choose a file") {
    const [picker] = await Promise.all([this.page.waitForEvent("filechooser"), this.press(button)]);
    await picker.setFiles(
      file.text ? { name: file.name, mimeType: "text/plain", buffer: Buffer.from(file.text) } : file,
    );
  }

  /** Ranks a graph by a job of the test's own, which is then deleted, and returns all its rows. */
  async rankedBy(graph, params) {
    const job = await this.api(`graphs/${graph}/jobs?wait=300`, { method: "POST", body: JSON.stringify(params) });
    const { ranking } = await this.api(`jobs/${job.id}/ranking?k=all`);
    await fetch(`${this.origin}/v1/jobs/${job.id}`, { method: "DELETE" });
    return ranking;
  }

  newestGraph = async () => (await this.api("graphs")).items[0];

  /** Unfolds a group of settings. */
  unfold = (title) => this.page.getByText(title, { exact: true }).click();

  /** Downloads a card as "PNG", "SVG" or "CSV". */
  async download(card, format) {
    await this.card(card).getByRole("button", { name: "Download", exact: true }).click();
    const choice = this.page.getByRole("dialog").getByRole("button", { name: `as ${format}` });
    const [file] = await Promise.all([this.page.waitForEvent("download"), choice.click()]);
    const bytes = await readFile(await file.path());
    const text = bytes.toString();
    const rows = text
      .trimEnd()
      .split("\n")
      .map((line) => line.split(","));
    return { name: file.suggestedFilename(), bytes, text, rows };
  }

  /** The cells of a card's table. */
  cells = (card) =>
    this.card(card)
      .locator("tbody tr")
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

  /** The rows of the ranking on screen. */
  ranking() {
    return this.card("Ranking")
      .locator("tbody tr")
      .evaluateAll((rows) =>
        rows.map((row) => {
          const cells = [".rank", ".name", ".attribute", ".score", ".degree"].map((cell) => row.querySelector(cell));
          const [rank, node, attribute, score, degree] = cells.map((cell) => cell?.textContent);
          return { rank, node, attribute, score, degree };
        }),
      );
  }

  /** Waits until the ranking on screen begins with these nodes. */
  ranks = (nodes) =>
    eventually(async () =>
      assert.deepEqual(
        (await this.ranking()).slice(0, nodes.length).map(({ node }) => node),
        nodes,
      ),
    );

  /** Waits until no card is loading or fading, and every chart has been drawn, which takes a frame. */
  settled = () =>
    eventually(async () => {
      await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      assert.equal(await this.page.locator("[aria-busy]:visible, .chart > svg:empty:visible").count(), 0);
      assert.equal(await this.page.evaluate(() => document.getAnimations().length), 0);
    });

  /** Fails on a serious finding of axe-core, or a page wider than the window: wide and light, then narrow and dark. */
  async audit() {
    const looks = [
      ["dark", 375],
      ["light", 1440],
    ];
    await this.page.evaluate(axe.source);
    for (const [colorScheme, width] of looks) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.setViewportSize({ width, height: 900 });
      await this.settled();
      await eventually(async () =>
        assert.ok(
          (await this.page.evaluate(() => document.documentElement.scrollWidth)) <= width,
          "The page scrolls sideways.",
        ),
      );
      const { violations } = await this.page.evaluate(() =>
        window.axe.run({ preload: false, resultTypes: ["violations"] }),
      );
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(
        serious.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        [],
      );
    }
  }
}

/**
 * A test with a service and a browser window of its own.
 * @param {string} claim
 * @param {{flags?: string[], refusals?: number[], prefix?: string}} setup Chromium logs every refused request as a
 *   console error, so a test names the statuses that it provokes. With `prefix`, nginx serves it under that path.
 * @param {(dashboard: Dashboard, context: import("node:test").TestContext) => Promise<void>} body
 */
export function scenario(claim, { flags = [], refusals = [], prefix }, body) {
  test(claim, { timeout: 10 * PATIENCE }, async (context) => {
    const service = await startService(context, prefix ? [...flags, "--base-path", prefix] : flags);
    const origin = prefix ? await startNginx(context, service, prefix) : service;
    browser ??= launchBrowser();
    const page = await (
      await browser
    ).newPage({
      viewport: { width: 1440, height: 900 },
      reducedMotion: "reduce",
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(PATIENCE);
    const complaints = [];
    page.on("console", (message) => {
      const status = /^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1];
      if (message.type() === "error" && !refusals.includes(Number(status)))
        complaints.push(`${message.text()} at ${message.location().url}`);
    });
    page.on("pageerror", (error) => complaints.push(error.stack));
    page.on("dialog", (dialog) => complaints.push(`A script opened a dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on(
      "request",
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || complaints.push(request.url()),
    );
    try {
      await body(new Dashboard(page, origin), context);
    } finally {
      await page.close();
      for (const complaint of complaints) context.diagnostic(complaint);
    }
    assert.deepEqual(complaints, []);
  });
}
