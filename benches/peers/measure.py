"""Holds every solver to one accuracy, and times them in turns."""

import statistics
import sys
from collections.abc import Callable
from typing import NamedTuple

from peers.case import Case
from peers.solvers import KKT, TIME_LIMIT, Run, Solver, Timer

#: What `optimal` promises of our solvers, and so what is asked of all.
ACCURACY = 1e-8


class Effort(NamedTuple):
    rounds: int
    seconds_a_round: float
    #: A solver gets no more rounds once its solves add up to this. Any but `kkt` is left out at a
    #: size where one solve is expected to take longer.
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


def loosest_tolerance(case: Case, timer: Timer, effort: Effort) -> tuple[float, Run]:
    """The first that gives the accuracy, or else the one that comes nearest; and the run with it."""
    errors, runs = {}, {}
    for tolerance in effort.tolerances:
        runs[tolerance] = timer(tolerance, 0.0)
        errors[tolerance] = case.error(runs[tolerance].x)
        if errors[tolerance] <= ACCURACY or runs[tolerance].seconds >= TIME_LIMIT:
            break
    best = min(errors, key=errors.__getitem__)
    return best, runs[best]


def measure(case: Case, solvers: list[Solver], effort: Effort) -> dict[str, Result]:
    timers = {solver: timer for solver in solvers if (timer := solver.prepare(case))}
    runs: dict[Solver, list[Run]] = {solver: [] for solver in timers}
    tolerances = {}
    for peer in (solver for solver in timers if solver.is_peer):
        tolerances[peer], trial = loosest_tolerance(case, timers[peer], effort)
        # A solve that is too long for a warm-up counts as a round.
        if trial.seconds >= effort.seconds_a_round:
            runs[peer].append(trial)
    # In turns, so that a busy spell on the machine falls on all.
    for _ in range(effort.rounds):
        for solver, timer in timers.items():
            spent = sum(run.seconds for run in runs[solver])
            if spent < effort.patience and len(runs[solver]) < effort.rounds:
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
            solvers = [
                it for it, seconds in expected.items() if seconds <= effort.patience or it is KKT
            ]
        results[size] = measure(case(size), solvers, effort)
    return results
