// The page for everyone: by keyboard, by screen reader and on a phone.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { button, status, tab, visit } from "./harness.js";

async function violations(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  return serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds no serious fault in ${colorScheme} mode`, async (t) => {
    const page = await visit(t, "#example=xy-router", { colorScheme });
    await status(page, /^Optimal/);
    for (const name of ["Recipes", "Plant", "Text"]) {
      await tab(page, name);
      assert.deepEqual(await violations(page), []);
    }
    await button(page, "Export").click();
    assert.deepEqual(await violations(page), []);
  });
}

test("an example is opened and changed by keyboard alone", async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.locator(".menu :focus").waitFor();
  for (const key of ["ArrowDown", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await status(page, "Optimal: 19 h");
  const focused = () => page.evaluate(() => document.activeElement.getAttribute("aria-label"));
  for (let presses = 0; (await focused()) !== "Time of step 2 of p1"; presses++) {
    assert.ok(presses < 40, "Tab never reaches the field");
    await page.keyboard.press("Tab");
  }
  await page.keyboard.type("5");
  await status(page, "Optimal: 20 h");
});

test("nothing sticks out of a phone's screen", async (t) => {
  const page = await visit(t, "#example=beer", {
    viewport: { width: 360, height: 740 },
    hasTouch: true,
  });
  await status(page, /^Optimal/);
  for (const name of ["Recipes", "Plant", "Text"]) {
    await tab(page, name);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  }
  await button(page, "Export").click();
  const menu = await page.getByRole("menu").boundingBox();
  assert.ok(menu.x >= 0 && menu.x + menu.width <= 360);
});
