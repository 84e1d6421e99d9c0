"""Medians of interleaved runs, so that a drifting machine slows every contender alike."""

import multiprocessing
import os
from collections.abc import Callable, Iterable
from statistics import median
from time import perf_counter


def _spin(core: int, parent: int) -> None:
    os.sched_setaffinity(0, {core})
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    while os.getppid() == parent:
        pass


def keep_cores_awake() -> None:
    """A shared virtual machine can take milliseconds to wake an idle core, at every message."""
    if not hasattr(os, "SCHED_IDLE"):
        raise SystemExit("--awake needs Linux.")
    for core in os.sched_getaffinity(0):
        spinner = multiprocessing.get_context("fork").Process
        spinner(target=_spin, args=(core, os.getpid()), daemon=True).start()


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
