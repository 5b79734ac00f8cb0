"""A note states its subject and its gravity as fields."""

import copy
import pickle

import pytest

from explorer.results.cache import stage
from explorer.results.readouts import readouts_for
from explorer.results.scene import Drawing, Note
from tests.explorer.scenes import scene, settings_of


@pytest.mark.parametrize(
    "carry",
    [copy.copy, copy.deepcopy, lambda note: pickle.loads(pickle.dumps(note)), stage()(Note.of)],
)
def test_a_note_keeps_its_fields(carry):
    note = carry(Note("Mind.", "L decay", "doubt"))
    assert (note, note.about, note.gravity) == ("Mind.", {"L", "decay"}, "doubt")


def test_a_plain_string_concerns_every_plot():
    note = Note.of("Mind.", "problem")
    assert (note.about, note.gravity) == (set(), "problem")
    assert Note.of(note, "remark") is note


@pytest.mark.parametrize(
    ("link", "words", "about", "gravity"),
    [
        ("L=38", "rounding floor", {"difference", "decay"}, "remark"),
        ("alpha=2/3&beta=0.83", "asked", {"beta", "K"}, "doubt"),
        ("K=901", "asked", {"K"}, "remark"),
    ],
)
def test_the_subjects_of_the_readouts_notes(link, words, about, gravity):
    (note,) = (n for n in readouts_for(settings_of(link).design, None).notes if words in n)
    assert (note.about, note.gravity) == (about, gravity)


@pytest.mark.parametrize("tab", ["duals", "why", "atoms", "inside", "iterations", "sound"])
def test_the_lack_of_a_frame_is_a_problem_on_each_tab(tab):
    found = scene(f"tab={tab}&source=current&alpha=2&beta=1")
    assert {note.gravity for note in found.problems} == {"problem"}


def test_an_empty_plot_names_the_place_that_says_why():
    empty = scene("alpha=2&beta=1").drawings["duals"]
    assert empty.finding == "There is no dual here; the message above says why."
    assert empty.why_empty("the caption") == "There is no dual here; the caption says why."
    assert Drawing(finding="Too much work.").why_empty("the caption") == "Too much work."
