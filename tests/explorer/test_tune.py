"""The Tune tab's numbers are those that one gets by moving there."""

import math
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from explorer.results import cache
from explorer.results.redraw import Request, result_of
from explorer.results.sound.lab import SoundLab
from explorer.results.tune import scene as tune
from explorer.results.tune import survey
from explorer.results.tune.drawings import _contours
from explorer.results.tune.scales import Colours
from explorer.results.tune.strips import strips
from explorer.session import Session
from explorer.specs import spec_of
from explorer.specs.tune import SPEC
from explorer.state.families import FAMILIES
from explorer.state.link import Loaded, from_link, to_link
from explorer.state.motion import motion_through
from explorer.state.readouts import READOUTS
from explorer.state.sliders import sliders
from explorer.views.controls.inputs import Slider
from explorer.views.controls.strips import SliderStrips
from tests.explorer.scenes import assert_drawable, settings_of, snapshot

BANK = "family=hann&hop=16&M=64&alpha=1/2&beta=1/2&L=1&hear=latency&latency=70&smooth=yes&fs=8000"


@pytest.fixture(autouse=True)
def few_designs(monkeypatch):
    monkeypatch.setattr(tune, "LINE_VALUES", 9)
    monkeypatch.setattr(tune, "SIDE_VALUES", 5)


def final(link):
    return snapshot(f"tab=tune&{link}").final_scene()


def clicked(link, plot, x, y):
    """The settings after a click, as a session makes them."""
    shot = snapshot(f"tab=tune&{link}")
    session = Session(Loaded(shot.settings, ()), None)
    session.change(**SPEC.clicks[plot](shot.request, shot.final_scene(), x, y))
    return session.settings


def shown(settings, tab):
    """What another tab shows for these settings, with nothing cached."""
    cache.cache.clear()
    request = Request(replace(settings, tab=tab), SoundLab(), None)
    return result_of(request, spec_of(tab).scenes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("aim", "more"),
    [
        ("condition", ""),
        ("A", "along=alpha&hold=density"),
        ("distance", "L=3"),
        ("support", "along=beta&family=eb&weights=0,1,0&L=1"),
    ],
)
def test_the_curve_is_the_sidebars_readout_after_a_click_there(aim, more):
    link = f"K=120&aim={aim}&{more}"
    dots = final(link).drawings["along"].layers["designs"]
    assert len(dots["x"]) > 1
    for x, y in list(zip(dots["x"], dots["y"], strict=True))[:3]:
        assert shown(clicked(link, "along", x, y), "duals").readouts.numbers[aim] == y


@pytest.mark.slow
@pytest.mark.parametrize("aim", [key for key, readout in READOUTS.items() if readout.of_bank])
def test_a_cell_reads_as_the_sound_table_does_after_a_click_there(aim):
    link = f"{BANK}&duration=0.1&aim={aim}&along=alpha&across=latency"
    cells = final(link).drawings["landscape"].layers["cells"]
    x, y = map(float, cells["places"][0])
    table = shown(clicked(link, "landscape", x, y), "sound").drawing("bank").table
    assert cells["reads"][0].removesuffix(" samples").endswith(f"= {table['This bank'][aim]}")


def test_a_dot_of_the_tradeoff_leads_to_its_two_readouts():
    link = "K=120&L=2&limits=distance<0.1"
    front = final(link).drawings["tradeoff"].layers["front_dots"]
    for x, y in zip(front["x"], front["y"], strict=True):
        numbers = shown(clicked(link, "tradeoff", x, y), "duals").readouts.numbers
        assert (numbers["distance"], numbers["condition"]) == pytest.approx((x, y), rel=1e-9)


def test_the_front_is_what_no_design_beats():
    layers = final("K=120&along=alpha&across=beta&limits=redundancy<9").drawings["tradeoff"].layers
    dots = {
        p for key in ("designs", "breaks") for p in zip(*map(layers[key].get, "xy"), strict=True)
    }
    unbeaten = {p for p in dots if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in dots)}
    assert set(zip(layers["front"]["x"], layers["front"]["y"], strict=True)) == unbeaten
    assert 1 < len(unbeaten) < len(dots)


def test_holding_the_density_keeps_the_redundancy():
    dots = final("aim=redundancy&hold=density&along=alpha").drawings["along"].layers["designs"]
    assert dots["x"].max() == 3
    assert set(dots["y"]) == {1.5}


def test_a_lattice_with_no_frame_on_the_line_is_never_good_whatever_its_sampled_A():
    link = "family=eb&weights=0,0&alpha=0.45&beta=2&aim=A&along=beta"
    assert shown(settings_of(link), "duals").readouts.numbers["A"] > 0
    scene = final(link)
    layers = scene.drawings["along"].layers
    assert 2 not in layers["designs"]["x"]
    assert len(layers["current"]["x"]) == 0
    assert any(a <= 2 <= b for a, b in zip(*map(layers["no_frame"].get, ("x0", "x1")), strict=True))
    assert scene.problems[0].endswith("So this design cannot count as good.")


