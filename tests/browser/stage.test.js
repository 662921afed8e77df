// The net, the chart and their clock.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, exported, field, linkTo, status, visit } from "./harness.js";
import { dyes } from "./plants.js";
import { chartCanvas, drag, find, netCanvas, pixels, prepare, words } from "./stage-helpers.js";

async function openDyes(t, options = {}) {
  const page = await visit(t, linkTo(dyes), { prepare, ...options });
  await status(page, "Optimal: 7 h");
  return page;
}

const reading = (page) => field(page, "Time").getAttribute("aria-valuetext");
const tool = (page, group, name) =>
  button(page.getByRole("group", { name: group, exact: true }), name);

test("the clock steps, scrubs and plays to the end, and the table follows it", async (t) => {
  const page = await openDyes(t, { reducedMotion: "reduce" });
  await tool(page, "Net", "Show as a table").click();
  const mixerTokens = (count) =>
    page.getByRole("row", { name: `mixer ${count} 0`, exact: true }).waitFor();
  await button(page, "One firing forward").click();
  await page.getByText("Firing 1 of 8").waitFor();
  await mixerTokens(0);
  await button(page, "One firing back").click();
  await mixerTokens(1);

  await field(page, "Time").fill("250");
  assert.equal(await reading(page), "3.5 h");
  await field(page, "Speed").selectOption("16");
  await button(page, "Play").click();
  await page.getByText("Firing 8 of 8").waitFor();
  assert.equal(await reading(page), "7 h");
});

test("playback survives an edit, and an invalid one marks the picture", async (t) => {
  const page = await openDyes(t);
  await button(page, "Play").click();
  await field(page, "Time of step 1 of red").fill("10");
  await status(page, "Optimal: 13 h");
  await field(page, "Speed").selectOption("16");
  await page.getByText("Firing 8 of 8").waitFor();
  assert.equal(await reading(page), "13 h");

  await field(page, "Time of step 1 of red").fill("soon");
  await page.getByText("Out of date").waitFor();
  await find(netCanvas(page), "mixer · 10 h");
});

test("pointing at a bar lights up the net, and pointing at a place the chart", async (t) => {
  const page = await openDyes(t);
  const [net, chart] = [netCanvas(page), chartCanvas(page)];
  const [plainNet, plainChart] = [await pixels(net), await pixels(chart)];
  const bar = await find(chart, "red");
  await page.mouse.move(bar.x, bar.y);
  assert.match(await page.getByRole("tooltip").textContent(), /mixer: running for 3 h/);
  assert.notEqual(await pixels(net), plainNet);
  await page.mouse.move(0, 0);
  assert.equal(await pixels(chart), plainChart);

  const label = await find(net, "dryer · 4 h");
  await page.mouse.move(label.x, label.y + 30);
  assert.match(await page.getByRole("tooltip").textContent(), /blue on dryer/);
  assert.notEqual(await pixels(chart), plainChart);
});

test("net and chart pan, zoom and fit again, on a dense screen too", async (t) => {
  const page = await openDyes(t, { deviceScaleFactor: 2 });
  for (const [canvas, text] of [
    [netCanvas(page), "mixer · 3 h"],
    [chartCanvas(page), "4"],
  ]) {
    assert.equal(await canvas.evaluate((it) => Math.round(it.width / it.clientWidth)), 2);
    const before = await words(canvas);
    await canvas.press("+");
    assert.notDeepEqual(await words(canvas), before);
    await canvas.press("ArrowUp");
    const zoomed = await find(canvas, text);
    const { x, y } = await canvas.boundingBox();
    await drag(page, { x: x + 300, y: y + 10 }, { x: x + 260, y: y + 10 });
    const moved = zoomed.x - (await find(canvas, text)).x;
    assert.ok(Math.abs(moved - 40) <= 1, `moved by ${moved}`);
    await canvas.press("0");
    assert.deepEqual(await words(canvas), before);
  }
});

test("the views and folds of a net show what they promise", async (t) => {
  const page = await visit(t, "#example=two-product-plant", { prepare });
  await field(page, "View of the net").selectOption("Plant net");
  await find(netCanvas(page), "P1 busy");
  await field(page, "View of the net").selectOption("Network beside its net");
  await find(page.getByRole("img", { name: "Resource-task network" }), "T22");

  await field(page, "View of the net").selectOption("Common net");
  await page.getByText("Fold", { exact: true }).click();
  await field(page, "stock limits").uncheck();
  await find(netCanvas(page), "room for B11");
});

test("the chart is exported as a PNG of twice its size", async (t) => {
  const png = await exported(await openDyes(t), "Chart as PNG");
  assert.equal(png.toString("latin1", 1, 4), "PNG");
  assert.equal(png.readUInt32BE(16), 2000);
});
