// The form and the text, and how each follows the other.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, choose, field, linkTo, scenarioText, status, tab, visit } from "./harness.js";
import { dyes, jobShop } from "./plants.js";

async function openDyes(t) {
  const page = await visit(t, linkTo(dyes));
  await status(page, "Optimal: 7 h");
  return page;
}

test("the form changes the text and keeps its comments, and undo takes back a whole word", async (t) => {
  const page = await openDyes(t);
  await field(page, "Time of step 1 of red").clear();
  await page.keyboard.type("10,05");
  await status(page, "Optimal: 13.05 h");
  assert.equal(await field(page, "Time of step 1 of red").inputValue(), "10,05");
  assert.equal(await scenarioText(page), dyes.replace("time = 3", "time = 10.05"));

  await page.keyboard.press("Control+z");
  await status(page, "Optimal: 7 h");
  assert.equal(await scenarioText(page), dyes);
  await button(page, "Redo").click();
  await status(page, "Optimal: 13.05 h");
});

test("the text changes the form, and typing leaves the caret in place", async (t) => {
  const page = await openDyes(t);
  await tab(page, "Text");
  await field(page, "Scenario text").evaluate((area) => {
    area.focus();
    area.selectionEnd = area.selectionStart = area.value.indexOf('name = "blue"');
  });
  await page.keyboard.type("batches = 2\n");
  await status(page, "Optimal: 11 h");
  await tab(page, "Recipes");
  assert.equal(await field(page, "Batches of blue").inputValue(), "2");
});

test("an error shows at its field and its line, and the last picture stays", async (t) => {
  const page = await openDyes(t);
  const time = field(page, "Time of step 2 of red");
  await time.fill("soon");
  await status(page, "The scenario has an error");
  assert.equal(await time.getAttribute("aria-invalid"), "true");
  await page.getByText("showing the last valid version").waitFor();
  await button(page, "Line 16").click();
  await page.waitForFunction(() =>
    document.activeElement.value?.startsWith('"soon"', document.activeElement.selectionStart),
  );
});

test("things are added, moved and deleted, and the plant stays valid", async (t) => {
  const page = await openDyes(t);
  await choose(page, "More for step 1 of blue", "Move down");
  // The products now begin on different units, and the dryer is never idle: 4 + 2.
  await status(page, "Optimal: 6 h");
  await button(page, "Add product").click();
  await field(page, "Name of product 3").and(page.locator(":focus")).waitFor();
  await page.keyboard.type("green\n");
  await button(page, "Add step to green").click();
  await field(page, "Time of step 2 of green").fill("20");
  await status(page, /^Optimal: 2\d h/);

  await tab(page, "Plant");
  await choose(page, "More for dryer", "Delete");
  await page.getByText("Deleted dryer, and with it 3 steps.").waitFor();
  await status(page, "Optimal: 5 h");
});

test("a feature shows once it is asked for, and goes without a trace", async (t) => {
  const page = await openDyes(t);
  assert.equal(await page.getByText("Release").count(), 0);
  await choose(page, "More for blue", "Release");
  await field(page, "Release of blue").fill("10");
  await status(page, "Optimal: 15 h");
  await button(page, "Remove Release of blue").click();
  assert.equal(await scenarioText(page), dyes);
});

test("changeovers, options, operators, tanks and windows are made in the form alone", async (t) => {
  const page = await openDyes(t);
  await tab(page, "Plant");
  await choose(page, "Add a feature", "Changeovers");
  await field(page, "From of changeover 1").selectOption("blue");
  await field(page, "To of changeover 1").selectOption("red");
  await field(page, "Time of changeover 1").fill("2");
  await status(page, "Optimal: 8 h"); // Red is mixed from 3 to 6.

  await choose(page, "More for dryer", "Down");
  await field(page, "Down of dryer: window 1: to").fill("3");
  await status(page, "Optimal: 9 h"); // The dryer then works from 3, for 4 + 2.
  await field(page, "Storage of mixer").selectOption({ label: "new tank…" });
  await field(page, "Count of tank 1").fill("2");

  await tab(page, "Recipes");
  await choose(page, "More for step 2 of red", "Options");
  await field(page, "Unit of option 2 of step 2 of red").selectOption({ label: "new unit…" });
  await status(page, "Optimal: 7 h"); // Red dries elsewhere, from 6 to 7.

  for (const [step, pool] of [
    ["step 1 of red", "new resource…"],
    ["step 2 of blue", "resource 1"],
  ]) {
    await choose(page, `More for ${step}`, "Uses");
    await field(page, `Uses of ${step}`).selectOption({ label: pool });
  }
  await status(page, "Optimal: 8 h"); // Red is mixed first, and blue follows: 3 + 1 + 4.
});

