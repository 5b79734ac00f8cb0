from dataclasses import replace

from explorer.state.history import History
from explorer.state.settings import Settings


def after(*steps):
    history = History(Settings())
    for changes, dragged_at in steps:
        history.go(replace(history.settings, **changes), dragged_at=dragged_at)
    return history


def test_a_drag_is_one_step_and_a_pause_or_another_slider_starts_the_next():
    history = after(({"L": 1}, 0.0), ({"L": 2}, 0.5), ({"L": 3}, 5.0), ({"K": 600}, 5.1))
    assert [(past.L, past.K) for past in history.past] == [(20, 900), (2, 900), (3, 900)]


def test_a_change_after_undo_drops_what_could_be_redone():
    history = after(({"L": 1}, None), ({"L": 2}, None))
    history.undo()
    history.go(replace(history.settings, K=600))
    history.redo()
    assert (history.settings.L, history.settings.K) == (1, 600)


def test_undo_leaves_the_theme_alone_and_stops_at_the_start():
    history = after(({"L": 1}, None), ({"theme": "dark"}, None), ({"tab": "inside"}, None))
    history.undo()
    history.undo()
    assert history.settings == replace(Settings(), theme="dark")
