// A released page and its worker each start with a small module, and link the rest of their code
// later. scripts/finish-site makes the two parts. This script runs in both the page and the worker.

/** How the rest can be had: by its address at first, and as a module once that is compiled. */
const rest = { address: "", module: /** @type {WebAssembly.Module | null} */ (null) };
let isRestLinked = false;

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
  rest.module ??= new WebAssembly.Module(downloadRest());
  new WebAssembly.Instance(rest.module, { first });
  isRestLinked = true;
}

Object.assign(globalThis, { offerRest, requireRest });

function downloadRest() {
  const { confirm } = /** @type {{ confirm?: (question: string) => boolean }} */ (globalThis);
  do {
    const request = new XMLHttpRequest();
    request.open("GET", rest.address, false);
    // A request that blocks a page can only give text. This makes one character of each byte.
    request.overrideMimeType("text/plain; charset=x-user-defined");
    try {
      request.send();
    } catch {
      continue;
    }
    if (request.status === 200) return bytesOf(request.responseText);
  } while (confirm?.("A part of batchnet did not load. Are you offline? Choose OK to try again."));
  throw new Error(`${rest.address} did not load`);
}

/** @param {string} text */
function bytesOf(text) {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
