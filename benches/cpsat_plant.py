"""The textbook interval model of a plant, for the keys that the benchmarks use.

It lets blocked batches swap, so it is only right for plants in which none can: lines, and plants
with unlimited storage.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import TypeAlias

from ortools.sat.python import cp_model

from families import Table, options

Expression: TypeAlias = cp_model.LinearExprT


@dataclass(frozen=True)
class Stay:
    product: str
    enter: Expression
    leave: Expression
    present: cp_model.LiteralT
    interval: cp_model.IntervalVar


@dataclass(frozen=True)
class Run:
    """One step of one batch."""

    step: Table
    start: cp_model.IntVar
    end: Expression
    chosen: list[cp_model.LiteralT]


class PlantModel:
    def __init__(self, plant: Table) -> None:
        self.model = cp_model.CpModel()
        self.units = {unit["name"]: unit for unit in plant.get("unit", [])}
        self.changeovers = {
            (it["unit"], it["from"], it["to"]): it["time"] for it in plant.get("changeover", [])
        }
        self.horizon = self.longest(plant)
        self.stays: dict[str, list[Stay]] = defaultdict(list)
        self.needs: dict[str, list[tuple[cp_model.IntervalVar, int]]] = defaultdict(list)
        self.changes: dict[str, list[tuple[Expression, int]]] = defaultdict(list)
        ends = [(it, end) for it in plant["product"] for end in self.add_product(it)]
        for unit in self.units.values():
            self.add_unit(unit)
        for pool in plant.get("resource", []):
            needs = self.needs[pool["name"]]
            self.model.add_cumulative([n[0] for n in needs], [n[1] for n in needs], pool["count"])
        for material in plant.get("material", []):
            self.add_material(material)
        self.add_objective(plant.get("objective", "makespan"), ends)

    def longest(self, plant: Table) -> int:
        units = self.units.values()
        extra = max(self.changeovers.values(), default=0)
        extra += max((it.get("clean_time", 0) + it.get("transfer", 0) for it in units), default=0)
        return max((to for unit in units for _, to in unit.get("down", [])), default=0) + sum(
            product.get("batches", 1) * (extra + max(it["time"] for it in options(step)))
            for product in plant["product"]
            for step in product["steps"]
        )

    def time(self, least: int = 0) -> cp_model.IntVar:
        return self.model.new_int_var(least, self.horizon, "")

    def add_product(self, product: Table) -> list[cp_model.IntVar]:
        """Returns the end of each batch. Equal batches begin in order."""
        batches = [
            [self.add_run(step) for step in product["steps"]]
            for _ in range(product.get("batches", 1))
        ]
        for earlier, later in pairwise(batches):
            self.model.add(earlier[0].start <= later[0].start)
        return [self.add_batch(product["name"], runs) for runs in batches]

    def add_run(self, step: Table) -> Run:
        model, start, ways = self.model, self.time(), options(step)
        chosen: list[cp_model.LiteralT] = [True]
        end: Expression = start + ways[0]["time"]
        duration: Expression = ways[0]["time"]
        if len(ways) > 1:
            chosen = [model.new_bool_var("") for _ in ways]
            model.add_exactly_one(chosen)
            times = cp_model.Domain.from_values([way["time"] for way in ways])
            duration, end = model.new_int_var_from_domain(times, ""), self.time()
            for way, present in zip(ways, chosen, strict=True):
                model.add(duration == way["time"]).only_enforce_if(present)
        interval = model.new_interval_var(start, duration, end, "")
        for pool, count in step.get("uses", {}).items():
            self.needs[pool].append((interval, count))
        for key, time, sign in (("takes", start, -1), ("gives", end, 1)):
            for material, amount in step.get(key, {}).items():
                self.changes[material].append((time, sign * amount))
        return Run(step, start, end, chosen)

    def add_batch(self, product: str, runs: list[Run]) -> cp_model.IntVar:
        model, end = self.model, self.time()
        named = {run.step.get("name"): run for run in runs}
        enter: Expression = runs[0].start
        for position, run in enumerate(runs):
            for name in run.step.get("after", []):
                model.add(run.start >= named[name].end)
            following = runs[position + 1] if position + 1 < len(runs) else None
            if following is None or "after" in following.step:
                model.add(end >= run.end)
                following = None
            enter = self.add_stays(product, run, enter, following)
        return end

    def add_stays(self, product: str, run: Run, enter: Expression, to: Run | None) -> Expression:
        """Puts the run on its units, and returns when the batch sets out for the next."""
        model, ways = self.model, options(run.step)
        if "unit" not in ways[0]:
            return 0
        units = [self.units[way["unit"]] for way in ways]
        onward: Expression = 0
        if to is not None:
            onward = self.time() if any("transfer" in unit for unit in units) else to.start
            model.add(onward >= run.end)
        for way, unit, present in zip(ways, units, run.chosen, strict=True):
            leave: Expression = run.start + way["time"]
            if to is not None and "storage" in unit:
                leave = to.start
                model.add(to.start == onward + unit.get("transfer", 0)).only_enforce_if(present)
                if unit["storage"] == "zero-wait":
                    model.add(onward == run.end).only_enforce_if(present)
            length = self.time(way["time"]) if "storage" in unit else way["time"]
            interval = model.new_optional_interval_var(enter, length, leave, present, "")
            self.stays[unit["name"]].append(Stay(product, enter, leave, present, interval))
        return onward

    def add_unit(self, unit: Table) -> None:
        model, stays = self.model, self.stays[unit["name"]]
        intervals = [stay.interval for stay in stays]
        for start, end in unit.get("down", []):
            intervals.append(model.new_fixed_size_interval_var(start, end - start, ""))
        if "clean_after" in unit:
            intervals += self.add_cleanings(stays, unit["clean_after"], unit["clean_time"])
        model.add_no_overlap(intervals)
        if self.changeovers:
            self.add_changeovers(unit["name"], stays)

    def add_changeovers(self, unit: str, stays: list[Stay]) -> None:
        model = self.model
        arcs: list[cp_model.ArcT] = [(0, 0, model.new_bool_var(""))]
        for node, stay in enumerate(stays, 1):
            arcs += [(0, node, model.new_bool_var("")), (node, 0, model.new_bool_var(""))]
            if not isinstance(stay.present, int):
                arcs.append((node, node, ~stay.present))
        for (tail, first), (head, second) in permutations(enumerate(stays, 1), 2):
            follows = model.new_bool_var("")
            time = self.changeovers.get((unit, first.product, second.product), 0)
            model.add(second.enter >= first.leave + time).only_enforce_if(follows)
            arcs.append((tail, head, follows))
        model.add_circuit(arcs)

    def add_cleanings(self, stays: list[Stay], uses: int, time: int) -> list[cp_model.IntervalVar]:
        """Each visit is in one stretch between two cleanings. More stretches would serve nothing."""
        model = self.model
        count = 2 * (len(stays) // (uses + 1)) + (len(stays) % (uses + 1) > 0)
        starts = [self.time() for _ in range(count - 1)]
        present = [model.new_bool_var("") for _ in starts]
        for (earlier, first), (later, second) in pairwise(zip(starts, present, strict=True)):
            model.add(later >= earlier + time).only_enforce_if(second)
            model.add_implication(second, first)
        within = [[model.new_bool_var("") for _ in range(count)] for _ in stays]
        for stay, choices in zip(stays, within, strict=True):
            model.add_exactly_one(choices)
            for index, (start, exists) in enumerate(zip(starts, present, strict=True)):
                model.add(stay.leave <= start).only_enforce_if(choices[index], exists)
                model.add(stay.enter >= start + time).only_enforce_if(choices[index + 1])
                model.add_implication(choices[index + 1], exists)
        for stretch in zip(*within, strict=True):
            model.add(sum(stretch) <= uses)
        return [
            model.new_optional_fixed_size_interval_var(start, time, exists, "")
            for start, exists in zip(starts, present, strict=True)
        ]

    def add_material(self, material: Table) -> None:
        changes, initial = self.changes[material["name"]], material.get("initial", 0)
        room = material.get("capacity", initial + sum(abs(it) for _, it in changes)) - initial
        times, amounts = [time for time, _ in changes], [amount for _, amount in changes]
        self.model.add_reservoir_constraint(times, amounts, -initial, room)

    def add_objective(self, name: str, ends: list[tuple[Table, cp_model.IntVar]]) -> None:
        terms = [self.time() for _ in (ends if name != "makespan" else [0])]
        for index, (product, end) in enumerate(ends):
            self.model.add(terms[index % len(terms)] >= end - product.get("due", 0))
        weights = [product.get("weight", 1) for product, _ in ends[: len(terms)]]
        self.model.minimize(cp_model.LinearExpr.weighted_sum(terms, weights))
