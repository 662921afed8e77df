// The stage says one thing in all its parts, and Export saves what it shows.

import assert from "node:assert/strict";
import { test } from "node:test";
import { control, fastest, news } from "./control-helpers.js";
import { button, exported, field, linkTo, status, tab, visit } from "./harness.js";
import { chartCanvas, find, netCanvas, prepare, words } from "./stage-helpers.js";
import { play, says } from "./teach-helpers.js";

const rows = async (page) => String(await exported(page, "Schedule as CSV")).split("\r\n");
const result = async (page) => JSON.parse(await exported(page, "Schedule as JSON"));

test("net and chart read the same level, at rest and after each firing", async (t) => {
  const page = await visit(t, "#example=syrup-tank", { prepare, reducedMotion: "reduce" });
  await status(page, "Optimal: 11.4");
  await find(chartCanvas(page), "20 / 30");
  for (const [index, syrup] of [0, 20, 0, 20].entries()) {
    await button(page, "One firing forward").click();
    await page.getByText(`Firing ${index + 1} of 4`).waitFor();
    await find(chartCanvas(page), `${syrup} / 30`);
    await find(netCanvas(page), String(syrup));
  }
});

test("the clock ends with the chart", async (t) => {
  const page = await visit(t, "#example=beer-rush");
  await status(page, "Optimal: 1305 s");
  await chartCanvas(page).press("End");
  await page.getByText(/^Firing (\d+) of \1:/).waitFor();
  assert.equal(await field(page, "Time").getAttribute("aria-valuetext"), "1305 s");
});

test("a run by hand is exported as far as it has got", async (t) => {
  const page = await visit(t, "#example=gu-intro&view=play");
  await status(page, "Optimal: 19 h");
  await play(page, "start p2 on u1");
  assert.deepEqual((await rows(page)).slice(1), ["p2,1,1,p2 on u1,u1,0,4,4,step,,,", ""]);
  assert.equal((await result(page)).status, "unknown");
  assert.doesNotMatch(String(await exported(page, "Chart as SVG")), />p3</);
  const begun = String(await exported(page, "Net as SVG"));
  await button(page, "Finish for me").click();
  await says(page, "Finished: 20 h");
  const { status: outcome, makespan } = await result(page);
  assert.deepEqual([outcome, makespan], ["feasible", 20]);
  assert.notEqual(String(await exported(page, "Net as SVG")), begun);
  await tab(page, "Net");
  assert.equal((await result(page)).makespan, 19);
});

test("a controlled run is exported with its rush order", async (t) => {
  const bakery = `format = 1
    unit = [{ name = "oven" }]
    product = [{ name = "bread", steps = [{ unit = "oven", time = 2 }] }]
    event = [{ at = 1, rush = "bread" }]`;
  const page = await control(t, linkTo(bakery));
  await fastest(page);
  await button(page, "Start").click();
  await news(page, /Finished and verified: 4/);
  assert.match((await rows(page))[2], /^bread,2,1,.*,2,4,4,/);
  assert.equal((await result(page)).makespan, 4);
});

test("a picture of the net is of the chosen view, and PNML says what others will miss", async (t) => {
  const page = await visit(t, "#example=gu-intro&tab=plant");
  await status(page, "Optimal: 19 h");
  assert.match(String(await exported(page, "Net as SVG")), />u1 busy</);
  await exported(page, "Net as PNML");
  await page.getByText(/only batchnet will read them: the net's delays, goal/).waitFor();
});

test("the nodes of a drawn net have tooltips", async (t) => {
  const net = `format = 1\nplace = [{ name = "store", tokens = 200000, delay = 3 }]`;
  const page = await visit(t, linkTo(net), { prepare });
  await status(page, "Add a goal to solve");
  const { x, y } = (await words(netCanvas(page))).find(({ text }) => text === "200000");
  await page.mouse.move(x, y);
  assert.match(await page.getByRole("tooltip").textContent(), /store.*takes 3.*200000 tokens/);
});
