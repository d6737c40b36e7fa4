"""Times `aircomp simulate` beside NumPy and Numba, on Rayleigh channels in the same run.

    pip install -r benches/requirements.txt
    python benches/simulation.py [ROUNDS]

Each side's best time of ROUNDS, or of five, counts.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROOT = Path(__file__).resolve().parent.parent
SENSORS = 100
DRAWS = 1_000_000
BUDGET, ERROR_LIMIT, PEAK = 10.0 * SENSORS, 0.2 * SENSORS, 10.0
SETTINGS = {
    "sum-power": f"P={BUDGET}",
    "min-power": f"eps={ERROR_LIMIT}",
    "peak-power": f"Pmax={PEAK}",
}
THREADS = 2
# The sides draw different channels, so their means may differ by this many standard errors.
TOLERANCE = 5


class Run(NamedTuple):
    seconds: float
    mean: float
    standard_error: float


class Times(NamedTuple):
    seconds: float
    # Summed over the threads. Unlike the seconds, it hardly grows on a busy machine.
    processor: float


def sum_power(gains: Array) -> Array:
    return np.asarray((1 / (1 + BUDGET * gains)).sum(axis=1))


def min_power(gains: Array) -> Array:
    """Newton's method on the reciprocal of the error, from Jensen's bound, as in Rust."""
    m: Array = (SENSORS / ERROR_LIMIT - 1) / gains.mean(axis=1)
    while True:
        tau = 1 / (1 + m[:, None] * gains)
        error = tau.sum(axis=1)
        step = (error / ERROR_LIMIT - 1) * error / (error - np.einsum("ij,ij->i", tau, tau))
        m *= 1 + step
        if np.abs(step).max() <= 1e-8:
            return m


def peak_power(gains: Array) -> Array:
    squares = PEAK * np.sort(gains, axis=1)
    reach = np.sqrt(squares)
    g = (reach.cumsum(axis=1) / (1 + squares.cumsum(axis=1))).max(axis=1)
    return np.asarray((np.maximum(0, 1 - g[:, None] * reach) ** 2).sum(axis=1) + g**2)


PEERS: dict[str, Callable[[Array], Array]] = {
    "sum-power": sum_power,
    "min-power": min_power,
    "peak-power": peak_power,
}


def plain_numpy(objective: Callable[[Array], Array]) -> Array:
    """Complex Gaussian channels, 10,000 draws at a time."""
    rng, shape = np.random.default_rng(1), (10_000, SENSORS)
    blocks = (
        (rng.standard_normal(shape) ** 2 + rng.standard_normal(shape) ** 2) / 2
        for _ in range(DRAWS // shape[0])
    )
    return np.concatenate([objective(gains) for gains in blocks])


def tuned_numpy(objective: Callable[[Array], Array]) -> Array:
    """Exponential gains from NumPy's fastest generator, in blocks that stay in cache."""
    rng, gains = np.random.Generator(np.random.SFC64(1)), np.empty((160, SENSORS))
    blocks = range(DRAWS // len(gains))
    return np.concatenate([objective(rng.standard_exponential(out=gains)) for _ in blocks])


@numba.njit(parallel=True, fastmath=True)
def numba_sum_power(draws: int) -> Array:
    errors = np.empty(draws)
    for draw in numba.prange(draws):
        error = 0.0
        for _ in range(SENSORS):
            error += 1 / (1 + BUDGET * np.random.standard_exponential())
        errors[draw] = error
    return errors


def run_peer(sample: Callable[[], Array]) -> Run:
    began = time.perf_counter()
    values = sample()
    mean, error = values.mean(), values.std() / math.sqrt(len(values))
    return Run(time.perf_counter() - began, float(mean), float(error))


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments], cwd=ROOT, text=True)


def build() -> str:
    """The path of the release binary."""
    lines = cargo("build", "-q", "--release", "-p", "aircomp", "--message-format=json")
    paths = (json.loads(line).get("executable") for line in lines.splitlines())
    return str(next(path for path in paths if path))


def run_ours(binary: str, model: str, setting: str) -> Run:
    command = [binary, "simulate", model, "--fading", "rayleigh", "--json"]
    command += ["--set", f"K={SENSORS}", "--set", setting]
    command += ["--draws", str(DRAWS), "--threads", str(THREADS)]
    result = json.loads(subprocess.check_output(command, text=True))
    return Run(result["seconds"], result["mean"], result["standard_error"])


def sides(binary: str, model: str, folder: Path) -> dict[str, Callable[[], Run]]:
    # Under another name and text, a model gets none of the built-in's tuned code.
    copy = folder / f"my-{model}.air"
    copy.write_text("# A copy.\n" + (ROOT / f"crates/policies/models/{model}.air").read_text())
    found: dict[str, Callable[[], Run]] = {
        "built-in": partial(run_ours, binary, model, SETTINGS[model]),
        "model file": partial(run_ours, binary, str(copy), SETTINGS[model]),
        "NumPy": partial(run_peer, partial(plain_numpy, PEERS[model])),
        "tuned NumPy": partial(run_peer, partial(tuned_numpy, PEERS[model])),
    }
    if model == "sum-power":
        found["Numba"] = partial(run_peer, partial(numba_sum_power, DRAWS))
    return found


def processor_time() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def measure(model: str, runners: dict[str, Callable[[], Run]], rounds: int) -> dict[str, Times]:
    """Each side's best times. They take turns, so that a busy spell falls on all."""
    best = dict.fromkeys(runners, Times(math.inf, math.inf))
    for _ in range(rounds):
        runs: dict[str, Run] = {}
        for side, runner in runners.items():
            began = processor_time()
            run = runs[side] = runner()
            processor = min(best[side].processor, processor_time() - began)
            best[side] = Times(min(best[side].seconds, run.seconds), processor)
            ours = runs["built-in"]
            allowed = TOLERANCE * math.hypot(run.standard_error, ours.standard_error)
            if not abs(run.mean - ours.mean) <= allowed:
                raise SystemExit(f"{model}: {side} has the mean {run.mean}, not {ours.mean}")
    return best


def report(model: str, best: dict[str, Times], bits: float) -> None:
    ours = [best["built-in"], best["model file"]]
    print(f"\n{model:<14}{'time':>9}{'processor':>12}{'/ bits':>8}   time / built-in, model file")
    for side, (seconds, processor) in best.items():
        ratios = "".join(f"{seconds / it.seconds:>12.1f}" for it in ours)
        print(f"{side:<14}{seconds:>7.2f} s{processor:>10.2f} s{processor / bits:>8.0f}   {ratios}")


def main() -> None:
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    binary = build()
    generators = json.loads(cargo("bench", "-q", "-p", "aircomp-channels", "--bench", "simulation"))
    numba.set_num_threads(THREADS)
    numba_sum_power(1)

    print(f"K = {SENSORS}, {DRAWS:,} draws, NumPy {np.__version__}, Numba {numba.__version__}")
    bits = generators["random bits"]
    print(f"\n{'generator, one thread':<28}{'time':>10}{'times the bits':>16}")
    for name, seconds in generators.items():
        print(f"{name:<28}{seconds * 1e3:>7.0f} ms{seconds / bits:>16.1f}")
    with tempfile.TemporaryDirectory() as folder:
        for model in PEERS:
            report(model, measure(model, sides(binary, model, Path(folder)), rounds), bits)


if __name__ == "__main__":
    main()
