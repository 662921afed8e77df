// One visit is enough to work without a network, and later releases still arrive.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { breakWorkers, choose, field, status, visit } from "./harness.js";
import { dist, serve } from "./site.js";

const read = (name) => readFile(new URL(name, dist), "utf8");

/** Resolves once the browser's copy of the site is that of the release with these `contents`. */
async function copied(page, contents) {
  await page.evaluate(async (contents) => {
    await navigator.serviceWorker.ready;
    while ((await (await caches.match("contents.txt"))?.text()) !== contents) {
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }, contents);
}

test("the site works offline after one visit, and takes a new release when it can", async (t) => {
  const site = await serve();
  t.after(site.close);
  const page = await visit(t, "", { site, serviceWorkers: "allow" });
  const contents = await read("contents.txt");
  await copied(page, contents);

  site.isDown = true;
  await page.reload();
  await status(page, "Optimal: 34.8 h");
  await choose(page, "Examples", "Job shop ft06");
  await status(page, "Optimal: 55");

  site.isDown = false;
  site.changed = {
    "index.html": (await read("index.html")).replace('lang="en"', 'lang="en-GB"'),
    "contents.txt": contents.replace(/^\d/, "1$&"),
  };
  await page.reload();
  assert.equal(await page.getAttribute("html", "lang"), "en-GB");
  await copied(page, site.changed["contents.txt"]);

  site.isDown = true;
  await page.reload();
  assert.equal(await page.getAttribute("html", "lang"), "en-GB");
  await status(page, "Optimal: 55");
});

test("an open tab goes on solving after its release has been replaced", async (t) => {
  const site = await serve();
  t.after(site.close);
  const page = await visit(t, "#example=gu-intro", { site, tolerate: /out of order/ });
  await status(page, "Optimal: 19 h");
  const other = 'throw new Error("another release")';
  site.changed = { "worker.js": other, "worker-loader.js": other };
  await breakWorkers(page);
  await field(page, "Time of step 2 of p3").fill("8");
  await status(page, "Optimal: 20 h");
});
