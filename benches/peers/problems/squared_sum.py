"""A model file that is not built in, with a squared sum: the error of correlated sources."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import casadi
import cvxpy as cp
import numpy as np

from peers.case import Case, Convex, Statement, Vector
from peers.problems._scalar import SIGMA2, from_products, lower_bounds, rayleigh

ORDER = 3
RHO = 0.5


def optimum(h: Vector, budget: float) -> float:
    """1ᵀ (C⁻¹ + P H² / σ²)⁻¹ 1 for the sources' covariance C, by Sherman and Morrison's formula."""
    total = (1 / (1 / (1 - RHO) + budget / SIGMA2 * h**2)).sum()
    return float(total / (1 - total * RHO / ((1 - RHO) * (1 - RHO + RHO * len(h)))))


def case(size: int) -> Case:
    h, budget = rayleigh(size), float(size)

    def parts(x: Any) -> tuple[Any, Any, Any]:
        g, b = x[0], x[1 : 1 + size]
        miss = g * casadi.DM(h) * b - 1
        return (1 - RHO) * casadi.sumsqr(miss) + SIGMA2 * g**2, casadi.sum1(miss), casadi.sumsqr(b)

    def state(x: Any) -> Statement:
        separable, total, power = parts(x)
        return Statement(separable + RHO * total**2, power, np.array([budget]))

    def state_lifted(x: Any) -> Statement:
        separable, total, power = parts(x)
        left = casadi.vertcat(total - x[-1], power)
        return Statement(separable + RHO * x[-1] ** 2, left, np.array([0, budget]), equalities=1)

    def convex() -> Convex:
        u, s = cp.Variable(size), cp.Variable()
        miss = cp.multiply(h, u) - 1
        error = (1 - RHO) * cp.sum_squares(miss) + RHO * cp.square(cp.sum(miss)) + SIGMA2 * s
        problem = cp.Problem(cp.Minimize(error), [cp.quad_over_lin(u, budget) <= s])
        return Convex(problem, lambda: from_products(u, s))

    plain = Case(
        model=Path(__file__).with_suffix(".air"),
        data={"h": h, "sigma2": SIGMA2, "P": budget, "rho": RHO},
        state=state,
        lower=lower_bounds(size),
        start=np.ones(1 + size),
        optimum=optimum(h, budget),
        convex=convex,
    )
    lifted = replace(
        plain,
        model=plain.model.with_stem("squared_sum_lifted"),
        state=state_lifted,
        lower=np.append(plain.lower, -np.inf),
        start=np.append(plain.start, (h - 1).sum()),
    )
    return replace(plain, lifted=lifted)
