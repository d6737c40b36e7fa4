"""Prints the solvers' tables of docs/performance.md, as Markdown."""

import argparse
import json
import os
import platform
import re
import warnings
from importlib.metadata import version
from pathlib import Path

from peers import tables
from peers.measure import ACCURACY, FULL, QUICK, Results, against_size
from peers.problems import catalogue
from peers.solvers import KKT, SOLVERS


def sizes(text: str) -> list[int]:
    values = [float(entry) for entry in text.split(",") if entry]
    if not all(value >= 1 and value.is_integer() for value in values):
        raise argparse.ArgumentTypeError("a size is a whole number, 1 or more")
    return [int(value) for value in values]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.machine()
    packages = ", ".join(f"{it} {version(it)}" for it in ("casadi", "clarabel", "cvxpy", "scipy"))
    return f"{processor}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}; {packages}"


def records(table: str, problems: dict[str, Results]) -> list[dict[str, object]]:
    return [
        {"table": table, "problem": name, "size": size, "solver": solver.strip("`")}
        | result._replace(error=min(result.error, 1e300))._asdict()
        for name, results in problems.items()
        for size, known in results.items()
        for solver, result in known.items()
    ]


def main() -> None:
    problems = catalogue()
    parser = argparse.ArgumentParser("benches/compare.py", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="fewer rounds, and less patience with slow solvers")
    add("--problem", action="append", choices=problems, help="only this one; may be repeated")
    add("--sizes", type=sizes, default="10,100,1e3,1e4", help="for the comparison; may be empty")
    add("--scaling", type=sizes, default="10,100,1e3,1e4,1e5,1e6", help="for kkt by itself")
    add("--json", type=argparse.FileType("w"), help="write every result to this file")
    arguments = parser.parse_args()
    effort = QUICK if arguments.quick else FULL
    # Accuracy is judged here, for every solver alike.
    warnings.filterwarnings("ignore", "Solution may be inaccurate")

    print(f"{machine()}. Processor time to an error of {ACCURACY:.0e}.")
    written = []
    names = arguments.problem or [name for name, it in problems.items() if it.is_default]
    for table, chosen, solvers in (
        (tables.comparison, arguments.sizes, SOLVERS),
        (tables.scaling, arguments.scaling, [KKT]),
    ):
        if chosen:
            found = {
                it: against_size(it, problems[it].case, chosen, solvers, effort) for it in names
            }
            print(f"\n{table(found)}", flush=True)
            written += records(table.__name__, found)
    if arguments.json:
        json.dump(written, arguments.json, indent=1)


if __name__ == "__main__":
    main()
