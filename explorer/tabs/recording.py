"""Records what a page's nodes would show at other settings, and leaves the page as it was."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from explorer.results.redraw import Result
from explorer.state.history import History
from explorer.tabs.page import Page
from explorer.views.plots.reel import Attributes


def recorded(page: Page, results: Sequence[Result]) -> list[Attributes]:
    """For each result, its values of all the attributes that any result changes."""
    pictures = []
    with page.layout.pane.draft() as real, _as_in_a_drag(page):
        for result in results:
            page.session.history.settings = result.settings
            page.show_controls()
            page.draw(result, keeps_last_good=False)
            changed = ((node, live) for node, live in real if node.live != live)
            pictures.append({node.id: differences(node.live, live) for node, live in changed})
    unchanged: Attributes = {}
    for node, live in real:
        names = {name for picture in pictures for name in picture.get(node.id, ())}
        if names:
            unchanged[node.id] = {name: live[name] for name in sorted(names) if name in live}
    return [{key: was | new.get(key, {}) for key, was in unchanged.items()} for new in pictures]


def differences(attributes: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    return {k: value for k, value in attributes.items() if k not in other or other[k] != value}


@contextmanager
def _as_in_a_drag(page: Page) -> Iterator[None]:
    """Inside, the session has one step to undo and nothing to say, and the plots are frozen."""
    session, drawn = page.session, page.drawn
    state = session.history, session.refusal, session.notices, session.is_dragging
    history = History(session.settings)
    history.past.append(session.settings)
    session.history, session.refusal, session.notices, session.is_dragging = history, "", (), True
    views = [plot.view for plot in page.tab.live.values()]
    for view in views:
        view.is_frozen = True
    try:
        yield
    finally:
        session.history, session.refusal, session.notices, session.is_dragging = state
        # The views remember more than their nodes' attributes.
        page.show_controls()
        if drawn:
            page.draw(drawn)
        page.drawn = drawn
        for view in views:
            view.is_frozen = False
