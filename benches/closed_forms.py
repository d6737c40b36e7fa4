"""Times the tuned closed forms beside plain NumPy, on the same data in the same run.

    pip install -r benches/requirements.txt
    python benches/closed_forms.py

Set RAYON_NUM_THREADS=1 to hold the Rust side to one core, as NumPy is.
"""

import json
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

Vector = NDArray[np.float64]

# The two sides take turns, so that a busy spell on the machine falls on both.
ROUNDS = 5
REPEATS = 10
TOLERANCE = 1e-10


class Optimum(NamedTuple):
    g: float
    b: Vector
    objective: float


def sum_power(h: Vector, budget: float, sigma2: float) -> Optimum:
    tau = 1 / (1 + budget / sigma2 * h**2)
    u = h * tau
    norm = np.sqrt(np.einsum("i,i", u, u))
    return Optimum(np.sqrt(budget) / sigma2 * norm, np.sqrt(budget) / norm * u, tau.sum())


def min_power(h: Vector, eps: float, sigma2: float) -> Optimum:
    h2 = h**2
    # Jensen's inequality gives a lower bound, from which a tight bracket is cheap to find.
    low = (len(h) / eps - 1) / h2.mean()
    known: dict[float, float] = {}

    def excess(m: float) -> float:
        if m not in known:
            known[m] = float((1 / (1 + m * h2)).sum()) - eps
        return known[m]

    while excess(4 * low) > 0:
        low *= 4
    m = brentq(excess, low, 4 * low, xtol=1e-13 * low)
    u = h / (1 + m * h2)
    g = np.sqrt(m * np.einsum("i,i", u, u) / sigma2)
    return Optimum(g, m / g * u, sigma2 * m)


def peak_power(h: Vector, limit: float, sigma2: float) -> Optimum:
    r = np.sort(h) * np.sqrt(limit)
    g = (np.cumsum(r) / (sigma2 + np.cumsum(r**2))).max()
    b = np.minimum(np.sqrt(limit), 1 / (g * h))
    weak = r[: np.searchsorted(r, 1 / g)]
    return Optimum(g, b, ((1 - g * weak) ** 2).sum() + sigma2 * g**2)


PEERS: dict[str, Callable[[Vector, float, float], Optimum]] = {
    "sum-power": sum_power,
    "min-power": min_power,
    "peak-power": peak_power,
}


def run_rust(folder: Path) -> list[dict[str, Any]]:
    command = ["cargo", "bench", "-q", "-p", "aircomp-policies", "--bench", "closed_forms"]
    root = Path(__file__).resolve().parent.parent
    output = subprocess.check_output([*command, "--", str(folder)], cwd=root, text=True)
    return [json.loads(line) for line in output.splitlines()]


def difference(ours: Optimum, theirs: Optimum) -> float:
    """The largest relative difference in g, any b, or the objective."""
    ratios = np.append(ours.b / theirs.b, [ours.g / theirs.g, ours.objective / theirs.objective])
    return float(np.abs(ratios - 1).max())


def measure(record: dict[str, Any], folder: Path) -> dict[str, float]:
    """Checks one Rust result against NumPy's, and gives the seconds that each took."""
    model = record["model"]
    h, b = (np.fromfile(folder / name, dtype="<f8") for name in ("h", model))
    peer = partial(PEERS[model], h, record["limit"], record["sigma2"])
    gap = difference(Optimum(record["g"], b, record["objective"]), peer())
    if not gap <= TOLERANCE:
        raise SystemExit(f"{model}: the answers differ by {gap:.1e}")
    numpy = min(timeit.repeat(peer, number=1, repeat=REPEATS))
    return {"numpy": numpy, "gap": gap} | {form: record[form] for form in ("allocating", "reusing")}


def main() -> None:
    rounds: dict[str, list[dict[str, float]]] = {model: [] for model in PEERS}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for _ in range(ROUNDS):
            for record in run_rust(folder):
                rounds[record["model"]].append(measure(record, folder))
        sensors = (folder / "h").stat().st_size // 8

    print(f"K = {sensors:,}, Rust threads = {record['threads']}, NumPy {np.__version__}")
    print(f"{'model':<12}{'NumPy':>10}{'solve':>20}{'solve_into':>20}{'difference':>12}")
    for model, results in rounds.items():
        best = {key: min(result[key] for result in results) for key in results[0]}
        cells = "".join(
            f"{best[form] * 1e3:>9.2f} ms {best['numpy'] / best[form]:>6.1f}x"
            for form in ("allocating", "reusing")
        )
        print(f"{model:<12}{best['numpy'] * 1e3:>7.2f} ms{cells}{best['gap']:>12.0e}")


if __name__ == "__main__":
    main()
