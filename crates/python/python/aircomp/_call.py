"""One run of the command within this process. All the work is the command's."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import (
    ChannelFile,
    Data,
    Encoded,
    Fading,
    Value,
    encode,
    fading_flags,
    file_flags,
    flags,
)
from ._model import Model, ModelSource
from ._native import InputError

_BAD_INPUT = 2
# What `scipy.io.loadmat` adds to a file's variables.
_OF_LOADMAT = ("__header__", "__version__", "__globals__", "__function_workspace__")


class AircompWarning(UserWarning):
    """The data may not mean what it was taken for, or a result may mislead."""


@dataclass(frozen=True)
class Outcome:
    """What the command would have printed, and its results as objects or by field."""

    exit_code: int
    report: str
    warnings: list[str]
    is_batch: bool
    objects: list[dict[str, Any]]
    fields: dict[tuple[str | None, str], NDArray[Any]]


@dataclass(frozen=True)
class Call:
    """A command with all that it needs. It can be sent to another process."""

    command: str
    model: Model
    words: list[str]
    values: Encoded = field(default_factory=dict)
    paths: list[str] = field(default_factory=list)
    """The data files that the words name."""
    files: dict[str, bytes] = field(default_factory=dict)
    """Contents that stand for the files of these names."""
    operands: list[str] | None = None
    """What follows the flags, if that is not the model."""

    @staticmethod
    def of(
        command: str,
        source: ModelSource,
        data: Data | None,
        values: Mapping[str, Value],
        fading: str | Fading | None = None,
        **options: Any,
    ) -> Call:
        """`values` win over `data`, and `options` become flags."""
        model, words = Model(source), flags(**options)
        if not (data is None or isinstance(data, (Mapping, str, os.PathLike))):
            raise InputError(f"`data` is a dictionary or a path, not {type(data).__name__}")
        named = data.items() if isinstance(data, Mapping) else ()
        given = {name: value for name, value in named if name not in _OF_LOADMAT} | dict(values)
        if fading is not None:
            words += fading_flags(fading)
            options["fading"] = fading
        for name in model._compiled.names:
            if options.get(name) is not None and name not in given:
                raise InputError(
                    f"`{name}` is both an option of {command} and a name in {model.name}; "
                    f'give the model\'s in data={{"{name}": …}}'
                )
        paths = []
        if data is not None and not isinstance(data, Mapping):
            words += flags(data=data)
            paths.append(os.fspath(data))
        if isinstance(file := given.get("h"), ChannelFile):
            words += file_flags(file)
            paths.append(os.fspath(file.path))
            del given["h"]
        return Call(command, model, words, encode(given), paths)

    def with_flags(self, **options: Any) -> Call:
        return replace(self, words=self.words + flags(**options))

    def run(
        self,
        judged: Encoded | Callable[[str], Encoded] | None = None,
        *,
        by_field: bool = False,
        poll: Callable[[], None] | None = None,
    ) -> Outcome:
        """`poll` is called many times a second, and abandons the work if it raises."""
        words = [self.command, *self.words, "--", *(self.operands or [self.model.name])]
        exit_code, report, messages, is_batch, lines, fields = _native.call(
            words, self.model._compiled, self.values, self.files, judged, by_field, poll
        )
        if exit_code == _BAD_INPUT:
            raise InputError("\n".join(_after("error: ", messages)).rstrip())
        arrays = {
            (group, name): (
                np.array(entries, dtype=str) if kind == "str" else np.frombuffer(entries, kind)
            ).reshape(shape)
            for group, name, shape, kind, entries in fields
        }
        objects = [json.loads(line) for line in lines]
        return Outcome(exit_code, report, _after("warning: ", messages), is_batch, objects, arrays)


def warn(messages: Iterable[str]) -> None:
    """Warns, once for each, at the line that called the function that calls this one."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, AircompWarning, stacklevel=3)


def _after(start: str, messages: list[str]) -> list[str]:
    return [message.removeprefix(start) for message in messages if message.startswith(start)]
