"""Solves each file that a table lists, and compares with the table's results.

Usage: python .ci/expected.py BINARY TABLE
"""

import csv
import json
import math
import subprocess
import sys
from pathlib import Path


def matches(binary: str, folder: Path, row: dict[str, str]) -> bool:
    """Whether the count of instances and the first objective are as the row says."""
    file = str(folder / row["file"])
    command = [binary, "solve", *row["arguments"].split(), "--channels", file, "--json"]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    objectives = [json.loads(line)["objective"] for line in output.stdout.splitlines()]
    same = len(objectives) == int(row["instances"]) and math.isclose(
        objectives[0], float(row["first objective"]), rel_tol=1e-12
    )
    verdict = "ok" if same else "WRONG"
    print(verdict, row["file"], row["arguments"], len(objectives), objectives[:1])
    return same


def main(binary: str, table: Path) -> int:
    with table.open(newline="") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    results = [matches(binary, table.parent, row) for row in rows]
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
