"""Each module here is one problem: it defines `case(size: int) -> Case`, and needs no registering.

The problem's name is the module's, with hyphens. A module may set `ORDER`, its place in the tables.
"""

import importlib
import pkgutil
from collections.abc import Callable

from peers.case import Case


def catalogue() -> dict[str, Callable[[int], Case]]:
    names = [it.name for it in pkgutil.iter_modules(__path__) if not it.name.startswith("_")]
    modules = {name: importlib.import_module(f"{__name__}.{name}") for name in names}
    names.sort(key=lambda name: getattr(modules[name], "ORDER", len(names)))
    return {name.replace("_", "-"): modules[name].case for name in names}
