"""The Frame set map says of each lattice what is true of that lattice."""

import re
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.path import Path

from explorer.results.frameset import scene as frame_map
from explorer.results.frameset.plane import Plane, at
from explorer.results.on_line import no_frame_on_line
from explorer.results.redraw import result_of
from explorer.state.lessons import presets
from numerics import Gaussian, Lattice, lattice_bounds
from tests.explorer.scenes import assert_drawable, settings_of, snapshot
from tests.numerics.cases import HAT
from tests.numerics.test_enclosure import Welch
from tests.sweep.on_line import SIMPLE_FREQUENCIES, refined_bounds, scanned_bounds
from tests.sweep.run import audit_screen

HAT_LINK = "tab=frameset&family=eb&weights=0,0"


@pytest.fixture(autouse=True)
def coarse(monkeypatch):
    monkeypatch.setattr(frame_map, "PASSES", (18,))


def drawing(link, zoom=None):
    found = snapshot(link, zoom=zoom).final_scene()
    assert_drawable(found)
    return found.drawings["map"]


def is_inside(layer, place):
    return any(Path(outline).contains_point(place) for outline in layer["paths"])


@pytest.mark.slow
@pytest.mark.parametrize("axes", ["density", "steps"])
def test_the_shaded_regions_are_where_the_theorems_hold(axes):
    link = f"{HAT_LINK}&axes={axes}"
    layers, plane = drawing(link).layers, Plane.of(settings_of(link))
    places = np.random.default_rng(0).uniform(*np.transpose([plane.x, plane.y]), (600, 2))
    wrong = 0
    for x, y in places:
        alpha, beta = (x, y) if plane.steps else (y / x, x)
        fails = alpha > 2 or alpha * beta > 1
        holds = not fails and (alpha >= 1 or beta <= 4 / (2 + 3 * alpha))
        wrong += is_inside(layers["no_frame"], (x, y)) != fails
        wrong += is_inside(layers["frame"], (x, y)) != holds
    # Outlines cut their corners by less than a node.
    assert wrong <= 2


def test_slits_have_the_ends_that_are_known_and_no_area():
    layers = drawing(HAT_LINK).layers
    proved, found = (np.reshape(layers[key]["paths"], (-1, 4)) for key in ("slits", "found"))
    assert ((proved[:, 0] == proved[:, 2]) | (proved[:, 1] == proved[:, 3])).all()
    assert sorted(proved[proved[:, 0] == proved[:, 2], 0]) == [2, 3, 4]

    def miss(paths, *ends):
        return np.abs(paths - ends).max(axis=1).min()

    assert miss(proved, 1.75, 1 / 2, 2.25, 1 / 2) < 0.005
    assert miss(proved, 23 / 8, 3 / 4, 25 / 8, 3 / 4) < 0.005
    # Beyond the theorem, two rows of the 3×4 matrix stay equal for 11/4 ≤ β ≤ 13/4.
    assert miss(found, 11 / 4, 3 / 4, 23 / 8, 3 / 4) < 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "zoom"),
    [
        (HAT_LINK, None),
        (f"{HAT_LINK}&axes=steps", None),
        (HAT_LINK, ((2.2, 2.8), (0.7, 0.9))),
        ("tab=frameset&weights=-1/2,1/4", None),
        ("tab=frameset&family=hamming&weights=2", None),
    ],
)
def test_a_tooltip_is_true_of_the_lattice_that_it_names(link, zoom):
    shown, settings = drawing(link, zoom), settings_of(link)
    spots, plane = shown.layers["targets"], Plane.of(settings, zoom)
    rng, count = np.random.default_rng(1), len(spots["x0"])
    for place in rng.choice(count, 12, replace=False):
        x, y = ((spots[f"{axis}0"][place] + spots[f"{axis}1"][place]) / 2 for axis in "xy")
        under = (spots["x0"] <= x) & (x <= spots["x1"]) & (spots["y0"] <= y) & (y <= spots["y1"])
        words = {name: spots[name][under.argmax()] for name in ("at", "ratio", "status")}
        lattice = frame_map.lattice_at(shown, plane, x, y)
        steps = [Fraction(text) for text in re.findall(r"= ([^,]+)", words["at"])]
        if steps[0] < Fraction(1, 100):
            assert lattice.alpha == Fraction(1, 100)
            continue
        assert steps == [lattice.alpha, lattice.beta]
        A, B = scanned_bounds(settings.window(), lattice, 4, SIMPLE_FREQUENCIES)
        if words["ratio"] == "∞":
            assert A < 1e-15 * B, words
        else:
            assert A * float(words["ratio"].removeprefix("at least ")) < 1.3 * B, words
            assert "no frame" not in words["status"]


