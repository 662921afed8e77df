"""The sugar mill in the browser, beside HiGHS and the two-step method."""

import re

import milp
import native
from session import Session, duration, row, table


def _changed(text: str, key: str, value: float) -> str:
    return re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", text)


def sugar_mill(session: Session) -> None:
    """The sugar mill after 1 s, and larger ones after 10 s."""
    text = (native.ROOT / "static" / "scenarios" / "sugar-mill.toml").read_text()

    def value(text: str, limit: float, engine: str = "Auto") -> tuple[float | None, float | None]:
        answer = session.browser.ask("solve", text=text, limit=limit, engine=engine)
        # A value that is to be made most is searched for with a minus sign.
        return answer["makespan"] and -answer["makespan"], answer["first"]

    table("The sugar mill", "Plant", "Method", "Time", "Value", "First schedule")
    found = {}
    for plant, variant, engine, limit in (
        ("As shipped", text, "Auto", 1),
        ("As shipped", text, "TwoStep", 10),
        ("Quarter-hour periods", _changed(text, "period", 0.25), "Auto", 10),
        ("Ten times the horizon", _changed(text, "horizon", 160), "Auto", 10),
    ):
        best, first = found[plant, engine] = value(variant, limit, engine)
        row(plant, engine, duration(limit), best, duration(first) if first else "none")
    theirs = milp.solve(text, session.proof_limit)
    row("As shipped", "HiGHS", duration(session.proof_limit), theirs.value, "")

    ours, two_step, *larger = (best for best, _ in found.values())
    if ours is None or ours > theirs.bound + 1e-3:
        raise SystemExit(f"error: the sugar mill has the value {ours}, and HiGHS says {theirs}")
    work = "Sugar mill after 1 s, browser"
    if theirs.value is None:
        session.conclude(work, "within 1% of HiGHS", "HiGHS found no schedule", None)
    else:
        share = 100 * (ours / theirs.value - 1)
        session.conclude(work, "within 1% of HiGHS", f"{share:+.1f}%", share >= -1)
    measured = f"{ours:.1f} and {two_step or 0:.1f}"
    session.conclude(work, "no worse than two steps", measured, ours >= (two_step or 0))
    answered = sum(best is not None for best in larger)
    session.conclude("Larger mills", "an answer in 10 s", f"{answered} of 2", answered == 2)
