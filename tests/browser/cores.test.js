// A hard plant gets a worker for each core, up to four, and an easy one gets a single worker.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, linkTo, status, visit } from "./harness.js";

/** A seeded job shop of 20 by 20, whose proof takes far longer than any test. */
function hardShop() {
  let state = 1;
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const units = Array.from({ length: 20 }, (_, unit) => `u${unit}`);
  const products = units.map((_, job) => {
    const left = [...units];
    const step = () =>
      `{ unit = "${left.splice(random(left.length), 1)}", time = ${1 + random(99)} }`;
    return `{ name = "p${job}", steps = [${units.map(step)}] }`;
  });
  const named = units.map((name) => `{ name = "${name}" }`);
  return `format = 1\nunit = [${named}]\nproduct = [${products}]`;
}

/** Runs in the page. `searchers` gets a record of each worker that is given a part in a search. */
function watchWorkers(cores) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value: cores });
  const { postMessage, terminate } = Worker.prototype;
  const records = new Map();
  window.searchers = () => [...records.values()];
  Worker.prototype.postMessage = function (job) {
    if (job.Solve || job.Help) {
      const record = { rank: job.Help?.[1] ?? 0 };
      records.set(this, record);
      this.addEventListener("message", ({ data }) => {
        if (data.News) record.hasTold = true;
        if (data === "WantsHelp") record.hasAsked = true;
      });
    }
    if (job.News) {
      records.get(this).hasHeard = true;
      // One that hears of a better schedule first might never have anything to tell.
      if (!records.get(this).hasTold) return;
    }
    postMessage.call(this, job);
  };
  Worker.prototype.terminate = function () {
    if (records.has(this)) records.get(this).isEnded = true;
    terminate.call(this);
  };
}

const visitWith = (t, cores, fragment) =>
  visit(t, fragment, { prepare: (context) => context.addInitScript(watchWorkers, cores) });
const ranks = (page) => page.evaluate(() => searchers().map(({ rank }) => rank));

for (const [cores, expected] of [
  [1, [0]],
  [2, [0, 1]],
  [16, [0, 1, 2, 3]],
]) {
  test(`${expected.length} of ${cores} cores search a hard plant, until Stop`, async (t) => {
    const page = await visitWith(t, cores, linkTo(hardShop()));
    // Four searches may have to share two busy cores here.
    page.setDefaultTimeout(90_000);
    await page.waitForFunction(() => searchers()[0]?.hasAsked);
    assert.deepEqual(await ranks(page), expected);
    if (cores > 1) {
      await page.waitForFunction(() => searchers().every((it) => it.hasTold && it.hasHeard));
    }
    await status(page, /^Searching: best/);
    await button(page, "Stop").click();
    await status(page, /^Stopped: best/);
    assert.ok(await page.evaluate(() => searchers().every(({ isEnded }) => isEnded)));
  });
}

test("an easy plant is left to one worker", async (t) => {
  const page = await visitWith(t, 16, "#example=gu-intro");
  await status(page, "Optimal: 19 h");
  assert.deepEqual(await ranks(page), [0]);
});
