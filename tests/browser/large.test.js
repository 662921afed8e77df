// Large scenarios are read, laid out, checked and exported in workers, not on the page's thread.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, exported, linkTo, status, visit } from "./harness.js";
import { dyes } from "./plants.js";
import { chartCanvas, find, netCanvas, prepare } from "./stage-helpers.js";

/** Keeps such jobs from their workers until `release`. What then waits is not the page's work. */
async function holdJobs(context) {
  await prepare(context);
  await context.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    window.held = [];
    Worker.prototype.postMessage = function (message) {
      const send = () => postMessage.call(this, message);
      if (message.Prepare && window.held) window.held.push(send);
      else send();
    };
  });
}

async function release(page, { forGood = false } = {}) {
  await page.waitForFunction(() => window.held.length > 0);
  await page.evaluate((forGood) => {
    for (const send of window.held.splice(0)) send();
    if (forGood) window.held = null;
  }, forGood);
}

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index)).join(",");

test("a short text with a large net is compiled and laid out by workers", async (t) => {
  // A transition for each pair of options, since a batch goes straight from unit to unit.
  const units = list(160, (unit) => `{ name = "u${unit}", storage = "none" }`);
  const step = (index) =>
    `{ options = [${list(80, (option) => `{ unit = "u${80 * index + option}", time = 1 }`)}] }`;
  const text = `format = 1\nunit = [${units}]\nproduct = [{ name = "p", steps = [${list(2, step)}] }]`;
  const page = await visit(t, linkTo(text), { prepare: holdJobs });
  await status(page, "Reading…");
  await release(page);
  await page.getByText("Laying out the net…").waitFor();
  await release(page, { forGood: true });
  await page.getByText("Laying out the net…").waitFor({ state: "hidden" });
  await status(page, "Optimal: 2");
  await find(netCanvas(page), "p");
  const pnml = String(await exported(page, "Net as PNML"));
  assert.equal(pnml.match(/<transition /g).length, 80 + 80 * 80 + 80);
});

test("a long schedule is called optimal only once a worker has checked it", async (t) => {
  const text = `format = 1
    unit = [{ name = "oven" }]
    product = [{ name = "bread", batches = 1000, steps = [{ unit = "oven", time = 2 }] }]`;
  const page = await visit(t, linkTo(text), { prepare: holdJobs });
  await page.waitForFunction(() => window.held.length > 0);
  await status(page, "Searching…");
  await release(page, { forGood: true });
  await status(page, "Optimal: 2000");
  await find(chartCanvas(page), "oven");
  await button(page, "One firing forward").click();
  await page.getByText("Firing 1 of 2000").waitFor();
});

test("an error in a long text comes back with its line", async (t) => {
  const text = `${"# a remark\n".repeat(10_000)}${dyes.replace('"dryer", time = 4', '"drier", time = 4')}`;
  const page = await visit(t, linkTo(text));
  await status(page, "The scenario has an error");
  await page
    .getByText(/did you mean "dryer"/i)
    .first()
    .waitFor();
});
