"""Public benchmarks beyond plain shops, as scenarios."""

from collections.abc import Callable
from pathlib import Path

from families import Table
from shops import listed_values


def _rows(path: Path) -> list[list[int]]:
    lines = [line for line in path.read_text().splitlines() if line.strip() and line[0] != "#"]
    return [[int(word) for word in line.split()] for line in lines]


def _project(jobs: list[tuple[Table, list[int]]], pools: list[int]) -> Table:
    """Each job comes with its successors, counted from 1. The first and the last are dummies."""
    for number, (step, _) in enumerate(jobs, 1):
        step |= {"name": f"j{number}", "after": []}
    for step, successors in jobs[1:]:
        for successor in successors:
            jobs[successor - 1][0]["after"].append(step["name"])
    return {
        "resource": [{"name": f"r{pool}", "count": count} for pool, count in enumerate(pools)],
        "product": [{"name": "project", "steps": [step for step, _ in jobs[1:-1]]}],
    }


def _amounts(prefix: str, amounts: list[int]) -> Table:
    return {f"{prefix}{index}": amount for index, amount in enumerate(amounts) if amount}


def psplib(folder: Path, name: str) -> Table:
    lines = [line.split() for line in (folder / f"{name}.sm").read_text().splitlines()]
    rows = [[int(word) for word in line] for line in lines if line and line[0].isdigit()][1:]
    count = len(rows) // 2
    steps = [{"time": row[2], "uses": _amounts("r", row[3:])} for row in rows[count:-1]]
    return _project(list(zip(steps, (row[3:] for row in rows), strict=False)), rows[-1])


def with_materials(folder: Path, name: str) -> Table:
    (_, pools, materials), limits, *rows = _rows(next(folder.glob(f"{name}.*")))
    jobs = []
    for time, *row in rows:
        moved, successors = row[pools : pools + 2 * materials], row[pools + 2 * materials + 1 :]
        step = {"time": time, "uses": _amounts("r", row[:pools])}
        step |= {"takes": _amounts("m", moved[::2]), "gives": _amounts("m", moved[1::2])}
        jobs.append((step, successors))
    stocks = [{"name": f"m{index}", "initial": it} for index, it in enumerate(limits[pools:])]
    return _project(jobs, limits[:pools]) | {"material": stocks}


def with_operators(folder: Path, name: str) -> Table:
    shop, count = name.split("-")
    (_, units), *rows = _rows(folder.parent / "jobshop" / f"{shop}.txt")

    def steps(row: list[int]) -> list[Table]:
        pairs = zip(row[::2], row[1::2], strict=True)
        return [{"unit": f"u{unit}", "time": time, "uses": {"operator": 1}} for unit, time in pairs]

    return {
        "unit": [{"name": f"u{unit}"} for unit in range(units)],
        "resource": [{"name": "operator", "count": int(count)}],
        "product": [{"name": f"p{job}", "steps": steps(row)} for job, row in enumerate(rows)],
    }


def _line(rows: list[list[int]], stages: list[int]) -> Table:
    names = [[f"s{stage}u{unit}" for unit in range(count)] for stage, count in enumerate(stages)]

    def steps(row: list[int]) -> list[Table]:
        pairs = zip(names, row, strict=True)
        return [{"options": [{"unit": it, "time": time} for it in units]} for units, time in pairs]

    return {
        "unit": [{"name": name} for units in names for name in units],
        "product": [{"name": f"p{job}", "steps": steps(row)} for job, row in enumerate(rows)],
    }


def hybrid_flow_shop(folder: Path, name: str) -> Table:
    _, _, stages, *rows = _rows(folder / f"{name}.txt")
    return _line(rows, stages)


def flow_shop_with_due_dates(folder: Path, name: str) -> Table:
    _, (stages,), dues, *rows = _rows(folder / f"{name}.txt")
    plant = _line(rows, [1] * stages)
    for product, due in zip(plant["product"], dues, strict=True):
        product["due"] = due
    return plant | {"objective": "tardiness"}


READERS: dict[str, Callable[[Path, str], Table]] = {
    "rcpsp-j30": psplib,
    "rcpsp-materials": with_materials,
    "rcpsp-j60": psplib,
    "rcpsp-j120": psplib,
    "jobshop-operators": with_operators,
    "hybrid-flowshop": hybrid_flow_shop,
    "flowshop-tardiness": flow_shop_with_due_dates,
}


def read(data: Path, collection: str) -> list[tuple[str, Table, int]]:
    """Each instance with its name and its best known value."""
    values = listed_values(data / collection, "upper").items()
    return [(name, READERS[collection](data / collection, name), best) for name, best in values]
