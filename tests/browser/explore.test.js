// The Search view: the tree, the comparisons, the automata and the partial words.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { button, field, linkTo, share, status, tab, visit } from "./harness.js";
import { prepare, words } from "./stage-helpers.js";

const search = (example, rest = "") => `#example=${example}&view=search${rest}`;
const region = (page, name) => page.getByRole("region", { name, exact: true });
const shows = (page, text) => page.locator(".explore").getByText(text).first().waitFor();

/** The cells of the rows of a table. */
function cells(page, name) {
  return region(page, name)
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

async function comparison(page) {
  await region(page, "Comparison").locator("tbody tr:last-child .bar").getByText(/\d/).waitFor();
  return cells(page, "Comparison");
}

test("the tree grows step by step, with the values of the paper", async (t) => {
  const page = await visit(t, search("gu-intro"));
  await shows(page, /nodes prove 19 h optimal/);
  await page.getByRole("img", { name: /best 19, bound 19$/ }).waitFor();
  await button(page, "Back to the start").click();
  await shows(page, "1 node, no upper bound yet");
  await button(page, "One step forward").click();
  await shows(page, "Expanded: 0 + 16 = 16 h, and there is no upper bound yet.");
  assert.equal(await page.locator(".tree [data-pick]").count(), 4);
  await button(page, "Play").click();
  await shows(page, "m4, finish p3 on u1 at 3 h.");
  await field(page, "Step").press("End");
  await button(page, "Table").click();
  await region(page, "Steps of the search").waitFor();
  const rows = await cells(page, "Steps of the search");
  const row = (firing) => rows.find((cells) => cells[1] === firing).slice(2, 5);
  assert.deepEqual(row("the start"), ["0", "16", "16"]);
  assert.deepEqual(row("finish p3 on u1 at 3 h"), ["3", "16", "19"]);
  assert.deepEqual(row("finish p2 on u1 at 4 h"), ["4", "16", "20"]);
  assert.deepEqual(row("finish p2 on u1 at 7 h"), ["7", "12", "19"]);
});

test("a node shows on the chart, and a link keeps it", async (t) => {
  const page = await visit(t, search("gu-intro"), { prepare });
  await page.locator(".tree [data-pick]", { hasText: "4+16" }).click();
  const reason = "Cut: 4 + 16 = 20 h cannot beat the upper bound 19 h.";
  await shows(page, reason);
  const painted = (await words(page.locator(".explore .chart-pane canvas"))).map(
    ({ text }) => text,
  );
  assert.ok(painted.includes("p2") && !painted.includes("p3"), `${painted}`);
  await shows(await visit(t, await share(page)), reason);
});

test("the tree follows an edit, and states its limit", async (t) => {
  const page = await visit(t, search("gu-intro"));
  await shows(page, /prove 19 h optimal/);
  await field(page, "Time of step 2 of p1").fill("5");
  await shows(page, /prove 20 h optimal/);
  const large = await visit(t, search("ft06", "&search=a-star&estimate=none"));
  await shows(large, "Stopped at the limit of 2000 nodes");
  await tab(large, "Partial words");
  await shows(large, /too many partial words to list/);
});

test("storage policies that change nothing say so", async (t) => {
  const page = await visit(t, search("beer", "&tab=compare&compare=storage"));
  await page.getByText("Storage has no effect on this plant").waitFor();
  await page.getByRole("row", { name: /Zero wait.*no effect/ }).waitFor();
});

test("storage policies and engines stand side by side", async (t) => {
  const page = await visit(t, search("gu-case-1", "&tab=compare&compare=storage"));
  const values = (await comparison(page)).map((row) => row.slice(0, 3).join());
  assert.deepEqual(values, [
    "As written,optimal,34.8 h",
    "Unlimited storage (UIS),optimal,34 h",
    "One tank (FIS),optimal,34 h",
    "No storage (NIS),optimal,34.8 h",
    "Zero wait (ZW),optimal,36 h",
  ]);
  assert.equal(await region(page, "Charts").locator("canvas:visible").count(), 5);
  await field(page, "Compare").selectOption("Engines");
  await button(page, "automata").waitFor();
  const engines = await comparison(page);
  assert.deepEqual(new Set(engines.map((row) => row[2])), new Set(["34.8 h"]));
});

test("a switch that loses the optimum does not call its result optimal", async (t) => {
  const page = await visit(t, search("worth-the-wait", "&tab=compare&compare=reductions"));
  assert.deepEqual((await comparison(page))[0].slice(3, 5), ["optimal", "7 h"]);
  await field(page, "Immediate traces").selectOption("everywhere");
  await field(page, "Non-laziness").selectOption("ordinary");
  await region(page, "Comparison").locator("tbody tr").first().getByText("8 h").waitFor();
  assert.equal((await comparison(page))[0][3], "not proven");
});

test("the automata follow the schedule as it plays", async (t) => {
  const page = await visit(t, search("worth-the-wait", "&tab=automata"));
  await status(page, "Optimal: 7 h");
  const mixer = (location) => page.getByRole("img", { name: `mixer is in: ${location}` });
  await mixer("idle").waitFor();
  await page.locator(".explore").getByLabel("One firing forward").click();
  await mixer("glaze on mixer").waitFor();
  const text = await mixer("glaze on mixer").textContent();
  for (const part of ["c := 0", "c ≥ 2", "c ≤ 2"]) assert.ok(text.includes(part), text);
  await button(page, "Table").click();
  await shows(page, "glaze on mixer (active)");
});

test("a schedule is a partial order with slack", async (t) => {
  const page = await visit(t, search("gu-case-2", "&tab=order"));
  await status(page, "Optimal: 33 h");
  await shows(page, /^6 tasks, \d of them critical/);
  const rows = await cells(page, "Tasks");
  const critical = rows.filter((row) => row[3] === "0");
  assert.equal(await page.locator(".task.critical").count(), critical.length);
  assert.ok(critical.some((row) => row[2] === "33") && critical.length < rows.length);
});

test("the router has its 2,964 partial words", async (t) => {
  const page = await visit(t, search("xy-router", "&tab=words"));
  await shows(page, /^2,964 feasible partial words.*Bounding evaluates \d\d?\.$/);
  assert.deepEqual((await cells(page, "Partial words"))[0].slice(1, 3), ["13 min", "u = 1.5"]);
  await page.getByRole("img", { name: "Partial order of 8 tasks" }).waitFor();
});

test("every tab keeps names as text, passes axe and fits a phone", async (t) => {
  const name = `<img src=x onerror="alert(1)">&'`;
  const page = await visit(
    t,
    `${linkTo(`format = 1
      unit = [{ name = '''${name} 1''' }]
      product = [{ name = '''${name} 2''', batches = 2, steps = [{ unit = '''${name} 1''', time = 1 }] }]`)}&view=search`,
    { viewport: { width: 360, height: 740 } },
  );
  await status(page, "Optimal: 2");
  await page.evaluate(axe.source);
  for (const title of ["Tree", "Compare", "Automata", "Partial order", "Partial words"]) {
    await tab(page, title);
    await page.locator(".explore :is(svg, .plot canvas)[role=img]").first().waitFor();
    assert.equal(await page.locator(".explore img").count(), 0);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const { violations } = await page.evaluate(() => window.axe.run(".explore"));
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    assert.deepEqual(
      serious.map(({ id, nodes }) => `${title}, ${id}: ${nodes[0].html}`),
      [],
    );
  }
});
