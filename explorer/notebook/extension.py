"""Puts the scripts of HoloViews into a notebook: once, and again when that output is lost."""

import sys
from typing import Any

import holoviews as hv

#: The cell whose output holds the scripts, if there is one.
_holders: set[str] = set()


def load_extension() -> None:
    """In a notebook, run `hv.extension` with inlined scripts, unless a cell's output holds them."""
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel") and not _holders and (cell := _running_cell(shell)):
        backends = dict.fromkeys((hv.Store.current_backend, "bokeh"))
        hv.extension(*backends, inline=True, logo=False)
        _holders.add(cell)
        shell.events.register("pre_run_cell", _forget_lost_output)


def _running_cell(shell: Any) -> str:
    """Return the cell's id, or its code if the front end sends no id."""
    request = shell.get_parent()
    return request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code", "")


def _forget_lost_output(info: object) -> None:
    """A cell loses its output when it runs again, and when it is deleted."""
    shell = sys.modules["IPython"].get_ipython()
    deleted = shell.get_parent().get("metadata", {}).get("deletedCells", ())
    _holders.difference_update({_running_cell(shell), *deleted})
