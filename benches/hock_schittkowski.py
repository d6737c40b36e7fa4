"""Runs `kkt`, `argmin` and Ipopt on the Hock-Schittkowski problems, from the same model files.

Usage: python benches/hock_schittkowski.py target/release/aircomp

Ipopt gets exact first and second derivatives, through a reader that shares no code with aircomp's.
"""

import ast
import json
import math
import operator
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import casadi

# A float, or one of CasADi's symbolic expressions.
Expression = Any

FOLDER = Path(__file__).with_suffix("")
TOLERANCE = 1e-6
OPERATORS: dict[type, Callable[..., Expression]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
FUNCTIONS = {name: getattr(casadi, name) for name in ("sqrt", "log", "exp", "sin", "cos")}
RANGES = {">=": (0.0, math.inf), "<=": (-math.inf, 0.0), "==": (0.0, 0.0)}
# The second setting asks of Ipopt the accuracy that aircomp asks of itself, and exact bounds.
SETTINGS: dict[str, dict[str, float]] = {
    "Ipopt": {},
    "Ipopt, tight": {"tol": 1e-10, "bound_relax_factor": 0.0},
}


@dataclass(frozen=True)
class Outcome:
    status: str
    objective: float
    iterations: int


class Problem:
    """A model file of scalar `var`, `let`, `minimize` and `constraint` statements."""

    def __init__(self, path: Path) -> None:
        text = path.read_text()
        # Where the book's figure can be bettered, either counts.
        self.optima = [float(it) for it in re.findall(r"(?:Published|Corrected) \w+: (\S+)", text)]
        self.names: dict[str, Expression] = {}
        self.variables: list[Expression] = []
        self.constraints: list[Expression] = []
        self.data: dict[str, list[float]] = {key: [] for key in ("x0", "lbx", "ubx", "lbg", "ubg")}
        for line in re.sub(r"\n +", " ", re.sub(r"#.*", "", text)).split("\n"):
            if line:
                self.read(line)

    def read(self, line: str) -> None:
        if found := re.fullmatch(r"var (\w+) (?:>= ([^ ,]+),? )?(?:<= (\S+) )?start (.+)", line):
            name, lower, upper, start = found.groups()
            self.names[name] = casadi.SX.sym(name)
            self.variables.append(self.names[name])
            self.data["lbx"].append(float(lower or "-inf"))
            self.data["ubx"].append(float(upper or "inf"))
            self.data["x0"].append(float(self.parse(start)))
        elif found := re.fullmatch(r"let (\w+) = (.+)", line):
            self.names[found[1]] = self.parse(found[2])
        elif found := re.fullmatch(r"minimize (.+)", line):
            self.objective = self.parse(found[1])
        elif found := re.fullmatch(r"constraint \w+: (.+) ([<>=]=) (.+)", line):
            self.constraints.append(self.parse(found[1]) - self.parse(found[3]))
            self.data["lbg"].append(RANGES[found[2]][0])
            self.data["ubg"].append(RANGES[found[2]][1])
        else:
            raise ValueError(f"cannot read `{line}`")

    def parse(self, text: str) -> Expression:
        return self.value(ast.parse(text.replace("^", "**"), mode="eval").body)

    def value(self, node: ast.expr) -> Expression:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name):
                return self.names[name]
            case ast.UnaryOp(op=op, operand=operand):
                return OPERATORS[type(op)](self.value(operand))
            case ast.BinOp(left=left, op=op, right=right):
                return OPERATORS[type(op)](self.value(left), self.value(right))
            case ast.Call(func=ast.Name(id=name), args=[argument]):
                return FUNCTIONS[name](self.value(argument))
        raise ValueError(f"cannot read `{ast.unparse(node)}`")

    def is_reached(self, outcome: Outcome) -> bool:
        return outcome.status == "optimal" and any(
            abs(outcome.objective - optimum) <= TOLERANCE * (abs(optimum) or 1.0)
            for optimum in self.optima
        )


def ipopt(problem: Problem, settings: dict[str, float]) -> Outcome:
    statement = {
        "x": casadi.vertcat(*problem.variables),
        "f": problem.objective,
        "g": casadi.vertcat(*problem.constraints),
    }
    quiet = {"print_level": 0, "sb": "yes"}
    options: dict[str, Any] = {"print_time": False, "ipopt": {**quiet, **settings}}
    solver = casadi.nlpsol("peer", "ipopt", statement, options)
    objective = float(solver(**problem.data)["f"])
    stats = solver.stats()
    status = "optimal" if stats["success"] else stats["return_status"]
    return Outcome(status, objective, stats["iter_count"])


def aircomp(binary: str, path: Path, solver: str) -> Outcome:
    command = [binary, "solve", str(path), "--solver", solver, "--restarts", "0", "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if not run.stdout:
        raise RuntimeError(run.stderr)
    answer = json.loads(run.stdout)
    objective = math.nan if answer.get("objective") is None else answer["objective"]
    # An optimum from a start of the solver's own choosing is not one from the standard start.
    strayed = answer["status"] == "optimal" and answer["starts"] > 1
    return Outcome("restarted" if strayed else answer["status"], objective, answer["iterations"])


def main(binary: str) -> None:
    paths = sorted(FOLDER.glob("*.air"))
    misses: dict[str, list[str]] = {name: [] for name in ("kkt", "argmin", *SETTINGS)}
    iterations: dict[str, list[int]] = {name: [] for name in misses}
    for path in paths:
        problem = Problem(path)
        outcomes = {solver: aircomp(binary, path, solver) for solver in ("kkt", "argmin")}
        outcomes |= {name: ipopt(problem, settings) for name, settings in SETTINGS.items()}
        for name, outcome in outcomes.items():
            iterations[name].append(outcome.iterations)
            if not problem.is_reached(outcome):
                misses[name].append(path.stem)
                found = f"{outcome.status} at {outcome.objective:.10g}"
                print(f"{path.stem}  {name:<13} {found}, not {problem.optima[-1]:.10g}")
    print(f"\nOf {len(paths)} problems, with CasADi {version('casadi')}:")
    for name, missed in misses.items():
        median = sorted(iterations[name])[len(paths) // 2]
        print(f"{name:<13} {len(paths) - len(missed)} reached, in a median of {median} iterations")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
