// The page drives real peers: pymodbus, and StandardFirmata in an emulator.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { arduino } from "../peers/arduino.js";
import { Cable, corrupt, late, missing, split } from "../peers/cable.js";
import { relays } from "../peers/relays.js";
import { control, exportedLog, fastest, news } from "./control-helpers.js";
import { button, field, linkTo, scenarioText, tab } from "./harness.js";

/** Channel 2 is open for `fill` seconds, and then channel 9 for one. */
const tank = (fill, more = "") => `format = 1
time_unit = "s"
output = [{ channel = 2, valve = "inlet" }, { channel = 9, valve = "outlet" }]
operation = [
  { name = "fill", time = ${fill}, open = "inlet", closed = "outlet" },
  { name = "drain", time = 1, open = "outlet", closed = "inlet" },
]
product = [{ name = "water", steps = [{ operation = "fill" }, { operation = "drain" }] }]
${more}`;
const WHOLE_RUN = ["", "2", "", "9", ""];

const bar = (page, words) =>
  page.getByRole("region", { name: "Valve board" }).getByText(words).waitFor();

async function connect(page) {
  await button(page, "Connect…").click();
  await bar(page, "Connected, not armed. All valves are closed.");
}

async function connected(t, fragment, peer, board = "Modbus RTU relays") {
  const cable = new Cable(peer);
  const page = await control(t, fragment, { prepare: cable.prepare });
  await button(page, "Valves").click();
  await field(page, "Board").selectOption(board);
  await page
    .getByText(board.includes("Firmata") ? "active-low relays on" : "no watchdog")
    .waitFor();
  assert.deepEqual(cable.openings, [], "a link must not connect");
  await connect(page);
  return { page, cable };
}

async function armAndStart(page) {
  await button(page, "Arm").click();
  await button(page, "Start").click();
}

/** The open coils after each instant of the log, by the scenario's own text. */
async function beerStates(log) {
  const text = await readFile(new URL("../../static/scenarios/beer.toml", import.meta.url), "utf8");
  const coils = (name) => {
    const [, open] = text.match(new RegExp(`name = "${name}"\\n[^]*?open = (.*)`));
    return JSON.parse(open).map((valve) => Number(valve.slice(1)) - 1);
  };
  const [running, states] = [new Set(), new Map()];
  for (const [time, , words] of log.filter(([, kind]) => kind === "firing")) {
    const [verb, name] = words.split(" ");
    running[verb === "start" ? "add" : "delete"](name);
    states.set(time, [...new Set([...running].flatMap(coils))].sort((a, b) => a - b).join(" "));
  }
  return [...states.values()];
}

test("pymodbus sees the whole of beer, through bad replies too", async (t) => {
  const peer = await relays(t);
  const { page, cable } = await connected(t, "#example=beer", peer);
  assert.deepEqual(cable.openings, [{ baudRate: 9600, parity: "none", stopBits: 1 }]);
  await page.getByText("Bytes on the wire").click();
  await page.getByText("→ 01 01 00 00 00 08 3D CC").waitFor();

  const fine = (reply) => [[0, reply]];
  cable.harms = [split, late, corrupt, missing].flatMap((harm) => [harm, ...Array(8).fill(fine)]);
  await button(page, "Arm").click();
  await fastest(page);
  await button(page, "Start").click();
  await news(page, "Finished and verified: 314 s");
  await peer.until("");
  assert.deepEqual(cable.harms, []);

  const sets = peer.states.map((state) => state.split(" ").filter(Boolean));
  const within = (some, all) => some.every((coil) => all.includes(coil));
  for (const [index, set] of sets.slice(1).entries()) {
    assert.ok(within(set, sets[index]) || within(sets[index], set), `${sets[index]} to ${set}`);
  }
  // Between two states of the schedule, the board may only have had a part of one of them open.
  let seen = 0;
  for (const wanted of await beerStates(await exportedLog(page))) {
    while (peer.states[seen] !== wanted) {
      seen++;
      assert.ok(seen < sets.length, `"${wanted}" is missing from ${peer.states.join("|")}`);
      assert.ok(
        within(sets[seen], wanted.split(" ")) || within(sets[seen], sets[seen - 1]),
        `${sets[seen]}`,
      );
    }
  }
  assert.equal(seen, sets.length - 1);
});

