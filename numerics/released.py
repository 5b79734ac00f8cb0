"""Keeps the import paths and names of earlier releases working after a move or a renaming."""

import importlib
import inspect
import sys
import traceback
import warnings
from collections.abc import Callable, Mapping
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

MOVED = {
    "numerics.band_bounds": "numerics.frame_set.band_bounds",
    "numerics.blocks": "numerics.frames.blocks",
    "numerics.dual.fir": "numerics.bank.design.least_norm",
    "numerics.dual.fir_canonical": "numerics.bank.design.canonical",
    "numerics.dual.fir_combs": "numerics.bank.design.conditions",
    "numerics.dual.fir_latency": "numerics.bank.design.latency",
    "numerics.dual.fir_shortest": "numerics.bank.design.shortest",
    "numerics.extremes": "numerics.frame_set.extremes",
    "numerics.finite": "numerics.bank.transform",
    "numerics.frame_table": "numerics.frame_set.table",
    "numerics.iterations": "numerics.frames.iterations",
    "numerics.pregramian": "numerics.dual.pregramian",
    "numerics.span": "numerics.frames.span",
    "numerics.theorems": "numerics.frame_set.theorems",
    "numerics.transform": "numerics.frames.transform",
    "numerics.unwrapped": "numerics.frames.unwrapped",
    "numerics.zak_transform": "numerics.frame_set.zak_transform",
}


class MovedModules(MetaPathFinder, Loader):
    """An import hook that gives the module at the new path for an old one, with a warning."""

    def __init__(self, moved: Mapping[str, str]) -> None:
        self._moved = moved

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self._moved else None

    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, self._moved[module.__name__]
        message = f"{old} has moved. Import {new} instead."
        warnings.warn(message, DeprecationWarning, stacklevel=_level_of_importer())
        sys.modules[old] = importlib.import_module(new)


def _level_of_importer() -> int:
    """Give the caller's `stacklevel` of the first frame outside this module and importlib."""
    # The walk starts in this function, one frame under the caller.
    level = 0
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        name = frame.f_globals.get("__name__", "")
        if name != __name__ and name.partition(".")[0] != "importlib":
            break
        # `warnings.warn` does not count the frames of importlib's bootstrap.
        level += "_bootstrap" not in name
    return level


def renamed(module: str, **homes: str) -> Callable[[str], Any]:
    """A module's `__getattr__`. Each old name is given its new one, as "name" or "module.name"."""

    def find(name: str) -> Any:
        if f"{module}.{name}" in MOVED:
            return importlib.import_module(f"{module}.{name}")
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, new = homes[name].rpartition(".")
        return getattr(importlib.import_module(home or module), new)

    return find


def forwarded(package: str, *submodules: str) -> Callable[[str], Any]:
    """The `__getattr__` of a package that was once a module, whose names are in `submodules`."""

    def find(name: str) -> Any:
        # `from package import x` asks here first, and must not import more than x.
        if not name.startswith("_") and find_spec(f"{package}.{name}"):
            return importlib.import_module(f"{package}.{name}")
        if name.startswith("_") and name != "__all__":
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        homes = [importlib.import_module(f"{package}.{submodule}") for submodule in submodules]
        if name == "__all__":
            return sorted({key for home in homes for key in vars(home) if not key.startswith("_")})
        return getattr(next((home for home in homes if name in vars(home)), homes[0]), name)

    return find
