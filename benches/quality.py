"""How good a schedule is when the time is up."""

from concurrent.futures import ThreadPoolExecutor
from math import inf
from statistics import mean

import cpsat
import native
from proofs import CLASSICS
from result import Result
from session import Session, check_claims, row, table, two_at_a_time
from shops import Shop, Storage, read_shops

FLOW_COLUMNS: dict[Storage, str] = {
    "unlimited": "permutation",
    "none": "blocking",
    "zero-wait": "no_wait",
}


def _length(result: Result) -> float:
    return inf if result.value is None else result.value


def _gap(shop: Shop, result: Result) -> float:
    """Percent above the best known makespan."""
    assert shop.best_known
    return 100 * (_length(result) / shop.best_known - 1)


def _cell(shop: Shop, result: Result) -> str:
    note = f"proven in {result.seconds:.2g} s" if result.proven else f"{_gap(shop, result):+.2f}%"
    return f"{result.value} ({note})"


def _compete(shop: Shop, limit: float) -> tuple[Result, Result]:
    """The two single-threaded solves run side by side, and then 8 workers have the machine."""
    with ThreadPoolExecutor(1) as pool:
        ours = pool.submit(native.solve, shop, limit)
        theirs = cpsat.solve(shop, 1, limit)
    if not theirs.proven:
        theirs = min(cpsat.solve(shop, 8, limit), theirs, key=_length)
    return ours.result(), theirs


def _against_cpsat(session: Session, kind: str, shops: list[Shop]) -> None:
    work = f"{kind} after {session.limit:g} s"
    table(work, "Shop", "Best known", "batchnet", "CP-SAT")
    gaps = []
    for shop in (shop for shop in shops if session.wants(shop.name)):
        ours, theirs = _compete(shop, session.limit)
        check_claims(shop.name, ours, theirs, Result(shop.best_known, False, 0))
        row(shop.name, shop.best_known, _cell(shop, ours), _cell(shop, theirs))
        gaps.append((_gap(shop, ours), _gap(shop, theirs)))
    if not gaps:
        return
    our_mean, their_mean = (mean(column) for column in zip(*gaps, strict=True))
    measured = f"{our_mean:+.2f}% on {len(gaps)} (CP-SAT {their_mean:+.2f}%)"
    session.conclude(work, "within 1% of the best known", measured, our_mean <= 1)
    better, worse = sum(a < b for a, b in gaps), sum(a > b for a, b in gaps)
    session.conclude(work, "never worse than CP-SAT", f"{better} better, {worse} worse", not worse)


def job_shops(session: Session) -> None:
    """The larger job shops at the time limit, beside CP-SAT."""
    shops = read_shops(session.data / "jobshop")
    _against_cpsat(session, "Job shops", [s for s in shops if not CLASSICS.fullmatch(s.name)])


def flexible(session: Session) -> None:
    """Brandimarte's flexible shops at the time limit, beside CP-SAT."""
    shops = read_shops(session.data / "flexible")
    _against_cpsat(session, "Flexible shops", [s for s in shops if s.name.startswith("mk")])


def flow_shops(session: Session) -> None:
    """Taillard's flow shops at the time limit, under three storage policies."""
    table(f"Flow shops after {session.limit:g} s", "Storage", "Shop", "Listed", "batchnet")
    for storage, column in FLOW_COLUMNS.items():
        shops = read_shops(session.data / "flowshop", column, storage)
        shops = [shop for shop in shops if session.wants(shop.name)]
        results = two_at_a_time(lambda shop: native.solve(shop, session.limit), shops)
        gaps = []
        for shop, result in zip(shops, results, strict=True):
            check_claims(shop.name, result, Result(shop.best_known, False, 0))
            row(storage, shop.name, shop.best_known, _cell(shop, result))
            gaps.append(_gap(shop, result))
        if gaps:
            work = f"Flow shops after {session.limit:g} s, storage {storage}"
            measured = f"{mean(gaps):+.2f}% on {len(gaps)}, at worst {max(gaps):+.2f}%"
            session.conclude(work, "within 1% of the listed", measured, mean(gaps) <= 1)
