"""Lesson files for the tests."""

from explorer.export import lesson
from explorer.state.lessons import replace_tour, steps_from
from tests.explorer.scenes import snapshot


def lesson_file(entries):
    """The file of these steps, or of the tour if there are none."""
    replace_tour(steps_from([{"title": "T", "text": "Look.", **entry} for entry in entries]))
    try:
        return lesson.to_lesson(snapshot("")).decode()
    finally:
        replace_tour(())
