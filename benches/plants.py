"""Plants as engineers write them: several batches, tanks, changeovers and decimal times."""

import random
from dataclasses import dataclass
from itertools import permutations

import native
from result import Result
from session import Session, duration, row, table, two_at_a_time

STORAGES = {
    "Unlimited": '"unlimited"',
    "One tank": "1",
    "None": '"none"',
    "Zero wait": '"zero-wait"',
}


@dataclass(frozen=True)
class Plant:
    products: int
    batches: int
    units: int
    is_line: bool

    def name(self) -> str:
        kind = "Line" if self.is_line else "Multipurpose"
        return f"{kind}, {self.products} products × {self.batches} on {self.units} units"

    def scenario(self, seed: int, storage: str) -> str:
        """Steps take 1 to 9.9, and a change of product up to 3.

        Off a line, a product has a release and visits four units, some with a limit on the wait.
        """
        draw = random.Random(seed)
        lines = ["format = 1"]
        for unit in range(self.units):
            lines.append(f'[[unit]]\nname = "u{unit}"\nstorage = {storage}')
        for product in range(self.products):
            lines.append(f'[[product]]\nname = "p{product}"\nbatches = {self.batches}')
            route = range(self.units) if self.is_line else draw.sample(range(self.units), 4)
            steps = [f'unit = "u{unit}", time = {draw.randint(10, 99) / 10}' for unit in route]
            if not self.is_line:
                lines.append(f"release = {draw.randint(0, 99) / 10}")
                steps[draw.randrange(3)] += f", max_wait = {draw.randint(0, 30) / 10}"
            lines.append(f"steps = [{{ {' }, { '.join(steps)} }}]")
        for unit in range(self.units):
            for before, after in permutations(range(self.products), 2):
                lines.append(
                    f'[[changeover]]\nunit = "u{unit}"\nfrom = "p{before}"\nto = "p{after}"'
                )
                lines.append(f"time = {draw.randint(1, 30) / 10}")
        return "\n".join(lines) + "\n"


PLANTS = [
    Plant(8, 1, 4, is_line=True),
    Plant(4, 5, 4, is_line=True),
    Plant(15, 1, 8, is_line=True),
    Plant(4, 3, 6, is_line=False),
    Plant(15, 1, 8, is_line=False),
]


def _cell(result: Result) -> str:
    if result.proven:
        return f"{result.value}, proven in {duration(result.seconds)}"
    return f"{result.value}, bound {result.bound}"


def seeded(session: Session) -> None:
    """Random plants with batches, changeovers, releases and limited waits, by storage."""
    table(f"Plants with changeovers after {session.limit:g} s", "Plant", *STORAGES)
    for plant in (plant for plant in PLANTS if session.wants(plant.name())):
        texts = [plant.scenario(session.first_seed, storage) for storage in STORAGES.values()]
        results = two_at_a_time(lambda text: native.solve(text, session.limit), texts)
        row(plant.name(), *map(_cell, results))
