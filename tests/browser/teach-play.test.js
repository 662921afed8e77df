// Playing by hand, links to a moment, and large type.

import assert from "node:assert/strict";
import { test } from "node:test";
import { address, button, field, linkTo, share, status, tab, visit } from "./harness.js";
import { find, prepare } from "./stage-helpers.js";
import { moves, play, says } from "./teach-helpers.js";

const IN_REACH = "The optimum, 19 h, is still in reach.";

test("a poor start loses the optimum, undo brings it back, and the page finishes from there", async (t) => {
  const page = await visit(t, "#example=gu-intro&view=play");
  await says(page, IN_REACH);
  // u2 has 16 h of work, and with p2 first it starts at 4 h.
  await play(page, "start p2 on u1");
  await says(page, "The optimum, 19 h, is out of reach. The best from here is 20 h.");
  await button(page, "Finish for me").click();
  await says(page, "Finished: 20 h. The optimum is 19 h.");
  await button(page, "Undo move").click();
  await button(page, "Undo move").click();
  await says(page, IN_REACH);
  await play(page, 2);
  await says(page, "The best from here is 21 h.");
  await button(page, "Restart").click();
  await button(page, "Finish for me").click();
  await says(page, "Finished: 19 h. That is the optimum.");
});

test("a deadlock says who waits for whom", async (t) => {
  const page = await visit(t, "#example=cross-transfer&view=play");
  await play(page, "start A on a", "start B on b");
  await says(page, "Deadlock");
  await says(page, "A on a waits for b, held by B on b");
  await says(page, "B on b waits for a, held by A on a");
  assert.ok(await button(page, "Finish for me").isDisabled());
});

const oven = `format = 1
place = [{ name = "raw", tokens = 1 }, { name = "hot", delay = 3, max_wait = 1 }, { name = "done" }]
transition = [{ name = "load", from = "raw", to = "hot" }, { name = "unload", from = "hot", to = "done" }]
goal = [{ exactly = { done = 1 } }]`;

test("a click on the net fires, time stops at a limit, and the keyboard alone gets to the end", async (t) => {
  const page = await visit(t, `${linkTo(oven)}&view=play`, { prepare });
  await says(page, "still in reach");
  const net = page.getByRole("img", { name: "Net", exact: true });
  const label = await find(net, "load");
  // The label is just below or above its transition.
  for (const dy of [-30, 30]) await page.mouse.click(label.x, label.y + dy);
  await says(moves(page), "Nothing yet");
  await play(page, 5);
  await says(page, "Time cannot pass 4: “hot” must move on by then.");
  await field(page, "until").fill("soon");
  await page.keyboard.press("Enter");
  await says(page, "The time “soon” is not a number.");
  await field(page, "until").fill("");
  await page.keyboard.press("Enter");
  await moves(page).locator("button:focus").waitFor();
  await page.keyboard.press("Enter");
  await says(page, "Finished: 3. That is the optimum.");
  await button(page, "Show the run as a table").click();
  await page.getByRole("row", { name: "3 unload" }).waitFor();
});

test("a run keeps the rates of the best schedule", async (t) => {
  const page = await visit(t, "#example=xy-router&view=play");
  await says(page, "is still in reach. This run has u = 1.5.");
  await button(page, "Finish for me").click();
  await says(page, "Finished: 13 min. That is the optimum.");
});

test("the run outlasts a change of view, and a link and a reload bring back the moment", async (t) => {
  const page = await visit(t, "#example=gu-intro");
  await tab(page, "By hand");
  await play(page, "start p3 on u1", 3, "finish p3 on u1");
  await tab(page, "Analysis");
  await tab(page, "By hand");
  await page.waitForURL(/#example=gu-intro&view=play&run=\d+-t3-\d+$/);
  const link = await share(page);
  await page.reload();
  for (const opened of [page, await visit(t, link)]) {
    await says(opened, "Time 3 h");
    await button(moves(opened), "start p3 on u2").waitFor();
  }
  await page.goto(address("#example=gu-intro&view=play&run=1-1-t2"));
  await says(page, "The run in this link does not fit its net");
  await says(page, "Time 0 h");
});

test("presenting hides the editor, enlarges all type and is kept in links", async (t) => {
  const page = await visit(t, "#example=gu-intro", { prepare });
  await status(page, "Optimal: 19 h");
  const type = () =>
    page.getByRole("status").evaluate((it) => parseFloat(getComputedStyle(it).fontSize));
  const density = () =>
    page.locator(".chart-pane canvas").evaluate((it) => it.getContext("2d").getTransform().a);
  const before = await type();
  await button(page, "Present").click();
  await page.locator(".editor").waitFor({ state: "hidden" });
  await find(page.locator(".chart-pane canvas"), "u1");
  assert.ok((await type()) > 1.25 * before && (await density()) > 1.25);
  assert.match(await share(page), /&present=1/);
  await button(page, "Present").click();
  await page.locator(".editor").waitFor();
});
