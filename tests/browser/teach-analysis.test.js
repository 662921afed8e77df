// The analysis of a net.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { button, field, linkTo, share, status, tab, visit } from "./harness.js";
import { pixels } from "./stage-helpers.js";
import { findings, says } from "./teach-helpers.js";

const net = (page) => page.getByRole("img", { name: "Analysed net" });

test("the graph of crossing batches can be walked into its deadlock", async (t) => {
  const page = await visit(t, "#example=cross-transfer&view=analysis");
  // Each batch is at one of four places, and no unit holds both: 16 − 2. Both cannot be on their
  // second unit either, as they would have had to swap.
  await says(findings(page), "13 reachable markings");
  assert.equal(await page.locator(".graph circle").count(), 13);
  await findings(page)
    .getByRole("button", { name: /^start A on a/ })
    .click();
  await findings(page)
    .getByRole("button", { name: /^start B on b/ })
    .click();
  await page.locator(".graph circle.dead.lit").waitFor();
  await page.locator(".graph circle.goal").click();
  await says(findings(page), "A done + B done");
  await tab(page, "Deadlocks");
  await says(findings(page), "A on a waits for b, held by B on b");
  assert.equal(await findings(page).locator(".way li").count(), 2);
  await tab(page, "Bounds");
  await says(page, "Safe: no place ever holds two tokens");
});

const leak = `format = 1
place = [{ name = "on", tokens = 1 }, { name = "off" }, { name = "<b>puddle" }]
transition = [{ name = "stop", from = "on", to = ["off", "<b>puddle"] }, { name = "go", from = "off", to = "on" }]`;

test("an unbounded net is shown with the cycle that fills it, and an edit is analysed afresh", async (t) => {
  const page = await visit(t, `${linkTo(leak)}&view=analysis`);
  await says(page, "Tokens pile up in <b>puddle");
  await tab(page, "Matrix");
  await page.getByRole("row", { name: "on −1 1" }).waitFor();
  await tab(page, "Invariants");
  await says(page, "No transition invariant");
  await tab(page, "Text");
  await field(page, "Scenario text").fill(leak.replace('["off", "<b>puddle"]', '"off"'));
  await button(page, "stop + go").waitFor();
});

test("an invariant lights up on the net, and a link keeps the tab and the choice", async (t) => {
  const page = await visit(t, "#example=gu-intro&view=analysis&tab=invariants");
  await says(page, "5 minimal place invariants");
  const [dark, invariant] = [await pixels(net(page)), "u1 + p1 on u1 + p2 on u1 + p3 on u1 = 1"];
  await button(page, invariant).click();
  assert.notEqual(await pixels(net(page)), dark);
  const other = await visit(t, await share(page));
  await other.getByRole("button", { name: invariant, pressed: true }).waitFor();
});

test("the state equation takes a partial goal, and readings with gaps still show a fault", async (t) => {
  const page = await visit(t, "#example=gu-intro&view=analysis&tab=equation");
  await says(findings(page), "necessary for reaching the goal, but not sufficient");
  await button(page, "Clear").click();
  await field(page, "p1 on u1").fill("1+");
  await says(findings(page), /^x = start p1 on u1$/);
  await field(page, "p2 on u1").fill("1");
  await says(findings(page), "Unreachable");
  await field(page, "p2 on u1").fill("-1");
  await says(findings(page), "“-1” for p2 on u1 is not a whole number");

  await tab(page, "Faults");
  await says(findings(page), "No invariant is broken");
  await field(page, "p1 on u1").fill("");
  await field(page, "u1").fill("0");
  await says(findings(page), "1 broken invariant");
  await field(page, "p1 ready").fill("0");
  await says(findings(page), "No invariant is broken");
});

const twice = `format = 1
unit = [{ name = "u" }, { name = "v" }]
product = [
  { name = "a", batches = 2, steps = [{ unit = "u", time = 1 }, { unit = "v", time = 2 }] },
  { name = "b", steps = [{ unit = "u", time = 3 }] },
]`;

test("control places split what fires twice, and the exported net keeps the optimum", async (t) => {
  const page = await visit(t, `${linkTo(twice)}&view=analysis&tab=control`);
  await status(page, "Optimal: 5");
  await says(findings(page), "adds 4 transitions");
  await says(findings(page), /It has \d+ markings and 0 deadlocks/);
  await says(page, "“finish a on u #2” comes before “start b on u”");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    button(page, "Save PNML").click(),
  ]);
  assert.match(await readFile(await download.path(), "utf8"), /<text>c1<\/text>/);
  await button(page, "Open as a net").click();
  await page.getByRole("img", { name: /^Net of .* and 10 transitions/ }).waitFor();
  await status(page, "Optimal: 5");
});
