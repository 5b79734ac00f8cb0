"""Lesson files for the tests."""

from explorer.export import lesson
from explorer.state.lessons import replace_tour, steps_from
from tests.explorer.scenes import snapshot


def lesson_file(entries, given=None):
    """The file of these steps, or of the tour if there are none. `given` is a snapshot."""
    replace_tour(steps_from([{"title": "T", "text": "Look.", **entry} for entry in entries]))
    try:
        return lesson.to_lesson(given or snapshot("")).decode()
    finally:
        replace_tour(())
