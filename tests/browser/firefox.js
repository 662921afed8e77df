// Each view does its main job in Firefox. Playwright needs a build of its own, so this uses
// Puppeteer, which drives an ordinary one by WebDriver BiDi.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import puppeteer from "puppeteer-core";
import { programOf } from "./installed.js";
import { serve } from "./site.js";
import { prepare } from "./stage-helpers.js";

/** Only a failure waits this long, and a busy machine takes long to start Firefox. */
const TIMEOUT = 120_000;
const INTRO = "#example=gu-intro";

let site;
let browser;
before(async () => {
  browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: programOf("firefox"),
    defaultViewport: { width: 1280, height: 720 },
    timeout: TIMEOUT,
    // Firefox would ask before each reading of the clipboard.
    extraPrefsFirefox: { "dom.events.testing.asyncClipboard": true },
  });
  site = await serve();
});
after(async () => {
  await browser?.close();
  site?.close();
});

/** Opens the page in a clean profile. The test `t` also fails on any panic or console error. */
async function visit(t, fragment) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  const problems = [];
  page.setDefaultTimeout(TIMEOUT);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  t.after(async () => {
    const seen = [...problems];
    await context.close();
    assert.deepEqual(seen, []);
  });
  await prepare({ addInitScript: (script) => page.evaluateOnNewDocument(script) });
  await page.goto(site.url + fragment);
  return page;
}

/** By a timer, since a tab that Firefox takes to be hidden gets no frames. */
const until = (page, condition, ...values) =>
  page.waitForFunction(condition, { polling: 100 }, ...values);

async function says(page, text) {
  try {
    await until(page, (text) => document.body.textContent.includes(text), text);
  } catch {
    assert.fail(`"${text}" is not in:\n${await page.evaluate(() => document.body.textContent)}`);
  }
}

function paints(page, canvas, text) {
  const isPainted = (canvas, wanted) =>
    document.querySelector(`[aria-label^="${canvas}"]`)?.painted?.some((it) => it.text === wanted);
  return until(page, isPainted, canvas, text);
}

const press = (page, name, role = "button") =>
  page.locator(`::-p-aria([name="${name}"][role="${role}"])`).click();

async function view(t, name, fragment = INTRO) {
  const page = await visit(t, fragment);
  await says(page, "Optimal");
  await press(page, name, "tab");
  return page;
}

async function lengthenStep(page) {
  await page.locator('[aria-label="Time of step 2 of p3"]').click({ count: 3 });
  await page.keyboard.type("8");
  await says(page, "Optimal: 20 h");
}

test("Net draws the net and its chart, and follows an edit", async (t) => {
  const page = await view(t, "Net");
  await says(page, "Optimal: 19 h");
  await paints(page, "Net of", "u1");
  await paints(page, "Gantt chart", "p3");
  await lengthenStep(page);
});

test("By hand judges a move, and finishes the run", async (t) => {
  const page = await view(t, "By hand");
  await says(page, "The optimum, 19 h, is still in reach.");
  await press(page, "start p2 on u1");
  await says(page, "The best from here is 20 h.");
  await press(page, "Finish for me");
  await says(page, "Finished: 20 h.");
});

test("Search grows the tree to its proof", async (t) => {
  await says(await view(t, "Search"), "nodes prove 19 h optimal");
});

test("Analysis counts the markings", async (t) => {
  await says(await view(t, "Analysis", "#example=cross-transfer"), "13 reachable markings");
});

test("Control runs the plant to its end", async (t) => {
  const page = await view(t, "Control");
  await says(page, "The plan ends at 19 h");
  const speeds = await page.$('.control ::-p-aria([name="Speed"][role="combobox"])');
  await speeds.select(await speeds.evaluate(({ options }) => options[options.length - 1].value));
  await press(page, "Start");
  await says(page, "Finished and verified: 19 h");
});

test("Share copies a link that opens the edited scenario", async (t) => {
  const page = await view(t, "Net");
  await lengthenStep(page);
  await press(page, "Share");
  await says(page, "Link copied");
  const { hash } = new URL(await page.evaluate(() => navigator.clipboard.readText()));
  assert.match(hash, /^#v1\./);
  await says(await visit(t, hash), "Optimal: 20 h");
});

test("the page works offline after one visit", async (t) => {
  const page = await visit(t, INTRO);
  await until(page, () => navigator.serviceWorker.controller?.state === "activated");
  site.isDown = true;
  t.after(() => Object.assign(site, { isDown: false }));
  await page.goto(`${site.url}?offline#example=ft06`);
  await says(page, "Optimal: 55");
});
