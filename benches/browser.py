"""Runs the built site in Chromium, through browser.js."""

import json
import subprocess
from pathlib import Path
from typing import Any

from native import ROOT
from result import Result

CLOCK_STEP = 1e-4
"""Chromium's clock is this coarse, so a shorter time counts as one step."""


class Browser:
    """Chromium starts with the first request."""

    def __init__(self, site: Path) -> None:
        self.site = site
        self.driver: subprocess.Popen[str] | None = None

    def ask(self, task: str, **arguments: object) -> dict[str, Any]:
        self.driver = self.driver or subprocess.Popen(
            ["node", str(ROOT / "benches" / "browser.js"), str(self.site)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self.driver.stdin and self.driver.stdout
        print(json.dumps({"task": task, **arguments}), file=self.driver.stdin, flush=True)
        line = self.driver.stdout.readline()
        if not line:
            raise RuntimeError(f"the browser failed at the task {task}")
        answer: dict[str, Any] = json.loads(line)
        return answer

    def solve(self, text: str, limit: float) -> Result:
        answer = self.ask("solve", text=text, limit=limit)
        return Result(answer["makespan"], answer["proven"], max(answer["seconds"], CLOCK_STEP))

    def close(self) -> None:
        if self.driver:
            self.driver.communicate()
            self.driver = None
