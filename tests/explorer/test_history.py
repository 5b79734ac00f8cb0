from dataclasses import replace

from explorer.state.history import History
from explorer.state.settings import Settings

END = object()


def after(*steps):
    history = History(Settings())
    for changes, dragging in steps:
        if changes is END:
            history.end_drag()
        else:
            history.go(replace(history.settings, **changes), dragging=dragging)
    return history


def test_a_drag_is_one_step_and_its_end_or_another_slider_starts_the_next():
    drag = ({"L": 1}, True), ({"L": 2, "hop": 8}, True), ({"L": 3}, True), (END, True)
    history = after(*drag, ({"L": 4}, True), ({"K": 600}, True))
    assert [(past.L, past.K) for past in history.past] == [(20, 900), (3, 900), (4, 900)]


def test_a_drag_that_comes_back_to_its_start_leaves_nothing_to_undo():
    assert after(({"L": 19}, True), ({"L": 20}, True)).past == []
    assert after(({"L": 19}, True), ({"L": 20}, True), ({"L": 21}, True)).past == [Settings()]


def test_a_change_after_undo_drops_what_could_be_redone():
    history = after(({"L": 1}, False), ({"L": 2}, False))
    history.undo()
    history.go(replace(history.settings, K=600))
    history.redo()
    assert (history.settings.L, history.settings.K) == (1, 600)


def test_undo_leaves_the_theme_alone_and_stops_at_the_start():
    history = after(({"L": 1}, False), ({"theme": "dark"}, False), ({"tab": "inside"}, False))
    history.undo()
    history.undo()
    assert history.settings == replace(Settings(), theme="dark")
