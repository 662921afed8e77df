// Seeded random walks: one over all controls, and one that judges each edit in the form.
// WALK_SEED and WALK_STEPS give others, or longer ones.

import assert from "node:assert/strict";
import { test } from "node:test";
import { button, linkTo, scenarioText, status, tab, visit } from "./harness.js";
import { actions, assertFormShows, plant } from "./walk-form.js";

const SEED = Number(process.env.WALK_SEED ?? 1);
const STEPS = Number(process.env.WALK_STEPS ?? 1000);
const STEPS_BETWEEN_RELOADS = 250;

/** Runs in the page, since a real click takes fifty times as long. Returns what it has done. */
async function wander({ seed, steps }) {
  let state = (seed * 2654435761) % 2147483647;
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const pick = (list) => list[random(list.length)];
  const numbers = ["0", "1", "2", "3", "2.5", "7", "12"];
  const oddities = ["", "-1", "1e99", "0,1", "99999999999", '<b>"é', "=1+1", "u1", "a\\b"];
  const keys = [..."ptainnn+-0,. ", "Enter", "Delete", "Escape", "ArrowRight", "End", "Home"];
  const send = (element, Kind, type, more) =>
    element.dispatchEvent(new Kind(type, { bubbles: true, cancelable: true, ...more }));

  function draw(canvas) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const spot = () => ({ clientX: left + random(width | 0), clientY: top + random(height | 0) });
    const from = spot();
    const to = pick([from, spot()]);
    const gestures = [
      () => send(canvas, KeyboardEvent, "keydown", { key: pick(keys) }),
      () => send(canvas, KeyboardEvent, "keydown", { key: pick([..."acvxdzy"]), ctrlKey: true }),
      () => send(canvas, WheelEvent, "wheel", { ...from, deltaY: random(600) - 300 }),
      () => send(canvas, MouseEvent, "dblclick", from),
      () => {
        send(canvas, PointerEvent, "pointermove", from);
        send(canvas, PointerEvent, "pointerdown", { ...from, shiftKey: random(4) === 0 });
        send(canvas, PointerEvent, "pointermove", to);
        send(canvas, PointerEvent, "pointerup", to);
      },
    ];
    pick(gestures)();
  }

  function enter(field) {
    if (field.tagName === "SELECT") field.selectedIndex = random(field.length || 1);
    else if (field.type === "range") field.value = random(Number(field.max || 100) + 1);
    else if (field.tagName === "TEXTAREA") {
      const lines = field.value.split("\n");
      lines.splice(random(lines.length), random(2), ...pick([[], [pick(lines)]]));
      field.value = lines.join("\n");
    } else field.value = pick(random(5) ? numbers : oddities);
    for (const type of ["beforeinput", "input", "change"]) send(field, Event, type);
  }

  function choices() {
    // Most edits of an invalid scenario leave it invalid, and then little else can be reached.
    const undo = document.querySelector(".editor:has(.fault-bar) .undo:enabled");
    const overlay = document.querySelector("dialog[open], .menu");
    if (undo && !overlay && random(2)) return [undo];
    const regions = [".top", ".editor", ".editor", ".results", ".results", ".results", ".picture"];
    const region = overlay ?? document.querySelector(pick(regions)) ?? document;
    const all = [...region.querySelectorAll("button, input, select, textarea, canvas, summary")];
    return all.filter((control) => control.checkVisibility() && !control.matches(":disabled"));
  }

  const done = [];
  while (done.length < steps) {
    const control = pick(choices());
    if (!control) continue;
    done.push(control.getAttribute("aria-label") ?? control.textContent.slice(0, 40));
    control.focus();
    send(control, PointerEvent, "pointerover");
    if (control.tagName === "CANVAS") for (let count = 4; count--; ) draw(control);
    else if (control.matches("button, summary, [type=checkbox], [type=radio]")) control.click();
    else enter(control);
    await new Promise(random(8) ? setTimeout : requestAnimationFrame);
  }
  return done;
}

