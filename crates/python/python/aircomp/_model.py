"""Models, by name, by path or by text."""

from __future__ import annotations

from os import PathLike
from typing import TypeAlias

from . import _native


class Model:
    """A problem with its closed form. A notebook shows it as typeset mathematics.

    `source` is a built-in model's name, the path of an `.air` file, or a model's text, which has
    several lines. Reports call the model by `name`, if one is given.
    """

    _compiled: _native.Model

    def __init__(self, source: ModelSource, name: str | None = None) -> None:
        if isinstance(source, Model):
            compiled = source._compiled
        elif isinstance(source, str) and "\n" in source:
            compiled = _native.Model(name or "model", source)
        elif isinstance(source, (str, PathLike)):
            compiled = _native.Model.find(source)
        else:
            kind = type(source).__name__
            raise _native.InputError(f"a model is one name, path or text, not {kind}")
        if name is not None and name != compiled.name:
            compiled = _native.Model(name, compiled.text)
        self._compiled = compiled

    @property
    def name(self) -> str:
        return self._compiled.name

    @property
    def text(self) -> str:
        return self._compiled.text

    def latex(self) -> str:
        """One `aligned` environment, for math mode. The typesetting may change in any release."""
        return self._compiled.latex()

    def __repr__(self) -> str:
        return f"<aircomp.Model {self.name}>"

    def __str__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __getstate__(self) -> tuple[str, str]:
        return self.name, self.text

    def __setstate__(self, state: tuple[str, str]) -> None:
        self._compiled = _native.Model(*state)


ModelSource: TypeAlias = Model | str | PathLike[str]


def models() -> list[str]:
    """The names of the built-in models."""
    return _native.Model.built_in()
