"""On seeded small plants with a horizon, batchnet's optimum is that of a MILP solved by HiGHS."""

import json
import os
import random
import subprocess
import unittest
from pathlib import Path

import milp

TARGET = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[2] / "target"))
PLANTS = 120 * int(os.environ.get("BATCHNET_SEEDS", "1"))


def small_plant(seed):
    """A chain of storages, with batch tasks and continuous units from each to a later one."""
    draw = random.Random(seed)
    period, storages = draw.choice([0.5, 1, 2]), draw.randint(2, 4)
    lines = [
        "format = 1",
        f'objective = "{draw.choice(["value", "value", "idle-time"])}"',
        f"horizon = {period * draw.randint(3, 8)}",
        f"period = {period}",
        'resource = [{ name = "crew", count = 1 }]',
        'unit = [{ name = "u0" }, { name = "u1" }]',
    ]
    if "value" in lines[1]:
        lines.append(f"rate_penalty = {draw.choice([0, 0.1, 1.5])}")
    for storage in range(storages):
        initial = draw.randint(0, 12)
        lines.append(f'[[material]]\nname = "m{storage}"\ninitial = {initial}')
        if draw.random() < 0.6:
            lines.append(f"capacity = {initial + draw.randint(3, 20)}")
        if storage == 0:
            lines.append(f"feed = {draw.randint(0, 5)}")
        else:
            lines.append(f"price = {storage * draw.randint(1, 6) / 2}")
        if draw.random() < 0.1:
            lines.append(f"demand = {initial + 3}")

    def route(taken, given):
        source, sink = sorted(draw.sample(range(storages), 2))
        return f"takes = {{ m{source} = {taken} }}\ngives = {{ m{sink} = {given} }}"

    for task in range(draw.randint(1, 3)):
        lines.append(f'[[task]]\nname = "t{task}"\nunit = "u{draw.randrange(2)}"')
        lines.append(f"time = {period * draw.randint(1, 3)}")
        lines.append(route(draw.randint(2, 9), draw.randint(2, 9)))
        if draw.random() < 0.3:
            lines.append('uses = "crew"')
    for unit in range(draw.randint(1, 2)):
        least = draw.choice([0, 0, 0.5])
        lines.append(f'[[continuous]]\nname = "c{unit}"\nrate = [{least}, {draw.randint(1, 5)}]')
        lines.append(route(1, draw.choice([0.3, 0.9, 1])))
    return "\n".join(lines) + "\n"


class Agreement(unittest.TestCase):
    def test_both_prove_the_same(self):
        statuses = set()
        for seed in range(PLANTS):
            text = small_plant(seed)
            command = [TARGET / "debug" / "batchnet", "solve", "-", "--json"]
            ran = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
            story = f"seed {seed}: {ran.stderr}\n{text}"
            self.assertTrue(ran.stdout, story)
            ours, theirs = json.loads(ran.stdout), milp.solve(text, 60)
            self.assertTrue(theirs.proven, story)
            statuses.add(ours["status"])
            if theirs.value is None:
                self.assertEqual(ours["status"], "infeasible", story)
            else:
                self.assertEqual(ours["status"], "optimal", story)
                value = ours["objective"]["value"]
                self.assertAlmostEqual(value, theirs.value, delta=2e-4, msg=story)
        self.assertEqual(statuses, {"optimal", "infeasible"})
