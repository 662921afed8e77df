// What a new visitor has to fetch before the first example is solved and drawn.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { tab, visit } from "./harness.js";
import { serve } from "./site.js";
import { prepare } from "./stage-helpers.js";

const BUDGET_GZIPPED_BYTES = 1_250_000;

/** Runs in the page, which sees the moment sooner than a test that polls from outside. */
function noteWhenDone() {
  const shows = (label) =>
    document.querySelector(`[aria-label^="${label}"]`)?.painted?.some(({ text }) => text === "u1");
  const look = () => {
    const isSolved = document.querySelector("[role=status]")?.textContent === "Optimal: 34.8 h";
    if (isSolved && shows("Net of") && shows("Gantt chart")) window.doneAt = Date.now();
    else requestAnimationFrame(look);
  };
  look();
}

test("the first visit stays within its budget of bytes", async (t) => {
  const site = await serve();
  const served = [];
  site.onServe = (name, contents) => served.push({ name, contents, at: Date.now() });
  // The service worker is blocked, since nothing waits for the copy that it makes.
  const page = await visit(t, "", {
    site,
    prepare: (context) => Promise.all([prepare(context), context.addInitScript(noteWhenDone)]),
  });
  t.after(site.close);
  const doneAt = await (await page.waitForFunction(() => window.doneAt)).jsonValue();

  // A file counts once: a real server would answer a second request with "not modified".
  const inTime = served.filter(({ at }) => at <= doneAt);
  const fetched = new Map(inTime.map(({ name, contents }) => [name, contents]));
  const sizes = Array.from(fetched, ([name, contents]) => [name, gzipSync(contents).length]);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  for (const [name, size] of [["gzipped in all", total], ...sizes.sort((a, b) => b[1] - a[1])]) {
    t.diagnostic(`${size.toLocaleString("en").padStart(9)} ${name}`);
  }
  assert.ok(fetched.has("worker_bg.wasm"), "the solver was not counted");
  assert.ok(total <= BUDGET_GZIPPED_BYTES, `${total} bytes are over ${BUDGET_GZIPPED_BYTES}`);
});

test("code that failed to load in the background is fetched when it is needed", async (t) => {
  const refuse = (route) =>
    route.request().resourceType() === "fetch" ? route.abort() : route.continue();
  const page = await visit(t, "", {
    prepare: (context) => context.route(/-rest-/, refuse),
    tolerate: /ERR_FAILED/,
  });
  await page.waitForEvent("requestfailed", (request) => request.url().includes("worker-rest"));
  await tab(page, "Analysis");
  await page.getByText(/reachable markings/).waitFor();
});
