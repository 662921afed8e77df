// The actions of the random walk through the form. Each does one thing with real keys and clicks,
// and returns a check of the text that results. Python reads the TOML, so that the page is not its
// own judge.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

/** Each name is one word that stands nowhere else, and each piece of work has a time of its own. */
export const plant = `# Top.
format = 1
resource = [{ name = "crew" }] # Heading of people.
tank = [{ name = "buffer" }]
operation = [
  { name = "pump", time = 21, uses = "u4", open = "v1" },
  { name = "pour", time = 22, uses = ["u3", "crew"] },
]
event = [
  { at = 1, fail = "v1" },
  { at = 2, operation = "stir", time = 1 },
  { at = 3, operation = "blue on u1", time = 1 },
]
input = [{ channel = 1, operation = "dry" }]

# Heading of units.

# Own.
[[unit]]
name = "u1"
storage = "buffer"

[[unit]]
name = "u2" # Own.
storage = 1

# Heading of spares.

[[unit]]
name = "u3"
storage = "none"

[[unit]]
name = "u4"

# Heading of recipes.

[[product]]
name = "red"
# Above a key.
batches = 1 # Beside a key.
steps = [
  { name = "weigh", unit = "u1", time = 1 }, # Own.
  { name = "stir", unit = "u2", time = 2, uses = "crew", after = "weigh" },
  { name = "heat", unit = "u3", time = 3, after = "stir" },
  { name = "dry", unit = "u4", time = 4, after = "heat" },
]

[[product]]
name = "blue"
release = 2 # Beside a key.
steps = [
  { unit = "u1", time = 11 },
  { name = "move", operation = ["pump", "pour"] },
  { unit = "u2", time = 12, uses = "u4", after = "move" },
]
`;

export function parse(text) {
  const script = "import json, sys, tomllib; json.dump(tomllib.load(sys.stdin.buffer), sys.stdout)";
  const python = process.env.PYTHON ?? "python3";
  return JSON.parse(execFileSync(python, ["-c", script], { input: text }));
}

