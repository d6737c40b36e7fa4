"""Time and peak memory of `aircomp solve` on a file of many instances, beside NumPy.

Usage: python benches/long_files.py BINARY [ROWS]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

SENSORS = 10

# In processes of their own, since a child's peak memory starts from its parent's.
MAKE = f"""
import sys, numpy as np
h = np.random.default_rng(0).rayleigh(size=(int(sys.argv[1]), {SENSORS}))
np.save("h.npy", h)
np.savetxt("h.csv", h, fmt="%.17g", delimiter=",")
"""
PEER = """
import numpy as np
h = np.loadtxt("h.csv", delimiter=",")
w = 10 * h / (1 + 10 * h**2)
g = np.sqrt((w**2).sum(1) / 10)
np.savez("peer.npz", g=g, b=w / g[:, None], objective=(1 / (1 + 10 * h**2)).sum(1))
"""
COMPARE = """
import numpy as np
ours, peer = np.load("ours.npz"), np.load("peer.npz")
for name in peer:
    np.testing.assert_allclose(ours[name], peer[name], rtol=1e-10)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*command: str, threads: int = 0) -> Cost:
    environment = {**os.environ, "RAYON_NUM_THREADS": str(threads)}
    began = perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return Cost(perf_counter() - began, usage.ru_maxrss / 1024)


def main(binary: Path, most: int) -> None:
    solve = (str(binary), "solve", "sum-power", "--channels")
    print("| Instances | Run | Seconds | Peak memory, MB |\n|---|---|---|---|")
    for rows in (most // 10, most):
        cost(sys.executable, "-c", MAKE, str(rows))
        peer = cost(sys.executable, "-c", PEER)
        runs = {
            "NumPy, from CSV to NPZ": peer,
            "CSV": cost(*solve, "h.csv"),
            "CSV, solving on one thread": cost(*solve, "h.csv", threads=1),
            "NPY": cost(*solve, "h.npy"),
            "CSV to NPZ": cost(*solve, "h.csv", "--out", "ours.npz"),
        }
        cost(sys.executable, "-c", COMPARE)
        for name, (seconds, megabytes) in runs.items():
            time = f"{seconds:.1f} ({seconds / peer.seconds:.2g}×)"
            memory = f"{megabytes:.0f} ({megabytes / peer.megabytes:.2g}×)"
            print(f"| {rows:,} | {name} | {time} | {memory} |", flush=True)


if __name__ == "__main__":
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(program, int(float(sys.argv[2])) if sys.argv[2:] else 1_000_000)
