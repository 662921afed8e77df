// One visit is enough to work without a network. Later releases arrive, and never mix in a tab.

import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { test } from "node:test";
import { breakWorkers, choose, field, status, visit } from "./harness.js";
import { dist, serve } from "./site.js";

const read = (name) => readFile(new URL(name, dist), "utf8");
const SOLVED = "Optimal: 34.8 h";
/** The files that differ between the releases of these tests, besides the page. */
const MARKED = ["worker.js", "worker-loader.js", "scenarios/ft06.toml"];

const fnv1a = (text) =>
  Buffer.from(text).reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5) >>> 0;

/** The files of a release that says its `label` in the page and in each of `MARKED`. */
async function release(label) {
  const files = {};
  let contents = await read("contents.txt");
  const list = (name, checksum) => {
    contents = contents.replace(new RegExp(`^\\d+(?= \\d+ ${name}$)`, "m"), checksum);
  };
  for (const name of MARKED) {
    files[name] = `${await read(name)}\n${name.endsWith(".js") ? "//" : "#"} release ${label}`;
    list(name, fnv1a(files[name]));
  }
  files["index.html"] = (await read("index.html"))
    .replace("<html", `<html data-release="${label}"`)
    .replace(/(?<=name="checksum" content=")\d+/, fnv1a(label));
  list("index.html", fnv1a(label));
  return { ...files, "contents.txt": contents };
}

/** Visits a site of the test's own, and waits until the service worker has taken over. */
async function firstVisit(t, changed = {}, settings = {}) {
  const site = await serve();
  t.after(site.close);
  site.changed = changed;
  const page = await visit(t, "", { site, serviceWorkers: "allow", ...settings });
  await status(page, SOLVED);
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  return { site, page };
}

/** Asserts that the tab's page, and each file that it gets now, are of the release `label`. */
async function assertRelease(page, label) {
  await status(page, SOLVED);
  const labels = await page.evaluate(async (names) => {
    const texts = await Promise.all(names.map(async (name) => (await fetch(name)).text()));
    return [document.documentElement.dataset.release, ...texts.map((it) => it.split(" ").at(-1))];
  }, MARKED);
  assert.deepEqual(labels, Array(1 + MARKED.length).fill(label));
}

async function anotherTab(page, site) {
  const other = await page.context().newPage();
  await other.goto(site.url);
  return other;
}

/** As the browser does whenever one has been idle for half a minute. */
async function stopServiceWorker(page) {
  const session = await page.context().newCDPSession(page);
  const stopped = new Promise((resolve) => {
    session.on("ServiceWorker.workerVersionUpdated", ({ versions }) => {
      if (versions.some(({ runningStatus }) => runningStatus === "stopped")) resolve();
    });
  });
  await session.send("ServiceWorker.enable");
  await session.send("ServiceWorker.stopAllWorkers");
  await stopped;
  await session.detach();
}

const cacheNames = (page) => page.evaluate(() => caches.keys());

test("every file of the site is there offline after one visit", async (t) => {
  const { site, page } = await firstVisit(t);
  site.isDown = true;
  const names = (await readdir(dist, { recursive: true })).filter((name) => /\w\.\w+$/.test(name));
  assert.ok(names.length > 20);
  const missing = await page.evaluate(
    async (names) => {
      const answers = await Promise.all(names.map((name) => fetch(name).catch(() => null)));
      return names.filter((_, index) => !answers[index]?.ok);
    },
    names.filter((name) => name !== "contents.txt"),
  );
  assert.deepEqual(missing, []);

  await page.reload();
  await status(page, SOLVED);
  await choose(page, "Examples", "Job shop ft06");
  await status(page, "Optimal: 55");
});

test("a reload takes a new release, fetches only what has changed, and keeps it", async (t) => {
  const { site, page } = await firstVisit(t, await release("old"));
  site.changed = await release("new");
  const fetched = new Set();
  site.onServe = (name) => name !== "offline.js" && fetched.add(name);
  await page.reload();
  await assertRelease(page, "new");
  assert.deepEqual(fetched, new Set(Object.keys(site.changed)));

  site.isDown = true;
  await page.reload();
  await assertRelease(page, "new");
});

test("each tab keeps its own release, also when the service worker restarts", async (t) => {
  const { site, page } = await firstVisit(t, await release("first"));
  const tabs = { first: page };
  for (const label of ["second", "third"]) {
    site.changed = await release(label);
    tabs[label] = await anotherTab(page, site);
    await assertRelease(tabs[label], label);
  }
  for (const isDown of [false, true]) {
    site.isDown = isDown;
    await stopServiceWorker(page);
    for (const [label, tab] of Object.entries(tabs)) await assertRelease(tab, label);
  }
});

test("a tab that was opened offline keeps its release when the network is back", async (t) => {
  const { site, page } = await firstVisit(t, await release("old"));
  Object.assign(site, { isDown: true, changed: await release("new") });
  await page.reload();
  await assertRelease(page, "old");
  site.isDown = false;
  await stopServiceWorker(page);
  await assertRelease(page, "old");
});

test("a release is not taken until the server has all of it", async (t) => {
  const [old, next] = [await release("old"), await release("new")];
  const { site, page } = await firstVisit(t, old);
  for (const lagging of [
    { "worker.js": old["worker.js"] },
    { "index.html": old["index.html"] },
    { "contents.txt": old["contents.txt"] },
    { "scenarios/ft06.toml": false },
  ]) {
    // With files of its own, since those of an earlier try are kept.
    const partial = await release(`without-${Object.keys(lagging)}`);
    site.changed = { ...partial, ...lagging };
    await page.reload();
    await assertRelease(page, "old");
  }
  site.changed = next;
  await page.reload();
  await assertRelease(page, "new");
});

test("a server that never answers is not waited for", async (t) => {
  const { site, page } = await firstVisit(t, await release("old"));
  const { promise, end } = pending();
  site.changed = { "contents.txt": promise, "index.html": promise };
  try {
    await page.reload();
    await assertRelease(page, "old");
  } finally {
    end(false);
  }
});

function pending() {
  let end;
  const promise = new Promise((resolve) => {
    end = resolve;
  });
  return { promise, end };
}

test("the files of a release go once no tab has it", async (t) => {
  const { site, page } = await firstVisit(t, await release("old"));
  site.changed = await release("new");
  await page.reload();
  await assertRelease(page, "new");
  const copies = () =>
    page.evaluate(async () => {
      const cache = await caches.open((await caches.keys())[0]);
      return (await cache.keys("worker.js", { ignoreSearch: true })).length;
    });
  assert.equal(await copies(), 2);
  const [worker] = page.context().serviceWorkers();
  await worker.evaluate(() => {
    const later = Date.now() + 3_600_000;
    Date.now = () => later;
  });
  await page.reload();
  await assertRelease(page, "new");
  assert.equal(await copies(), 1);
});

test("a visitor who has the first service worker moves on to this one", async (t) => {
  const former = await readFile(new URL("../fixtures/first-service-worker.js", import.meta.url));
  const old = { ...(await release("old")), "offline.js": former };
  // Its list was the output of `cksum`.
  old["contents.txt"] = old["contents.txt"].replace(/^\d+ \d+ /gm, "$&./");
  const { site, page } = await firstVisit(t, old);
  const [formerCache] = await cacheNames(page);
  site.changed = await release("new");
  await page.reload();
  await assertRelease(page, "new");
  // The browser would look for a new service worker too, but some seconds later.
  await page.evaluate(async (formerCache) => {
    await (await navigator.serviceWorker.ready).update();
    while (await caches.has(formerCache)) await new Promise((resolve) => setTimeout(resolve, 50));
  }, formerCache);
  assert.equal((await cacheNames(page)).length, 1);

  site.isDown = true;
  await assertRelease(page, "new");
  await page.reload();
  await assertRelease(page, "new");
});

test("the service worker makes way when something else is served in its place", async (t) => {
  const { site, page } = await firstVisit(t, {}, { tolerate: /404/ });
  site.changed = { "contents.txt": false, "index.html": "<title>Another project</title>" };
  await page.reload();
  assert.equal(await page.title(), "Another project");
  assert.deepEqual(await cacheNames(page), []);
  assert.deepEqual(await page.evaluate(() => navigator.serviceWorker.getRegistrations()), []);
});

test("without a service worker, an open tab still outlasts its release", async (t) => {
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
