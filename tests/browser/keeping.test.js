// Whatever the user does, their work is not lost.

import assert from "node:assert/strict";
import { test } from "node:test";
import { address, button, choose, drop, field, linkTo, status, tab, visit } from "./harness.js";
import { dyes } from "./plants.js";

/** Opens the dyes and slows red down, so that the optimum is 3 + `hours`. */
async function editDyes(t, hours, options) {
  const page = await visit(t, linkTo(dyes), options);
  await field(page, "Time of step 1 of red").fill(String(hours));
  await status(page, `Optimal: ${hours + 3} h`);
  return page;
}

async function survivesReloadAndBack(page) {
  await page.reload();
  await status(page, "Optimal: 23 h");
  await choose(page, "Examples", "Job shop ft06");
  await status(page, "Optimal: 55");
  await page.goBack();
  await status(page, "Optimal: 23 h");
  await page.goForward();
  await status(page, "Optimal: 55");
}

test("Reload and Back lose nothing", async (t) => {
  await survivesReloadAndBack(await editDyes(t, 20));
});

test("a text with an error is kept too", async (t) => {
  const page = await visit(t, linkTo(dyes));
  await tab(page, "Text");
  await field(page, "Scenario text").fill("format = [ half a thought");
  await page.reload();
  await tab(page, "Text");
  assert.equal(await field(page, "Scenario text").inputValue(), "format = [ half a thought");
});

test("work is still there after a link, a file, and closing the tab", async (t) => {
  const page = await editDyes(t, 20);
  await page.goto(address("#example=gu-intro"));
  await status(page, "Optimal: 19 h");
  await drop(page, { "dyes.toml": dyes });
  await status(page, "Optimal: 7 h");
  await choose(page, "Open", "Dyes");
  await status(page, "Optimal: 23 h");

  const later = await page.context().newPage();
  await page.close();
  await later.goto(address());
  await status(later, "Optimal: 23 h");
});

test("two tabs that edit the same work each keep their version", async (t) => {
  const first = await editDyes(t, 20);
  const second = await first.context().newPage();
  await second.goto(address());
  await field(second, "Title").fill("Second");
  await field(first, "Title").fill("First");
  await choose(first, "Open", "All your work…");
  assert.deepEqual((await first.locator("dialog .work span").allTextContents()).sort(), [
    "First",
    "Second",
  ]);

  first.on("dialog", (question) => question.accept());
  await button(first, "Delete Second").click();
  assert.deepEqual(await first.locator("dialog .work span").allTextContents(), ["First"]);
});

const storageFaults = {
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  },
  blocked: () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("blocked", "SecurityError");
      },
    }),
};

for (const [fault, script] of Object.entries(storageFaults)) {
  test(`${fault} storage gets a warning, and Reload and Back still lose nothing`, async (t) => {
    const page = await editDyes(t, 20, { prepare: (context) => context.addInitScript(script) });
    await page.getByRole("alert").getByText("storage is full or blocked").waitFor();
    page.on("dialog", (question) => question.accept());
    await page.reload();
    await page.getByRole("alert").getByText("storage is full or blocked").waitFor();
    await survivesReloadAndBack(page);
    await page.getByRole("alert").getByText("storage is full or blocked").waitFor();
  });
}

test("in storage that is really full, old undo steps give way before a text does", async (t) => {
  const page = await visit(t, linkTo(`${dyes}# ${"x".repeat(20_000)}\n`));
  await tab(page, "Text");
  await field(page, "Scenario text").fill(dyes);
  await page.evaluate(() => {
    for (let size = 1 << 22; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {}
    }
  });
  await choose(page, "Examples", "Job shop ft06");
  await status(page, "Optimal: 55");
  await tab(page, "Recipes");
  await field(page, "Title").fill("Second");
  const later = await page.context().newPage();
  await later.goto(address());
  await status(later, "Optimal: 55");
  await choose(later, "Open", "Dyes");
  await status(later, "Optimal: 7 h");
});

test("the version before an edit can be had after a reload, by Back, and in another tab", async (t) => {
  const page = await editDyes(t, 20);
  await page.reload();
  await button(page, "Undo").click();
  await status(page, "Optimal: 7 h");
  await page.reload();
  await button(page, "Redo").click();
  await status(page, "Optimal: 23 h");

  const later = await page.context().newPage();
  await later.goto(address());
  await field(later, "Time of step 1 of red").fill("30");
  await status(later, "Optimal: 33 h");
  await later.goBack();
  await status(later, "Optimal: 23 h");
  await later.goForward();
  await status(later, "Optimal: 33 h");
  await button(later, "Undo").click();
  await button(later, "Undo").click();
  await status(later, "Optimal: 7 h");
});

test("a name that is still being typed is kept on leaving", async (t) => {
  const page = await editDyes(t, 20);
  await field(page, "Name of red").fill("pink");
  await page.keyboard.press("F5");
  await page.reload();
  await field(page, "Name of pink").fill("coral");
  await page.reload();
  await status(page, "Optimal: 23 h");
  await choose(page, "Open", "Dyes");
  await field(page, "Name of coral").fill("rose");
  await page.goto(address("#example=gu-intro"));
  await status(page, "Optimal: 19 h");
  await choose(page, "Open", "Dyes");
  await field(page, "Name of rose").waitFor();
});

test("works of one title say where they differ", async (t) => {
  const page = await editDyes(t, 20);
  await page.goBack();
  await status(page, "Optimal: 7 h");
  await field(page, "Time of step 1 of red").fill("30");
  await button(page, "Open").click();
  for (const hours of [20, 30]) {
    const name = new RegExp(`^Dyes .* line 15: .*time = ${hours} `);
    await page.getByRole("menuitem", { name }).waitFor();
  }
});

test("the first edit asks the browser to keep its storage", async (t) => {
  const count = () => {
    window.asked = 0;
    if (navigator.storage) navigator.storage.persist = async () => ++window.asked > 0;
  };
  const page = await editDyes(t, 20, { prepare: (context) => context.addInitScript(count) });
  await field(page, "Title").fill("Mine");
  assert.equal(await page.evaluate(() => window.asked), 1);
});

test("work that an earlier release stored still opens", async (t) => {
  const work = JSON.stringify({ title: "Dyes", edited: 1790000000000, text: dyes });
  const localStorage = [{ name: "batchnet.v1.work.1a0c4506c00-1", value: work }];
  const origins = [{ origin: new URL(address()).origin, localStorage }];
  await status(await visit(t, "", { storageState: { cookies: [], origins } }), "Optimal: 7 h");
});

test("a bad link gets a message, and what was open stays", async (t) => {
  const page = await visit(t, linkTo(dyes).slice(0, -30), { tolerate: /404/ });
  await page.getByRole("alert").getByText("the link is cut off").waitFor();
  await field(page, "Title").fill("Mine");
  await page.goto(address("#example=nothing"));
  await page.getByRole("alert").getByText('there is no example "nothing"').waitFor();
  assert.equal(await field(page, "Title").inputValue(), "Mine");
});
