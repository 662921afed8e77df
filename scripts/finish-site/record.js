// Visits the site in the folder that is the one argument, as newcomers do, and prints which
// functions its modules called.

import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";
import { launch, serve } from "../../tests/browser/site.js";

const folder = pathToFileURL(`${process.argv[2]}/`);
const [site, browser] = await Promise.all([serve(folder), launch()]);

/** Runs in the page and in each worker. */
function recordCall(program, id) {
  globalThis.called ??= new Set();
  if (!globalThis.called.has(id)) console.debug(`${program} ${id}`);
  globalThis.called.add(id);
}

for (const name of ["index.html", "rest.js"]) {
  const text = await readFile(new URL(name, folder), "utf8");
  const recorder = name === "rest.js" ? recordCall : `<script>${recordCall}</script>`;
  site.changed[name] = `${text}\n${recorder}\n`;
}

// With links to a rest, the page takes the same way as it will once it is split.
site.changed["none.wasm"] = Buffer.from("\0asm\x01\0\0\0");
site.changed["index.html"] = site.changed["index.html"].replace(
  "</head>",
  '<link id="page-rest" href="none.wasm"><link id="worker-rest" href="none.wasm"></head>',
);

const scenario = await readFile(new URL("scenarios/gu-intro.toml", folder));
const link = `#v1.${deflateRawSync(scenario).toString("base64url")}`;
const laptop = { viewport: { width: 1280, height: 720 } };
const phone = { viewport: { width: 390, height: 800 }, deviceScaleFactor: 2, colorScheme: "dark" };

const calls = new Set();
for (const [fragment, screen, program = ""] of [
  ["", laptop],
  ["", phone],
  [link, laptop],
  ["#example=gu-intro&embed=1", laptop],
  // A worker that waits for its rest holds nothing up, but the page would freeze.
  ["#example=beer&view=net", laptop, "page"],
]) {
  const page = await browser.newPage({ ...screen, serviceWorkers: "block" });
  page.setDefaultTimeout(120_000);
  page.on("console", (message) => {
    if (message.type() === "debug" && message.text().startsWith(program)) calls.add(message.text());
  });
  await page.goto(site.url + fragment);
  await page.getByRole("status").filter({ hasText: "Optimal" }).waitFor({ state: "attached" });
  const { width, height } = screen.viewport;
  await page.mouse.move(width - 1, height - 1, { steps: 40 });
  await page.locator(".transport .play").click();
  await page.waitForTimeout(1000);
  await page.close();
}
console.log([...calls].join("\n"));
await browser.close();
site.close();
