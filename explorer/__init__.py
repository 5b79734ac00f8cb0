"""Gabor Explorer's app. In a notebook, use the names in `__all__`.

Importing this package loads no library, so that the command can handle Ctrl+C from its start.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.notebook.compare import compare
    from explorer.notebook.dashboard import dashboard
    from explorer.notebook.embed import show
    from explorer.notebook.plots import figure, figures
    from explorer.notebook.tuning import improve, measure

__all__ = ["compare", "dashboard", "figure", "figures", "improve", "measure", "show"]
#: The module of explorer.notebook that defines each public name.
_HOMES = {
    "compare": "compare",
    "dashboard": "dashboard",
    "figure": "plots",
    "figures": "plots",
    "improve": "tuning",
    "measure": "tuning",
    "show": "embed",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.notebook.{_HOMES[name]}"), name)
    # Programs written for a release may reach these after `import explorer` alone.
    if name in ("notebook", "released", "serving", "state"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


class _OldPaths:
    """The import hook for modules that have moved. Python asks it only when no file is found."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if not name.startswith(f"{__name__}."):
            return None
        from explorer.released import MOVED, MovedModules

        return MovedModules(MOVED).find_spec(name, path, target)


sys.meta_path.append(_OldPaths())
