// Completes each lesson as a student would, most of them after a wrong try.

import assert from "node:assert/strict";
import { readdir } from "node:fs/promises";
import { test } from "node:test";
import { button, field, linkTo, scenarioText, status, tab, visit } from "./harness.js";
import { dyes } from "./plants.js";
import { bestOfIntro, play, says } from "./teach-helpers.js";

const lesson = (page) => page.getByRole("complementary", { name: "Lesson" });
const newTank = (page, unit) => field(page, `Storage of ${unit}`).selectOption({ label: "tanks" });

/** In the order of the course. */
const solutions = {
  async tokens(page) {
    await button(page, "Finish for me").click();
    await says(lesson(page), "do it yourself");
    await button(page, "Restart").click();
    await play(page, "load", 3, "unload", "load", 6, "unload");
  },
  choices: (page) => play(page, ...bestOfIntro),
  deadlock: (page) => play(page, "start A on a", "start B on b"),
  async storage(page) {
    await tab(page, "Plant");
    await newTank(page, "mixer");
    await says(lesson(page), "The optimum is still 24.");
    await newTank(page, "reactor");
    await says(lesson(page), "That changes more than the task allows.");
    await field(page, "Storage of mixer").selectOption({ label: "none" });
  },
  async "zero-wait"(page) {
    await play(page, "start jam on cooker", 2, "start jam on filler", "start jam on cooker");
    await says(page, "Too late: “jam on cooker” must move on by 4 h");
    await button(page, "Undo move").click();
    await play(page, 4, "start jam on cooker", 6, "finish jam on filler", "start jam on filler");
    await play(page, 10, "finish jam on filler");
  },
  async invariants(page) {
    await page.getByRole("button", { name: /^mixer \+/ }).click();
    await says(lesson(page), "leaves room for both");
    await page.getByRole("button", { name: /^operator \+/ }).click();
  },
  async faults(page) {
    await field(page, "p2 ready").fill("0");
    await says(lesson(page), "Other places are suspects too.");
    await button(page, "The start").click();
    await field(page, "p2 on u2").fill("1");
  },
  async optimal(page) {
    await tab(page, "Recipes");
    await field(page, "Time of step 3 of red").fill("5");
    await says(lesson(page), "The optimum is still 19.");
    await button(page, "Start over").click();
    await lesson(page).getByText("still 19").waitFor({ state: "detached" });
    await field(page, "Time of step 1 of red").fill("1");
  },
};

test("the course can be completed, lesson after lesson", async (t) => {
  const files = await readdir(new URL("../../static/lessons", import.meta.url));
  assert.deepEqual(
    files.sort(),
    Object.keys(solutions)
      .map((name) => `${name}.toml`)
      .sort(),
  );
  const page = await visit(t, "#lesson=tokens");
  for (const [number, [name, solve]] of Object.entries(solutions).entries()) {
    await t.test(name, async () => {
      if (number > 0) await button(page, "Next lesson").click();
      await says(lesson(page), new RegExp(`^${number + 1}\\. `));
      await status(page, /^Optimal/);
      assert.equal(
        await lesson(page)
          .getByText(/^Done\./)
          .count(),
        0,
      );
      await solve(page);
      await says(lesson(page), /^Done\./);
    });
  }
  await button(page, "Lessons").click();
  assert.equal(await lesson(page).getByRole("button", { name: /✓$/ }).count(), files.length);
});

test("a lesson leaves the user's work alone, and survives a reload", async (t) => {
  const page = await visit(t, linkTo(dyes));
  await field(page, "Time of step 1 of red").fill("10");
  await status(page, "Optimal: 13 h");
  const own = await scenarioText(page);
  await button(page, "Lessons").click();
  await button(page, "3. Deadlock").click();
  await play(page, "start A on a");
  await page.waitForURL(/#lesson=deadlock&view=play&run=\d+$/);
  await page.reload();
  await play(page, "start B on b");
  await says(lesson(page), /^Done\./);
  await page.goBack();
  await lesson(page).waitFor({ state: "hidden" });
  assert.equal(await scenarioText(page), own);
});

test("a link to a lesson that does not exist says so", async (t) => {
  const page = await visit(t, "#lesson=../x");
  await says(page.getByRole("alert"), 'there is no lesson "../x"');
  await status(page, /^Optimal/);
});
