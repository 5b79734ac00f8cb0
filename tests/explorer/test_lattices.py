"""A claim about one lattice never rests on the neighbour that the grid has moved it to."""

from fractions import Fraction

import pytest

from explorer.results.cache import cache
from explorer.results.readouts import readouts_for
from explorer.results.system import system_of
from explorer.state.tabs import TAB_NAMES
from numerics import Grid
from tests.explorer.scenes import scene, settings_of, snapshot


@pytest.mark.parametrize("tab", ["duals", "inside", "iterations"])
@pytest.mark.parametrize(
    "link", ["weights=0&alpha=0.23&L=4", "weights=0,0&alpha=0.17", "weights=0,1&alpha=0.23"]
)
def test_a_hole_is_named_first_though_the_grid_steps_off_it(link, tab):
    settings = settings_of(f"family=eb&beta=2&{link}&tab={tab}&steps=2")
    assert system_of(settings.design).grid.lattice.beta != 2
    first = scene(settings).problems[0]
    assert "no frame" in first
    assert "β = 2," in first
    assert "asked for is no frame" in readouts_for(settings.design, None).notes[0]


def test_a_healthy_frame_beside_a_hole_is_said_to_be_the_grids():
    found = scene("family=eb&weights=0,0&alpha=0.07&beta=2&L=4")
    assert found.drawings["duals"].has("compact")
    assert "β = 2, is no frame" in found.problems[0]
    assert found.problems[0].endswith("for the grid's β = 1.98413 instead.")


def test_a_hole_that_only_the_grid_falls_into_is_not_blamed_on_the_request():
    problems = scene("family=eb&weights=0,0&alpha=1/4&beta=2.0001").problems
    assert problems[0].startswith("All that follows is for the grid's β = 2. No theorem here")
    assert "β = 2.0001" in problems[0]
    assert "no frame" not in problems[0]
    assert "no frame" in problems[1]


def test_a_given_grid_at_the_critical_density_leaves_the_request_its_proof():
    problems = system_of(settings_of("alpha=1&beta=0.98").design, Grid(1, 9, 9, 81)).problems
    assert "β = 0.98 that was asked for is proved to give a frame" in problems[0]
    assert problems[1].startswith("Critical density")


def test_lowering_beta_a_little_shows_each_beta():
    asked = [Fraction(n, 100) for n in (97, 98, 99)]
    links = (f"weights=-1,1&alpha=1&beta={beta}&K=121" for beta in asked)
    used = [system_of(settings_of(link).design).grid.lattice.beta for link in links]
    assert used[0] < used[1] < used[2] < 1
    assert all(abs(u / beta - 1) <= Fraction(1, 100) for u, beta in zip(used, asked, strict=True))


@pytest.mark.parametrize("window", ["family=gaussian&weights=9", "weights=" + ",".join("2" * 16)])
def test_a_proved_frame_is_not_denied_where_its_bound_is_lost_in_rounding(window):
    system = system_of(settings_of(f"{window}&alpha=1/3&beta=2&L=0").design)
    assert system.canonical is None
    assert "proved to be a frame" in system.problems[-1]
    assert "no frame" not in " ".join(system.problems)


HOLE = "family=eb&weights=0,0&alpha=20/57&beta=19/8&steps=2&duration=1/20"


@pytest.mark.parametrize("tab", [tab for tab in TAB_NAMES if tab not in ("frameset", "tune")])
def test_a_hole_that_no_theorem_covers_is_named_first_after_the_first_picture(tab):
    cache.clear()
    shot = snapshot(f"{HOLE}&tab={tab}")
    first, *_, last = shot.scenes(shot.request)
    assert last.problems[0].startswith("There is probably no frame at α = 20/57, β = 19/8:")
    assert last.problems[1:] == first.problems
    assert scene(f"{HOLE}&tab={tab}").problems == last.problems


@pytest.mark.parametrize(
    "link", [f"{HOLE}&tab=iterations&source=gaussian", "family=eb&weights=0,0&alpha=1/3&beta=1.6"]
)
def test_there_is_no_warning_for_another_subject_or_a_frame(link):
    assert snapshot(link).final_scene().problems == ()


def test_a_pole_of_the_compact_dual_is_said_on_the_page():
    link = "family=drawn&weights=3,0.8,0.9,-0.2,0.1&alpha=5/9&beta=6/5&L=2"
    found = snapshot(link).final_scene()
    assert found.problems[0].startswith("On ℝ, γ_L has a pole")
    assert "poles" in found.drawings["decay"].finding
    assert not found.drawings["decay"].has("line")


def test_a_hole_is_told_where_the_search_stops_just_short_of_zero():
    link = "family=hermite&weights=6,2.35&alpha=80/9&beta=0.09&L=3&K=1740&tab=atoms"
    assert "probably no frame" in snapshot(link).final_scene().problems[0]
