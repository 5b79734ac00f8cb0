"""What the tabs draw and say, above all where something does not exist."""

import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from explorer.results.cache import cache
from explorer.results.duals import decay
from explorer.results.readouts import readouts_for
from explorer.results.scene import MOST_POINTS, curve, pooled
from explorer.state.entry import EntryError, parse_number
from explorer.state.settings import Settings
from numerics import LimitError
from tests.explorer.scenes import assert_drawable, scene, settings_of, snapshot


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "reason", "duals"),
    [
        ("beta=2", "αβ", set()),
        ("family=eb&weights=0,0&alpha=2&beta=1/4", "α", set()),
        ("family=eb&weights=0,0&alpha=1/3&beta=5/2", "no frame on ℝ", set()),
        ("family=eb&weights=-1,1/2,2&alpha=1/4&beta=2&L=2", "still a frame", {"canonical"}),
        ("weights=1.17,1.16,0.09,0.21,0.27,1.12,0.24&alpha=0.9&L=1", "larger L", {"canonical"}),
        ("weights=-1,1&alpha=1&K=121", "K/M = 11 is odd", {"canonical"}),
        ("weights=-1,1&alpha=1&K=100", "both even", set()),
    ],
)
def test_a_missing_dual_is_explained_and_the_rest_is_drawn(link, reason, duals):
    found = scene(link)
    assert reason in " ".join(found.problems)
    assert set(found.drawings["duals"].layers) == duals
    assert found.drawings["window"].has("g")
    assert found.drawings["spectrogram"].has("image")
    if duals:
        assert found.drawings["error"].layers["canonical"]["y"].max() < 1e-11
    for tab in ("duals", "inside", "iterations", "sound"):
        assert_drawable(scene(f"{link}&tab={tab}&duration=0.1"))


def test_a_distance_is_marked_where_gamma_L_is_too_large_to_be_a_dual():
    layers = scene("weights=1.17,1.16,0.09,0.21,0.27,1.12,0.24&alpha=0.9").drawings["decay"].layers
    assert 1 in layers["huge"]["x"]
    assert layers["huge"]["x"].max() < layers["periodic"]["x"].min()


def test_the_readouts_name_asked_and_used_values_only_when_they_differ():
    assert "asked" not in " ".join(readouts_for(Settings(), None).notes)
    moved = readouts_for(settings_of("beta=0.83"), None)
    a, M, K = map(int, moved.values["lattice"].split(", "))
    assert f"β = 0.83 asked, {1.5 * a / M:.6g} used; K = 900 asked, {K} used" in moved.notes[0]


def test_readouts_and_captions_belong_to_the_window_that_is_drawn():
    found = scene("tab=iterations&source=monster")
    assert (found.readouts.values["lattice"], found.readouts.values["B"]) == ("20, 50, 600", "6")
    assert "stand-in" in found.subject.lower()


def test_compared_duals_reach_equally_far():
    shot = snapshot("L=1&pin=tp:-1,1:1/2:1:30:900:paper")
    live, pinned = (s.drawings["duals"] for s in (shot.final_scene(), shot.pinned_scene()))
    assert live.x == pinned.x
    assert live.layers["canonical"]["x"][-1] >= live.x[1] > 5


def test_singular_values_under_rounding_are_called_so():
    drawing = scene("tab=inside&weights=1,1,1,1,1,1,-1,-1&alpha=0.9").drawings["singular"]
    assert drawing.has("lost")
    assert "under rounding level" in drawing.finding


def test_reduction_to_screen_size_loses_no_spike():
    y = np.zeros(10**6)
    y[[123_457, 999_999]] = 1, -1
    drawn = curve(y, 0, 1)
    assert len(drawn["y"]) <= MOST_POINTS
    assert drawn["x"][drawn["y"] != 0].tolist() == [123_457, 999_999]
    assert pooled(y.reshape(1000, 1000), (7, 9)).max() == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        "weights=-1,1,1/2,-1/2,0.3,0.3,-0.2,0.1,0.7,-0.7,1/4,-0.1",
        "family=eb&weights=-1,1,1/2,-1/2,0.3,0.3,-0.2,0.1,0.7,-0.7,1/4,-0.1",
        "L=500",
        "K=2^21",
        "alpha=0.99",
    ],
)
def test_the_stated_limits_are_within_reach(link):
    found = scene(link)
    assert found.drawings["error"].layers["compact"]["y"].max() < 1e-9
    assert_drawable(found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"), [("L", 10**9), ("K", 10**12), ("beta", parse_number("0.999999999999"))]
)
def test_past_the_limits_the_page_refuses_before_it_allocates_and_names_a_way(name, text):
    start = settings_of("alpha=1&beta=1/2")
    tracemalloc.start()
    with pytest.raises((EntryError, LimitError)) as refusal:
        scene(replace(start, **{name: text}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20
    advice = re.search(r"Use \S+ = (\S+) or less", str(refusal.value))[1]
    assert scene(f"alpha=1&{'' if name == 'beta' else 'beta=1/2&'}{name}={advice}").problems == ()


@pytest.mark.slow
def test_too_much_work_in_all_is_refused_with_a_value_that_works():
    link = f"alpha=0.99&L=500&weights={','.join(['1/2,-1/3'] * 8)}"
    with pytest.raises(LimitError, match="more work than one request") as refusal:
        scene(f"{link}&K=2^21")
    name, value = re.search(r"Use (\w) = (\d+)", str(refusal.value)).groups()
    settings = replace(settings_of(f"{link}&K=2^21"), **{name: int(value)})
    assert readouts_for(settings, None) is not None


@pytest.mark.parametrize(("waiting", "count"), [(11, 1), (12, 2)])
def test_only_on_an_overloaded_server_do_the_curves_follow_the_rest(monkeypatch, waiting, count):
    monkeypatch.setattr(decay, "backlog", lambda: waiting)
    cache.clear()
    shot = snapshot("")
    scenes = [found.drawings for found in shot.scenes(shot.request)]
    curves = {"periodic", "fit", "predicted", "line"}
    drawn = [set(filter(drawings["decay"].has, curves)) for drawings in scenes]
    assert drawn == [set(), curves][-count:]
    assert scenes[0]["decay"].layers["current"]["y"] == pytest.approx([4.0102e-9], rel=1e-4)
    assert scenes[0]["duals"] is scenes[-1]["duals"]
