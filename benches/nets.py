"""Proofs on published timed Petri nets."""

import native
from result import Result
from session import Session, check_claims, duration, proof_time, row, table, two_at_a_time
from shops import listed_values

SUFFIX = "_matrix.txt"


def published(session: Session) -> None:
    """Huang's nets: the published optima, and how many of all are proven in time."""
    folder = session.data / "nets"
    optima = listed_values(folder, "makespan")
    names = sorted(path.name.removesuffix(SUFFIX) for path in folder.glob(f"*{SUFFIX}"))
    names = [name for name in names if session.wants(name)]
    table("Timed nets", "Net", "Published", "Makespan", "Proof")
    solved = two_at_a_time(
        lambda name: native.solve(folder / (name + SUFFIX), session.limit), names
    )
    results = {}
    for name, result in zip(names, solved, strict=True):
        if name in optima:
            check_claims(name, result, Result(optima[name], True, 0))
        row(name, optima.get(name, ""), result.value, proof_time(result))
        results[name] = result
    if known := [result for name, result in results.items() if name in optima]:
        slowest = max(result.seconds for result in known)
        is_met = slowest < 0.1 and all(result.proven for result in known)
        measured = f"{duration(slowest)} for the slowest of {len(known)}"
        session.conclude("Nets with published optima", "each under 0.1 s", measured, is_met)
    if results:
        proven = sum(result.proven for result in results.values())
        work = f"Nets proven in {session.limit:g} s"
        session.conclude(work, "towards all", f"{proven} of {len(results)}", None)
