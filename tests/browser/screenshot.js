// Takes a screenshot of the site in dist/, once it is solved and the named controls are clicked.
//
//   node tests/browser/screenshot.js FILE [FRAGMENT] [--dark] [--phone] [--click NAME]...

import { parseArgs } from "node:util";
import { launch, serve } from "./site.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dark: { type: "boolean" },
    phone: { type: "boolean" },
    click: { type: "string", multiple: true, default: [] },
    wait: { type: "string", default: "700" },
  },
});
const [path, fragment = ""] = positionals;

const [site, browser] = await Promise.all([serve(), launch()]);
try {
  const page = await browser.newPage({
    colorScheme: values.dark ? "dark" : "light",
    hasTouch: values.phone,
    serviceWorkers: "block",
    viewport: values.phone ? { width: 390, height: 844 } : { width: 1280, height: 720 },
  });
  page.on("console", (message) => message.type() === "error" && console.error(message.text()));
  await page.goto(site.url + fragment);
  await page.getByRole("status").filter({ hasNotText: "…" }).waitFor();
  for (const name of values.click) {
    const control = (role) => page.getByRole(role, { name, exact: true });
    const item = page.getByRole("menuitem", { name });
    await control("tab").or(control("button")).or(item).first().click();
  }
  await page.waitForTimeout(Number(values.wait));
  await page.screenshot({ path, fullPage: true });
} finally {
  await browser.close();
  site.close();
}
