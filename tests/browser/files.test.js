// Files and text, in and out.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { button, choose, drop, exported, field, linkTo, status, visit } from "./harness.js";
import { dyes } from "./plants.js";

const fixture = (name) => readFile(new URL(`../fixtures/imports/${name}`, import.meta.url));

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
    navigator.clipboard.writeText("\tred\t<b>blue\nfirst\t3\t1\nlast\t2\t4\n"),
  );
  await page.keyboard.press("Control+v");
  const products = page.locator("dialog td:first-child");
  await products.getByText("first").waitFor();
  await button(page, "Swap rows and columns").click();
  assert.deepEqual(await products.allTextContents(), ["red", "<b>blue"]);
  await page.getByRole("dialog").getByRole("button", { name: "Open" }).click();
  await status(page, "Optimal: 7");
});

async function paste(page, text) {
  await status(page, /^Optimal/);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("Control+v");
  return page.getByRole("dialog").getByRole("button", { name: "Open" });
}

test("the preview shows each column's role, and the user can change it", async (t) => {
  const page = await visit(t);
  const open = await paste(page, "Job,Mixer,Dryer,Priority\nred,3,2,1\nblue,1,4,2\n");
  assert.equal(await field(page, "Role of Priority").inputValue(), "ignore");
  const role = field(page, "Role of Dryer");
  assert.equal(await role.inputValue(), "time-on-unit");
  await role.focus();
  await role.selectOption("batches");
  await page.getByText("2 products on 1 unit").waitFor();
  assert.ok(await role.evaluate((list) => list === document.activeElement));
  await open.click();
  // Two batches of 3, and four of 1.
  await status(page, "Optimal: 10");
});

test("a table with two readings asks which is meant", async (t) => {
  const page = await visit(t);
  const open = await paste(page, "Job,Unit,Time\nred,Filter/Dryer,3\nblue,Filter/Dryer,4\n");
  assert.ok(await open.isDisabled());
  await page.getByRole("button", { name: /a choice of units/ }).click();
  await open.click();
  await status(page, "Optimal: 4");
});

test("a key without effect gets a warning beside the result", async (t) => {
  const page = await visit(t, linkTo(dyes.replace('name = "red"', 'name = "red"\ndue = 3')));
  await status(page, "Optimal: 7 h");
  await page
    .getByRole("list", { name: "Warnings" })
    .getByText(/"due" of "red"/)
    .waitFor();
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

test("a workbook gets a preview too", async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  await drop(page, { "times.xlsx": await fixture("times.xlsx") });
  await page.getByRole("group", { name: "Preview" }).getByRole("cell").first().waitFor();
  await page.getByRole("dialog").getByRole("button", { name: "Open" }).click();
  await page.waitForFunction(() => document.title === "times · batchnet");
  await status(page, /^Optimal/);
});

test("a matrix asks for its marking, and opens together with it", async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  const matrix = { "oven_matrix.txt": await fixture("oven_matrix.txt") };
  await drop(page, matrix);
  await page.getByRole("alert").getByText("oven_init.txt").waitFor();
  await drop(page, { ...matrix, "oven_init.txt": await fixture("oven_init.txt") });
  // Two loaves of 3 each, in one oven.
  await status(page, "Optimal: 6");
});

test("PNML without a goal opens, lists what is lost, and is solved once it has one", async (t) => {
  const page = await visit(t);
  await status(page, /^Optimal/);
  const pnml = String(await fixture("dialects.pnml")).replace(/<finalmarkings>.*/, "");
  await drop(page, { "net.pnml": pnml });
  await status(page, "Add a goal to solve");
  await page.getByRole("alert").getByText(/rate/).waitFor();
  await button(page, "Add goal").click();
  await status(page, /^Optimal|^Infeasible/);
});

test("names that look like markup or formulas stay text, in the page and in files", async (t) => {
  const [product, unit] = ["<img src=x onerror=x()>", '=1+1 a"b 50%_x'];
  const text = dyes.replace('"red"', `'${product}'`).replaceAll('"mixer"', `'${unit}'`);
  const page = await visit(t, linkTo(text.replace("Dyes", "</title><b>")));
  await status(page, "Optimal: 7 h");
  assert.equal(await page.title(), "</title><b> · batchnet");
  for (const table of await button(page, "Show as a table").all()) await table.click();
  await page
    .getByRole("cell", { name: `${product} on ${unit}`, exact: true })
    .first()
    .waitFor();
  assert.equal(await page.locator("img").count(), 0);

  for (const item of ["Chart as SVG", "Net as SVG", "Net as PNML"]) {
    const words = await page.evaluate(
      (xml) => new DOMParser().parseFromString(xml, "text/xml").documentElement.textContent,
      String(await exported(page, item)),
    );
    assert.ok(words.includes(unit) && words.includes(product), item);
  }
  assert.doesNotMatch(String(await exported(page, "Schedule as CSV")), /(^|,)"?=/m);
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
