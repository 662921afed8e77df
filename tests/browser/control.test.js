// The Control view on its simulated plant.

import assert from "node:assert/strict";
import { test } from "node:test";
import { control, exportedLog, fastest, news, speed } from "./control-helpers.js";
import { button, field, linkTo, scenarioText, share, tab } from "./harness.js";

const BAKERY = `format = 1
time_unit = "s"
unit = [{ name = "fast" }, { name = "=slow" }]

[[product]]
name = "bread"
batches = 3
steps = [{ options = [{ unit = "fast", time = 2 }, { unit = "=slow", time = 7 }] }]
`;

test("beer runs to its optimum, with levels, uses and valves on show", async (t) => {
  const page = await control(t, "#example=beer");
  const tank = page.getByRole("group", { name: "u1", exact: true });
  await tank.getByRole("img", { name: "2 of 2 uses left" }).waitFor();
  await speed(page, "Real time");
  await button(page, "Start").click();
  await page.getByRole("img", { name: "v2 open" }).waitFor();
  await page.locator(".pipe.lit[d*='L']").waitFor();
  await tank.getByRole("img", { name: "1 of 2 uses left" }).waitFor();
  await tank.and(page.locator(":not([style*='--level:0.0%'])")).getByText("o1").waitFor();
  await fastest(page);
  await tab(page, "Net");
  await tab(page, "Control");
  await news(page, /Finished and verified: 314 s\. A decision took/);
  assert.equal(await page.getByRole("img", { name: /^v\d+ closed/ }).count(), 20);
  await page.getByText("Makespan: planned 314 s, no drift").waitFor();
  await button(page, "New run").click();
  await news(page, "The plan ends at 314 s.");
});

test("each event changes the plan, and can be kept in the scenario", async (t) => {
  const page = await control(t, linkTo(BAKERY));
  await button(page, "Events").click();
  await button(page, "Order a batch").click();
  await news(page, "The plan ends at 7 s. At 0 s: Rush order");
  await button(page, "Fail").click();
  await news(page, "The plan ends at 28 s");
  await field(page, "Device").selectOption("=slow");
  await button(page, "Fail").click();
  await news(page, "The order cannot be finished without fast, =slow. The plant waits.");
  await field(page, "Device").selectOption("fast");
  await button(page, "Repair").click();
  await news(page, "The plan ends at 8 s");
  await button(page, "Misread").click();
  await news(page, /place invariants? (is|are) broken. Suspects: fast/);
  await button(page, "Repair").click();
  await field(page, "Operation").selectOption("bread on fast");
  await field(page, "New duration").fill("soon");
  await page.keyboard.press("Enter");
  await page.getByText("Type a number from 0").waitFor();
  await field(page, "New duration").fill("2,5");
  await button(page, "Change").click();
  await news(page, "bread on fast now takes 2.5 s");

  // All events came before the start. Four loaves are planned at 2 each, and take 2.5,
  // all in the fast oven.
  await fastest(page);
  await button(page, "Start").click();
  await news(page, "Finished and verified: 10 s");
  await page.getByText("Makespan: planned 6 s, reached 10 s (+4 s, +66.7%)").waitFor();
  await button(page, "Keep these events").click();
  assert.equal((await scenarioText(page)).match(/\[\[event\]\]/g).length, 7);
  await news(page, "Finished and verified: 10 s");
  const log = await exportedLog(page);
  assert.deepEqual(log[2], ["0", "event", "'=slow fails"]);
});

test("a link replays a run with its look-ahead and its events", async (t) => {
  const page = await control(t, "#example=beer");
  await field(page, "Look ahead").selectOption("H = 2");
  await button(page, "Events").click();
  await button(page, "Order a batch").click();
  await news(page, "Rush order");
  await button(page, "Start").click();
  await page
    .locator(".clock")
    .getByText(/^[1-9]/)
    .waitFor();
  await button(page, "Misread").click();
  await button(page, "Order a batch").click();
  await fastest(page);
  await news(page, /Finished and verified.* broken/);
  const [link, log] = [await share(page), await exportedLog(page)];

  const replay = await control(t, link);
  await replay.locator("option:checked").getByText("H = 2").waitFor({ state: "attached" });
  await news(replay, "Rush order");
  await fastest(replay);
  await button(replay, "Start").click();
  await news(replay, "Finished and verified");
  assert.deepEqual(await exportedLog(replay), log);
});

test("no edit and no stop erases a run, and a new run keeps the last one's log", async (t) => {
  const page = await control(t, linkTo(BAKERY));
  await button(page, "Start").click();
  await page
    .locator(".clock")
    .getByText(/^0\.\d*[1-9]/)
    .waitFor();
  await button(page, "Stop").click();
  const stopped = await page.locator(".clock").textContent();
  await tab(page, "Text");
  await field(page, "Scenario text").fill(`name = "Bakery"\n${BAKERY}`);
  await field(page, "Scenario text").fill(
    BAKERY.replace("time = 2", "time = 200").replace("time = 7", "time = 700"),
  );
  await news(page, "This run goes on with the plant as it was");
  assert.equal(await page.locator(".clock").textContent(), stopped);
  await button(page, "New run").click();
  await news(page, "The plan ends at 600 s");
  await page
    .locator(".control option:checked")
    .getByText("20 s a second")
    .waitFor({ state: "attached" });
  await button(page, "Log").click();
  await field(page, "Run").selectOption(`Bakery, simulated, ended at ${stopped}`);
  await page.getByRole("cell", { name: "start bread on fast" }).waitFor();
});

test("the plant and every button fit a laptop's screen", async (t) => {
  const page = await control(t, "#example=beer", { viewport: { width: 1366, height: 768 } });
  await button(page, "Valves").click();
  const spills = (element) =>
    element.scrollWidth > element.clientWidth || element.scrollHeight > element.clientHeight;
  for (const part of [".mimic", ".control > footer"])
    assert.ok(!(await page.locator(part).evaluate(spills)), part);
  assert.ok(
    await page.locator(".control .panel").evaluate((it) => it.scrollWidth <= it.clientWidth),
  );
});

test("a link replays the paper's failures, also with its horizon", async (t) => {
  const page = await control(t, "#example=beer-failures");
  await field(page, "Look ahead").selectOption("H = 10");
  await news(page, /The plan ends at/);
  await fastest(page);
  await button(page, "Start").click();
  await news(page, "Finished and verified");
  const events = (await exportedLog(page)).filter(([, kind]) => kind === "event");
  assert.deepEqual(events, [
    ["465", "event", "f1 fails"],
    ["849", "event", "f2 fails"],
  ]);
});

test("a browser without WebSerial says so, and still simulates", async (t) => {
  const prepare = (context) => context.addInitScript(() => delete Navigator.prototype.serial);
  const page = await control(t, linkTo(BAKERY), { prepare });
  await button(page, "Valves").click();
  await page.getByText("This browser has no WebSerial").waitFor();
  await fastest(page);
  await button(page, "Start").click();
  await news(page, "Finished and verified: 6 s");
});
