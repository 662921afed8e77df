"""How long a proof of optimality takes, beside CP-SAT."""

import re
from dataclasses import dataclass
from statistics import geometric_mean

import cpsat
import native
from result import Result
from session import Session, check_claims, proof_time, row, table
from shops import Shop, read_shops, seeded_shop

CLASSICS = re.compile(r"ft\d+|la(0\d|1\d|20)|abz[56]|orb\d+")
SEEDS = 6
OUR_LIMIT = 60.0


@dataclass(frozen=True)
class Match:
    ours: Result
    theirs: Result

    def speedup(self) -> float:
        """A proof that CP-SAT does not finish counts as finished at its time limit."""
        return self.theirs.seconds / self.ours.seconds


def _conclude(session: Session, work: str, matches: list[Match], target: int) -> None:
    if not matches:
        return
    speedup = geometric_mean(match.speedup() for match in matches)
    measured = f"{speedup:.1f}× on {len(matches)}"
    if unproven := sum(not match.ours.proven for match in matches):
        measured += f", but {unproven} not proven"
    session.conclude(work, f"{target}× CP-SAT", measured, speedup >= target and not unproven)


def classics(session: Session) -> None:
    """Proofs of the classic job shops, native and in the browser."""
    table("Proofs of classic job shops", "Shop", "Optimum", "Native", "Browser", "CP-SAT")
    matches: dict[str, list[Match]] = {"native": [], "browser": []}
    for shop in read_shops(session.data / "jobshop"):
        if not (CLASSICS.fullmatch(shop.name) and session.wants(shop.name)):
            continue
        ours = native.solve(shop, OUR_LIMIT)
        in_browser = session.browser.solve(shop.scenario(), OUR_LIMIT)
        theirs = cpsat.fastest_proof(shop, session.proof_limit)
        check_claims(shop.name, ours, in_browser, theirs, Result(shop.best_known, True, 0))
        row(shop.name, ours.value, *map(proof_time, (ours, in_browser, theirs)))
        matches["native"].append(Match(ours, theirs))
        matches["browser"].append(Match(in_browser, theirs))
    for place, target in (("native", 10), ("browser", 5)):
        hard = [match for match in matches[place] if match.theirs.seconds > 0.5]
        _conclude(session, f"Proofs of classic job shops, {place}", matches[place], target)
        _conclude(session, f"Those that take CP-SAT over 0.5 s, {place}", hard, target)


def seeded(session: Session) -> None:
    """Proofs of random 10×5 shops with no storage, zero wait or options."""
    table("Proofs of seeded 10×5 shops", "Kind", "Shop", "Optimum", "Native", "CP-SAT")
    seeds = range(session.first_seed, session.first_seed + SEEDS)
    kinds: dict[str, list[Shop]] = {
        "no storage": [seeded_shop(seed, "none") for seed in seeds],
        "zero wait": [seeded_shop(seed, "zero-wait") for seed in seeds],
        "options": [seeded_shop(seed, most_options=3) for seed in seeds],
    }
    for kind, shops in kinds.items():
        matches = []
        for shop in (shop for shop in shops if session.wants(shop.name)):
            ours = native.solve(shop, OUR_LIMIT)
            theirs = cpsat.fastest_proof(shop, session.proof_limit)
            check_claims(shop.name, ours, theirs)
            row(kind, shop.name, ours.value, proof_time(ours), proof_time(theirs))
            matches.append(Match(ours, theirs))
        _conclude(session, f"Proofs of 10×5 shops with {kind}", matches, 3)
