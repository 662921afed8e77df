"""Measures batchnet beside OR-Tools CP-SAT, and prints Markdown tables as results come."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path

import experience
import mill
import native
import nets
import plants
import proofs
import quality
import real_plants
import replanning
from browser import Browser
from session import Session, row, table

SUITES: dict[str, Callable[[Session], None]] = {
    "proofs": proofs.classics,
    "seeded": proofs.seeded,
    "job-shops": quality.job_shops,
    "flexible": quality.flexible,
    "flow-shops": quality.flow_shops,
    "plants": plants.seeded,
    "families": real_plants.proofs,
    "large": real_plants.large,
    "projects": real_plants.projects,
    "public": real_plants.collections,
    "nets": nets.published,
    "examples": experience.examples,
    "control": experience.control,
    "replanning": replanning.seeded,
    "mill": mill.sugar_mill,
    "page": experience.page,
    "limits": experience.limits,
}
IN_BROWSER = {"proofs", "families", "examples", "control", "mill", "page"}
WITHOUT_DATA = {
    "seeded",
    "plants",
    "families",
    "large",
    "examples",
    "control",
    "replanning",
    "mill",
}


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:12}{suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description=__doc__,
        epilog=f"suites:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="the suites to run (default: all)")
    add("--only", default="", metavar="REGEX", help="only the instances whose names match")
    add("--limit", type=float, default=10, metavar="S", help="time for a schedule (default: 10)")
    add("--proof-limit", type=float, default=60, metavar="S", help="for CP-SAT (default: 60)")
    add("--seed", type=int, default=1, help="the first seed of the seeded shops")
    add("--seeds", type=int, default=4, metavar="N", help="of each family (default: 4)")
    add("--site", type=Path, metavar="FOLDER", help="a built site to measure, in place of dist/")
    add("--needs", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    arguments.suites = arguments.suites or list(SUITES)
    if unknown := [name for name in arguments.suites if name not in SUITES]:
        parser.error(f"there is no suite {unknown[0]}; the suites are {', '.join(SUITES)}")
    try:
        arguments.only = re.compile(arguments.only)
    except re.error as error:
        parser.error(f"--only is not a regular expression: {error}")
    if arguments.site and not (arguments.site / "index.html").is_file():
        parser.error(f"--site: there is no index.html in {arguments.site}")
    arguments.data = Path(os.environ.get("BATCHNET_DATA", "")) / "benchmarks"
    if not arguments.data.is_dir() and not WITHOUT_DATA.issuperset(arguments.suites):
        parser.error(
            "set BATCHNET_DATA to the folder that holds benchmarks/ (see docs/performance.md), "
            f"or run only {', '.join(sorted(WITHOUT_DATA))}"
        )
    return arguments


def main() -> None:
    arguments = parse_arguments()
    if arguments.needs:
        if IN_BROWSER.intersection(arguments.suites):
            print("browser" if arguments.site else "browser site")
        return
    session = Session(
        arguments.data,
        arguments.only,
        arguments.limit,
        arguments.proof_limit,
        arguments.seed,
        arguments.seeds,
        Browser(arguments.site or native.ROOT / "dist"),
    )
    try:
        for name in arguments.suites:
            SUITES[name](session)
            session.browser.close()
    finally:
        table("Summary", "Work", "Target", "Measured", "")
        for line in session.summary:
            row(*line)


if __name__ == "__main__":
    main()
