// An edit in the form does what the user meant by it, once, and nothing else.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import {
  address,
  button,
  choose,
  field,
  linkTo,
  scenarioText,
  status,
  tab,
  visit,
} from "./harness.js";
import { dyes } from "./plants.js";

async function open(t, text, onTab = "Recipes") {
  const page = await visit(t, linkTo(text));
  await status(page, /^Optimal/);
  await tab(page, onTab);
  return page;
}

const staffed = dyes
  .replace("time = 3 }", 'time = 3, name = "mix", uses = "operator" }')
  .replace("# the old one", '# the old one\nstorage = "buffer"')
  .concat('\n[[resource]]\nname = "operator"\n\n[[tank]]\nname = "buffer"\n');

test("a deleted filter takes its operation along", async (t) => {
  const page = await visit(t, "#example=beer");
  await status(page, "Optimal: 314 s");
  await tab(page, "Plant");
  await choose(page, "More for f1", "Delete");
  await page
    .getByText("Deleted f1, and with it 2 operations (o3 and o10), 6 piped valves")
    .waitFor();
  await status(page, "Optimal: 316 s");
});

test("deleting a pool or a tank says what got looser", async (t) => {
  const page = await open(t, staffed, "Plant");
  await choose(page, "More for operator", "Delete");
  await page.getByText("Now step 1 of red can run without operator.").waitFor();
  await button(page, "Remove Shared tanks").click();
  await page.getByText("Now mixer will have unlimited storage.").waitFor();
});

test("a name changes once, on Enter or on leaving, and Escape cancels", async (t) => {
  const valve =
    '[[operation]]\nname = "o"\ntime = 1\nopen = "v1"\n[[event]]\nat = 1\nfail = "v1"\n';
  const text = dyes + valve;
  const page = await open(t, text, "Plant");
  const retype = async (old, keys) => {
    await field(page, `Name of ${old}`).clear();
    await page.keyboard.type(keys);
  };
  await retype("mixer", "v1 <b>\n");
  await retype("v1 <b>", "dryer 2");
  await page.keyboard.press("Tab");
  await retype("dryer 2", "never");
  await page.keyboard.press("Escape");
  assert.equal(await field(page, "Name of dryer 2").inputValue(), "dryer 2");
  await retype("dryer 2", "v1\n");
  await page.getByText('"v1" is taken, so it is still "dryer 2".').waitFor();
  assert.equal(await scenarioText(page), text.replaceAll("mixer", "dryer 2"));
  await button(page, "Undo").click();
  assert.equal(await scenarioText(page), text.replaceAll("mixer", "v1 <b>"));
});

test("a name that is still being typed counts for Ctrl+S and Ctrl+Z", async (t) => {
  const text = `${staffed}[[input]]\nchannel = 1\noperation = "mix"\n`;
  const page = await open(t, text);
  const name = field(page, "Name of step 1 of red");
  await name.fill("stir");
  const [saved] = await Promise.all([page.waitForEvent("download"), name.press("Control+s")]);
  assert.equal(await readFile(await saved.path(), "utf8"), text.replaceAll('"mix"', '"stir"'));
  await name.fill("shake");
  await name.press("Control+z");
  assert.equal(await name.inputValue(), "stir");
  await name.press("Control+y");
  assert.equal(await scenarioText(page), text.replaceAll('"mix"', '"shake"'));
});

test("a value that is emptied and typed anew keeps its line and its comments", async (t) => {
  const text = dyes.replace('"red"\n', '"red"\n# Ordered in May.\nbatches = 1 # rush\n');
  const page = await open(t, text);
  await field(page, "Batches of red").clear();
  await page.keyboard.type("2");
  assert.equal(await scenarioText(page), text.replace("batches = 1", "batches = 2"));
});

test("after an undo from tanks to none, the form says none", async (t) => {
  const page = await open(t, dyes.replace("# the old one", '\nstorage = "none"'), "Plant");
  await field(page, "Storage of mixer").selectOption({ label: "tanks" });
  await field(page, "Storage of mixer: number").fill("3");
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");
  await field(page, "Storage of mixer: number").waitFor({ state: "detached" });
  assert.equal(await field(page, "Storage of mixer").inputValue(), "none");
});

test("an undo closes a row's menu", async (t) => {
  const page = await open(t, dyes);
  await button(page, "Add product").click();
  await field(page, "Name of product 3").and(page.locator(":focus")).waitFor();
  await button(page, "More for product 3").click();
  await page.getByRole("menu").waitFor();
  await page.keyboard.press("Control+z");
  await page.getByRole("menu").waitFor({ state: "detached" });
  assert.equal(await scenarioText(page), dyes);
});

test("arrow keys in a list add nothing until Enter", async (t) => {
  const page = await open(t, staffed);
  for (const list of ["Unit of step 2 of red", "Uses of step 1 of red"]) {
    for (let count = 5; count--; ) await field(page, list).press("ArrowDown");
  }
  assert.equal(await field(page, "Unit of step 2 of red").inputValue(), "dryer");
  assert.equal(await scenarioText(page), staffed);
  await field(page, "Unit of step 2 of red").press("ArrowDown");
  await page.keyboard.press("Enter");
  assert.deepEqual((await scenarioText(page)).match(/"unit \d"/g), ['"unit 3"', '"unit 3"']);
});

test("inputs and outputs are valid as they are added", async (t) => {
  const page = await open(t, dyes, "Plant");
  await choose(page, "Add a feature", "Inputs");
  await field(page, "Operation of input 1").selectOption("red on dryer");
  await choose(page, "Add a feature", "Outputs");
  await button(page, "Add output").click();
  assert.equal(await field(page, "Channel of output 2").inputValue(), "2");
  await status(page, "Optimal: 7 h");
});

test("the chosen engine lasts through edits, and ends with its scenario", async (t) => {
  const page = await open(t, dyes);
  await choose(page, "Engine", "dijkstra");
  await field(page, "Batches of blue").fill("2");
  await status(page, "Optimal: 11 h");
  await page.locator(".outcome").getByText("dijkstra").waitFor();
  await choose(page, "Examples", "Job shop ft06");
  await status(page, "Optimal: 55");
  assert.doesNotMatch(await page.locator(".outcome").textContent(), /dijkstra/);
});

test("Paste follows a link to an example, and keeps a text that it cannot open", async (t) => {
  const page = await open(t, dyes);
  const submit = () => button(page.getByRole("dialog"), "Open").click();
  await choose(page, "Open", "Paste…");
  await field(page, "Text to open").fill("neither fish nor fowl");
  await submit();
  await page.getByRole("alert").getByText("cannot be opened").waitFor();
  await choose(page, "Open", "Paste…");
  assert.equal(await field(page, "Text to open").inputValue(), "neither fish nor fowl");
  await field(page, "Text to open").fill(` ${address("#example=ft06")}\n`);
  await submit();
  await status(page, "Optimal: 55");
});
