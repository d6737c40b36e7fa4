"""Least sum power under a limit on the error."""

from typing import Any

import casadi
import cvxpy as cp
import numpy as np
from closed_forms import min_power

from peers.case import BUILT_IN, Case, Convex, Statement
from peers.problems._scalar import SIGMA2, from_products, lower_bounds, mean_squared_error, rayleigh

ORDER = 1


def case(size: int) -> Case:
    h, eps = rayleigh(size), size / 2

    def state(x: Any) -> Statement:
        g, b = x[0], x[1:]
        return Statement(casadi.sumsqr(b), mean_squared_error(h, g, b), np.array([eps]))

    def convex() -> Convex:
        u, s = cp.Variable(size), cp.Variable()
        # Taken for one sensor, so that the sides of both cones are of like size.
        error = cp.quad_over_lin(cp.multiply(h, u) - 1, size) + SIGMA2 * s / size
        power = cp.quad_over_lin(u / np.sqrt(size), s)
        problem = cp.Problem(cp.Minimize(power), [error <= eps / size])
        return Convex(problem, lambda: from_products(u, s))

    return Case(
        model=BUILT_IN / "min-power.air",
        data={"h": h, "sigma2": SIGMA2, "eps": eps},
        state=state,
        lower=lower_bounds(size),
        start=np.ones(1 + size),
        optimum=min_power(h, eps, SIGMA2).objective,
        convex=convex,
    )