// Only 2.5 has the pull-up that an inverted input needs.
for (const [version, inverted] of [
  ["2.4", false],
  ["2.5", true],
]) {
  test(`StandardFirmata ${version} passes the test, and its input ends an operation`, async (t) => {
    const peer = arduino(t, version);
    peer.drive(7, inverted);
    const input = `input = [{ channel = 7, operation = "fill", inverted = ${inverted} }]`;
    const { page, cable } = await connected(
      t,
      linkTo(tank(0.1, input)),
      peer,
      "Arduino with Firmata",
    );
    assert.equal(cable.openings[0].baudRate, 57600);
    assert.ok(peer.isInput(7));
    await button(page, "Arm").click();
    await button(page, "Test my board").click();
    const report = page.getByRole("group", { name: "Board test" });
    await report.locator("p").getByText("Passed").waitFor();
    const seen = await report.locator("pre").textContent();
    assert.match(seen, new RegExp(`^Firmata ${version}\\ninlet .*\\noutlet .*\\n.*7\\) is off`));

    cable.harms = [corrupt, missing, split];
    await button(page, "Start").click();
    await page
      .locator(".clock")
      .getByText(/^[1-9]/)
      .waitFor();
    assert.equal(peer.states.at(-1), "2");
    peer.drive(7, !inverted);
    await news(page, /Finished and verified: ([2-9]|\d\d)/);
    await peer.until("");
    const twice = [...WHOLE_RUN.slice(1), ...WHOLE_RUN.slice(1)];
    assert.deepEqual(peer.states.slice(peer.states.indexOf("2")), twice);
    const log = await exportedLog(page);
    assert.ok(log.some(([, kind, text]) => kind === "measured" && text.includes("fill took")));
  });
}

test("an Uno is too small for beer, and says so", async (t) => {
  const cable = new Cable(arduino(t, "2.5"));
  const page = await control(t, "#example=beer", { prepare: cable.prepare });
  await button(page, "Valves").click();
  await field(page, "Board").selectOption("Arduino with Firmata");
  await button(page, "Connect…").click();
  await bar(page, "it has no output on pin 20 (20 are wired, and it has 18)");
});

test("an armed plant cannot be edited, and each kind of stop closes it", async (t) => {
  const peer = await relays(t);
  const { page } = await connected(t, linkTo(tank(600)), peer);
  await field(page, "Channel of outlet").fill("5");
  await field(page, "Channel of outlet").press("Enter");
  await page.getByRole("checkbox", { name: "Invert outlet" }).check();
  assert.match(await scenarioText(page), /channel = 5, valve = "outlet", inverted = true/);
  await peer.until("5");
  await page.getByRole("checkbox", { name: "Invert outlet" }).uncheck();
  await peer.until("");
  assert.ok(await button(page, "Open outlet").isDisabled());
  await news(page, /The plan ends at/);
  await button(page, "Arm").click();
  await button(page, "Open outlet").click();
  await peer.until("5");

  await page.keyboard.press("Control+z");
  await page.getByText("Disarm the valves first").first().waitFor();
  assert.ok(await field(page, "Channel of outlet").isDisabled());
  await button(page, "Disarm").click();
  await peer.until("");

  const leave = async () => {
    const warning = page.waitForEvent("dialog");
    await page.close({ runBeforeUnload: true });
    await (await warning).dismiss();
  };
  const fromAnotherView = async () => {
    await tab(page, "Net");
    await button(page, "Emergency stop").click();
    await tab(page, "Control");
  };
  const stop = () => page.locator(".control").getByRole("button", { name: "Stop" }).click();
  for (const halt of [fromAnotherView, () => page.keyboard.press("Escape"), leave, stop]) {
    await armAndStart(page);
    await peer.until("2");
    await halt();
    await peer.until("");
    await bar(page, "Connected, not armed. All valves are closed.");
  }
  await button(page, "Disconnect").click();
  await button(page, "Connect…").waitFor();
  await page.waitForFunction(() => globalThis.cable.port.writable === null);
});