test("beer is changed in the form", async (t) => {
  const page = await visit(t, "#example=beer");
  await status(page, "Optimal: 314 s");
  await page.getByText("Assumed: All devices start clean").waitFor();
  await field(page, "Batches of beer").fill("2");
  await status(page, "Optimal: 42 s");
  await tab(page, "Plant");
  await field(page, "Open of o1").fill("v21, v22");
  await page.keyboard.press("Enter");
  await button(page, "Remove Open of o1: v2").click();
  assert.match(await scenarioText(page), /open = \["v3", "v21", "v22"\]/);
});

test("the router is changed in the form", async (t) => {
  const page = await visit(t, "#example=xy-router");
  await status(page, "Optimal: 13 min");
  await field(page, "Name of step 3 of P").fill("syrup");
  await page.keyboard.press("Enter");
  await field(page, "Operations for syrup").waitFor();
  await tab(page, "Plant");
  await field(page, "Max of u").fill("0.5");
  await status(page, "Optimal: 18 min");
});

test("the two-product plant is changed in the form, and says why it has no schedule", async (t) => {
  const page = await visit(t, "#example=two-product-plant");
  await status(page, /^Optimal|^Searching: best/);
  await field(page, "Initial of A").fill("1");
  await status(page, "Infeasible: no schedule exists");
  assert.match(await page.locator(".remark.cause").textContent(), /\b[AX]\b/);
  await field(page, "Takes of T22: B31").fill("1");
  await status(page, /^Optimal|^Searching: best/);
});

test("a large scenario shows a page of its products at a time", async (t) => {
  const page = await visit(t, linkTo(jobShop(100, 20)));
  await status(page, /^Searching: best|^Optimal/);
  assert.ok((await page.locator(".editor input").count()) < 200);
  await button(page, "Next products").click();
  await button(page, "Steps of j41").click();
  await field(page, "Time of step 20 of j41").fill("100000");
  await status(page, /^(Searching: best|Optimal:) 10\d{4}\b/);
});

test("a long list of options or names shows a page at a time", async (t) => {
  const units = Array.from({ length: 90 }, (_, index) => `u${index}`);
  const text = `format = 1
unit = [${units.map((name) => `{ name = "${name}" }`)}]
[[product]]
name = "p"
steps = [
  { options = [${units.map((name) => `{ unit = "${name}", time = 2 }`)}] },
  { time = 1, uses = ${JSON.stringify(units)} },
]`;
  const page = await visit(t, linkTo(text));
  await status(page, "Optimal: 3");
  await button(page, "Next options").click();
  await field(page, "Time of option 11 of step 1 of p").fill("1");
  await status(page, "Optimal: 2");
  assert.equal(await page.locator("[data-word=option]").count(), 10);
  assert.equal(await page.locator(".chip").count(), 40);
});

test("a long text is edited an excerpt at a time, and an error leads to its excerpt", async (t) => {
  const padding = "# Nothing.\n".repeat(3000);
  const page = await visit(t, linkTo(dyes + padding));
  const area = field(page, "Scenario text");
  await tab(page, "Text");
  await page.getByText("1–1500 of 3025").waitFor();
  await button(page, "Next lines").click();
  await page.getByText("1501–3000 of 3025").waitFor();
  await area.focus();
  await page.keyboard.type("batches = 2x\n");
  await button(page, "Previous lines").click();
  await button(page, "Line 1501").click();
  await page.waitForFunction(() => document.activeElement.value?.startsWith("batches = 2x"));
  await page.keyboard.press("End");
  await page.keyboard.press("Backspace");
  await status(page, "Optimal: 11 h");
  await button(page, "Show all lines").click();
  assert.equal((await area.inputValue()).replace("batches = 2\n", ""), dyes + padding);
});

test("a long text that is pasted replaces the selection", async (t) => {
  const page = await openDyes(t);
  const long = dyes.replace("time = 4", "time = 40") + "# Nothing.\n".repeat(3000);
  await page.evaluate((text) => navigator.clipboard.writeText(text), long);
  await tab(page, "Text");
  await field(page, "Scenario text").press("Control+a");
  await page.keyboard.press("Control+v");
  await status(page, "Optimal: 43 h");
  await page.getByText("of 3025").waitFor();
});