const keptWorks = (page) => page.evaluate(() => Object.keys(localStorage));

async function uncoverEditor(page) {
  const covers = button(page, "Close the lesson").or(
    page.getByRole("button", { name: "Present", pressed: true }),
  );
  await page.getByRole("status").waitFor();
  while (await covers.count()) await covers.first().click();
}

test(`${STEPS} random actions cause no error and lose no work`, async (t) => {
  const page = await visit(t, "", { acceptDownloads: false });
  await status(page, /^Optimal/);
  const tried = new Set();
  for (let round = 0; round * STEPS_BETWEEN_RELOADS < STEPS; round++) {
    const before = await keptWorks(page);
    const seed = SEED * 1000 + round;
    for (const name of await page.evaluate(wander, { seed, steps: STEPS_BETWEEN_RELOADS })) {
      tried.add(name);
    }
    const after = await keptWorks(page);
    assert.deepEqual(
      before.filter((work) => !after.includes(work)),
      [],
    );

    await page.keyboard.press("Escape");
    // An example may still be on its way.
    await page.waitForFunction(() => history.state);
    await uncoverEditor(page);
    const text = await scenarioText(page);
    await page.reload();
    await uncoverEditor(page);
    assert.equal(await scenarioText(page), text);
  }
  assert.ok(tried.size > 100, `only ${tried.size} different controls were reached`);
});

/** The text, without leaving the form: the latest saved work, which each edit writes at once. */
const latestText = (page) =>
  page.evaluate(() => {
    const works = Object.values(localStorage).map((work) => JSON.parse(work));
    return works.sort((a, b) => b.edited - a.edited)[0]?.text;
  });

/** Lets the form make all of its tables. */
const settled = (page) =>
  page.evaluate(async () => {
    for (let count = 4; count--; ) await new Promise(setTimeout);
  });

test(`${STEPS / 20} random edits in the form mean what they mean in the text`, async (t) => {
  let state = (SEED * 2654435761) % 2147483647;
  const pick = (list) => {
    state = (state * 48271) % 2147483647;
    return list[state % list.length];
  };
  const page = await visit(t, linkTo(plant));
  await status(page, /^Optimal/);
  const edits = new Set();
  let text = plant;
  for (let turn = 0; turn < STEPS / 20; turn++) {
    const [onTab, name] = [pick(["Recipes", "Plant"]), pick(Object.keys(actions))];
    await tab(page, onTab);
    await settled(page);
    const check = await actions[name]({ page, pick, turn });
    const after = (await latestText(page)) ?? text;
    const isFaulty = await page.locator(".fault-bar").count();
    try {
      check?.(text, after);
      await assertFormShows(page, after);
    } catch (error) {
      t.diagnostic(`"${name}" made of\n${text}\nthis:\n${after}`);
      throw error;
    }
    if (after === text) continue;
    edits.add(name);

    // Most deletions are undone, or soon there would be nothing left.
    const obstacle = pick(["menu", "reload", "none", "none", "none", "none"]);
    const isUndone = isFaulty || obstacle !== "none" || (name === "delete" && pick([1, 1, 0]));
    if (obstacle === "menu")
      await page.locator(".editor :is(.more, .add[aria-haspopup])").last().click();
    if (obstacle === "reload") {
      await page.reload();
      await page.locator(".editor .undo:enabled").waitFor();
      await tab(page, onTab);
    }
    // Undo also ends a run of keystrokes, which would else be one step with the next.
    await page.keyboard.press("Control+z");
    assert.equal(await latestText(page), text);
    assert.equal(await page.getByRole("menu").count(), 0);
    await assertFormShows(page, text);
    if (!isUndone) {
      await page.keyboard.press("Control+y");
      text = after;
      assert.equal(await latestText(page), text);
    }
  }
  assert.equal(edits.size, Object.keys(actions).length);
});
