// The service worker. It keeps a copy of the whole site, and answers from that only when the
// network does not. So a visitor who is online always gets the latest release.

const service = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const site = service.registration.scope;
/** One origin can host several copies of the site, and all of them share its caches. */
const CACHE = `batchnet ${site}`;
/** The output of `cksum` for every file. A hook in Trunk.toml writes it. */
const CONTENTS = "contents.txt";
const PATIENCE_MILLISECONDS = 4000;

/** A page that came from the copy gets its files from there too, so that releases do not mix. */
let isFromCopy = false;

service.addEventListener("install", (event) => {
  event.waitUntil(refreshCopy().then(() => service.skipWaiting()));
});

service.addEventListener("activate", (event) => event.waitUntil(service.clients.claim()));

service.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  if (method !== "GET" || !url.startsWith(site)) return;
  event.respondWith(mode === "navigate" ? page(event) : file(url));
});

/** @param {FetchEvent} event */
async function page(event) {
  const [latest, copy] = [fetch(event.request), await kept(event.request.url)];
  if (!copy) return latest;
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  const response = await Promise.race([latest.catch(() => null), timeout]);
  isFromCopy = !response || response.status >= 500;
  if (isFromCopy) return copy;
  event.waitUntil(refreshCopy().catch(() => null));
  return response;
}

/** @param {string} url */
async function file(url) {
  const copy = await kept(url);
  if (copy && isFromCopy) return copy;
  const latest = await fetch(revalidated(url)).catch(() => Response.error());
  return latest.ok ? latest : (copy ?? latest);
}

/** @param {string} url */
function kept(url) {
  const name = url.replace(/(index\.html)?([?#].*)?$/, "");
  return caches.match(name, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
}

/** @param {string} name */
function revalidated(name) {
  return new Request(name.replace(/index\.html$/, ""), { cache: "no-cache" });
}

async function refreshCopy() {
  const response = await fetch(revalidated(CONTENTS));
  if (response.status === 404) {
    // Something else is served here now, as happens on a developer's port.
    await Promise.all([caches.delete(CACHE), service.registration.unregister()]);
    return;
  }
  const contents = await response.text();
  if (contents === (await (await kept(CONTENTS))?.text())) return;
  const names = Array.from(contents.matchAll(/^\d+ \d+ (.+)$/gm), ([, name]) => name);
  const requests = [CONTENTS, ...names].map(revalidated);
  const cache = await caches.open(CACHE);
  // This stores all files or none.
  await cache.addAll(requests);
  for (const old of await cache.keys()) {
    if (!requests.some(({ url }) => url === old.url)) await cache.delete(old);
  }
}
