// The service worker. It keeps a copy of the whole site, and gives each tab one release only.
//
// A release is a list of files with their checksums, from scripts/finish-site. The cache has
//   NAME?CHECKSUM   each file, so that several releases lie side by side,
//   contents.txt    the list of the current release, stored once all of its files are there,
//   tabs/ID         the list of the release that a tab was opened with.
// Nothing is kept in variables, since the browser stops a service worker whenever it is idle.

const service = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const site = service.registration.scope;
/** One origin can host several copies of the site, and all of them share its caches. */
const CACHE = `batchnet releases ${site}`;
/** The cache of the first service worker, which returning visitors may still have. */
const FORMER_CACHE = `batchnet ${site}`;
const CONTENTS = "contents.txt";
const PAGE = "index.html";
const TABS = `${site}tabs/`;

/** How long a tab waits for the list, and then for a new release, before it takes the copy. */
const LIST_MILLISECONDS = 4000;
const DOWNLOAD_MILLISECONDS = 15_000;
/** A tab that is still opening is not yet among the clients. */
const OPENING_MILLISECONDS = 60_000;

/** @typedef {{ name: string, checksum: string, key: string }} Entry */

service.addEventListener("install", (event) => {
  const updated = publishedList().then(update);
  event.waitUntil(updated.then(() => service.skipWaiting()));
});

service.addEventListener("activate", (event) => event.waitUntil(adoptTabs()));

service.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  if (method !== "GET" || !url.startsWith(site)) return;
  const name = url.slice(site.length).replace(/[?#].*/, "") || PAGE;
  event.respondWith(mode === "navigate" && name === PAGE ? openTab(event) : file(event, name));
});

/**
 * Takes the published release if it can be had, and ties the tab to the one that is then current.
 * @param {FetchEvent} event
 */
async function openTab(event) {
  const listed = publishedList();
  const updated = listed.then(update).catch(() => {});
  event.waitUntil(updated);
  if (await succeeds(listed, LIST_MILLISECONDS)) await succeeds(updated, DOWNLOAD_MILLISECONDS);
  await tie(event.resultingClientId).catch(retire);
  return file(event, PAGE);
}

/**
 * @param {FetchEvent} event
 * @param {string} name
 */
async function file(event, name) {
  const tab = event.resultingClientId || event.clientId;
  const list = (await keptList(TABS + tab)) ?? (await keptList(CONTENTS));
  const entry = entries(list).find((entry) => entry.name === name);
  if (!entry) return fetch(event.request);
  return (await kept(entry.key)) ?? download(entry);
}

/** Takes over the tabs that were opened before this service worker was there. */
async function adoptTabs() {
  for (const id of await openTabs()) {
    if (!(await kept(TABS + id))) await tie(id);
  }
  await Promise.all([service.clients.claim(), caches.delete(FORMER_CACHE)]);
}

/** @param {string} tab */
async function tie(tab) {
  const list = await keptList(CONTENTS);
  if (!tab || !list) return;
  const cache = await caches.open(CACHE);
  await cache.put(TABS + tab, new Response(list, { headers: { opened: String(Date.now()) } }));
}

/** Fails if the server is out of reach or out of order. */
async function publishedList() {
  const response = await fetch(CONTENTS, { cache: "no-cache" });
  if (response.status >= 500 || response.status === 429) throw new Error("the server is down");
  return response.ok ? response.text() : "";
}

/**
 * Makes the release of `list` the current one, or fails and leaves the current one as it is.
 * @param {string} list
 */
async function update(list) {
  // Something else is served here now, as happens on a developer's port.
  if (!entries(list).some(({ name }) => name === PAGE)) return retire();
  try {
    await navigator.locks.request(CACHE, async () => {
      const cache = await caches.open(CACHE);
      const present = await sweep(cache, list);
      const missing = entries(list).filter(({ key }) => !present.has(key));
      await Promise.all(missing.map(async (entry) => cache.put(entry.key, await download(entry))));
      await cache.put(CONTENTS, new Response(list));
    });
  } catch (error) {
    // A copy that has no room to be renewed would keep the visitor on an old release for good.
    if (error instanceof DOMException && error.name === "QuotaExceededError") await retire();
    throw error;
  }
}

/**
 * Deletes closed tabs, and files that no release in use has. Returns the keys that were there.
 * @param {Cache} cache
 * @param {string} coming The list of the release that is about to be stored.
 */
async function sweep(cache, coming) {
  const keys = (await cache.keys()).map(({ url }) => url);
  const open = await openTabs();
  const lists = [coming, await keptList(CONTENTS)];
  const needed = new Set([site + CONTENTS]);
  for (const key of keys.filter((key) => key.startsWith(TABS))) {
    const tab = await cache.match(key);
    const age = Date.now() - Number(tab?.headers.get("opened"));
    if (!open.includes(key.slice(TABS.length)) && age > OPENING_MILLISECONDS) continue;
    needed.add(key);
    lists.push(await tab?.text());
  }
  for (const { key } of lists.flatMap(entries)) needed.add(key);
  await Promise.all(keys.filter((key) => !needed.has(key)).map((key) => cache.delete(key)));
  return new Set(keys);
}

/**
 * Fails on a file of another release, as a server may give while it is being updated.
 * @param {Entry} entry
 */
async function download({ name, checksum }) {
  const response = await fetch(name === PAGE ? site : name, { cache: "no-cache" });
  const bytes = new Uint8Array(await response.arrayBuffer());
  const isRight =
    name === PAGE ? new TextDecoder().decode(bytes).includes(checksum) : fnv1a(bytes) === checksum;
  if (!response.ok || !isRight) throw new Error(`${name} is not of this release`);
  return new Response(bytes, { headers: response.headers });
}

/** Leaves the site to the network. */
async function retire() {
  await Promise.allSettled([caches.delete(CACHE), service.registration.unregister()]);
}

/**
 * @param {string | undefined} list
 * @returns {Entry[]}
 */
function entries(list) {
  return Array.from((list ?? "").matchAll(/^(\d+) \d+ (.+)$/gm), ([, checksum, path]) => {
    const name = encodeURI(path);
    return { name, checksum, key: `${site}${name}?${checksum}` };
  });
}

/** @param {string} key */
function kept(key) {
  return caches.match(key, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
}

/** @param {string} key */
async function keptList(key) {
  return (await kept(key))?.text();
}

async function openTabs() {
  const tabs = await service.clients.matchAll({ includeUncontrolled: true });
  return tabs.map(({ id }) => id);
}

/**
 * @param {Promise<unknown>} promise
 * @param {number} milliseconds
 */
function succeeds(promise, milliseconds) {
  const timeout = new Promise((resolve) => setTimeout(resolve, milliseconds, false));
  return Promise.race([promise.then(() => true), timeout]).catch(() => false);
}

/** @param {Uint8Array} bytes */
function fnv1a(bytes) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) {
    hash = Math.imul(hash ^ bytes[index], 0x01000193);
  }
  return String(hash >>> 0);
}
