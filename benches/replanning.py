"""The controller beside its plan, and beside a fresh solve after a disturbance."""

import json
import random
import subprocess
from dataclasses import dataclass, replace
from typing import Any

import native
from session import Session, duration, row, table

SIZE = 10
SEEDS = 3
FRESH_SECONDS = 1
TOLERANCE = 2
"""In percent."""

Json = dict[str, Any]
Step = dict[int, float]
"""The time on each unit that can do it."""


@dataclass(frozen=True)
class Job:
    steps: list[Step]
    due: int
    release: float = 0


@dataclass(frozen=True)
class Shop:
    objective: str
    jobs: list[Job]
    down: list[list[list[float]]]
    """The windows of each unit."""

    def scenario(self, event: Json | None = None) -> str:
        units = [{"name": f"u{at}", "down": down} for at, down in enumerate(self.down)]
        products = [
            {"name": f"p{at}", "release": job.release, "steps": list(map(_step, job.steps))}
            | ({"due": job.due} if self.objective == "tardiness" else {})
            for at, job in enumerate(self.jobs)
        ]
        keys = {"format": 1, "objective": self.objective, "unit": units, "product": products}
        keys["event"] = [event] if event else []
        # No name has a colon, so this is all that JSON lacks to be TOML.
        lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
        return "\n".join(lines).replace(":", " =")


def _step(step: Step) -> Json:
    return {"options": [{"unit": f"u{unit}", "time": time} for unit, time in step.items()]}


def _shop(family: str, seed: int, has_spare: bool) -> Shop:
    """A job shop. With a spare, the work of unit 0 can also be done on unit 1."""
    draw = random.Random(seed)
    jobs = []
    for _ in range(SIZE):
        steps: list[Step] = [{unit: draw.randint(1, 99)} for unit in draw.sample(range(SIZE), SIZE)]
        due = round(1.4 * sum(sum(step.values()) for step in steps))
        spared = [step | {1: step[0] + 10} if has_spare and 0 in step else step for step in steps]
        jobs.append(Job(spared, due))
    starts = [draw.randint(0, 70 * SIZE) for _ in range(SIZE)]
    down: list[list[list[float]]] = [[[at, at + 35]] * (family == "Downtime") for at in starts]
    return Shop("tardiness" if family == "Tardiness" else "makespan", jobs, down)


def _ask(text: str, *arguments: str) -> Json:
    command = [str(native.PROGRAM), arguments[0], "-", "--json", *arguments[1:]]
    answer: Json = json.loads(
        subprocess.run(command, input=text, text=True, stdout=subprocess.PIPE, check=False).stdout
    )
    return answer


def _fresh_value(shop: Shop, event: Json, operations: list[Json]) -> float:
    """Solves what is left at the event as a shop of its own, and adds what the past has cost."""
    now, jobs, down = event["at"], [], [list(windows) for windows in shop.down]
    begun = [it for it in operations if it["start"] < now]
    for operation in (it for it in begun if it["end"] > now):
        down[int(operation["unit"][1:])].append([now, operation["end"]])
    ends_of_done = []
    for at, job in enumerate(shop.jobs):
        own = [it["end"] for it in begun if it["product"] == f"p{at}"]
        if len(own) == len(job.steps):
            ends_of_done.append((max(own), job.due))
        else:
            jobs.append(Job(job.steps[len(own) :], job.due, max([now, *own])))
    if "rush" in event:
        jobs.append(replace(shop.jobs[0], release=now))
    else:
        usable = [[{u: t for u, t in step.items() if u != 0} for step in it.steps] for it in jobs]
        jobs = [replace(job, steps=steps) for job, steps in zip(jobs, usable, strict=True)]
    rest = Shop(shop.objective, jobs, down).scenario()
    value: float = _ask(rest, "solve", "--time-limit", str(FRESH_SECONDS))["objective"]["value"]
    if shop.objective == "makespan":
        return max([value, *(float(end) for end, _ in ends_of_done)])
    return value + sum(max(0, float(end - due)) for end, due in ends_of_done)


def seeded(session: Session) -> None:
    """The controller on 10×10 shops: undisturbed, and after a rush order or a failure."""
    columns = "Plant", "Event", "Planned", "Run", "Fresh solve", "Plan took", "A decision"
    table("The controller after a disturbance", *columns)
    events: dict[str, Json | None] = {
        "none": None,
        "rush order": {"at": 200.5, "rush": "p0"},
        "failure": {"at": 200.5, "fail": "u0"},
    }
    excess: dict[str, list[float]] = {kind: [] for kind in events}
    for family in filter(session.wants, ("Plain", "Downtime", "Tardiness")):
        for seed in range(session.first_seed, session.first_seed + SEEDS):
            for kind, event in events.items():
                shop = _shop(family, seed, has_spare=kind == "failure")
                run = _ask(shop.scenario(event), "run")
                planned, value = run["planned_value"], run["objective"]["value"]
                rival = _fresh_value(shop, event, run["operations"]) if event else planned
                excess[kind].append(100 * (value - rival) / max(rival, 1))
                times = duration(run["plan_seconds"]), duration(run["step_ms"]["mean"] / 1000)
                row(f"{family} {seed}", kind, planned, value, rival if event else "", *times)
    for kind, shares in (it for it in excess.items() if it[1]):
        limit, target = (0, "its plan") if kind == "none" else (TOLERANCE, "a fresh solve")
        measured = f"{sum(shares) / len(shares):+.1f}% on average, {max(shares):+.1f}% at worst"
        work = f"Controller, event: {kind}"
        session.conclude(work, f"within {limit}% of {target}", measured, max(shares) <= limit)