def test_a_hole_that_no_theorem_covers_is_named_and_shaded():
    scene = final("family=eb&weights=0,0&alpha=20/57&beta=19/8&along=beta&K=120")
    assert scene.problems[0].startswith("There is probably no frame at α = 20/57, β = 19/8:")
    assert 19 / 8 not in scene.drawings["along"].layers["designs"]["x"]


def test_a_limit_shades_the_designs_that_break_it_and_moves_the_best():
    free, limited = (final(f"K=120{more}").drawings["along"] for more in ("", "&limits=B/A>100"))
    dots, shade = limited.layers["designs"], limited.layers["breaks1"]
    is_shaded = ((shade["x0"] <= dots["x"][:, None]) & (dots["x"][:, None] <= shade["x1"])).any(1)
    assert list(is_shaded) == list(dots["y"] <= 100)
    assert free.layers["best"]["y"][0] == dots["y"].min() < 100
    assert limited.layers["best"]["y"][0] == dots["y"][dots["y"] > 100].min()
    assert limited.labels["breaks1"] == "breaks B/A > 100"


def test_an_aim_that_the_family_lacks_gets_a_sentence():
    scene = final("family=gaussian&aim=rho")
    assert scene.problems[0].startswith("This design has no value of ρ. No dual of the Gaussian")
    assert all(drawing.is_empty and "ρ" in drawing.finding for drawing in scene.drawings.values())


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_can_be_tuned(family):
    scene = final(f"family={family}&K=120&alpha=1/2&limits=needed_L<9;spread<2;redundancy<3")
    assert_drawable(scene)
    assert all(drawing.layers for drawing in scene.drawings.values())


@pytest.mark.slow
@pytest.mark.parametrize("aim", READOUTS)
def test_every_readout_can_be_the_aim(aim):
    scene = final(f"{BANK}&K=120&aim={aim}")
    assert_drawable(scene)
    assert scene.drawings["along"].has("current")
    for key in ("along", "tradeoff"):
        drawing = scene.drawings[key]
        assert drawing.y[0] > 0 or not drawing.log_axes[1]
        assert drawing.x[0] > 0 or not drawing.log_axes[0]


def test_a_survey_that_is_too_much_work_stops_coarse_and_says_so(monkeypatch):
    monkeypatch.setattr(tune, "MOST_SECONDS", 0)
    finding = final("K=120").drawings["landscape"].finding
    assert finding.startswith("Coarse: 9 of 16 designs, since the rest is too much work.")


def test_a_survey_comes_coarse_first_and_leaves_no_arrays_in_the_shared_cache(monkeypatch):
    monkeypatch.setattr(survey, "_BLINK", -1)
    cache.cache.clear()
    shot = snapshot("tab=tune&K=30000&limits=redundancy<2")
    findings = [scene.drawings["landscape"].finding for scene in shot.scenes(shot.request)]
    assert findings[0].startswith("Coarse: 9 of 16 designs, so far.")
    assert "Coarse" not in findings[-1]
    # Each of the 16 designs has a window of 240 kB.
    assert cache.cache.size < 15 * 240_000


def test_a_coarse_survey_marks_nothing_worse_than_the_design_as_the_best(monkeypatch):
    monkeypatch.setattr(tune, "MOST_SECONDS", 0)
    layers = final("K=120&weights=0.17,0.2,0.2").drawings["along"].layers
    assert layers["best"]["y"][0] <= layers["current"]["y"][0]


def test_a_zoom_gives_finer_cells_on_the_sliders_stops():
    zoom = (0.104, 0.296), (-0.5, -0.3)
    scene = snapshot("tab=tune&K=120", zoom=zoom).final_scene()
    assert scene.plane[0].values == tuple(Fraction(n, 20) for n in range(2, 7))


def test_a_strip_marks_the_best_place_and_is_flat_where_the_slider_does_not_act():
    settings = settings_of("family=gaussian&weights=3&alpha=1&beta=1/4&K=400&aim=condition")
    spans = {name: sliders(settings)[name] for name in ("width", "L")}
    *_, found = strips(Request(settings, SoundLab(), None), spans)
    width, L = found.by_slider["width"], found.by_slider["L"]
    # A Gaussian fits a lattice best at a width of √(α/β).
    assert 0.1 + 3.9 * width.best == pytest.approx(2)
    assert min(share for _, share, _ in width.stops if share is not None) == 0
    assert (len(L.stops), L.best) == (1, None)


