"""What callers give, in the forms that the command takes."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._native import InputError

Path: TypeAlias = str | os.PathLike[str]
Encoded: TypeAlias = dict[str, str | tuple[tuple[int, ...], bool, bytes]]


@dataclass(frozen=True)
class ChannelFile:
    """A file of channels, as the value of `h`. The fields are the command's flags for one.

    `unit` is `--as`. Columns and slices count from 1, as they do in the command's messages.
    """

    path: Path
    _: KW_ONLY
    unit: Literal["amplitude", "power", "db", "loss-db"] | None = None
    column: str | int | None = None
    transpose: bool = False
    array: str | None = None
    slice: str | None = None


@dataclass(frozen=True)
class Fading:
    """Random channels: `rayleigh`, `rician:3`, `nakagami:2`, `none`, `resample`, `resample-rows`.

    The other fields are the command's flags of the same names.
    """

    kind: str
    _: KW_ONLY
    mean_gain: float | str | None = None
    distances: ArrayLike | None = None
    disc: float | str | None = None
    path_loss_exponent: float | None = None
    reference_loss: float | None = None
    shadowing: float | None = None


Value: TypeAlias = ArrayLike | Sequence[str | complex] | ChannelFile
Data: TypeAlias = Mapping[str, Value] | Path
Over: TypeAlias = str | Mapping[str, ArrayLike]


def flags(**options: Any) -> list[str]:
    """A word for each option that is set. A list is joined by commas."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words.append(f"{flag}={_text(value)}")
    return words


def file_flags(file: ChannelFile) -> list[str]:
    options = dict(vars(file))
    return flags(channels=options.pop("path"), **{"as": options.pop("unit")}, **options)


def fading_flags(fading: str | Fading) -> list[str]:
    options = dict(vars(fading if isinstance(fading, Fading) else Fading(fading)))
    return flags(fading=options.pop("kind"), **options)


def axis(over: Over) -> str:
    if isinstance(over, str):
        return over
    if not isinstance(over, Mapping) or len(over) != 1:
        raise InputError('`over` gives one name its values: {"P": [1, 10]} or "P=0.1:100:20:log"')
    ((name, values),) = over.items()
    return f"{name}={_text(values)}"


def encode(values: Mapping[str, Any]) -> Encoded:
    return {name: _encode(name, value) for name, value in values.items()}


def decode(values: Mapping[str, Any]) -> dict[str, Any]:
    """From JSON, in which arrays are nested lists and complex numbers are strings."""

    def one(value: Any) -> Any:
        array = np.asarray(value)
        if array.dtype.kind == "U":
            array = array.astype(complex)
        return array if array.ndim else array.item()

    return {name: one(value) for name, value in values.items()}


def _encode(name: str, value: Any) -> str | tuple[tuple[int, ...], bool, bytes]:
    _refuse_misreading(name, value)
    if isinstance(value, str):
        return value
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and all(isinstance(entry, str) for entry in array.flat):
            array = array.astype(str)
        if array.dtype.kind == "U" and array.ndim == 1:
            return f"[{_text(array)}]"
        if array.dtype.kind == "O":
            array = np.array([complex(entry) for entry in array.flat]).reshape(array.shape)
    except (TypeError, ValueError) as cause:
        raise InputError(f"`{name}` is not an array of numbers: {cause}") from None
    if array.dtype.kind not in "biufc":
        raise InputError(f"`{name}` is not an array of numbers, but of {array.dtype}")
    is_complex = array.dtype.kind == "c"
    return array.shape, is_complex, array.astype(complex if is_complex else float).tobytes()


def _refuse_misreading(name: str, value: Any) -> None:
    """Refuses what conversion to an array would change in silence, or fail on obscurely."""
    if value is None:
        raise InputError(f"`{name}` is None, not an array of numbers; leave it out for its default")
    is_file_name = name == "h" and isinstance(value, str) and os.path.isfile(value)
    if is_file_name or isinstance(value, os.PathLike):
        raise InputError(f"`{name}` is a path; write h=aircomp.ChannelFile(path), or data=path")
    # Conversion would drop the mask, and expose what lies under it.
    if _is_masked(value):
        raise InputError(f"`{name}` has masked entries")
    headings = [str(heading) for heading in getattr(value, "columns", [])]
    if len({re.sub(r"[\d.]+", "", heading) for heading in headings}) > 1:
        raise InputError(
            f"`{name}` is a table with unlike headings ({', '.join(headings[:4])}), which are not "
            "read; pick the columns that you mean, and pass their .to_numpy()"
        )


def _is_masked(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return any(_is_masked(entry) for entry in value if not isinstance(entry, float))
    return bool(np.ma.is_masked(value))


def _text(value: Any) -> str:
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    return ",".join(map(str, np.ravel(value).tolist()))
