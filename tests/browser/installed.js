// Finds an installed browser. `node installed.js firefox` says by its status whether there is one.

import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const programFiles = process.env.ProgramFiles ?? "C:/Program Files";
const browsers = {
  chromium: {
    names: ["chromium", "chromium-browser", "google-chrome"],
    places: [
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      join(programFiles, "Google/Chrome/Application/chrome.exe"),
    ],
  },
  firefox: {
    names: ["firefox-esr", "firefox"],
    places: [
      "/Applications/Firefox.app/Contents/MacOS/firefox",
      join(programFiles, "Mozilla Firefox/firefox.exe"),
    ],
  },
};

/** Looks in the variable CHROMIUM or FIREFOX, on PATH, and where macOS and Windows put it. */
function find(browser) {
  const { names, places } = browsers[browser];
  const folders = process.env.PATH.split(delimiter);
  const onPath = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  return process.env[browser.toUpperCase()] ?? [...onPath, ...places].find(existsSync);
}

export function programOf(browser) {
  const program = find(browser);
  if (program) return program;
  throw new Error(`${browser} was not found. Set ${browser.toUpperCase()} to its program file.`);
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  process.exitCode = find(process.argv[2]) ? 0 : 1;
}