@pytest.mark.parametrize(
    ("link", "ending"),
    [
        ("aim=rho", "gives a frame with a value of ρ."),
        ("aim=condition&limits=B/A<1", "within the limits."),
    ],
)
def test_a_strip_without_a_best_place_says_what_is_missing(link, ending):
    settings = settings_of(f"family=gaussian&alpha=1&beta=1/4&K=120&{link}")
    spans = {"width": sliders(settings)["width"]}
    *_, found = strips(Request(settings, SoundLab(), None), spans)
    assert found.by_slider["width"].best is None
    assert found.by_slider["width"].sentence.endswith(ending)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("aim=speed", "“speed” names no readout"),
        ("limits=rho>1;A>1;B>1;B/A>1", "There are 4 limits"),
        ("limits=rho=1", "is not a readout, < or >, and a number"),
        ("limits=delay<8 ms", "a latency counts samples"),
        ("along=<b>", "“<b>” cannot be tuned"),
        ("free=alpha,theme", "“theme” cannot be tuned"),
    ],
)
def test_a_bad_setting_names_its_cause(link, cause):
    (problem,) = from_link(link).problems
    assert cause in problem


def test_limits_survive_a_link_and_their_field():
    settings = settings_of("aim=B/A&limits=ρ > 1; erased band < −80 dB; distance<1e-7")
    assert "aim=condition&limits=rho%3E1%3Berased_band%3C-80%3Bdistance%3C1e-07" in to_link(
        settings
    )
    assert from_link(to_link(settings)) == (settings, ())
    typed = "; ".join(map(str, settings.limits))
    assert settings_of(f"aim=condition&limits={typed}") == settings


def test_an_axis_that_the_family_lacks_gives_way_and_says_so():
    scene = final("family=gaussian&along=weight3&K=120")
    assert scene.line.name == "width"
    assert scene.notes == ("weight3 cannot be this axis here, so width takes its place.",)


def test_a_painless_frame_has_an_endless_rate_that_is_marked_off_the_scale():
    along = final("family=hann&weights=1&alpha=1/2&aim=rho&K=120").drawings["along"]
    assert along.labels["off_scale"] == "ρ = ∞"
    assert np.all(along.layers["off_scale"]["x"] <= 1 + 1 / 2)
    assert not any(map(math.isinf, along.y))


def test_the_strips_of_an_earlier_aim_go_at_once():
    settings = settings_of("weights=-1,1&K=120&aim=condition")
    view = SliderStrips(Session(Loaded(settings, ()), None))
    slider, span = Slider("L", print, ""), sliders(settings)["L"]
    *_, found = strips(Request(settings, SoundLab(), None), {"L": span})
    view.draw(found, {"L": slider})

    def after(**changes):
        view.show(replace(settings, **changes))
        return view.view.live["hidden"], slider.live["data-strip"]

    assert after() == (False, "fresh")
    assert after(K=180) == (False, "stale")
    assert after(aim="rho") == (True, "")


@pytest.mark.parametrize(
    ("limit", "row", "places"),
    [
        ("needed_L<8", (9, 8, 9), []),
        ("needed_L<8", (7, 8, 9), [0.5]),
        ("needed_L>8", (7, 8, 7), []),
        ("needed_L>7.5", (7, 8, 9), [0.5]),
        ("support<6", (7, 6, 7), []),
        ("support>6", (5, 6, 5), []),
        ("support<6", (3, 12, 24), [0.5]),
    ],
)
def test_a_contour_lies_only_between_a_design_that_meets_the_limit_and_one_that_does_not(
    limit, row, places
):
    settings = settings_of(f"limits={limit}")
    (goal,), motion = settings.limits, motion_through("L", range(3), settings)
    trials = {(x, y): survey.Trial({goal.readout: row[x]}, {}) for x in range(3) for y in range(3)}
    lines = _contours(survey.Survey((motion, motion), trials, 9), goal)
    assert [line[:, 0].mean() for line in lines] == pytest.approx(places)


@pytest.mark.parametrize(
    ("aim", "values", "own", "share"),
    [
        ("noise_gain", (0, 25), 1, 1 / 3),
        ("noise_gain", (0, 25), 10, 0.5),
        ("A", (1, 1e-9), 1e-4, 0.5),
    ],
)
def test_the_colours_tell_the_design_from_the_best_and_from_worse_ones(aim, values, own, share):
    assert Colours(READOUTS[aim], values, [own]).share(own) == pytest.approx(share)


def test_a_survey_gives_up_in_the_middle_of_a_pass_that_is_too_much_work(monkeypatch):
    settings, tried = settings_of("K=120"), []

    def trial(self, motions, values, keys):
        tried.append(values)
        return survey.Trial({}, {})

    # Each design takes one second of this clock.
    monkeypatch.setattr(survey, "time", SimpleNamespace(thread_time=lambda: len(tried)))
    monkeypatch.setattr(survey.Surveyor, "at", trial)
    plan = (motion_through("L", range(201), settings),), ()
    [([last], goes_on)] = survey.Surveyor(settings, SoundLab()).surveys([plan], 10)
    assert (len(tried), goes_on) == (11, False)
    assert list(last.trials) == [(0,), (settings.L,), (200,)]
    assert last.motions[0].values == (0, settings.L, 200)
