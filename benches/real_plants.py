"""Plants with downtime, operators, due dates and the like, beside CP-SAT, on all cores."""

from math import inf
from statistics import geometric_mean, mean

import cpsat
import families
import native
import published
from result import Result
from session import Session, check_claims, duration, proof_time, row, table

SCALES = (2, 5, 20)
LARGE_LIMIT = 3.0
OUR_LIMIT = 60.0
TARGETS = {
    "rcpsp-j60": 0.5,
    "jobshop-operators": 0.5,
    "hybrid-flowshop": 0.5,
    "rcpsp-j120": 2.0,
    "flowshop-tardiness": 3.0,
}
"""Percent above the best known, after 10 s."""


def _value(result: Result) -> float:
    return inf if result.value is None else result.value


def _speedup(matches: list[tuple[Result, Result]]) -> float:
    return geometric_mean(theirs.seconds / ours.seconds for ours, theirs in matches)


def _conclude(session: Session, work: str, pairs: list[tuple[Result, Result]], target: int) -> None:
    if pairs:
        unproven = sum(not ours.proven for ours, _ in pairs)
        measured = f"{_speedup(pairs):.1f}× on {len(pairs)}, {unproven} not proven"
        session.conclude(
            work, f"{target}× CP-SAT", measured, _speedup(pairs) >= target and not unproven
        )


def proofs(session: Session) -> None:
    """Proofs of seeded plants of each family, native and in the browser."""
    table("Proofs of real plants", "Family", "Seed", "Optimum", "Native", "Browser", "CP-SAT")
    matches: dict[str, list[tuple[Result, Result]]] = {"native": [], "browser": []}
    for family in filter(session.wants, families.FAMILIES):
        own = []
        for seed in range(session.first_seed, session.first_seed + session.seeds):
            plant = families.seeded(family, seed)
            theirs = cpsat.fastest_proof(plant, min(session.proof_limit, 30))
            if not theirs.proven or theirs.seconds < 0.3:
                continue
            ours = native.solve(families.text(plant), OUR_LIMIT, None)
            in_browser = session.browser.solve(families.text(plant), OUR_LIMIT)
            check_claims(f"{family} {seed}", ours, in_browser, theirs)
            row(family, seed, ours.value, *map(proof_time, (ours, in_browser, theirs)))
            own.append((ours, theirs))
            matches["browser"].append((in_browser, theirs))
        matches["native"] += own
        _conclude(session, f"Proofs of the family {family}", own, 2)
    for place, target in (("native", 10), ("browser", 5)):
        _conclude(session, f"Proofs of all families, {place}", matches[place], target)


def large(session: Session) -> None:
    """Each family at 2, 5 and 20 times that size, after 3 s."""
    table("Larger plants after 3 s", "Family", "Size", "batchnet", "CP-SAT")
    values = []
    for family in filter(session.wants, families.FAMILIES):
        for scale in SCALES:
            plant = families.seeded(family, session.first_seed, scale)
            ours = native.solve(families.text(plant), LARGE_LIMIT, None)
            theirs = min((cpsat.solve(plant, it, LARGE_LIMIT) for it in (1, 8)), key=_value)
            check_claims(f"{family} ×{scale}", ours, theirs)
            row(family, f"×{scale}", ours.value, theirs.value)
            values.append((_value(ours), _value(theirs)))
    better, worse = sum(a < b for a, b in values), sum(a > b for a, b in values)
    measured = f"{better} better and {worse} worse of {len(values)}"
    session.conclude("Larger plants after 3 s", "never worse than CP-SAT", measured, not worse)


def projects(session: Session) -> None:
    """Proofs of the public projects of 30 steps, with and without materials."""
    table("Proofs of projects", "Project", "Optimum", "Native", "CP-SAT")
    for collection in ("rcpsp-j30", "rcpsp-materials"):
        pairs = []
        for name, plant, best in published.read(session.data, collection):
            if session.wants(f"{collection}/{name}"):
                ours = native.solve(families.text(plant), OUR_LIMIT, None)
                theirs = cpsat.fastest_proof(plant, session.proof_limit)
                check_claims(name, ours, theirs, Result(best, True, 0))
                row(name, ours.value, proof_time(ours), proof_time(theirs))
                pairs.append((ours, theirs))
        _conclude(session, f"Proofs of {collection}", pairs, 5)


def collections(session: Session) -> None:
    """Larger public projects, shops with operators and multistage lines at the time limit."""
    table(f"Public plants after {session.limit:g} s", "Instance", "Best known", "batchnet", "Took")
    for collection, target in TARGETS.items():
        gaps = []
        for name, plant, best in published.read(session.data, collection):
            if session.wants(f"{collection}/{name}"):
                ours = native.solve(families.text(plant), session.limit, None)
                check_claims(name, ours, Result(best, False, 0))
                gaps.append(100 * (_value(ours) / best - 1))
                row(f"{collection}/{name}", best, ours.value, duration(ours.seconds))
        if gaps:
            work = f"{collection} after {session.limit:g} s"
            measured = f"{mean(gaps):+.2f}% on {len(gaps)}, at worst {max(gaps):+.2f}%"
            session.conclude(work, f"within {target:g}% after 10 s", measured, mean(gaps) <= target)
