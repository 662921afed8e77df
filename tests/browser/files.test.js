// Files and text, in and out.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  choose,
  drop,
  exported,
  field,
  linkTo,
  needsData,
  publicData,
  status,
  visit,
} from "./harness.js";
import { dyes } from "./plants.js";

test("a saved scenario opens again through the file picker", async (t) => {
  const page = await visit(t, linkTo(dyes));
  await status(page, "Optimal: 7 h");
  const buffer = await exported(page, "Save scenario");
  assert.equal(buffer.toString(), dyes);
  await choose(page, "Open", "New plant");
  await status(page, "Optimal: 1 h");
  const [picker] = await Promise.all([
    page.waitForEvent("filechooser"),
    choose(page, "Open", "File…"),
  ]);
  await picker.setFiles({ name: "dyes.toml", mimeType: "text/plain", buffer });
  await status(page, "Optimal: 7 h");
});

test("pasted cells get a preview, and can be swapped", async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  await page.evaluate(() =>
    navigator.clipboard.writeText("\tred\t<b>blue\nmixer\t3\t1\ndryer\t2\t4\n"),
  );
  await page.keyboard.press("Control+v");
  const products = page.locator("dialog td:first-child");
  await products.getByText("mixer").waitFor();
  await button(page, "Swap rows and columns").click();
  assert.deepEqual(await products.allTextContents(), ["red", "<b>blue"]);
  await page.getByRole("dialog").getByRole("button", { name: "Open" }).click();
  await status(page, "Optimal: 7");
});

test("the user picks one instance of several", async (t) => {
  const page = await visit(t);
  const instance = (name, time) =>
    ` instance ${name}\n +++++\n 2 2\n 0 ${time} 1 2\n 0 1 1 4\n +++++\n`;
  await choose(page, "Open", "Paste…");
  await field(page, "Text to open").fill(instance("short", 3) + instance("long", 20));
  const open = page.getByRole("dialog").getByRole("button", { name: "Open" });
  await open.click();
  await page.getByRole("dialog").getByRole("combobox").selectOption({ index: 1 });
  await open.click();
  await status(page, "Optimal: 23");
});

test("a guess is shown as a warning, and a refusal leaves the scenario open", async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  await drop(page, { "old.toml": Buffer.from(dyes.replace("Dyes", "Färberei"), "latin1") });
  await page.getByRole("alert").getByText("1252").waitFor();
  await drop(page, { "photo.png": Buffer.from("89504e470d0a1a0a0000000d49484452", "hex") });
  await page.getByRole("alert").getByText("photo.png cannot be opened").waitFor();
  assert.equal(await field(page, "Title").inputValue(), "Färberei");
});

test("a net without a goal opens, and asks for one", needsData, async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  await drop(page, { "kanban.pnml": await publicData("pnml/mcc-kanban-pt.pnml") });
  await status(page, "Add a goal to solve");
});

test("each export is a file of its kind", async (t) => {
  const page = await visit(t, linkTo(dyes));
  await status(page, "Optimal: 7 h");
  const signs = {
    "Schedule as CSV": /blue,1,2,/,
    "Schedule as JSON": /"status": "optimal"/,
    "Chart as SVG": /<svg.*dryer/s,
    "Chart as PNG": /^.PNG/,
    "Net as SVG": /<svg.*mixer/s,
    "Net as PNG": /^.PNG/,
    "Net as TikZ": /tikzpicture/,
    "Net as PNML": /<pnml/,
    "Net as DOT": /digraph/,
  };
  for (const [item, sign] of Object.entries(signs)) {
    assert.match((await exported(page, item)).toString("latin1"), sign, item);
  }
});

test("a plant edited as a net has the same optimum, and Back returns to the plant", async (t) => {
  const page = await visit(t, linkTo(dyes));
  await status(page, "Optimal: 7 h");
  await choose(page, "Open", "Edit as net");
  await page.getByRole("tab", { name: "Elements" }).waitFor();
  await status(page, "Optimal: 7 h");
  await page.goBack();
  await field(page, "Batches of red").waitFor();
});
