"""Least total error under one budget: over 256 subcarriers up to 100 sensors, and fewer beyond."""

from typing import Any

import casadi
import numpy as np

from peers.case import BUILT_IN, Case, Statement, Vector
from peers.problems._scalar import SIGMA2, rayleigh

ORDER = 10
# It has some 25,000 variables at every size from 100 on.
DEFAULT = False


def optimum(gains: Vector, budget: float) -> float:
    """With the power p, a subcarrier is `sum-power`, whose error is convex in p. So the powers are
    those at which every subcarrier in use has one slope, and two bisections find them."""

    def powers(slope: float) -> Vector:
        low, high = np.zeros(gains.shape[1]), np.full(gains.shape[1], budget)
        for _ in range(70):
            middle = (low + high) / 2
            is_steeper = (SIGMA2 * gains / (SIGMA2 + middle * gains) ** 2).sum(axis=0) > slope
            low, high = np.where(is_steeper, middle, low), np.where(is_steeper, high, middle)
        return low

    low, high = 0.0, float(gains.sum(axis=0).max()) / SIGMA2
    for _ in range(70):
        middle = (low + high) / 2
        low, high = (middle, high) if powers(middle).sum() > budget else (low, middle)
    return float((SIGMA2 / (SIGMA2 + powers(high) * gains)).sum())


def case(size: int) -> Case:
    subcarriers = min(256, max(1, 25_600 // size))
    entries = size * subcarriers
    h, budget = rayleigh(entries).reshape(size, subcarriers), float(entries)

    def state(x: Any) -> Statement:
        g, b = x[:subcarriers], x[subcarriers:]
        received = casadi.repmat(g, size) * casadi.DM(h.ravel()) * b
        error = casadi.sumsqr(received - 1) + SIGMA2 * casadi.sumsqr(g)
        return Statement(error, casadi.sumsqr(b), np.array([budget]))

    return Case(
        model=BUILT_IN / "ofdm.air",
        data={"h": h, "sigma2": SIGMA2, "P": budget},
        state=state,
        lower=np.append(np.zeros(subcarriers), np.full(entries, -np.inf)),
        start=np.ones(subcarriers + entries),
        optimum=optimum(h**2, budget),
    )
