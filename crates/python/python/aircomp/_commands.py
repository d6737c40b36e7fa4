"""`solve`, `check`, `prove` and `sweep`."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeAlias

from . import _function
from ._call import Call, Outcome, warn
from ._inputs import Data, Fading, Over, Path, Value, axis, encode
from ._model import ModelSource
from ._results import Check, Proof, Solution

Solver: TypeAlias = Literal["closed-form", "kkt", "argmin", "milp", "enumeration"]
ClosedForm: TypeAlias = Callable[..., Mapping[str, Any]] | Mapping[str, Any] | Solution | Path

# Silent by default. pytest shows a failed test's log whole, but cuts the value of an `assert`.
_log = logging.getLogger("aircomp")
_log.addHandler(logging.NullHandler())


def solve(
    model: ModelSource,
    /,
    *,
    data: Data | None = None,
    fading: str | Fading | None = None,
    draw: int | None = None,
    solver: Solver | None = None,
    restarts: int | None = None,
    seed: int | None = None,
    max_iterations: int | None = None,
    time_limit: float | None = None,
    out: Path | None = None,
    **values: Value,
) -> Solution:
    """The optimum, with its multipliers: by the closed form where one applies, else by a solver.

    `values` are the model's parameters: numbers, arrays, or strings such as `"-90dBm"` and
    `"10*K"`. An array with one index more than its parameter is a batch along its first index.
    `data` gives more of them, as a mapping or a file, and `fading` draws `h` at random. The other
    options are the command's flags.
    """
    call = Call.of(
        "solve",
        model,
        data,
        values,
        fading=fading,
        draw=draw,
        solver=solver,
        restarts=restarts,
        seed=seed,
        max_iterations=max_iterations,
        time_limit=time_limit,
        out=out,
    )
    outcome = call.run(by_field=True)
    warn(outcome.warnings)
    return Solution(outcome, is_single=not outcome.is_batch)


def check(
    model: ModelSource,
    /,
    closed_form: ClosedForm | None = None,
    *,
    data: Data | None = None,
    fading: str | Fading | None = None,
    draw: int | None = None,
    tolerance: float | None = None,
    instances: int | None = None,
    seed: int | None = None,
    out: Path | None = None,
    **values: Value,
) -> Check:
    """Compares a closed form with two solvers. The result is true only if they agree.

    `closed_form` takes the place of the model's own. A function gets the parameters and sizes that
    it names, and returns every variable by name, and perhaps `objective`. A mapping, a file or a
    `Solution` is one solution. Data is given as for `solve`; whatever is missing is generated.
    """
    if isinstance(closed_form, Solution):
        closed_form = closed_form.variables
    is_file = not (closed_form is None or callable(closed_form) or isinstance(closed_form, Mapping))
    call = Call.of(
        "check",
        model,
        data,
        values,
        fading=fading,
        draw=draw,
        tolerance=tolerance,
        instances=instances,
        seed=seed,
        out=out,
        candidate=closed_form if is_file else None,
    )
    if callable(closed_form):
        outcome = call.run(_function.closed_form(closed_form, call.model))
    else:
        outcome = call.run(encode(closed_form) if isinstance(closed_form, Mapping) else None)
    warn(outcome.warnings)
    return Check(_logged(outcome))


def prove(
    model: ModelSource,
    /,
    *,
    certificate: Path | None = None,
    latex: Path | None = None,
    time_limit: float | None = None,
) -> Proof:
    """Proves or refutes the closed form and the claims for every K. True only if all are proved.

    `certificate` and `latex` are files to write.
    """
    call = Call.of("prove", model, None, {})
    outcome = call.with_flags(certificate=certificate, latex=latex, time_limit=time_limit).run()
    warn(outcome.warnings)
    return Proof(_logged(outcome))


def sweep(
    model: ModelSource,
    /,
    over: Over,
    *,
    data: Data | None = None,
    solver: Solver | None = None,
    restarts: int | None = None,
    seed: int | None = None,
    plot: Path | None = None,
    out: Path | None = None,
    **values: Value,
) -> Solution:
    """The optimum for each value of `over`: `{"P": [1, 10]}` or `"P=0.1:100:20:log"`."""
    call = Call.of(
        "sweep",
        model,
        data,
        values,
        over=axis(over),
        solver=solver,
        restarts=restarts,
        seed=seed,
        plot=plot,
        out=out,
    )
    outcome = call.run(by_field=True)
    warn(outcome.warnings)
    return Solution(outcome, is_single=False, swept=axis(over).partition("=")[0].strip())


def _logged(outcome: Outcome) -> Outcome:
    if outcome.exit_code != 0:
        _log.warning("%s", outcome.report)
    return outcome
