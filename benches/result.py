"""What one solve came to, whoever ran it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    value: float | None
    proven: bool
    seconds: float
    bound: float | None = None
