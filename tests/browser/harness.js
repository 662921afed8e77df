// What browser tests share. A test also fails on any panic, console error or outside request.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, before } from "node:test";
import { deflateRawSync } from "node:zlib";
import { launch, serve } from "./site.js";

let usualSite;
let browser;
before(async () => {
  [usualSite, browser] = await Promise.all([serve(), launch()]);
});
after(async () => {
  await browser.close();
  usualSite.close();
});

/**
 * Opens the page in a clean profile that lasts as long as the test `t`.
 * `prepare(context)` runs first, `tolerate` matches errors that the test expects, `site` is a
 * server of the test's own, and any other option is Playwright's.
 */
export async function visit(t, fragment = "", settings = {}) {
  const { prepare, tolerate, site = usualSite, ...options } = settings;
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    permissions: ["clipboard-read", "clipboard-write"],
    serviceWorkers: "block",
    ...options,
  });
  context.setDefaultTimeout(20_000);
  const problems = [];
  context.on("weberror", (error) => problems.push(error.error().message));
  context.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  context.on("request", (request) => {
    if (!request.url().startsWith(site.url) && /^http/.test(request.url()))
      problems.push(request.url());
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(
      problems.filter((problem) => !tolerate?.test(problem)),
      [],
    );
  });
  await prepare?.(context);
  const page = await context.newPage();
  await page.goto(site.url + fragment);
  return page;
}

export const address = (fragment = "") => usualSite.url + fragment;

/** The fragment that opens a scenario, made as the manual describes it. */
export const linkTo = (toml) => `#v1.${deflateRawSync(toml).toString("base64url")}`;

/** Waits until the status is `expected`, a whole text or a pattern, and returns it. */
export async function status(page, expected) {
  const element = page.getByRole("status");
  const shown =
    typeof expected === "string"
      ? page.getByText(expected, { exact: true })
      : page.getByText(expected);
  try {
    await element.and(shown).waitFor();
  } catch {
    const alerts = await page.getByRole("alert").allTextContents();
    assert.fail(`the status is "${await element.textContent()}", not ${expected}. ${alerts}`);
  }
  return element.textContent();
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const field = (page, label) => page.getByLabel(label, { exact: true });
export const tab = (page, name) => page.getByRole("tab", { name, exact: true }).click();

/** Picks `item` from the menu of the button `menu`. */
export async function choose(page, menu, item) {
  await button(page, menu).click();
  const label = page.getByText(item, { exact: true });
  await page.locator(".menu button > span").and(label).first().click();
}

/** The scenario's text. The editor is left on the tab that it was on. */
export async function scenarioText(page) {
  const before = await page.locator(".editor [role=tab][aria-selected=true]").textContent();
  await tab(page, "Text");
  const text = await field(page, "Scenario text").inputValue();
  await tab(page, before);
  return text;
}

/** Presses Share, and returns the fragment of the link. */
export async function share(page) {
  await button(page, "Share").click();
  await page.getByText("Link copied").waitFor();
  return new URL(await page.evaluate(() => navigator.clipboard.readText())).hash;
}

/** Picks `item` from the Export menu, and returns the file's bytes. */
export async function exported(page, item) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    choose(page, "Export", item),
  ]);
  return readFile(await download.path());
}

/** Drops files, given as `{ name: content }`, on the page. */
export async function drop(page, files) {
  const encoded = Object.entries(files).map(([name, content]) => [
    name,
    Buffer.from(content).toString("base64"),
  ]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, data] of files) {
      transfer.items.add(
        new File([Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0))], name),
      );
    }
    return transfer;
  }, encoded);
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** Makes each worker that is running now crash at its next job, saying "out of order". */
export function breakWorkers(page) {
  const spoil = () => {
    self.onmessage = () => reportError(new Error("out of order"));
  };
  return Promise.all(page.workers().map((worker) => worker.evaluate(spoil)));
}

/** Options for a test that reads `publicData`. */
export const needsData = { skip: !process.env.BATCHNET_DATA && "BATCHNET_DATA is not set" };
export const publicData = (path) => readFile(join(process.env.BATCHNET_DATA, path));
