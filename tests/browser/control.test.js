// The Control view on its simulated plant.

import assert from "node:assert/strict";
import { test } from "node:test";
import { control, exportedLog, fastest, news, speed } from "./control-helpers.js";
import { button, field, linkTo, scenarioText, tab } from "./harness.js";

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
  await tank.getByRole("img", { name: "1 of 2 uses left" }).waitFor();
  await tank.and(page.locator(":not([style*='--level:0.0%'])")).getByText("o1").waitFor();
  await fastest(page);
  await tab(page, "Net");
  await tab(page, "Control");
  await news(page, /Finished and verified: 314 s\. A decision took/);
  assert.equal(await page.getByRole("img", { name: /^v\d+ closed/ }).count(), 20);
  await button(page, "Stop").click();
  await news(page, "The plan ends at 314 s.");
});

test("each event changes the plan, and can be kept in the scenario", async (t) => {
  const page = await control(t, linkTo(BAKERY));
  await button(page, "Events").click();
  await button(page, "Order a batch").click();
  await news(page, "The plan ends at 7 s. At 0 s: Rush order");
  await button(page, "Fail").click();
  await news(page, "The plan ends at 21 s");
  await field(page, "Device").selectOption("=slow");
  await button(page, "Fail").click();
  await news(page, "The order cannot be finished without fast, =slow. The plant waits.");
  await field(page, "Device").selectOption("fast");
  await button(page, "Repair").click();
  await news(page, "The plan ends at 7 s");
  await button(page, "Misread").click();
  await news(page, /place invariants? (is|are) broken. Suspects: fast/);
  await button(page, "Repair").click();
  await field(page, "Operation").selectOption("bread on fast");
  await field(page, "New duration").fill("3");
  await button(page, "Change").click();
  await news(page, "bread on fast now takes 3 s");

  // The slow oven has one loaf until 7. The fast one has one until 2, and then two of 3 each.
  // The run that it is compared with hears all events first, and has four loaves of 3 each.
  await fastest(page);
  await button(page, "Start").click();
  await news(page, "Finished and verified: 8 s, or 12 s without correction");
  await button(page, "Keep these events").click();
  await news(page, "The plan ends at 6 s");
  assert.equal((await scenarioText(page)).match(/\[\[event\]\]/g).length, 7);
  await button(page, "Start").click();
  await news(page, "Finished and verified");
  const log = await exportedLog(page);
  assert.deepEqual(log[2], ["0", "event", "'=slow fails"]);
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
