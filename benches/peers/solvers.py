"""Each solver behind one interface. Whatever prepares a solve happens outside its clock."""

import json
import os
import subprocess
from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any, NamedTuple

import casadi
import clarabel
import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import minimize

from peers.case import Case, Vector

#: The seconds after which a peer is told to stop.
TIME_LIMIT = 20.0
#: SLSQP is dense and has no time limit, so it gets no problem with more variables than this.
MOST_FOR_DENSE = 1500


class Run(NamedTuple):
    x: Vector
    iterations: int
    #: The processor time of one solve.
    seconds: float
    peak_bytes: int | None = None


#: Solves at a tolerance, over and over until so many seconds are spent.
Timer = Callable[[float, float], Run]


class Solver(NamedTuple):
    name: str
    #: None where the solver does not apply.
    prepare: Callable[[Case], Timer | None]
    is_peer: bool = True
    #: The power of the size with which its time is expected to grow.
    growth: float = 1


def repeated(solve: Callable[[float], Run]) -> Timer:
    """The first solve only warms the caches, unless it alone takes up the time."""

    def timer(tolerance: float, least: float) -> Run:
        first, times = solve(tolerance), list[float]()
        while first.seconds < least and sum(times) < least:
            times.append(solve(tolerance).seconds)
        return first._replace(seconds=sum(times) / len(times)) if times else first

    return timer


def encoded(value: ArrayLike) -> dict[str, Any]:
    entries = np.ravel(value)
    imaginary = entries.imag.tolist() if np.iscomplexobj(entries) else None
    return {"shape": np.shape(value), "real": entries.real.tolist(), "imaginary": imaginary}


def native(name: str, case: Case) -> Timer:
    data = {key: encoded(value) for key, value in case.data.items()}

    def timer(tolerance: float, least: float) -> Run:
        method: dict[str, Any] = {"name": name}
        if name == "ripopt":
            method |= {"start": list(case.start), "tolerance": tolerance, "time_limit": TIME_LIMIT}
        request = {"model": case.model.read_text(), "data": data, "method": method}
        text = json.dumps(request | {"seconds": least})
        # ripopt looks at its clock only between iterations, and one of them can take minutes.
        timeout = TIME_LIMIT + 2 * least if name == "ripopt" else None
        try:
            program = os.environ["AIRCOMP_NATIVE"]
            reply = json.loads(
                subprocess.check_output(program, input=text.encode(), timeout=timeout)
            )
        except subprocess.TimeoutExpired:
            return Run(np.full(len(case.start), np.nan), 0, TIME_LIMIT)
        x = np.array(reply["x"], dtype=float)
        # One of ours fails unless it also knows that it has succeeded.
        if name != "ripopt" and not reply["converged"]:
            x.fill(np.nan)
        return Run(x, reply["iterations"], reply["seconds"], reply["peak_bytes"])

    return timer


def ipopt(case: Case) -> Timer:
    case = case.lifted or case
    x, (objective, left, limit, equalities) = case.symbolic
    floor = np.where(np.arange(len(limit)) < equalities, limit, -np.inf)
    given = {"x0": case.start, "lbx": case.lower, "lbg": floor, "ubg": limit}
    arguments = {name: casadi.DM(it) for name, it in given.items()}
    built: dict[float, Any] = {}
    derivatives: dict[str, Any] = {}

    def solve(tolerance: float) -> Run:
        if tolerance not in built:
            # By default Ipopt relaxes each limit by 1e-8, which is all the error that is allowed.
            own = {"tol": tolerance, "bound_relax_factor": 0, "max_cpu_time": TIME_LIMIT}
            options: dict[str, Any] = {
                "ipopt": own | {"print_level": 0, "sb": "yes"},
                **derivatives,
            }
            options |= {
                "expand": True,
                "calc_lam_p": False,
                "record_time": True,
                "print_time": False,
            }
            nlp = {"x": x, "f": objective, "g": left}
            built[tolerance] = casadi.nlpsol("ipopt", "ipopt", nlp, options)
            for option, name in (("grad_f",) * 2, ("jac_g",) * 2, ("hess_lag", "hess_l")):
                derivatives[option] = built[tolerance].get_function(f"nlp_{name}")
        solver = built[tolerance]
        result, stats = solver(**arguments), solver.stats()
        return Run(result["x"].full().ravel(), stats["iter_count"], stats["t_proc_total"])

    return repeated(solve)


def slsqp(case: Case) -> Timer | None:
    if len(case.start) > MOST_FOR_DENSE:
        return None
    x, (objective, left, limit, equalities) = case.symbolic
    in_callbacks = 0.0

    def untimed(expression: Any, shape: tuple[int, ...]) -> Callable[[Vector], Vector]:
        function = casadi.Function("callback", [x], [expression])

        def callback(point: Vector) -> Vector:
            nonlocal in_callbacks
            began = process_time()
            value: Vector = function(point).full().reshape(shape)
            in_callbacks += process_time() - began
            return value

        return callback

    room, width = casadi.DM(limit) - left, len(case.start)
    constraints: list[Any] = [
        {
            "type": kind,
            "fun": untimed(it, (-1,)),
            "jac": untimed(casadi.jacobian(it, x), (-1, width)),
        }
        for kind, it in (("eq", room[:equalities]), ("ineq", room[equalities:]))
        if it.numel() > 0
    ]
    value: Any = untimed(objective, ())
    gradient: Any = untimed(casadi.gradient(objective, x), (-1,))
    bounds: Any = [(lower, np.inf) for lower in case.lower]

    def solve(tolerance: float) -> Run:
        options: Any = {"ftol": tolerance, "maxiter": 1000}
        began = process_time() - in_callbacks
        result = minimize(
            value,
            case.start,
            method="SLSQP",
            jac=gradient,
            bounds=bounds,
            constraints=constraints,
            options=options,
        )
        return Run(result.x, result.nit, process_time() - in_callbacks - began)

    return repeated(solve)


def conic(case: Case) -> Timer | None:
    if case.convex is None:
        return None
    problem, recover = case.convex()
    data, chain, inverse = problem.get_problem_data(cp.CLARABEL, solver_opts={})
    square = sparse.triu(data.get("P", sparse.csc_array((len(data["c"]),) * 2)), format="csc")
    cones = dims_to_solver_cones(data["dims"])

    def solve(tolerance: float) -> Run:
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.time_limit, settings.max_threads = False, TIME_LIMIT, 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        solver = clarabel.DefaultSolver(square, data["c"], data["A"], data["b"], cones, settings)
        began = process_time()
        result = solver.solve()
        seconds = process_time() - began
        try:
            problem.unpack_results(result, chain, inverse)
            x = recover()
        except (cp.SolverError, TypeError):
            x = np.full(len(case.start), np.nan)
        return Run(x, result.iterations, seconds)

    return repeated(solve)


KKT = Solver("`kkt`", partial(native, "kkt"), is_peer=False)
SOLVERS = [
    KKT,
    Solver("`argmin`", partial(native, "argmin"), is_peer=False),
    Solver("Ipopt", ipopt),
    Solver("Clarabel", conic),
    Solver("ripopt", lambda case: native("ripopt", case.lifted or case), growth=1.5),
    Solver("SLSQP", slsqp, growth=3),
]
