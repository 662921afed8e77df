// Measures a built site, the one argument, in Chromium.
// Each line of input is a task in JSON, and gets one in reply.

import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { deflateRawSync, gzipSync } from "node:zlib";
import { launch, serve } from "../tests/browser/site.js";

const folder = pathToFileURL(`${process.argv[2]}/`);
const [site, browser] = await Promise.all([serve(folder), launch()]);
const viewport = { width: 1280, height: 720 };

/** An empty page of the site's origin, which only hosts workers. */
const host = await browser.newPage();
await host.route(`${site.url}host`, (route) =>
  route.fulfill({ contentType: "text/html", body: "" }),
);
await host.goto(`${site.url}host`);
await host.evaluate(prepareWorkers);

/** Runs in the page: defines `startWorker`, which starts one as the playground does. */
async function prepareWorkers() {
  const compiled = await WebAssembly.compileStreaming(fetch("worker_bg.wasm"));
  const restName = /worker-rest-\d+\.wasm/.exec(await (await fetch("index.html")).text())?.[0];
  const rest = restName && (await WebAssembly.compileStreaming(fetch(restName)));
  const scripts = ["worker.js", "rest.js", "worker-loader.js"].map(async (name) =>
    (await fetch(name)).blob(),
  );
  const url = URL.createObjectURL(
    new Blob(await Promise.all(scripts), { type: "text/javascript" }),
  );
  globalThis.startWorker = () => {
    const worker = new Worker(url);
    worker.postMessage(compiled);
    if (rest) worker.postMessage([rest]);
    return worker;
  };
}

/**
 * Runs in the page: one search in a new worker.
 * @param {{ text: string, limit: number, engine?: string }} request
 */
async function search({ text, limit, engine = "Auto" }) {
  const workers = [globalThis.startWorker()];
  const asked = performance.now();
  const answer = { makespan: null, proven: false, seconds: limit, first: null };
  workers[0].postMessage({ Solve: { text, engine } });
  await new Promise((resolve, reject) => {
    /** @param {MessageEvent} event */
    const hear = ({ data, target }) => {
      const { Progressed, Ended, Refused, News } = data;
      if (News) for (const other of workers) if (other !== target) other.postMessage(data);
      while (data === "WantsHelp" && workers.length < Math.min(navigator.hardwareConcurrency, 4)) {
        const helper = Object.assign(globalThis.startWorker(), { onmessage: hear });
        helper.postMessage({ Help: [{ text, engine }, workers.push(helper) - 1] });
      }
      if (Refused) return reject(new Error(Refused));
      if (Ended)
        return resolve(Object.assign(answer, { proven: Ended.status.toLowerCase() === "optimal" }));
      if (Progressed?.progress.best == null) return;
      answer.first ??= (performance.now() - asked) / 1000;
      answer.makespan = Number(Progressed.progress.best) / 1e12;
      answer.seconds = Progressed.progress.seconds;
    };
    setTimeout(resolve, 1000 * limit);
    workers[0].onerror = (event) => reject(new Error(event.message));
    workers[0].onmessage = hear;
  });
  for (const worker of workers) worker.terminate();
  return answer;
}

/**
 * Runs in the page: one controlled run, with the mean seconds of a decision.
 * @param {{ text: string }} request
 */
async function control({ text }) {
  const worker = globalThis.startWorker();
  const toTheEnd = { time: 10n ** 15n, events: [], done: [], listens: false };
  worker.postMessage({ Control: { Prepare: { text } } });
  worker.postMessage({ Control: { Advance: toTheEnd } });
  let mean;
  const makespan = await new Promise((resolve, reject) => {
    worker.onerror = (event) => reject(new Error(event.message));
    worker.onmessage = ({ data: { Progressed, Verified, Failed } }) => {
      if (Failed) return reject(new Error(Failed));
      if (Verified) return resolve(Number(Verified.makespan) / 1e6);
      const { total, decisions } = Progressed.state.decision_times;
      mean = (Number(total.secs) + total.nanos / 1e9) / decisions;
    };
  });
  worker.terminate();
  return { makespan, mean };
}

/**
 * Runs in the page: frames a second over two seconds, zooming the chart in each if asked to.
 * @param {boolean} zooms
 */
async function frameRate(zooms) {
  const chart = document.querySelector(".chart-pane canvas:last-of-type");
  const { x, y, width, height } = chart.getBoundingClientRect();
  const pointer = { clientX: x + width / 2, clientY: y + height / 2, ctrlKey: true, bubbles: true };
  const began = await new Promise(requestAnimationFrame);
  let [frames, now] = [0, began];
  for (; now < began + 2000; frames++) {
    const deltaY = frames % 40 < 20 ? -10 : 10;
    if (zooms)
      chart.dispatchEvent(new WheelEvent("wheel", { ...pointer, deltaY, cancelable: true }));
    now = await new Promise(requestAnimationFrame);
  }
  return (1000 * frames) / (now - began);
}

/**
 * Runs in the page: its clock at the first frame in which the status matches.
 * @param {string} pattern
 */
async function whenStatus(pattern) {
  const status = () => document.querySelector("[role=status]")?.textContent ?? "";
  while (!new RegExp(pattern).test(status())) {
    if (performance.now() > 60_000) throw new Error(`the status stays "${status()}"`);
    await new Promise(requestAnimationFrame);
  }
  await new Promise(requestAnimationFrame);
  return performance.now() / 1000;
}

/**
 * Runs in the page: the seconds from pressing a Stop button until it is gone.
 * @param {HTMLButtonElement} stop
 */
async function timeToStop(stop) {
  const pressed = performance.now();
  stop.click();
  do await new Promise(requestAnimationFrame);
  while (stop.checkVisibility() && !stop.disabled && stop.textContent.includes("Stop"));
  return (performance.now() - pressed) / 1000;
}

/** @param {string} text */
const link = (text) => `${site.url}#v1.${deflateRawSync(text).toString("base64url")}`;

/** @type {Record<string, (page: import("playwright-core").Page, request: object) => Promise<object>>} */
const inNewPage = {
  async visit(page) {
    const urls = new Set();
    page.context().on("response", (response) => urls.add(response.url()));
    await page.goto(site.url, { waitUntil: "commit" });
    const seconds = await page.evaluate(whenStatus, "^Optimal");
    let bytes = 0;
    for (const url of [...urls].filter((url) => url.startsWith(site.url)))
      bytes += gzipSync(await (await fetch(url)).arrayBuffer()).length;
    return { bytes, seconds };
  },

  async animate(page, { text }) {
    await page.goto(link(text));
    await page.evaluate(whenStatus, "^Optimal");
    const zoom = await page.evaluate(frameRate, true);
    await page.locator(".transport .play").click();
    return { zoom, playback: await page.evaluate(frameRate, false) };
  },

  async stop(page, { text }) {
    await page.goto(link(text));
    await page.waitForTimeout(2000);
    return {
      seconds: await page.getByRole("button", { name: "Stop", exact: true }).evaluate(timeToStop),
    };
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const { task, ...request } = JSON.parse(line);
  const inHost = { solve: search, control }[task];
  const page = inHost ? null : await browser.newPage({ viewport });
  const answer = await (page ? inNewPage[task](page, request) : host.evaluate(inHost, request));
  await page?.close();
  console.log(JSON.stringify(answer));
}
await browser.close();
site.close();
