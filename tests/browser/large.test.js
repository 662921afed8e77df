// Large scenarios are read, laid out, checked and exported in workers, not on the page's thread.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, drop, exported, field, linkTo, status, visit } from "./harness.js";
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
      if ((message.Prepare || message.uploads) && window.held) window.held.push(send);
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
  await button(page, "Edit as net").click();
  await page.getByRole("tab", { name: "Elements" }).waitFor();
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
  assert.equal(String(await exported(page, "Schedule as CSV")).match(/^bread,/gm).length, 1000);
  assert.equal(JSON.parse(await exported(page, "Schedule as JSON")).makespan, 2000);
  assert.match(String(await exported(page, "Chart as SVG")), />oven</);
  assert.equal((await exported(page, "Chart as PNG")).toString("latin1", 1, 4), "PNG");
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

test("a long table is imported by a worker, also after a correction", async (t) => {
  const rows = Array.from({ length: 600 }, (_, row) => `a product with a long name ${row},1,2`);
  const page = await visit(t, linkTo(dyes), { prepare: holdJobs });
  await status(page, "Optimal: 7 h");
  await drop(page, { "long.csv": ["Product,Mixer,Dryer", ...rows].join("\n") });
  await release(page);
  await page.getByText("600 products on 2 units").waitFor();
  await field(page, "Role of Dryer").selectOption("ignore");
  await button(page.getByRole("dialog"), "Open").and(page.locator(":disabled")).waitFor();
  await release(page);
  await page.getByText("600 products on 1 unit.").waitFor();
});
