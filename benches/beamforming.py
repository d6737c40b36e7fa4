"""Both beamforming models on Rayleigh draws: `aircomp solve` against Ipopt's best of ten starts.

Neither problem has a known optimum, so the two are compared by value as well as by time.
"""

import argparse
import json
import os
import resource
import subprocess
from collections.abc import Callable
from importlib.metadata import version
from statistics import fmean
from time import process_time
from typing import Any, NamedTuple

import casadi
import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]
Vector = NDArray[np.float64]

SIGMA2, BUDGET, STARTS = 1.0, 10.0, 10
#: A point counts if it breaks no constraint by more than this, and two values this close are equal.
TOLERANCE = 1e-6


class Result(NamedTuple):
    value: float
    seconds: float


def gains(m: Any, h: Any) -> tuple[Any, Any]:
    """The two parts of mᴴh_k for each k. Both arguments hold real parts and then imaginary ones."""
    (m_re, m_im), (h_re, h_im) = casadi.vertsplit_n(m, 2), casadi.horzsplit_n(h, 2)
    return h_re @ m_re + h_im @ m_im, h_im @ m_re - h_re @ m_im


def beamforming(h: Any) -> dict[str, Any]:
    m, b = casadi.SX.sym("m", h.shape[1]), casadi.SX.sym("b", 2 * h.shape[0])
    (re, im), (b_re, b_im) = gains(m, h), casadi.vertsplit_n(b, 2)
    misfit = casadi.sumsqr(re * b_re - im * b_im - 1) + casadi.sumsqr(re * b_im + im * b_re)
    objective = misfit + SIGMA2 * casadi.sumsqr(m)
    return {"x": casadi.vertcat(m, b), "f": objective, "g": casadi.sumsqr(b) / BUDGET - 1}


def uniform_forcing(h: Any) -> dict[str, Any]:
    m = casadi.SX.sym("m", h.shape[1])
    re, im = gains(m, h)
    return {"x": m, "f": casadi.sumsqr(m), "g": 1 - re**2 - im**2}


MODELS = {"beamforming": beamforming, "uniform-forcing": uniform_forcing}


class Peer:
    """Ipopt, built once for all draws and outside the clock. It also judges our points."""

    def __init__(self, state: Callable[[Any], dict[str, Any]], shape: tuple[int, int]) -> None:
        h = casadi.SX.sym("h", shape[0], 2 * shape[1])
        nlp = state(h) | {"p": casadi.vec(h)}
        options: Any = {"ipopt": {"print_level": 0, "sb": "yes"}, "print_time": False}
        self.solver = casadi.nlpsol("ipopt", "ipopt", nlp, options | {"calc_lam_p": False})
        self.judge = casadi.Function("judge", [nlp["x"], nlp["p"]], [nlp["f"], nlp["g"]])
        self.size: int = nlp["x"].numel()

    def value(self, x: Any, h: Matrix) -> float:
        objective, excess = self.judge(x, flat(h))
        return float(objective) if excess.full().max() <= TOLERANCE else np.inf

    def solve(self, h: Matrix, random: np.random.Generator) -> Result:
        starts, data = random.standard_normal((STARTS, self.size)), casadi.DM(flat(h))
        began = process_time()
        points = [self.solver(x0=start, p=data, ubg=0)["x"] for start in starts]
        seconds = process_time() - began
        return Result(min(self.value(x, h) for x in points), seconds)


def flat(h: Matrix) -> Vector:
    return np.hstack([h.real, h.imag]).ravel(order="F")


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ours(command: list[str], h: Matrix, peer: Peer) -> Result:
    """The time is the whole process's, from its start to the printed answer."""
    data = json.dumps({"h": [[str(complex(entry)) for entry in row] for row in h]})
    began = children_seconds()
    done = subprocess.run(command, input=data, text=True, stdout=subprocess.PIPE, check=False)
    seconds, answer = children_seconds() - began, json.loads(done.stdout)
    if answer["status"] != "optimal":
        return Result(np.inf, seconds)
    blocks = [np.array([complex(it) for it in block]) for block in answer["variables"].values()]
    x = np.concatenate([part for block in blocks for part in (block.real, block.imag)])
    return Result(peer.value(x, h), seconds)


def row(name: str, pairs: list[tuple[Result, Result]]) -> str:
    (value, seconds), (its_value, its_seconds) = (
        map(fmean, zip(*side, strict=True)) for side in zip(*pairs, strict=True)
    )
    better = sum(a.value < b.value * (1 - TOLERANCE) for a, b in pairs)
    worse = sum(b.value < a.value * (1 - TOLERANCE) for a, b in pairs)
    return (
        f"| `{name}` | {value:.6g} | {its_value:.6g} "
        f"| {better}, {len(pairs) - better - worse}, {worse} "
        f"| {1e3 * seconds:.0f} ms | {1e3 * its_seconds:.0f} ms ({its_seconds / seconds:.1f}×) |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("aircomp", help="the command to time, such as target/release/aircomp")
    add("--draws", type=int, default=50)
    add("--sensors", type=int, default=20)
    add("--antennas", type=int, default=8)
    add("--seed", type=int, default=0)
    add("--restarts", help="in place of the command's default")
    arguments = parser.parse_args()
    shape = (arguments.sensors, arguments.antennas)
    restarts = ["--restarts", arguments.restarts] if arguments.restarts else []

    print(f"CasADi {version('casadi')}, load {os.getloadavg()[0]:.1f}. Means over the draws.\n")
    print("| Model | Ours | Ipopt | Better, equal, worse | Our time | Ipopt's time |")
    print("|---" * 6 + "|")
    for name, state in MODELS.items():
        peer, random, pairs = Peer(state, shape), np.random.default_rng(arguments.seed), []
        command = [arguments.aircomp, "solve", name, "--json", "--data", "/dev/stdin", *restarts]
        for _ in range(arguments.draws):
            h = (random.standard_normal(shape) + 1j * random.standard_normal(shape)) / np.sqrt(2)
            pairs.append((ours(command, h, peer), peer.solve(h, random)))
        print(row(name, pairs), flush=True)


if __name__ == "__main__":
    main()
