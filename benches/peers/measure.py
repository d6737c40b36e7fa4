"""Holds every solver to one accuracy, and times them in turns."""

import statistics
import sys
from collections.abc import Callable
from typing import NamedTuple

from peers.case import Case
from peers.solvers import TIME_LIMIT, Run, Solver, Timer

#: What `optimal` promises of our solvers, and so what is asked of all.
ACCURACY = 1e-8


class Effort(NamedTuple):
    rounds: int
    seconds_a_round: float
    #: A solver is left out at a size where one solve is expected to take longer than this.
    patience: float
    #: From the loosest to the tightest.
    tolerances: tuple[float, ...]


QUICK = Effort(3, 0.05, 3.0, tuple(10.0**-digits for digits in range(4, 13, 2)))
FULL = Effort(7, 0.3, TIME_LIMIT, tuple(10.0**-digits for digits in range(2, 14)))


class Result(NamedTuple):
    #: The median over the rounds.
    seconds: float
    iterations: int
    error: float
    tolerance: float | None
    peak_bytes: int | None


#: By size, and then by solver.
Results = dict[int, dict[str, Result]]


def loosest_tolerance(case: Case, timer: Timer, effort: Effort) -> float:
    """The first that gives the accuracy, or else the one that comes nearest."""
    errors = {}
    for tolerance in effort.tolerances:
        run = timer(tolerance, 0.0)
        errors[tolerance] = case.error(run.x)
        if errors[tolerance] <= ACCURACY or run.seconds > effort.patience:
            break
    return min(errors, key=errors.__getitem__)


def measure(case: Case, solvers: list[Solver], effort: Effort) -> dict[str, Result]:
    timers = {solver: timer for solver in solvers if (timer := solver.prepare(case))}
    tolerances = {it: loosest_tolerance(case, timers[it], effort) for it in timers if it.is_peer}
    runs: dict[Solver, list[Run]] = {solver: [] for solver in timers}
    # In turns, so that a busy spell on the machine falls on all.
    for _ in range(effort.rounds):
        for solver, timer in timers.items():
            if sum(run.seconds for run in runs[solver]) < effort.patience:
                runs[solver].append(timer(tolerances.get(solver, 0.0), effort.seconds_a_round))
    return {
        solver.name: Result(
            statistics.median(run.seconds for run in its),
            its[0].iterations,
            case.error(its[0].x),
            tolerances.get(solver),
            its[0].peak_bytes,
        )
        for solver, its in runs.items()
    }


def against_size(
    name: str, case: Callable[[int], Case], sizes: list[int], solvers: list[Solver], effort: Effort
) -> Results:
    results: Results = {}
    for size in sorted(sizes):
        print(f"{name}, K = {size:,}", file=sys.stderr)
        if results:
            last, known = max(results.items())
            expected = {
                it: known[it.name].seconds * (size / last) ** it.growth
                for it in solvers
                if it.name in known
            }
            solvers = [it for it, seconds in expected.items() if seconds <= effort.patience]
        results[size] = measure(case(size), solvers, effort)
    return results