@pytest.mark.parametrize("axes", ["density", "steps"])
def test_a_click_takes_a_simple_lattice_under_the_pointer_with_the_tooltips_verdict(axes):
    link = f"{HAT_LINK}&axes={axes}"
    shown, plane = drawing(link), Plane.of(settings_of(link))
    ends, sizes = np.transpose([plane.x, plane.y]), []
    for x, y in np.random.default_rng(0).uniform(0.1 * ends[1], ends[1], (60, 2)):
        named, taken = (frame_map.lattice_at(shown, plane, x, y, g) for g in (None, HAT))
        assert HAT.verdict(taken).is_frame == HAT.verdict(named).is_frame
        if taken != named:
            assert (np.abs(np.subtract(plane.place_of(taken), (x, y))) <= 0.0081 * ends[1]).all()
        sizes.append(max(taken.alpha.denominator, taken.beta.denominator))
    assert np.percentile(sizes, 90) < 30


def test_a_click_stays_on_a_slit_and_off_one():
    shown, plane = drawing(HAT_LINK), Plane.of(settings_of(HAT_LINK))
    proved, estimated = (
        frame_map.lattice_at(shown, plane, *place, HAT) for place in ((2.2, 0.502), (2.8, 0.751))
    )
    assert (proved.density, estimated.density) == (Fraction(1, 2), Fraction(3, 4))
    assert lattice_bounds(HAT, proved).A == lattice_bounds(HAT, estimated).A == 0
    assert lattice_bounds(HAT, frame_map.lattice_at(shown, plane, 2.8, 0.765, HAT)).A > 0


def test_a_window_with_one_theorem_has_no_marks_and_cites_it():
    shown = drawing("tab=frameset&family=gaussian&weights=1")
    assert "Seip and Wallstén" in shown.caption
    assert not any(map(shown.has, ("frame", "slits", "found", "frame_lines")))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "words"),
    [
        (
            "family=eb&weights=0&alpha=0.2&beta=3.89",
            r"a frame .* Checked by computer: 0.0122 ≤ A ≤ 0.0124,",
        ),
        ("family=eb&weights=0&alpha=176/585&beta=13/4", "α = 176/585, β = 13/4: proved to be no"),
        ("family=eb&weights=0,0,0&alpha=2&beta=0.45", r"proved to be a frame \(Christensen"),
        (
            "family=eb&weights=0,0&alpha=15/56&beta=2.8",
            r"undecided, but probably no .*: A ≤ \S+e-2",
        ),
        ("family=hermite&weights=2,1&alpha=0.613&beta=0.917", "0.917: checked by computer to"),
        ("family=hermite&weights=2,1&alpha=3&beta=2/9", "a frame. On ℝ: 1.30e-16 ≤ A ≤ 1.33e-16"),
        ("family=eb&weights=0,0,0,0,0&alpha=0.3&beta=1.999", "undecided, as the check cannot"),
    ],
)
def test_the_finding_is_about_the_lattice_asked_for(link, words):
    settings = settings_of(link)
    lattice = Lattice(settings.alpha, settings.beta)
    assert re.search(words, frame_map.describe(settings.window(), lattice, "cannot" in words))


def test_a_window_without_derivative_bounds_is_never_called_checked():
    words = frame_map.describe(Welch(), Lattice(0.5, 1.2), False)
    assert "estimated to be a frame" in words
    assert "rests on samples" in words
    assert "hecked" not in words
    assert "samples of g" in frame_map.boxes_drawing(Welch(), Lattice(0.5, 1.2)).finding


def test_the_boxes_are_those_of_the_picture_where_a_section_settles_the_bounds():
    window, lattice = Gaussian(1), Lattice(0.53, 0.471)
    assert not frame_map.enclosure(window, lattice, False).least.boxes[:, 3].any()
    boxes = frame_map.boxes_drawing(window, lattice).layers["clear"]
    assert (boxes["x1"] - boxes["x0"]) @ (boxes["y1"] - boxes["y0"]) == pytest.approx(0.5)


@pytest.mark.parametrize("quick", [False, True])
def test_no_frame_on_the_line_is_said_by_theorem_or_by_the_check(quick):
    def said(alpha, beta):
        return no_frame_on_line(HAT, Lattice(alpha, beta), quick=quick)

    assert "Gröchenig 2015" in said(1 / 3, 5 / 2)
    assert "probably no frame" in said(2 / 9, 15 / 4)
    assert said(1, 2 / 3) == said(1 / 2, 3 / 2) == said(0.53, 1.37) == ""


def test_the_other_tabs_warn_of_a_nearly_singular_frame_that_their_grid_misses():
    link = "family=hermite&weights=2,1&alpha=3&beta=2/9"
    warning = snapshot(link).final_scene().problems[0]
    assert re.search("nearly singular frame at α = 3, β = 2/9: .* at least 1e1[456]", warning)
    tally = audit_screen(settings_of(link))
    assert (tally.faults, tally.checked["nearly no frame"]) == ([], 1)


