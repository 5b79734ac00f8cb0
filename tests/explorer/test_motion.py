"""Ranges along a setting, and the runs of scenes along them."""

import re
from dataclasses import replace
from fractions import Fraction as F
from itertools import count

import numpy as np
import pytest

from explorer.results.motion import run_of
from explorer.results.redraw import Request
from explorer.results.sound.lab import SoundLab
from explorer.runtime.scheduler import progress_to
from explorer.state.entry import EntryError
from explorer.state.fields import Choice, Count, Number
from explorer.state.motion import motion_between, motion_through, read_motion
from explorer.state.settings import KINDS, Settings
from explorer.tabs import TABS
from numerics import LimitError

KAISER = Settings(family="kaiser", weights=(F(3), F(8)))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("L=0:20", range(21)),
        (" L = 3 : 0 ", [3, 2, 1, 0]),
        ("L=0:10:4", [0, 4, 8]),
        ("L=1,2,5", [1, 2, 5]),
        ("α=1/3:2/3:1/6", [F(1, 3), F(1, 2), F(2, 3)]),
        ("beta=1.5:0.8", [F(n, 100) for n in range(150, 79, -2)]),
        ("weight2=-1:1:0.5", [-1, F(-1, 2), F(1, 2), 1]),
        ("atoms=all:400", [None, 512, 457, 408, 400]),
        ("signal=chirps,noise", ["chirps", "noise"]),
    ],
)
def test_a_range_has_the_values_that_it_names(text, values):
    assert read_motion(text, Settings()).values == tuple(values)


def test_one_number_of_the_window_moves_alone():
    motion = read_motion("shape=0:4:2", KAISER)
    assert motion.at(KAISER, motion.values[1]) == replace(KAISER, weights=(F(3), F(2)))
    weight = read_motion("weight3=-1:1", Settings())
    assert weight.at(Settings(), F(-1, 2)).weights == (-1, 1, F(-1, 2), F(1, 5))
    assert weight.label(F(-1, 2)) == "δ₃ = −0.5"


def test_given_numbers_become_the_fractions_that_were_meant():
    assert motion_through("alpha", [2 / 3, np.float64(0.1) * 3, "1/7"], Settings()).values == (
        (F(2, 3), F(3, 10), F(1, 7))
    )
    assert motion_through("L", np.arange(3.0), Settings()).values == (0, 1, 2)
    with pytest.raises(EntryError, match="from 1 to 201"):
        motion_through("L", count(), Settings())


def test_a_slider_is_cut_at_round_numbers():
    values = motion_between("alpha", (0.05, 3, 0.01), Settings()).values
    assert values == (F(1, 20), *(F(n, 10) for n in range(1, 31)))


MOVING = [
    name
    for name, kind in KINDS.items()
    if isinstance(kind, Number | Count | Choice)
    and name not in ("tab", "tour", "focus", "theme", "mode", "upload", "hold")
]


@pytest.mark.parametrize("given", ["", "1", "1:1", "a:b", "0:1e99", "1:2:0", "1:2:1e-9", "1:2:3:4"])
def test_a_bad_range_is_answered_with_a_good_one(given):
    for name in (*MOVING, "shape", "weight1"):
        with pytest.raises(EntryError) as refusal:
            read_motion(f"{name}={given}", KAISER)
        good = re.search(r"A good range is (\S+)\.$", str(refusal.value))[1]
        assert len(read_motion(good, KAISER).values) > 1


@pytest.mark.parametrize("text", ["L", "l=0:2", "weight5=0:1", "weights=0:1", "width=1:2"])
def test_a_bad_name_is_answered_with_a_good_range(text):
    with pytest.raises(EntryError, match="L=0:20"):
        read_motion(text, Settings())


def run(text, settings, **limits):
    request = Request(settings, SoundLab(), None)
    return run_of(read_motion(text, settings), request, TABS[settings.tab].scenes, **limits)


def test_a_run_holds_the_pages_scenes_on_axes_that_hold_them_all():
    said = []
    with progress_to(said.append):
        positions = run("L=0:8:4", Settings(), keys=["duals"])
    assert said == ["picture 1 of 3", "picture 2 of 3", "picture 3 of 3", ""]
    alone = [
        list(TABS["duals"].scenes(Request(Settings(L=L), SoundLab(), None)))[-1].drawings["duals"]
        for L in (0, 4, 8)
    ]
    x = min(d.x[0] for d in alone), max(d.x[1] for d in alone)
    y = min(d.y[0] for d in alone), max(d.y[1] for d in alone)
    for position, drawing in zip(positions, alone, strict=True):
        (shown,) = position.scene.drawings.values()
        assert (shown.x, shown.y, shown.finding) == (x, y, drawing.finding)
        assert np.array_equal(shown.layers["compact"]["y"], drawing.layers["compact"]["y"])


def test_a_refused_position_keeps_its_reason():
    good, bad = run("K=900, 2097152", Settings(alpha=F(97, 100), L=30))
    assert good.drawing("duals").layers
    assert not good.refusal
    assert bad.drawing("duals").is_empty
    assert bad.drawing("duals").finding == bad.refusal != ""


def test_a_run_that_is_too_much_work_names_a_shorter_one():
    with pytest.raises(LimitError, match="L=0:1"):
        run("L=0:20", Settings(K=960), seconds=1e-3)


def test_a_run_that_must_be_ready_soon_keeps_its_ends_and_every_fourth_value():
    positions = run("L=0:30", Settings(K=120), ready_in=0)
    assert [position.value for position in positions] == [*range(0, 30, 4), 30]


@pytest.mark.parametrize(
    ("beta", "ahead"),
    [("0.9", "0.9 0.8"), ("0.95", "0.9 0.8"), ("0.8", "1 0.9 0.8"), ("2", "1 0.9 0.8")],
)
def test_a_motion_goes_on_from_the_present_value(beta, ahead):
    motion = read_motion("beta=1:0.8:0.1", Settings()).ahead_of(Settings(beta=F(beta)))
    assert motion.values == tuple(map(F, ahead.split()))
