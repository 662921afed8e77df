"""A plant with periods as a textbook time-indexed MILP, solved by HiGHS.

It shares nothing with batchnet: it reads the TOML itself, and has a binary for each start.
"""

import tomllib
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import highspy

Table = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    value: float | None
    bound: float
    proven: bool


class Model:
    def __init__(self, plant: Table) -> None:
        self.plant = plant
        self.highs = highspy.Highs()
        self.highs.silent()
        self.period: float = plant["period"]
        self.periods = self.in_periods(plant["horizon"])
        self.starts = [
            (task, start, start + self.in_periods(task["time"]), self.highs.addBinary())
            for task in plant.get("task", [])
            for start in range(self.periods - self.in_periods(task["time"]) + 1)
        ]
        self.rates = [
            (unit, [self.highs.addVariable(*unit["rate"]) for _ in range(self.periods)])
            for unit in plant.get("continuous", [])
        ]

    def in_periods(self, time: float) -> int:
        return round(time / self.period)

    def busy_time(self) -> Any:
        """Also keeps each unit and resource within its count."""
        counts = {it["name"]: it["count"] for it in self.plant.get("resource", [])}
        counts |= {unit["name"]: 1 for unit in self.plant.get("unit", [])}
        for name, count in counts.items():
            runs = [run for run in self.starts if name in (run[0]["unit"], run[0].get("uses"))]
            for now in range(self.periods):
                if running := [chosen for _, start, end, chosen in runs if start <= now < end]:
                    self.highs.addConstr(self.highs.qsum(running) <= count)
        return sum(task["time"] * chosen for task, _, _, chosen in self.starts)

    def gain(self, material: Table) -> Any:
        """Also keeps its level within limits, just before and just after each instant."""
        name, capacity = material["name"], material.get("capacity", highspy.kHighsInf)

        def share(work: Table, side: str) -> float:
            return float(work.get(side, {}).get(name, 0))

        def settle(amount: Any, least: float = 0) -> Any:
            level = self.highs.addVariable(least, capacity)
            self.highs.addConstr(level == amount)
            return level

        level = material.get("initial", 0)
        for now in range(self.periods + 1):
            for task, start, end, chosen in self.starts:
                if jump := (end == now) * share(task, "gives") - (start == now) * share(
                    task, "takes"
                ):
                    level = level + jump * chosen
            level = settle(level, material.get("demand", 0) if now == self.periods else 0)
            if now < self.periods:
                level = level + self.period * material.get("feed", 0)
                for unit, rates in self.rates:
                    if net := share(unit, "gives") - share(unit, "takes"):
                        level = level + self.period * net * rates[now]
                level = settle(level)
        return level - material.get("initial", 0)

    def changes(self) -> Any:
        total = self.highs.expr()
        for _, rates in self.rates:
            for before, after in pairwise(rates):
                up, down = self.highs.addVariable(), self.highs.addVariable()
                self.highs.addConstr(after - before == up - down)
                total += up + down
        return total


def solve(text: str, limit: float) -> Answer:
    plant = tomllib.loads(text)
    model = Model(plant)
    highs, busy = model.highs, model.busy_time()
    worth = sum(it.get("price", 0) * model.gain(it) for it in plant["material"])
    highs.setOptionValue("time_limit", float(limit))
    highs.setOptionValue("mip_rel_gap", 0.0)
    if plant["objective"] == "idle-time":
        highs.minimize(highs.expr() + len(plant["unit"]) * plant["horizon"] - busy)
    else:
        highs.maximize(worth - plant.get("rate_penalty", 0) * model.changes())
    info, status = highs.getInfo(), highs.getModelStatus()
    is_found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    proofs = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    value = info.objective_function_value if is_found else None
    return Answer(value, info.mip_dual_bound, status in proofs)
