"""Shops to measure on: read from the public benchmark files, or drawn from a seed."""

import csv
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Storage = Literal["unlimited", "none", "zero-wait"]
Step = list[tuple[int, int]]
"""The options of a step, each a machine and a duration."""


@dataclass(frozen=True)
class Shop:
    name: str
    jobs: list[list[Step]]
    storage: Storage = "unlimited"
    best_known: int | None = None

    def scenario(self) -> str:
        """The shop as a batchnet scenario."""
        machines = {machine for job in self.jobs for step in job for machine, _ in step}
        lines = ["format = 1"]
        for machine in sorted(machines):
            lines += ["[[unit]]", f'name = "m{machine}"', f'storage = "{self.storage}"']
        for number, job in enumerate(self.jobs):
            steps = ", ".join(_step_text(step) for step in job)
            lines += ["[[product]]", f'name = "j{number}"', f"steps = [{steps}]"]
        return "\n".join(lines) + "\n"


def _step_text(step: Step) -> str:
    options = [f'{{ unit = "m{machine}", time = {time} }}' for machine, time in step]
    return options[0] if len(options) == 1 else f"{{ options = [{', '.join(options)}] }}"


def _job_rows(path: Path) -> list[list[int]]:
    lines = [line for line in path.read_text().splitlines() if line.strip() and line[0] != "#"]
    return [[int(word) for word in line.split()] for line in lines[1:]]


def _pairs(numbers: list[int]) -> Step:
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _flexible_job(row: list[int]) -> list[Step]:
    steps, at = [], 1
    while at < len(row):
        end = at + 1 + 2 * row[at]
        steps.append(_pairs(row[at + 1 : end]))
        at = end
    return steps


def listed_values(folder: Path, column: str) -> dict[str, int]:
    """The filled cells of one column of the folder's best.csv, by instance."""
    with (folder / "best.csv").open(newline="") as file:
        return {row["instance"]: int(row[column]) for row in csv.DictReader(file) if row[column]}


def read_shops(folder: Path, column: str = "upper", storage: Storage = "unlimited") -> list[Shop]:
    """Every instance of the folder that has a value in `column`."""
    shops = []
    for name, value in listed_values(folder, column).items():
        if (flexible := folder / f"{name}.fjs").exists():
            jobs = [_flexible_job(row) for row in _job_rows(flexible)]
        else:
            jobs = [[[pair] for pair in _pairs(row)] for row in _job_rows(folder / f"{name}.txt")]
        shops.append(Shop(name, jobs, storage, value))
    return shops


def seeded_shop(seed: int, storage: Storage = "unlimited", most_options: int = 1) -> Shop:
    """Ten jobs that visit five machines in random order, for 1 to 99 time units each.

    With options, a step can also run on up to `most_options - 1` other machines, at other times.
    """
    draw = random.Random(seed)

    def step(machine: int) -> Step:
        others = [other for other in range(5) if other != machine]
        machines = [machine, *draw.sample(others, draw.randrange(most_options))]
        return [(option, draw.randint(1, 99)) for option in machines]

    jobs = [[step(machine) for machine in draw.sample(range(5), 5)] for _ in range(10)]
    return Shop(f"seed-{seed}", jobs, storage)
