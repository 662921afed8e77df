// Finds Chromium: in the variable CHROMIUM, or on PATH. Importing this fails if there is none.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const names = ["chromium", "chromium-browser", "google-chrome"];
const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  names.map((name) => join(folder, name)),
);

export const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

if (!executablePath) throw new Error("Chromium is not on PATH. Set CHROMIUM to its program file.");
