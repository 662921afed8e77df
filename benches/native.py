"""Runs the batchnet command line."""

import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryFile

from result import Result
from shops import Shop

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("BATCHNET_PROGRAM", ROOT / "target" / "release" / "batchnet"))

Source = Shop | Path | str
"""A shop, a file, or the text of a scenario."""


def _start(source: Source, limit: float, threads: int | None = None) -> subprocess.Popen[bytes]:
    file = str(source) if isinstance(source, Path) else "-"
    cores = [] if threads is None else ["--threads", str(threads)]
    with TemporaryFile() as text:
        if not isinstance(source, Path):
            text.write((source.scenario() if isinstance(source, Shop) else source).encode())
            text.seek(0)
        return subprocess.Popen(
            [str(PROGRAM), "solve", file, "--json", "--time-limit", str(limit), *cores],
            stdin=text,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )


def _result(process: subprocess.Popen[bytes]) -> Result:
    output, errors = process.communicate()
    if not output:
        raise RuntimeError(f"batchnet ended with status {process.returncode}: {errors.decode()}")
    answer = json.loads(output)
    proven = answer["status"] in ("optimal", "infeasible")
    return Result(answer["objective"]["value"], proven, answer["seconds"], answer["bound"])


def solve(source: Source, limit: float, threads: int | None = 1) -> Result:
    """None stands for all cores."""
    return _result(_start(source, limit, threads))


def memory_and_stop(source: Source, seconds: float) -> tuple[float, float] | None:
    """Peak megabytes after searching for so long, and the seconds from Ctrl-C to the exit.

    None if the search ends by itself before that. Needs Linux's /proc.
    """
    process = _start(source, 2 * seconds)
    time.sleep(seconds)
    peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process.pid}/status").read_text())
    asked = time.perf_counter()
    process.send_signal(signal.SIGINT)
    result = _result(process)
    if peak is None or result.proven:
        return None
    return int(peak[1]) / 1024, time.perf_counter() - asked