const at = (tree, path) => path.split(".").reduce((node, key) => node?.[key], tree);
const split = (path) => path.match(/^(.*)\.([^.]*)$/).slice(1);
const names = (value = []) => (value.constructor === Object ? Object.keys(value) : [value].flat());
const comments = (text) => text.match(/#.*/g);
const control = (page, path) => page.locator(`.editor [data-path="${path}"]`).first();

/** The paths of the elements that match. */
const paths = (page, selector) =>
  page
    .locator(`.editor .list ${selector}`)
    .evaluateAll((all) => all.map((it) => it.dataset.path ?? it.dataset.record));

/** A check that the text has `value` at `path`, and that all else and all comments are the same. */
const only = (path, value) => (before, after) => {
  const [tree, [table, key]] = [parse(before), split(path)];
  if (value === undefined) delete at(tree, table)[key];
  else at(tree, table)[key] = value;
  assert.deepEqual(parse(after), tree);
  assert.deepEqual(comments(after), comments(before));
};

async function useMenu({ page, pick }, item) {
  const all = await paths(page, ".record");
  const path = pick(all.filter((path) => item === "Delete" || !path.endsWith(".0")));
  if (!path) return;
  await page.locator(`[data-record="${path}"] > .head > .more`).click();
  await page.getByRole("menuitem", { name: item, exact: true }).click();
  return path;
}

/** Steps and operations by their times, each with what it needs and the steps before it. */
function works(tree) {
  const all = new Map();
  const needs = (work) => [...names(work.unit), ...names(work.uses)];
  for (const work of tree.operation ?? []) all.set(work.time, { needs: needs(work), earlier: [] });
  for (const { steps = [] } of tree.product ?? []) {
    const direct = (index) =>
      steps[index].after === undefined
        ? [index - 1].filter((above) => above >= 0)
        : names(steps[index].after).map((name) => steps.findIndex((step) => step.name === name));
    const earlier = (index) => direct(index).flatMap((it) => [steps[it].time, ...earlier(it)]);
    steps.forEach((step, index) => {
      if (step.time) all.set(step.time, { needs: needs(step), earlier: earlier(index) });
    });
  }
  return all;
}

export const actions = {
  async retype({ page, pick, turn }) {
    const all = await paths(page, "input.number");
    const path = pick(all.filter((path) => /\.(time|release|at|storage|count)$/.test(path)));
    if (!path) return;
    await control(page, path).clear();
    await page.keyboard.type(String(100 + turn));
    return only(path, 100 + turn);
  },

  async empty({ page, pick }) {
    const path = pick(await paths(page, ":is([data-path$=batches], [data-path$=release])"));
    if (!path) return;
    await control(page, path).clear();
    return only(path, undefined);
  },

  async rename({ page, pick, turn }) {
    const path = pick(await paths(page, "input.name"));
    if (!path) return;
    const old = await control(page, path).inputValue();
    const [name, key] = [`${pick(["v1", "u2", "stir"])}x${turn}`, pick(["Enter", "Tab", "Escape"])];
    await control(page, path).clear();
    await page.keyboard.type(name);
    await page.keyboard.press(key);
    const renamed = (text) => text.replace(new RegExp(`\\b${old}\\b`, "g"), name);
    return (before, after) => assert.equal(after, key === "Escape" ? before : renamed(before));
  },

  async step({ page, pick }) {
    const path = pick(await paths(page, ":is(select[data-path$=unit], [data-key=storage] select)"));
    if (!path) return;
    await control(page, path).press(pick(["ArrowDown", "ArrowUp", "End"]));
    await control(page, path).blur();
    const words = await control(page, path).evaluate((list) => list.selectedOptions[0].text);
    const meant = { unlimited: undefined, "(no unit)": undefined, "zero wait": "zero-wait" };
    return (before, after) => {
      const count = Number(at(parse(before), path)) || 1;
      only(path, { [words]: words, ...meant, tanks: count }[words])(before, after);
    };
  },

  async move(walk) {
    const path = await useMenu(walk, "Move up");
    if (!path) return;
    return (before, after) => {
      const [tree, [list, index]] = [parse(before), split(path)];
      at(tree, list).splice(index - 1, 0, ...at(tree, list).splice(index, 1));
      assert.deepEqual(parse(after), tree);
      assert.deepEqual(comments(after).sort(), comments(before).sort());
    };
  },

  async delete(walk) {
    const path = await useMenu(walk, "Delete");
    if (!path) return;
    const notice = (await walk.page.locator(".notice").allTextContents()).join();
    return (before, after) => {
      const [old, now] = [before, after].map(parse);
      const [deleted, [list]] = [at(old, path), split(path)];
      const [then, left] = [old, now].map(works);
      const kept = (times) => new Set(times.filter((time) => left.has(time)));
      const isLooser = (name) => list === "resource" && name === deleted.name;
      for (const [time, { needs, earlier }] of then) {
        if (!left.has(time)) {
          const own = [deleted, ...(deleted.steps ?? [])].some((work) => work.time === time);
          assert.ok(own || (list === "unit" && needs.includes(deleted.name)), `${time} is gone`);
          continue;
        }
        assert.deepEqual(
          left.get(time).needs,
          needs.filter((name) => !isLooser(name)),
        );
        assert.deepEqual(kept(left.get(time).earlier), kept(earlier));
        if (needs.some(isLooser)) assert.match(notice, /can run without/);
      }
      if (list === "tank" && old.unit?.some((unit) => unit.storage === deleted.name)) {
        assert.match(notice, /unlimited storage/);
      }
      assert.deepEqual(after.match(/# Heading.*/g), before.match(/# Heading.*/g));
    };
  },
};

/** Asserts that each field and list on show says what the text says. */
export async function assertFormShows(page, text) {
  const tree = parse(text);
  const shown = await page
    .locator(".editor :is(input, select)[data-path]:not(.adder)")
    .evaluateAll((all) => all.map((it) => [it.dataset.path, it.value]));
  for (const [path, value] of shown) {
    const implied = path.includes(".uses.") ? 1 : { objective: "makespan" }[path];
    const written = at(tree, path) ?? implied ?? "";
    if (value.endsWith("\u0001number")) assert.equal(typeof written, "number", path);
    else assert.equal(value, String(written), path);
  }
}
