// Drawing a net by mouse, keyboard and touch.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, field, linkTo, scenarioText, share, status, visit } from "./harness.js";
import { dyes } from "./plants.js";
import { chartCanvas, drag, find, netCanvas, painted, prepare } from "./stage-helpers.js";

const blank = linkTo("format = 1\nplace = []\n");

async function spots(page, count) {
  await status(page, "Add a goal to solve");
  const { x, y } = await netCanvas(page).boundingBox();
  return Array.from({ length: count }, (_, index) => ({ x: x + 100 + 100 * index, y: y + 120 }));
}

const form = (page, label) => field(page.getByRole("group", { name: "Selection" }), label);

async function enter(page, label, value) {
  await form(page, label).fill(value);
  await page.keyboard.press("Enter");
}

test("a net drawn with the mouse is solved, and opens again from its link", async (t) => {
  const page = await visit(t, blank, { prepare });
  const [raw, load, baking, unload, done] = await spots(page, 5);
  const click = ({ x, y }) => page.mouse.click(x, y);
  await button(page, "Add places").click();
  for (const place of [raw, baking, done]) await click(place);
  await button(page, "Add transitions").click();
  for (const transition of [load, unload]) await click(transition);
  await button(page, "Draw arcs").click();
  await drag(page, raw, load);
  await drag(page, load, baking);
  await drag(page, baking, unload);
  await click(unload);
  await click(done);

  await button(page, "Select and move").click();
  await page.getByText("No goal yet").waitFor();
  await click(raw);
  await enter(page, "Tokens", "2");
  await click(baking);
  await enter(page, "Name", "<b>oven");
  await enter(page, "Delay", "1.5");
  await enter(page, "Capacity", "1");
  await click(done);
  await enter(page, "Goal: tokens", "2");
  // Two loaves, one at a time.
  await status(page, "Optimal: 3");
  await find(chartCanvas(page), "<b>oven");

  const drawn = await scenarioText(page);
  const other = await visit(t, await share(page), { prepare });
  await status(other, "Optimal: 3");
  await find(netCanvas(other), "<b>oven · 1.5, capacity 1");
  assert.equal(await scenarioText(other), drawn);
});

test("the keyboard alone draws, moves, copies and deletes, and undo takes it back", async (t) => {
  const page = await visit(t, blank);
  const press = async (...keys) => {
    for (const key of keys) await netCanvas(page).press(key);
  };
  await press("p", "t", "a", "n", "Enter");
  const joined = await scenarioText(page);
  assert.match(joined, /to = "p1"/);

  await press("ArrowDown");
  assert.notEqual(await scenarioText(page), joined);
  await press("Control+z");
  assert.equal(await scenarioText(page), joined);

  await press("Control+a", "Control+d");
  assert.match(await scenarioText(page), /name = "t2"\nto = "p2"/);
  await press("Escape", "n", "Delete");
  assert.doesNotMatch(await scenarioText(page), /p1/);
  await press("Control+a", "Delete");
  await page.getByRole("img", { name: "Net of 0 places and 0 transitions" }).waitFor();
});

test("fingers draw an arc by two taps, and its form makes it a weighted inhibitor", async (t) => {
  const page = await visit(t, blank, { hasTouch: true });
  const [place, middle, transition] = await spots(page, 3);
  const tap = ({ x, y }) => page.touchscreen.tap(x, y);
  await button(page, "Add places").tap();
  await tap(place);
  await button(page, "Add transitions").tap();
  await tap(transition);
  await button(page, "Draw arcs").tap();
  await tap(place);
  await tap(transition);
  await button(page, "Select and move").tap();
  await tap(middle);
  await enter(page, "Weight", "3");
  await form(page, "Inhibitor").tap();
  assert.match(await scenarioText(page), /unless = \{ p1 = 3 \}/);

  await enter(page, "Weight", "many");
  await page.getByText('"many" is not a whole number').waitFor();
  assert.equal(await form(page, "Weight").inputValue(), "3");
});

test("a plant edited as a net keeps its optimum, and dragging a node changes only its position", async (t) => {
  const page = await visit(t, linkTo(dyes), { prepare });
  await button(page, "Edit as net").click();
  await button(page, "Add places").waitFor();
  await status(page, "Optimal: 7 h");
  const before = (await scenarioText(page)).split("\n");
  const { x, y } = await find(netCanvas(page), "dryer");
  await netCanvas(page).press("n");
  await drag(page, { x, y: y - 25 }, { x: x + 60, y: y - 25 });
  const changed = (await scenarioText(page)).split("\n").filter((line, at) => line !== before[at]);
  assert.match(changed.join("\n"), /^position = .*$/);
});

/** A place and a transition that leads to a second place, drawn at `spots`. */
async function drawLine(page, [first, second]) {
  await button(page, "Add places").click();
  for (const { x, y } of [first, second]) await page.mouse.click(x, y);
  await button(page, "Draw arcs").click();
  await drag(page, first, second);
  await button(page, "Select and move").click();
}

test("what is typed is kept when another node is clicked, and Escape cancels it", async (t) => {
  const page = await visit(t, blank);
  const [first, , second] = await spots(page, 3);
  await drawLine(page, [first, second]);
  await page.mouse.click(second.x, second.y);
  await form(page, "Delay").fill("17");
  await page.mouse.click(first.x, first.y);
  await enter(page, "Tokens", "1");
  await form(page, "Tokens").fill("5");
  await page.keyboard.press("Escape");
  assert.equal(await form(page, "Tokens").inputValue(), "1");

  await page.mouse.move(second.x, second.y);
  await page.getByRole("tooltip").getByText("takes 17").waitFor();
  await page.mouse.click(second.x, second.y);
  await enter(page, "Goal: tokens", "1");
  await status(page, "Optimal: 17");
});

test("the place that gets a goal stays in sight when the chart takes its room", async (t) => {
  // A column of places, each of which gets a row in the chart.
  const place = (row) =>
    `{ name = "p${row}", tokens = 1, release = 1, delay = 1, position = [0, ${row * 120}] }`;
  const link = (row) =>
    `{ name = "t${row}", from = "p${row}", to = "p${row + 1}", position = [80, ${row * 120 + 60}] }`;
  const places = [0, 1, 2, 3, 4].map(place).join(",\n");
  const text = `format = 1\nplace = [${places}]\ntransition = [${[0, 1, 2, 3].map(link)}]`;
  const page = await visit(t, linkTo(text), { prepare });
  await status(page, "Add a goal to solve");
  const before = await netCanvas(page).boundingBox();
  for (let count = 5; count--; ) await netCanvas(page).press("n");
  await enter(page, "Goal: tokens", "5");
  await status(page, "Optimal: 5");
  await painted(page);
  const [label, box] = [await find(netCanvas(page), "p4 · 1"), await netCanvas(page).boundingBox()];
  assert.ok(box.height < before.height - 40, "the chart has taken room");
  assert.ok(label.y < box.y + box.height, "the place is in sight");
});

test("after an undo the selection is still the same node", async (t) => {
  const page = await visit(t, blank);
  for (const key of ["p", "p", "Escape", "n", "Delete", "n", "Control+z", "Delete"]) {
    await netCanvas(page).press(key);
  }
  assert.deepEqual((await scenarioText(page)).match(/p\d/g), ["p1"]);
});
