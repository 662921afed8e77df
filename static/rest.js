// A released page and its worker each start with a small module, and link the rest of their code
// later. scripts/finish-site makes the two parts. This script runs in both the page and the worker.

/** How the rest can be had: by its address at first, and as a module once that is compiled. */
const rest = { address: "", module: /** @type {WebAssembly.Module | null} */ (null) };
let isRestLinked = false;
const restInBackground = new AbortController();

/** @param {string | WebAssembly.Module} source */
function offerRest(source) {
  if (typeof source === "string") rest.address = source;
  else rest.module = source;
}

/**
 * The first module calls this in the middle of its work, so it cannot wait for a promise.
 * @param {WebAssembly.Exports} first
 */
function requireRest(first) {
  if (isRestLinked) return;
  restInBackground.abort();
  rest.module ??= downloadRest();
  new WebAssembly.Instance(rest.module, { first });
  isRestLinked = true;
}

/**
 * Gives null if it fails, since the page may need the rest to deal with an error.
 * @param {string} address Of this program's rest, or of a worker's.
 */
async function compileRest(address) {
  try {
    const signal = address === rest.address ? restInBackground.signal : null;
    return await WebAssembly.compile(await (await fetch(address, { signal })).arrayBuffer());
  } catch {
    return null;
  }
}

Object.assign(globalThis, { compileRest, offerRest, requireRest });

function downloadRest() {
  const page =
    /** @type {{ confirm?(question: string): boolean, location: { href: string, reload?(): void } }} */ (
      globalThis
    );
  const question =
    "A part of batchnet did not load. Choose OK to try again, or Cancel to reload the page.";
  do {
    const request = new XMLHttpRequest();
    request.open("GET", rest.address, false);
    // A request that blocks a page can only give text. This makes one character of each byte.
    request.overrideMimeType("text/plain; charset=x-user-defined");
    try {
      request.send();
      return new WebAssembly.Module(bytesOf(request.responseText));
    } catch {}
  } while (page.confirm?.(question));
  // The code that is interrupted here cannot go on. A worker is started anew by its page.
  page.location.reload?.();
  throw new Error(`${rest.address} did not load`);
}

/** @param {string} text */
function bytesOf(text) {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