test("silence halts the run, an unplug pauses it, and it goes on only when told", async (t) => {
  const peer = await relays(t);
  const { page, cable } = await connected(t, linkTo(tank(600)), peer);
  await cable.garble();
  await armAndStart(page);
  await peer.until("2");
  cable.isCut = true;
  await bar(page, "The board has halted the run: it does not answer. Valves may be open.");
  await peer.until("");
  cable.isCut = false;

  await armAndStart(page);
  await peer.until("2");
  await cable.unplug();
  await bar(page, /The board was unplugged.* Check inlet/);
  await page.getByRole("img", { name: "inlet unknown" }).waitFor();
  await news(page, "This run began on the board");
  assert.ok(await button(page, "Start").isDisabled());
  await connect(page);
  assert.equal(await page.getByText("unplugged").count(), 0);
  assert.equal(peer.states.at(-1), "");
  await armAndStart(page);
  await peer.until("2");
  const alarms = (await exportedLog(page)).filter(([, kind]) => kind === "alarm").join();
  assert.match(alarms, /does not answer.*unplugged/);
});

test("a valve that an edit has taken out of a real run's plant is unknown", async (t) => {
  const peer = await relays(t);
  const { page } = await connected(t, linkTo(tank(600)), peer);
  await armAndStart(page);
  await page.getByRole("img", { name: "inlet open" }).waitFor();
  await button(page, "Disarm").click();
  await peer.until("");
  await tab(page, "Text");
  await field(page, "Scenario text").fill(tank(600).replaceAll("inlet", "tap"));
  await page.getByRole("img", { name: "inlet unknown" }).waitFor();
  await page.getByRole("img", { name: "outlet closed" }).waitFor();
});

test("a reload closes coils that lie far apart", async (t) => {
  const peer = await relays(t);
  const text = tank(600).replace("channel = 9", "channel = 24");
  const both = text.replace('open = "inlet", closed = "outlet"', 'open = ["inlet", "outlet"]');
  const { page } = await connected(t, linkTo(both), peer);
  await armAndStart(page);
  await peer.until("2 24");
  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  await peer.until("");
});

test("the port opens with the chosen parity, and arming ends a simulation", async (t) => {
  const cable = new Cable(await relays(t));
  const page = await control(t, linkTo(tank(600)), { prepare: cable.prepare });
  await button(page, "Start").click();
  await button(page, "Valves").click();
  await field(page, "Parity").selectOption("Even (8E1)");
  await connect(page);
  assert.equal(cable.openings[0].parity, "even");
  await button(page, "Arm").click();
  await page.locator(".clock").getByText("0 s", { exact: true }).waitFor();
  await page
    .locator(".control option:checked")
    .getByText("Real time")
    .waitFor({ state: "attached" });
  const locks = () => page.evaluate(async () => (await navigator.locks.query()).held.length);
  assert.equal(await locks(), 1);

  // The date jumps, as after a sleep in which the steady clock stood still.
  await page.evaluate(() => {
    const now = Date.now;
    Date.now = () => now() + 120_000;
  });
  await bar(page, "left alone for 120 s");
  assert.equal(await locks(), 0);
});

test("timing holds while the page's own timers and frames stand still", async (t) => {
  const peer = await relays(t);
  const { page } = await connected(t, linkTo(tank(2)), peer);
  await button(page, "Arm").click();
  // Playwright switches the throttling of hidden tabs off. This is that throttling at its worst.
  await button(page, "Start").evaluate((start) => {
    for (let timer = setTimeout(() => {}); timer > 0; timer--) clearTimeout(timer);
    for (const name of ["setTimeout", "setInterval", "requestAnimationFrame"])
      window[name] = () => 0;
    start.click();
  });
  await peer.until((states) => states.length === WHOLE_RUN.length);
  assert.deepEqual(peer.states, WHOLE_RUN);
  const [, opened, closed] = peer.changes;
  assert.ok(closed.time - opened.time > 1, "the inlet closed early");
});
