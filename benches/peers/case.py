"""One instance of a problem, in the form that each solver takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import casadi
import numpy as np
from numpy.typing import ArrayLike, NDArray

Vector = NDArray[np.float64]

BUILT_IN = Path(__file__).resolve().parents[2] / "crates" / "policies" / "models"


class Statement(NamedTuple):
    """Minimize `objective` subject to `left <= limit`, with equality in the first `equalities`."""

    objective: Any
    left: Any
    limit: Vector
    equalities: int = 0


class Convex(NamedTuple):
    """A CVXPY problem, and the model's variables once it is solved."""

    problem: Any
    recover: Callable[[], Vector]


@dataclass(frozen=True)
class Case:
    model: Path
    data: Mapping[str, ArrayLike]
    #: The model again, in CasADi, as a function of all its variables in their order. A complex
    #: variable has all its real parts, and then all its imaginary parts.
    state: Callable[[Any], Statement]
    lower: Vector
    #: For the peers that need a start. Our solvers find their own, within their time.
    start: Vector
    optimum: float
    convex: Callable[[], Convex] | None = None
    #: The same with more variables at the end, where that spares a sparse peer a dense Hessian.
    lifted: "Case | None" = None

    @cached_property
    def symbolic(self) -> tuple[Any, Statement]:
        x = casadi.MX.sym("x", len(self.start))
        return x, self.state(x)

    def error(self, point: Vector) -> float:
        """The larger of the relative error in the objective and the relative violation."""
        x, (objective, left, limit, equalities) = self.symbolic
        point = np.maximum(point[: len(self.start)], self.lower)
        value, sides = casadi.Function("judge", [x], [objective, left])(point)
        excess = (sides.full().ravel() - limit) / np.where(limit == 0, 1, np.abs(limit))
        excess[:equalities] = np.abs(excess[:equalities])
        worst = np.append(excess, abs(float(value) / self.optimum - 1)).max()
        return float(np.nan_to_num(worst, nan=np.inf))
