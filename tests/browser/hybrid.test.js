// Plants with continuous units.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, field, scenarioText, status, tab, visit } from "./harness.js";

test("the syrup tank is changed in the form, and an overflow is named", async (t) => {
  const page = await visit(t, "#example=syrup-tank");
  await status(page, "Optimal: 11.4");
  await tab(page, "Plant");
  // The dryer's one change of rate is then free.
  await field(page, "Rate penalty").fill("0");
  await status(page, "Optimal: 12");
  await tab(page, "Recipes");
  await field(page, "Feed of syrup").fill("20");
  await status(page, "Infeasible: no schedule exists");
  await page.getByText(/syrup must overflow by 1\.5 h/i).waitFor();
});

test("levels follow the clock, and views of tokens alone say so", async (t) => {
  const page = await visit(t, "#example=syrup-tank&t=1");
  await status(page, "Optimal: 11.4");
  for (const show of await page.getByRole("button", { name: "Show as a table" }).all()) {
    await show.click();
  }
  const cells = (table, name) =>
    page.getByRole("table", { name: table }).getByRole("row", { name }).first().locator("td");
  await cells("Places", /^syrup/)
    .getByText("10", { exact: true })
    .waitFor();
  assert.deepEqual(await cells("Levels and rates", /^dryer rate 2 6/).allTextContents(), [
    "dryer rate",
    "2",
    "6",
  ]);
  await tab(page, "Control");
  await page.getByText("This view works with tokens alone").waitFor();
});

test("a hybrid plant keeps its value as a drawn net", async (t) => {
  const page = await visit(t, "#example=syrup-tank");
  await status(page, "Optimal: 11.4");
  await button(page, "Edit as net").click();
  await page.getByRole("tab", { name: "Elements" }).waitFor();
  await status(page, "Optimal: 11.4");
  assert.match(await scenarioText(page), /rate = \[0, 6\]/);
});

test("the sugar mill gets a schedule, on data marked as assumed", async (t) => {
  const page = await visit(t, "#example=sugar-mill");
  await status(page, /^Searching: best \d{3}/);
  await button(page, "Stop").click();
  await status(page, /^Stopped/);
  await page.getByText(/the flowsheet, batch sizes/).waitFor();
});
