from collections.abc import Callable
from os import PathLike
from typing import Any, Final, TypeAlias, final

__all__ = ["VERSION", "InputError", "Model", "NotApplicable", "call", "main"]

_Named: TypeAlias = dict[str, str | tuple[tuple[int, ...], bool, bytes]]
_Field: TypeAlias = tuple[str | None, str, list[int], str, Any]

VERSION: Final[str]

class InputError(ValueError): ...
class NotApplicable(Exception): ...

@final
class Model:
    def __new__(cls, name: str, text: str) -> Model: ...
    @staticmethod
    def find(name: str | PathLike[str]) -> Model: ...
    @staticmethod
    def built_in() -> list[str]: ...
    @property
    def name(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def names(self) -> list[str]: ...
    def latex(self) -> str: ...

def call(
    words: list[str],
    model: Model,
    values: _Named,
    files: dict[str, bytes],
    judged: _Named | Callable[[str], _Named] | None,
    by_field: bool,
    poll: Callable[[], None] | None,
) -> tuple[int, str, list[str], bool, list[str], list[_Field]]: ...
def main(arguments: list[str]) -> int: ...
