"""What a user waits for, and what the machine has to hold."""

import re
from dataclasses import replace

import native
from session import Session, duration, proof_time, row, table, two_at_a_time
from shops import Shop, read_shops

EXAMPLES = {"gu-intro": None, "gu-case-1": None, "gu-case-2": None, "xy-router": None, "beer": 10}
"""Each with the number of batches to solve it for, unless it is the example's own."""
LONG_SEARCH = 3
"""Memory is read after this many time limits."""


def _job_shop(session: Session, name: str) -> Shop:
    return next(shop for shop in read_shops(session.data / "jobshop") if shop.name == name)


def _example(name: str, batches: int | None) -> str:
    text = (native.ROOT / "static" / "scenarios" / f"{name}.toml").read_text()
    return re.sub(r"(?m)^batches = \d+", f"batches = {batches}", text) if batches else text


def control(session: Session) -> None:
    """The default controller on beer with 10 to 60 batches, in the browser."""
    columns = "Batches", "Optimum", "Proof, native", "Proof, browser", "Run", "A decision"
    table("The controller on beer", *columns)
    gaps, means = [], []
    for batches in range(10, 61, 10):
        text = _example("beer", batches)
        best = native.solve(text, session.limit)
        assert best.proven and best.value
        # The page too has solved a plant before it runs it, so that the code is compiled by then.
        proofs = proof_time(best), proof_time(session.browser.solve(text, session.limit))
        run = session.browser.ask("control", text=text)
        row(batches, best.value, *proofs, run["makespan"], duration(run["mean"]))
        gaps.append(100 * (run["makespan"] / best.value - 1))
        means.append(run["mean"])
    work = "Controller on beer, browser"
    session.conclude(work, "within 0.5%", f"{max(gaps):+.2f}% at worst", max(gaps) <= 0.5)
    session.conclude(work, "under 1 ms", f"{duration(max(means))} at worst", max(means) < 1e-3)


def examples(session: Session) -> None:
    """Proofs of the built-in examples in the browser."""
    table("Examples in the browser", "Example", "Optimum", "Proof")
    results = []
    for name, batches in EXAMPLES.items():
        result = session.browser.solve(_example(name, batches), session.limit)
        row(f"{name}, {batches} batches" if batches else name, result.value, proof_time(result))
        results.append(result)
    slowest = max(results, key=lambda result: (not result.proven, result.seconds))
    is_met = slowest.proven and slowest.seconds < 0.05
    measured = f"{proof_time(slowest)} for the slowest"
    session.conclude("Gu cases, xy-router and beer at 10, browser", "under 50 ms", measured, is_met)


def page(session: Session) -> None:
    """The first visit, and 2,000 operations in the browser."""
    visit = session.browser.ask("visit")
    size, seconds = visit["bytes"] / 1e6, visit["seconds"]
    session.conclude("First visit, gzipped", "under 1 MB", f"{size:.2f} MB", size < 1)
    session.conclude("First visit, solved and drawn", "within 1 s", duration(seconds), seconds < 1)

    large = _job_shop(session, "ta71")
    firsts = {
        "native": native.solve(large, 0).seconds,
        "browser": session.browser.ask("solve", text=large.scenario(), limit=2)["first"],
    }
    for place, first in firsts.items():
        session.conclude(f"ta71, first schedule, {place}", "0.2 s", duration(first), first <= 0.2)
    for motion, rate in session.browser.ask("animate", text=large.scenario()).items():
        session.conclude(f"ta71, {motion}", "60 frames a second", f"{rate:.0f}", round(rate) >= 59)

    stop = session.browser.ask("stop", text=_job_shop(session, "ta41").scenario())["seconds"]
    session.conclude("Stop, browser", "within 0.1 s", duration(stop), stop <= 0.1)


def limits(session: Session) -> None:
    """Peak memory, the time limit and Ctrl-C, on searches too hard to finish."""
    hard = _job_shop(session, "ta41")
    sources: dict[str, native.Source] = {
        "ta41": hard,
        "ta71 with no storage": replace(_job_shop(session, "ta71"), storage="none"),
        "ta21": _job_shop(session, "ta21"),
        "Xiong98wafer_1111": session.data / "nets" / "Xiong98wafer_1111_matrix.txt",
    }
    seconds = LONG_SEARCH * session.limit
    table(f"Limits, after {seconds:g} s", "Search", "Peak memory", "Ctrl-C", "Past a 1 s limit")
    stopped = list(two_at_a_time(lambda s: native.memory_and_stop(s, seconds), sources.values()))
    figures = []
    for (name, source), measured in zip(sources.items(), stopped, strict=True):
        if measured:
            (memory, stop), late = measured, max(0, native.solve(source, 1).seconds - 1)
            row(name, f"{memory:.0f} MB", duration(stop), duration(late))
            figures.append((memory, stop, late))
    memory, stop, late = (max(column) for column in zip(*figures, strict=True))
    session.conclude("Peak memory, native", "under 512 MB", f"{memory:.0f} MB", memory < 512)
    session.conclude("Ctrl-C", "within 0.1 s", duration(stop), stop <= 0.1)
    session.conclude("Time limit", "within 0.1 s", duration(late), late <= 0.1)
