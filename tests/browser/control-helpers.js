// What the tests of the Control view share.

import { readFile } from "node:fs/promises";
import { button, field, tab, visit } from "./harness.js";

/** Opens the Control view, and waits for the first plan. */
export async function control(t, fragment, settings) {
  const page = await visit(t, fragment, settings);
  await tab(page, "Control");
  await news(page, /The plan ends at/);
  return page;
}

const speeds = (page) => field(page.locator(".control"), "Speed");

export const news = (page, words) => page.locator(".news").getByText(words).waitFor();
export const speed = (page, label) => speeds(page).selectOption({ label });

export async function fastest(page) {
  const index = (await speeds(page).locator("option").count()) - 1;
  await speeds(page).selectOption({ index });
}

/** The exported log, as rows of time, kind and text. The Log panel is left open. */
export async function exportedLog(page) {
  await button(page, "Log").click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    button(page, "Export the log").click(),
  ]);
  const [, ...lines] = (await readFile(await download.path(), "utf8")).trim().split("\r\n");
  return lines.map((line) => line.match(/^(.*?),(.*?),(.*)$/).slice(1));
}
