"""Least error with a constraint for each sensor."""

from typing import Any

import cvxpy as cp
import numpy as np
from closed_forms import peak_power

from peers.case import BUILT_IN, Case, Convex, Statement
from peers.problems._scalar import SIGMA2, lower_bounds, mean_squared_error, rayleigh

ORDER = 2
PEAK = 10.0


def case(size: int) -> Case:
    h = rayleigh(size)

    def state(x: Any) -> Statement:
        g, b = x[0], x[1:]
        return Statement(mean_squared_error(h, g, b), b**2, np.full(size, PEAK))

    def convex() -> Convex:
        # In u = g b and g itself this is a quadratic program, and no optimal u is negative.
        u, g = cp.Variable(size), cp.Variable()
        error = cp.sum_squares(cp.multiply(h, u) - 1) + SIGMA2 * cp.square(g)
        problem = cp.Problem(cp.Minimize(error), [u <= np.sqrt(PEAK) * g])
        return Convex(problem, lambda: np.append(g.value, u.value / g.value))

    return Case(
        model=BUILT_IN / "peak-power.air",
        data={"h": h, "sigma2": SIGMA2, "Pmax": PEAK},
        state=state,
        lower=lower_bounds(size),
        start=np.ones(1 + size),
        optimum=peak_power(h, PEAK, SIGMA2).objective,
        convex=convex,
    )
