"""Timing calls and printing tables, for the benchmark's Python scripts."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np


def least_seconds(*works: Callable[[], object], runs: int = 3) -> list[float]:
    """The works take turns."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(runs):
        for work, own in zip(works, times):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def patterns_from(text: bytes, number: int, length: int) -> Any:
    """An array of seeded pieces of the text, none of which ends in a zero byte."""
    starts = np.random.default_rng(1).integers(0, len(text) - length, number).tolist()
    pieces = [text[start:start + length].replace(b"\0", b" ") for start in starts]
    return np.array(pieces, f"S{length}")


def print_head(title: str) -> None:
    print(f"## {title}\n\n| What | Figure | Target | |\n|---|--:|--:|---|")


def print_row(what: str, value: float, relation: str = "", target: float = 0) -> None:
    is_met = value <= target if relation == "<=" else value >= target
    verdict = f"{relation} {target} | {'met' if is_met else 'missed'}" if relation else "|"
    print(f"| {what} | {value:.3g} | {verdict} |", flush=True)
