"""Seeded plants that each have one thing that real plants have, as scenarios with whole times."""

import json
import random
from collections.abc import Callable
from typing import Any

Table = dict[str, Any]
"""A scenario, or one of its tables, with the keys of the format."""


def text(value: object) -> str:
    """A scenario as TOML."""

    def inline(item: object) -> str:
        if isinstance(item, dict):
            return "{ " + ", ".join(f"{key} = {inline(it)}" for key, it in item.items()) + " }"
        if isinstance(item, list):
            return "[" + ", ".join(inline(it) for it in item) + "]"
        return json.dumps(item)

    assert isinstance(value, dict)
    return "".join(f"{key} = {inline(item)}\n" for key, item in {"format": 1, **value}.items())


def options(step: Table) -> list[Table]:
    """Each way to run the step, with the keys that all share."""
    shared = {key: value for key, value in step.items() if key != "options"}
    return [shared | option for option in step.get("options", [{}])]


def work(product: Table) -> int:
    return sum(min(option["time"] for option in options(step)) for step in product["steps"])


def job_shop(draw: random.Random, scale: float, jobs: int = 10, units: int = 10) -> Table:
    """`scale` multiplies the count of operations, mostly through that of the jobs."""
    jobs, units = round(jobs * scale ** (2 / 3)), round(units * scale ** (1 / 3))

    def steps() -> list[Table]:
        route = draw.sample(range(units), units)
        return [{"unit": f"u{unit}", "time": draw.randint(1, 99)} for unit in route]

    return {
        "unit": [{"name": f"u{unit}"} for unit in range(units)],
        "product": [{"name": f"p{job}", "steps": steps()} for job in range(jobs)],
    }


def line(draw: random.Random, products: int, stages: list[int]) -> Table:
    """The units of a stage are unequal."""
    names = [[f"s{stage}u{unit}" for unit in range(count)] for stage, count in enumerate(stages)]

    def step(units: list[str]) -> Table:
        return {"options": [{"unit": unit, "time": draw.randint(4, 90)} for unit in units]}

    return {
        "unit": [{"name": name} for units in names for name in units],
        "product": [
            {"name": f"p{product}", "steps": [step(units) for units in names]}
            for product in range(products)
        ],
    }


def _length(plant: Table) -> int:
    """About the makespan of a job shop."""
    return 45 * (len(plant["product"]) + len(plant["unit"]))


def _stop_once(draw: random.Random, plant: Table, length: int) -> Table:
    for unit in plant["unit"]:
        start = draw.randrange(length * 9 // 10)
        unit["down"] = [[start, start + max(1, length // 25)]]
    return plant


def _need_operators(plant: Table, count: int) -> Table:
    for product in plant["product"]:
        for step in product["steps"]:
            step["uses"] = {"operator": 1}
    return plant | {"resource": [{"name": "operator", "count": count}]}


def downtime(draw: random.Random, scale: float) -> Table:
    plant = job_shop(draw, scale)
    return _stop_once(draw, plant, _length(plant))


def operators(draw: random.Random, scale: float) -> Table:
    plant = job_shop(draw, scale, 8, 8)
    return _need_operators(plant, round(0.7 * len(plant["unit"])))


def tardiness(draw: random.Random, scale: float) -> Table:
    plant = job_shop(draw, scale, 9, 9)
    for product in plant["product"]:
        product |= {"due": round(1.4 * work(product)), "weight": draw.randint(1, 4)}
    return plant | {"objective": "tardiness"}


def flow_time(draw: random.Random, scale: float) -> Table:
    return job_shop(draw, scale, 8, 4) | {"objective": "flow-time"}


def forks(draw: random.Random, scale: float) -> Table:
    def step(position: int) -> Table:
        after = draw.sample(range(position), min(position, draw.randint(1, 2)))
        pools = draw.sample(range(3), draw.randint(1, 3))
        return {
            "name": f"s{position}",
            "time": draw.randint(1, 20),
            "after": [f"s{earlier}" for earlier in after],
            "uses": {f"r{pool}": draw.randint(1, 6) for pool in pools},
        }

    return {
        "resource": [{"name": f"r{pool}", "count": 10} for pool in range(3)],
        "product": [
            {"name": f"p{product}", "steps": [step(position) for position in range(10)]}
            for product in range(round(3 * scale))
        ],
    }


def _hand_over(plant: Table, giving: int, taking: int, capacity: int) -> Table:
    """Half of the products give at one step what the others take at another."""
    half = len(plant["product"]) // 2
    for giver, taker in zip(plant["product"][:half], plant["product"][half:], strict=False):
        giver["steps"][giving]["gives"] = {"intermediate": 1}
        taker["steps"][taking]["takes"] = {"intermediate": 1}
    return plant | {"material": [{"name": "intermediate", "capacity": capacity}]}


def materials(draw: random.Random, scale: float) -> Table:
    plant = job_shop(draw, scale)
    middle = len(plant["unit"]) // 2
    return _hand_over(plant, middle, middle - 1, 2)


def cleaning(draw: random.Random, scale: float) -> Table:
    plant = job_shop(draw, scale, 8, 8)
    for unit in plant["unit"]:
        unit |= {"clean_after": 3, "clean_time": draw.randint(20, 60)}
    return plant


def transfers(draw: random.Random, scale: float) -> Table:
    plant = line(draw, round(9 * scale), [2, 2, 2, 2])
    for unit in plant["unit"]:
        unit |= {"storage": "none", "transfer": draw.randint(1, 5)}
    return plant


def _tight(draw: random.Random, scale: float, storage: str) -> Table:
    plant = line(draw, 10 if scale > 1 else 8, [1, 1, 1, 1])
    for unit in plant["unit"]:
        unit["storage"] = storage
    for product in plant["product"]:
        product["batches"] = round(scale)
    return plant


def weekly_stops(draw: random.Random, scale: float) -> Table:
    plant = _tight(draw, scale, "zero-wait")
    for unit in plant["unit"]:
        unit["down"] = [[week * 500 - 40, week * 500] for week in range(1, round(2 * scale) + 1)]
    return plant


def intermediate(draw: random.Random, scale: float) -> Table:
    return _hand_over(_tight(draw, scale, "none"), -1, 0, 2)


def pharma(draw: random.Random, scale: float) -> Table:
    plant = line(draw, round(9 * scale), [2, 3, 3, 2])
    products = plant["product"]
    length = 25 * len(products) + 100
    family = {product["name"]: draw.randrange(4) for product in products}
    for product in products:
        due = work(product) + draw.randrange(length // 3)
        product |= {"due": due, "weight": draw.randint(1, 4)}
    plant["changeover"] = []
    for unit in plant["unit"]:
        times = [[draw.randint(4, 20) for _ in range(4)] for _ in range(4)]
        plant["changeover"] += [
            {"unit": unit["name"], "from": before, "to": after, "time": times[old][new]}
            for before, old in family.items()
            for after, new in family.items()
            if old != new
        ]
    return _need_operators(_stop_once(draw, plant, length), 7) | {"objective": "tardiness"}


FAMILIES: dict[str, Callable[[random.Random, float], Table]] = {
    "downtime": downtime,
    "operators": operators,
    "tardiness": tardiness,
    "flow-time": flow_time,
    "forks": forks,
    "materials": materials,
    "cleaning": cleaning,
    "transfers": transfers,
    "weekly-stops": weekly_stops,
    "intermediate": intermediate,
    "pharma": pharma,
}


def seeded(family: str, seed: int, scale: float = 1) -> Table:
    return FAMILIES[family](random.Random(seed), scale)
