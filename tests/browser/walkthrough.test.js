// The main job, as a new user would do it.

import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { test } from "node:test";
import {
  breakWorkers,
  button,
  choose,
  drop,
  exported,
  field,
  linkTo,
  needsData,
  publicData,
  scenarioText,
  share,
  status,
  visit,
} from "./harness.js";
import { jobShop } from "./plants.js";
import { dist } from "./site.js";

test("the first screen is a solved example, with one status", async (t) => {
  const page = await visit(t);
  await status(page, "Optimal: 34.8 h");
  assert.equal(await page.locator("[role=status], output").count(), 1);
});

test("the examples have their published optima", async (t) => {
  const page = await visit(t);
  const optima = {
    "gu-intro": "19 h",
    "gu-case-1": "34.8 h",
    "gu-case-2": "33 h",
    "cross-transfer": "12 h",
    ft06: "55",
  };
  for (const [name, optimum] of Object.entries(optima)) {
    await page.evaluate((name) => location.assign(`#example=${name}`), name);
    await status(page, `Optimal: ${optimum}`);
  }
});

test("the menu has every example under its own title", async (t) => {
  const page = await visit(t);
  for (const file of await readdir(new URL("scenarios", dist))) {
    await button(page, "Examples").click();
    const name = page.getByText(file.replace(".toml", ""), { exact: true });
    const item = page.getByRole("menuitem").filter({ has: name });
    const title = await item.locator("span").textContent();
    await item.click();
    await page.waitForFunction((title) => document.title === `${title} · batchnet`, title);
  }
});

test("a link keeps the time on the clock and the side of the net", async (t) => {
  const page = await visit(t, "#example=gu-case-1");
  await status(page, "Optimal: 34.8 h");
  await field(page, "View of the net").selectOption("Process net");
  await page.getByRole("slider").fill("250");
  const link = await share(page);
  assert.match(link, /&t=17\.4(&|$)/);

  const other = await visit(t, link);
  await other.locator(".reading").getByText("17.4 h").waitFor();
  assert.equal(await field(other, "View of the net").inputValue(), "Process net");
  await choose(other, "Examples", "Two batches cannot swap");
  await other.waitForFunction(() => location.hash === "#example=cross-transfer");
});

test("a link can be followed while a picture or a half-typed field has the focus", async (t) => {
  const page = await visit(t);
  const follow = async (fragment, outcome) => {
    await page.evaluate((fragment) => location.assign(fragment), fragment);
    await status(page, outcome);
  };
  for (const view of ["play", "search", "control"]) {
    await follow(`#example=gu-intro&view=${view}`, "Optimal: 19 h");
    await page.locator("canvas:visible").first().focus();
    await follow("#example=ft06", "Optimal: 55");
  }
  await page
    .getByLabel(/^Name of/)
    .last()
    .pressSequentially("x");
  await follow("#example=gu-intro", "Optimal: 19 h");
  assert.equal(
    await scenarioText(page),
    await readFile(new URL("scenarios/gu-intro.toml", dist), "utf8"),
  );
});

test("a dropped job shop is solved, played, changed and shared", needsData, async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  await drop(page, { "ft06.txt": await publicData("benchmarks/jobshop/ft06.txt") });
  await status(page, "Optimal: 55");

  const clock = page.getByRole("slider");
  await button(page, "Play").click();
  await page.waitForFunction(
    (clock) => Number(clock.value) > 0 && Number(clock.value) < Number(clock.max),
    await clock.elementHandle(),
  );

  // CP-SAT has the same optimum for this.
  await page
    .getByLabel(/^Time of step 1 of/)
    .first()
    .fill("100");
  await status(page, "Optimal: 146");

  const friend = await visit(t, await share(page));
  await status(friend, "Optimal: 146");
  assert.equal(await scenarioText(friend), await scenarioText(page));
});

test("a long search shows an honest gap, and Stop keeps the best schedule", async (t) => {
  const page = await visit(t, linkTo(jobShop(20, 20)));
  await status(page, /^Searching: best/);
  await button(page, "Stop").click();
  const words = await page.getByRole("status").textContent();
  const [best, bound, gap] = words
    .match(/^Stopped: best (\d+), bound (\d+), gap ([\d.]+)%$/)
    .slice(1)
    .map(Number);
  assert.ok(bound < best && Math.abs(gap - (100 * (best - bound)) / best) <= 0.1, words);

  const result = JSON.parse(await exported(page, "Schedule as JSON"));
  assert.deepEqual(
    [result.status, result.makespan, result.operations.length],
    ["feasible", best, 400],
  );
  assert.equal(await page.getByRole("status").textContent(), words);
});

test("a search is dropped for the next scenario", async (t) => {
  const page = await visit(t, linkTo(jobShop(20, 20)));
  await status(page, /^Searching: best/);
  await choose(page, "Examples", "Three products, two units");
  await status(page, "Optimal: 19 h");
});

test("another engine can be chosen", async (t) => {
  const page = await visit(t, "#example=gu-intro");
  await choose(page, "Engine", "dijkstra");
  await page.getByText(/proven in .*, dijkstra/).waitFor();
  await status(page, "Optimal: 19 h");
});

test("a crashed worker is restarted, and one that always crashes is given up", async (t) => {
  const page = await visit(t, "#example=gu-intro", { tolerate: /out of order/ });
  await status(page, "Optimal: 19 h");
  await breakWorkers(page);
  await field(page, "Time of step 2 of p3").fill("8");
  await page.getByText("The search crashed, and has been started again.").waitFor();
  await status(page, "Optimal: 20 h");

  const body = 'throw new Error("out of order")';
  await page
    .context()
    .route("**/worker-loader.js", (route) =>
      route.fulfill({ contentType: "text/javascript", body }),
    );
  await page.reload();
  await status(page, "Not solved");
  await page.getByText("The search crashed twice.").waitFor();
});
