"""What the suites share: the settings, the browser and the report."""

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from browser import Browser
from result import Result

Item = TypeVar("Item")
Answer = TypeVar("Answer")


@dataclass
class Session:
    data: Path
    only: re.Pattern[str]
    limit: float
    proof_limit: float
    first_seed: int
    seeds: int
    browser: Browser
    summary: list[tuple[str, str, str, str]] = field(default_factory=list)

    def wants(self, name: str) -> bool:
        return self.only.search(name) is not None

    def conclude(self, work: str, target: str, measured: str, is_met: bool | None) -> None:
        """Adds a row to the closing table. None stands for a figure that has no threshold."""
        verdict = {True: "met", False: "**missed**", None: ""}[is_met]
        self.summary.append((work, target, measured, verdict))


def table(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def proof_time(result: Result) -> str:
    return duration(result.seconds) if result.proven else f"over {duration(result.seconds)}"


def two_at_a_time(work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(work, items)


def check_claims(name: str, *results: Result) -> None:
    """Ends the benchmark if any solver has beaten what another calls optimal."""
    found = [result.value for result in results if result.value is not None]
    if any(result.proven and result.value != min(found, default=None) for result in results):
        raise SystemExit(f"error: the answers for {name} contradict each other: {results}")
