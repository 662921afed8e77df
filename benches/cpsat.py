"""The textbook interval model of a shop, solved by OR-Tools CP-SAT."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise

from ortools.sat.python import cp_model

from cpsat_plant import PlantModel
from families import Table
from result import Result
from shops import Shop, Step


@dataclass(frozen=True)
class Move:
    tick: cp_model.IntVar
    sub_tick: cp_model.IntVar


class ShopModel:
    def __init__(self, shop: Shop) -> None:
        self.model = cp_model.CpModel()
        self.horizon = sum(max(time for _, time in step) for job in shop.jobs for step in job)
        self.makespan = self.time()
        self.intervals: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)
        self.stays: dict[int, list[tuple[Move, Move]]] = defaultdict(list)
        self.sub_ticks = sum(len(job) + 1 for job in shop.jobs)
        for job in shop.jobs:
            if shop.storage == "unlimited":
                self.add_free_job(job)
            else:
                self.add_blocking_job([step[0] for step in job], shop.storage == "zero-wait")
        for intervals in self.intervals.values():
            self.model.add_no_overlap(intervals)
        for stays in self.stays.values():
            self.forbid_swaps(stays)
        self.model.minimize(self.makespan)

    def time(self) -> cp_model.IntVar:
        return self.model.new_int_var(0, self.horizon, "")

    def add_free_job(self, job: list[Step]) -> None:
        ready: cp_model.LinearExprT = 0
        for step in job:
            start = self.time()
            self.model.add(start >= ready)
            ready = self.add_step(start, step)
        self.model.add(self.makespan >= ready)

    def add_step(self, start: cp_model.IntVar, step: Step) -> cp_model.LinearExprT:
        """Puts the step on one of its machines, and returns its end."""
        model = self.model
        if len(step) == 1:
            machine, time = step[0]
            self.intervals[machine].append(model.new_fixed_size_interval_var(start, time, ""))
            return start + time
        times = cp_model.Domain.from_values([time for _, time in step])
        duration, end = model.new_int_var_from_domain(times, ""), self.time()
        model.new_interval_var(start, duration, end, "")
        chosen = [model.new_bool_var("") for _ in step]
        model.add_exactly_one(chosen)
        for (machine, time), present in zip(step, chosen, strict=True):
            model.add(duration == time).only_enforce_if(present)
            self.intervals[machine].append(
                model.new_optional_fixed_size_interval_var(start, time, present, "")
            )
        return end

    def add_blocking_job(self, job: Step, zero_wait: bool) -> None:
        """A job holds each machine until its next start."""
        model = self.model
        moves = [
            Move(self.time(), model.new_int_var(0, self.sub_ticks, "")) for _ in range(len(job) + 1)
        ]
        for (machine, time), (entry, leave) in zip(job, pairwise(moves), strict=True):
            longest = time if zero_wait or leave is moves[-1] else self.horizon
            length = model.new_int_var(time, longest, "")
            self.intervals[machine].append(
                model.new_interval_var(entry.tick, length, leave.tick, "")
            )
            model.add(leave.sub_tick > entry.sub_tick)
            self.stays[machine].append((entry, leave))
        model.add(self.makespan >= moves[-1].tick)

    def forbid_swaps(self, stays: list[tuple[Move, Move]]) -> None:
        """A machine is entered at least one sub-tick after it is left.

        Sub-ticks are numbered through the whole schedule, apart from the ticks. Intervals on one
        scale of sub-ticks say the same, but CP-SAT is many times slower on them.
        """
        for first, second in combinations(stays, 2):
            in_order = self.model.new_bool_var("")
            for (_, leave), (entry, _), holds in (
                (first, second, in_order),
                (second, first, ~in_order),
            ):
                self.model.add(entry.tick >= leave.tick).only_enforce_if(holds)
                self.model.add(entry.sub_tick > leave.sub_tick).only_enforce_if(holds)


def solve(plant: Shop | Table, workers: int, limit: float) -> Result:
    """The time is the solver's own, without building the model."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = limit
    model = ShopModel(plant).model if isinstance(plant, Shop) else PlantModel(plant).model
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value = round(solver.objective_value) if found else None
    return Result(value, status == cp_model.OPTIMAL, solver.wall_time)


def fastest_proof(plant: Shop | Table, limit: float) -> Result:
    """The better of 8 workers and 1. The second run stops once it can no longer be the faster."""
    eight = solve(plant, 8, limit)
    one = solve(plant, 1, min(limit, eight.seconds))
    return one if one.proven else eight
