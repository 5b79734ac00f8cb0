"""Records what a page's nodes would show for other results. The session is not touched."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from explorer.results.redraw import Result
from explorer.session import PageState
from explorer.specs.plot import Plot
from explorer.tabs.page import Page
from explorer.views.plots.reel import Attributes


def recorded(page: Page, results: Sequence[Result]) -> list[Attributes]:
    """For each result, its values of all the attributes that any result changes."""
    pictures, visits = [], page.state.visits
    with page.layout.pane.draft() as real, _frozen(page):
        for result in results:
            page.show_controls(PageState(result.settings, visits, can_undo=True, is_dragging=True))
            page.draw(result, keeps_last_good=False)
            changed = ((node, live) for node, live in real if node.live != live)
            pictures.append({node.id: differences(node.live, live) for node, live in changed})
    unchanged: Attributes = {}
    for node, live in real:
        names = {name for picture in pictures for name in picture.get(node.id, ())}
        if names:
            unchanged[node.id] = {name: live[name] for name in sorted(names) if name in live}
    return [{key: was | new.get(key, {}) for key, was in unchanged.items()} for new in pictures]


def with_linked(page: Page, plots: Sequence[Plot]) -> list[Plot]:
    """These plots, and those of the open tab that share an x range with one of them.

    A shared range follows only one of its plots, which need not be in view.
    """
    live = page.tab.live
    ranges = [live[plot.key].figure.x_range for plot in plots]
    return [each.plot for each in live.values() if each.figure.x_range in ranges]


def differences(attributes: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    return {k: value for k, value in attributes.items() if k not in other or other[k] != value}


@contextmanager
def _frozen(page: Page) -> Iterator[None]:
    """Inside, the plots draw nothing. Afterwards the views show their own state again."""
    state, drawn = page.state, page.drawn
    views = [plot.view for plot in page.tab.live.values()]
    for view in views:
        view.is_frozen = True
    try:
        yield
    finally:
        # The views remember more than their nodes' attributes.
        page.show_controls(state)
        if drawn:
            page.draw(drawn)
        page.drawn = drawn
        for view in views:
            view.is_frozen = False
