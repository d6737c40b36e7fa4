"""Least error under a sum-power budget."""

from typing import Any

import casadi
import cvxpy as cp
import numpy as np
from closed_forms import sum_power

from peers.case import BUILT_IN, Case, Convex, Statement
from peers.problems._scalar import SIGMA2, from_products, lower_bounds, mean_squared_error, rayleigh

ORDER = 0


def case(size: int) -> Case:
    h, budget = rayleigh(size), float(size)

    def state(x: Any) -> Statement:
        g, b = x[0], x[1:]
        return Statement(mean_squared_error(h, g, b), casadi.sumsqr(b), np.array([budget]))

    def convex() -> Convex:
        u, s = cp.Variable(size), cp.Variable()
        error = cp.sum_squares(cp.multiply(h, u) - 1) + SIGMA2 * s
        problem = cp.Problem(cp.Minimize(error), [cp.quad_over_lin(u, budget) <= s])
        return Convex(problem, lambda: from_products(u, s))

    return Case(
        model=BUILT_IN / "sum-power.air",
        data={"h": h, "sigma2": SIGMA2, "P": budget},
        state=state,
        lower=lower_bounds(size),
        start=np.ones(1 + size),
        optimum=sum_power(h, budget, SIGMA2).objective,
        convex=convex,
    )
