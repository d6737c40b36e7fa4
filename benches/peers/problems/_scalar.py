"""What the problems in a receiver's gain g and the sensors' gains b have in common."""

from typing import Any

import casadi
import numpy as np

from peers.case import Vector

SIGMA2 = 1.0


def rayleigh(sensors: int) -> Vector:
    return np.sqrt(np.random.default_rng(1).exponential(size=sensors))


def lower_bounds(sensors: int) -> Vector:
    return np.append(0.0, np.full(sensors, -np.inf))


def mean_squared_error(h: Vector, g: Any, b: Any) -> Any:
    return casadi.sumsqr(g * casadi.DM(h) * b - 1) + SIGMA2 * g**2


def from_products(u: Any, s: Any) -> Vector:
    """g and b, from the CVXPY variables u = g b and s = g² in which these problems are convex."""
    g = np.sqrt(s.value)
    return np.append(g, u.value / g)
