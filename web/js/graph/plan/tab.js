// Does this ranking work here? It is set against a plan and other rankings in a simulated spread, with hindsight and
// in a backtest.

import { call, endpoint, faultOf } from "../../api/client.js";
import { fill, h } from "../../lib/dom.js";
import { change } from "../../lib/route.js";
import { options } from "../../parts/controls.js";
import { Panel, nothing } from "../../parts/panel.js";
import { caption } from "../captions.js";
import { jobFixButtons } from "../fixes.js";
import { Runner } from "../runner.js";
import { settings } from "../settings/form.js";
import { curvesCard, picksCard, strategiesCard } from "./cards.js";
import { OWN_RANKING, PARAMETERS, calibrationRequest, fixedIn, halfway, planRequest } from "./requests.js";
import { planFinding, recommended, standings, strategyName } from "./verdict.js";

/** @import { Fault, Job, Params } from "../../api/types.js" */
/** @import { Query, View } from "../../lib/route.js" */
/** @import { Workspace } from "../page.js" */
/** @import { RunJob } from "../runner.js" */
/** @import { Test } from "./cards.js" */

/** @typedef {{hindsight?: Test, backtest?: Test, fault?: Fault}} Tests At least one, and why there is no backtest. */

/**
 * @param {Workspace} workspace
 * @param {Query} query
 * @param {Params} request
 * @param {RunJob} run
 * @param {AbortSignal} signal
 * @returns {Promise<Tests>}
 */
async function runTests({ clock, stats }, query, request, run, signal) {
  /** @type {(job: Job) => Promise<Test>} */
  const read = async (job) => ({ job, plan: await call(endpoint(["jobs", job.id, "plan"]), { signal }) });
  if (query.job) {
    const stored = await read(await run("plan", request, { stored: query.job }));
    return stored.plan.choose_until === null ? { hindsight: stored } : { backtest: stored };
  }
  /** @type {(purpose: string, params: Params, step: string) => Promise<Test>} */
  async function test(purpose, params, step) {
    const calibration = calibrationRequest(params);
    const found = calibration && (await run(`${purpose} chance`, calibration, { step })).result?.simulation;
    return read(await run(purpose, found ? { ...params, transmission: String(found.transmission) } : params, { step }));
  }
  const first = await test("plan", request, ", with hindsight (1 of 2)");
  const activity = await stats.then(({ activity }) => activity).catch(() => []);
  const choose_until = query.choose_until || halfway(first.job.params, activity, clock);
  try {
    const backtest = await test("backtest", { ...request, choose_until }, ", as a backtest (2 of 2)");
    return { hindsight: first, backtest };
  } catch (error) {
    const fault = faultOf(error);
    if (fault?.code !== "invalid_parameter" && fault?.code !== "canceled") throw error;
    return { hindsight: first, fault };
  }
}

/**
 * @param {Workspace} workspace
 * @param {HTMLElement} activity
 * @returns {View}
 */
export function planTab(workspace, activity) {
  const { signal } = workspace;
  /** @type {Query} */
  let query = {};
  const standing = { choose_until: "Half of the edges" };
  const form = settings(workspace, PARAMETERS, { fixed: fixedIn, standing, action: "Simulate" });
  const choice = h("select", {
    "aria-label": "Strategy",
    onchange: (event) => change({ strategy: event.target.value }),
  });
  const picks = new Panel("Picks", signal, choice);
  const [seen, unseen, strategies] = ["With hindsight", "Backtest", "Strategies"].map(
    (name) => new Panel(name, signal),
  );
  const tested = h("p", { class: "muted subject" });

  /** @param {Tests} tests */
  function show({ hindsight, backtest, fault }) {
    const tests = [hindsight, backtest].filter((test) => test !== undefined);
    const first = tests[0];
    const ids = tests.map(({ job }) => job.id);
    runner.announce(...planFinding(hindsight?.plan, backtest?.plan), caption(workspace, first.job.params));
    runner.showNotes(first.job);
    const own = first.plan.strategies.find(({ name }) => name === OWN_RANKING)?.params;
    // The first note says whether this is a backtest, as the cards do.
    const notes = first.plan.notes.slice(1);
    const subject = own && `“This ranking” is that of the Ranking tab: ${caption(workspace, own)}.`;
    fill(tested, [subject, ...notes].filter(Boolean).join(" "));
    if (fault && query.choose_until) form.showFault(fault);

    seen.element.hidden = !hindsight;
    if (hindsight) seen.show(ids, () => curvesCard(workspace, hindsight));
    unseen.element.hidden = !backtest && !fault;
    const why = () => ({
      body: [
        nothing("There is no backtest. ", fault?.detail),
        h("div", { class: "actions" }, jobFixButtons(fault?.fixes)),
      ],
    });
    unseen.show(ids, () => (backtest ? curvesCard(workspace, backtest) : why()));
    strategies.show(ids, () => strategiesCard(workspace, tests));

    const { ranked } = standings(first.plan);
    const strategy = ranked.find(({ name }) => name === query.strategy) ?? recommended(first.plan, backtest?.plan);
    fill(
      choice,
      options(
        ranked.map((each) => [each.name, strategyName(each)]),
        strategy.name,
      ),
    );
    picks.show([ids, strategy.name], (signal) => picksCard(workspace, first, strategy, query, signal));
  }

  const runner = new Runner(workspace, { panels: [seen, unseen, picks, strategies], showFault: form.showFault, show });
  const results = h(
    "div",
    { class: "stack" },
    runner.element,
    h("div", { class: "split" }, picks.element, strategies.element),
    h("div", { class: "split" }, seen.element, unseen.element),
    tested,
    activity,
  );
  return {
    element: h("div", { class: "workspace" }, form.element, results),
    update(route) {
      query = route.query;
      form.update(query);
      const request = planRequest(query, workspace);
      runner.update([request, query.choose_until, query.job], (run, signal) =>
        runTests(workspace, route.query, request, run, signal),
      );
    },
  };
}
