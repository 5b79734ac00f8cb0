"""Records what a screen's nodes would show at other settings, and leaves the screen as it was."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from explorer.results.motion import Position
from explorer.state.history import History
from explorer.tabs.screen import Screen
from explorer.views.plots.reel import Attributes


def recorded(screen: Screen, positions: Sequence[Position]) -> list[Attributes]:
    """For each position, its values of all the attributes that any position changes."""
    pictures = []
    with screen.frame.sheet.draft() as real, _as_in_a_drag(screen):
        for position in positions:
            screen.session.history.settings = position.settings
            screen.show_controls()
            screen.draw(position, keeps_last_good=False)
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
def _as_in_a_drag(screen: Screen) -> Iterator[None]:
    """Inside, the session has one step to undo and nothing to say, and the plots are frozen."""
    session, drawn = screen.session, screen.drawn
    state = session.history, session.refusal, session.notices, session.is_dragging
    history = History(session.settings)
    history.past.append(session.settings)
    session.history, session.refusal, session.notices, session.is_dragging = history, "", (), True
    views = [plot.view for plot in screen.tab.live.values()]
    for view in views:
        view.is_frozen = True
    try:
        yield
    finally:
        session.history, session.refusal, session.notices, session.is_dragging = state
        # The views remember more than their nodes' attributes.
        screen.show_controls()
        if drawn:
            screen.draw(drawn)
        screen.drawn = drawn
        for view in views:
            view.is_frozen = False
