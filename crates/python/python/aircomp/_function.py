"""A plain Python function as a closed form."""

from __future__ import annotations

import functools
import inspect
import json
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._inputs import Encoded, decode, encode
from ._model import Model
from ._native import InputError, NotApplicable

_Parameter = inspect.Parameter


def closed_form(function: Callable[..., Any], model: Model) -> Callable[[str], Encoded]:
    """Calls `function` with those of an instance's parameters and sizes that it names."""
    names = _wanted(function, model)

    def solution(instance: str) -> Encoded:
        data = json.loads(instance)
        try:
            values = function(**decode({name: data[name] for name in names}))
        except NotApplicable:
            raise
        except Exception as error:
            if sys.version_info >= (3, 11):
                with np.printoptions(threshold=12, precision=17):
                    error.add_note(f"aircomp.check called it with {decode(data)}")
            raise
        if not isinstance(values, Mapping):
            raise InputError(
                f"the closed form returned {type(values).__name__}; it must return the variables "
                'by name, such as {"g": g, "b": b}'
            )
        return encode(values)

    return solution


def _bound(function: Callable[..., Any]) -> set[str]:
    """The keywords that `functools.partial` has fixed. A call would override them."""
    inner = inspect.unwrap(function, stop=lambda it: isinstance(it, functools.partial))
    if isinstance(inner, functools.partial):
        return {*inner.keywords, *_bound(inner.func)}
    return set()


def _wanted(function: Callable[..., Any], model: Model) -> list[str]:
    known, bound = model._compiled.names, _bound(function)
    parameters = [
        it for it in inspect.signature(function).parameters.values() if it.name not in bound
    ]
    for parameter in parameters:
        is_variadic = parameter.kind in (_Parameter.VAR_POSITIONAL, _Parameter.VAR_KEYWORD)
        if (
            parameter.name not in known
            and parameter.default is _Parameter.empty
            and not is_variadic
        ):
            raise InputError(
                f"the closed form takes `{parameter.name}`, but {model.name} has only "
                f"{', '.join(known)}; rename it, or wrap the function in a lambda"
            )
    if any(parameter.kind is _Parameter.VAR_KEYWORD for parameter in parameters):
        return [name for name in known if name not in bound]
    return [parameter.name for parameter in parameters if parameter.name in known]
