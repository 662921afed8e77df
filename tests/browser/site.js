// Serves the built site from a sub-path, as a plain static server would, and starts Chromium.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";
import { programOf } from "./installed.js";

export const dist = new URL("../../dist/", import.meta.url);

const prefix = "/courses/batch%20plants/";
const types = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * A test may set the site's `isDown`, or put other contents for some files in its `changed`, where
 * `false` is a missing file. Its `onServe(name, contents)` hears of each file that is sent.
 */
export async function serve(folder = dist) {
  const server = createServer(async (request, response) => {
    if (site.isDown) return response.destroy();
    const { pathname } = new URL(request.url, "http://localhost");
    const name = pathname.slice(prefix.length) || "index.html";
    const read = () =>
      site.changed[name] ?? readFile(new URL(`./${name}`, folder)).catch(() => null);
    const file = pathname.startsWith(prefix) && (await read());
    if (!file) return response.writeHead(404).end();
    site.onServe?.(name, file);
    response.writeHead(200, { "content-type": types[extname(name)] ?? "text/plain" }).end(file);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}${prefix}`;
  const site = { url, isDown: false, changed: {}, close: () => void server.close() };
  return site;
}

export function launch() {
  const executablePath = programOf("chromium");
  return chromium.launch({ executablePath, chromiumSandbox: process.getuid?.() !== 0 });
}