@pytest.mark.parametrize(
    "design", ["weights=8,18/5&alpha=25/71&beta=1.42", "weights=2,12/5&alpha=5/19&beta=1.9"]
)
def test_a_valley_too_narrow_for_the_check_to_finish_is_still_told(design):
    # At a zero of ĝ the other terms of the sum over ω + kβ are under 1e-30.
    link = f"tab=inside&family=hermite&{design}"
    assert "nearly singular frame" in snapshot(link).final_scene().problems[0]
    tally = audit_screen(settings_of(link))
    assert (tally.faults, tally.checked["nearly no frame"]) == ([], 1)


def test_the_boxes_cover_the_cell_and_the_ring_is_on_the_hole():
    layers = snapshot(f"{HAT_LINK}&alpha=1/2&beta=3/2").final_scene().drawings["boxes"].layers
    boxes = layers["clear"]
    assert (boxes["x1"] - boxes["x0"]) @ (boxes["y1"] - boxes["y0"]) == pytest.approx(0.5)
    assert not len(layers["open"]["x0"])
    # The Zak transform of a Gaussian has its one zero in the middle of the cell.
    shown = snapshot("tab=frameset&family=gaussian&weights=1&alpha=1&beta=1").final_scene()
    ring = shown.drawings["boxes"].layers["weakest"]
    assert (ring["x"][0], ring["y"][0]) == pytest.approx((0.5, 0.5))
    assert "zero to rounding" in shown.drawings["boxes"].finding


@pytest.mark.slow
@pytest.mark.parametrize(("width", "is_at_edge"), [("1", False), ("0.01", True)])
def test_the_best_lattice_says_if_it_is_at_the_edge(width, is_at_edge):
    settings = settings_of(f"family=gaussian&weights={width}&alpha=1/2&beta=1")
    assert ("edge of the range" in frame_map.best_with_notice(settings)[1]) == is_at_edge


@pytest.mark.slow
@pytest.mark.parametrize("zoom", [((1, 2), (1.01, 1.05)), ((2, 2 + 1e-9), (0.5, 0.5 + 1e-9))])
def test_any_zoom_can_be_drawn(zoom):
    assert drawing(HAT_LINK, zoom).has("current")


def test_a_zoom_into_one_theorem_keeps_the_shading_and_claims_no_more():
    shown = drawing(HAT_LINK, ((0.5, 0.7), (0.1, 0.3)))
    assert shown.has("frame")
    assert not shown.caption


def test_a_slider_move_keeps_the_picture():
    first = drawing(HAT_LINK)
    shot = snapshot(f"{HAT_LINK}&alpha=1/5&beta=3/2")
    for scene in shot.scenes(shot.request):
        assert scene.drawings["map"].layers["targets"] is first.layers["targets"]
    assert HAT.verdict(at(Fraction(3, 2), Fraction(3, 10))).source in scene.drawings["map"].finding


@pytest.mark.slow
def test_the_odd_window_fails_on_whole_slits_and_not_between_them():
    (settings,) = (lesson.settings for lesson in presets() if "odd window" in lesson.title)
    window = settings.window()
    slits = np.reshape(drawing(settings).layers["slits"]["paths"], (-1, 4))
    assert not drawing(settings).has("found")
    for density in Fraction(1, 2), Fraction(2, 3), Fraction(3, 4):
        assert np.abs(slits - [0, float(density), 4.5, float(density)]).max(axis=1).min() < 0.06
        for beta in Fraction(7, 10), Fraction(1), Fraction(3, 2):
            A, B = scanned_bounds(window, at(beta, density))
            assert A < 1e-25 * B
    for density in Fraction(2, 5), Fraction(3, 5), Fraction(5, 7):
        A, B = refined_bounds(window, at(Fraction(1), density))
        assert A > 0.01 * B


@pytest.mark.parametrize(
    ("design", "said"),
    [
        ("family=hermite&weights=2,1&alpha=3&beta=2/9", ["A ≤ 1.33e-16."]),
        ("family=eb&weights=0,0&alpha=0.45&beta=2&K=901", ["A = 0."]),
        ("family=eb&weights=0,0&alpha=1/2&beta=3/2", []),
    ],
)
def test_the_sidebar_says_where_its_A_is_far_above_the_checks(design, said):
    shot = snapshot(f"tab=frameset&{design}")
    notes = result_of(shot.request, shot.scenes).readouts.notes
    assert [note.split("On ℝ, ")[1] for note in notes if "only on the grid" in note] == said
    assert audit_screen(shot.settings).faults == []
