"""Medians of interleaved runs, so that a drifting machine slows every contender alike."""

from collections.abc import Callable, Iterable
from statistics import median
from time import perf_counter


def seconds(action: Callable[[], object]) -> float:
    started = perf_counter()
    action()
    return perf_counter() - started


def interleaved(actions: dict[str, Callable[[], object]], rounds: int = 7) -> dict[str, float]:
    """The median seconds of each, after one round to warm up."""
    laps = [[seconds(action) for action in actions.values()] for _ in range(rounds + 1)][1:]
    return dict(zip(actions, map(median, zip(*laps, strict=True)), strict=True))


def table(head: list[str], rows: Iterable[list[str]]) -> None:
    print("| " + " | ".join(head) + " |\n|---|" + "--:|" * (len(head) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
