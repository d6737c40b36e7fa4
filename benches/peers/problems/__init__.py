"""Each module here is one problem: it defines `case(size: int) -> Case`, and needs no registering.

The problem's name is the module's, with hyphens. A module may set `ORDER`, its place in the tables,
and `DEFAULT = False` if it is to run only when `--problem` names it.
"""

import importlib
import pkgutil
from collections.abc import Callable
from typing import NamedTuple

from peers.case import Case


class Problem(NamedTuple):
    case: Callable[[int], Case]
    is_default: bool


def catalogue() -> dict[str, Problem]:
    names = [it.name for it in pkgutil.iter_modules(__path__) if not it.name.startswith("_")]
    modules = {name: importlib.import_module(f"{__name__}.{name}") for name in names}
    names.sort(key=lambda name: getattr(modules[name], "ORDER", len(names)))
    return {
        name.replace("_", "-"): Problem(modules[name].case, getattr(modules[name], "DEFAULT", True))
        for name in names
    }
