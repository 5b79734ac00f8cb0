"""Plain descriptions of the tabs and their plots, in one module a tab. Nothing here needs Panel."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from explorer.specs.tab import TabSpec


def spec_of(tab: str) -> "TabSpec":
    """The description of the tab with this key in `explorer.state.tabs`."""
    if find_spec(f"{__name__}.{tab}"):
        return import_module(f"{__name__}.{tab}").SPEC
    # A subclass of Tab may state its plots and scenes itself.
    return import_module("explorer.tabs").TABS[tab].spec
