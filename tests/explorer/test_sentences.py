"""The sentences of the Duals, Inside and Iterations tabs, against what they speak of."""

import re
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import numerics as gabor
from explorer.results.duals import scene as duals
from explorer.results.readouts import readouts_for
from explorer.results.signals import LARGE
from tests.explorer.scenes import assert_drawable, scene, settings_of

HAT = "family=eb&weights=0,0"


def number_after(words, text):
    return float(re.search(re.escape(words) + r" ([-+e.\d]*\d)", text)[1])


@pytest.mark.parametrize(
    "link",
    ["", "section=ltfat&L=2&signal=string", "family=eb&beta=0.83&L=1", "family=sine&L=3&K=2400"],
)
def test_every_point_of_the_duals_tab_is_what_the_library_returns(link):
    asked, drawings = settings_of(link), scene(link).drawings
    window, grid = asked.window(), gabor.Grid.nearest(asked.alpha, asked.beta, asked.K)
    dual = gabor.compact_dual(window, grid.lattice, asked.L, asked.section)
    far = gabor.compact_dual(window, grid.lattice, 120)
    g, f = gabor.discretize(window, grid), LARGE.sampled(asked.signal, grid)
    c = gabor.dgt_real(f, g, grid.a, grid.M)
    back = gabor.idgt_real(c, gabor.discretize(dual, grid), grid.a, grid.M)

    def index(x):
        return np.rint(x / float(grid.step)).astype(int)

    def sampled(function):
        whole = gabor.sample(function, grid.step).between(-(10**4), 10**4).values
        return lambda x: whole[index(x) + 10**4] / np.sqrt(float(grid.step))

    compact, canonical = sampled(dual), sampled(far)
    errors = gabor.dual_decay(window, grid, 40, section=asked.section)
    for plot, layer, expected in [
        ("window", "g", window),
        ("duals", "compact", compact),
        ("duals", "canonical", canonical),
        ("difference", "difference", lambda x: np.abs(compact(x) - canonical(x))),
        ("signal", "signal", lambda x: f[index(x)]),
        ("error", "compact", lambda x: np.abs(back - f)[index(x)]),
        ("decay", "periodic", lambda L: errors[L.astype(int)]),
    ]:
        drawn = drawings[plot].layers[layer]
        assert 40 < len(drawn["x"]) <= 1002
        assert_allclose(drawn["y"], expected(drawn["x"]), rtol=1e-9, atol=1e-13, err_msg=plot)
    assert tuple(np.ravel(list(drawings["duals"].layers["support"].values()))) == dual.support
    decibels = 20 * np.log10(np.maximum(np.abs(c) / np.abs(c).max(), 1e-4))
    (picture,) = scene(f"{link}&mosaic=yes").drawings["spectrogram"].layers["image"]["image"]
    assert picture.size >= 16 * 8 / grid.lattice.density
    assert_allclose(picture, decibels[: len(picture), : picture.shape[1]], atol=1e-4)


def test_a_thinned_dual_keeps_its_shape():
    thin, whole = (scene(link).drawings["duals"].layers["compact"] for link in ("", "focus=duals"))
    x = np.arange(-900, 901) / 30
    dual = gabor.compact_dual(settings_of("").window(), gabor.Lattice(2 / 3, 1), 20)
    for drawn in (thin, whole):
        assert np.abs(np.interp(x, drawn["x"], drawn["y"]) - dual(x)).max() < 1e-4


def test_the_predicted_line_has_the_predicted_slope_and_clears_the_fit():
    drawing = scene("").drawings["decay"]
    assert drawing.finding == "Fitted rate ρ = 0.947; predicted 0.944."
    fit, line = drawing.layers["fit"], drawing.layers["predicted"]
    assert -np.diff(np.log(line["y"])) / np.diff(line["x"]) == pytest.approx(0.944, abs=5e-4)
    assert drawing.y[1] > line["y"][0] > 10 * fit["y"][0]


def test_a_curve_that_has_not_settled_is_called_so():
    finding = scene(f"{HAT}&alpha=0.06&beta=1.96&L=40&K=2460").drawings["decay"].finding
    assert "has not settled" in finding
    assert number_after("predicted", finding) == pytest.approx(0.055, rel=0.03)


def test_equal_duals_are_called_equal_and_their_cut_is_not_blamed():
    drawings = scene(f"{HAT}&alpha=1&beta=2/3&L=2").drawings
    assert drawings["decay"].finding == "γ_L equals γ° from L = 0 on."
    assert "rounding alone" in drawings["difference"].caption
    assert "not a dual" not in drawings["error"].caption
    assert "still reaches" not in drawings["duals"].finding
    assert "not a dual" in scene("L=0").drawings["error"].caption


def test_a_difference_that_still_falls_with_L_is_not_called_rounding():
    near, nearer, equal = (scene(f"L={L}").drawings["difference"] for L in (30, 31, 38))
    assert nearer.layers["difference"]["y"].max() < near.layers["difference"]["y"].max() / 2
    assert "rounding alone" not in near.caption
    assert "rounding alone" in equal.caption


def test_a_singular_L_is_marked_and_the_curve_and_the_search_go_on():
    link = "family=eb&weights=-4.45&alpha=0.18&beta=3.01&L=38&K=1560"
    found = scene(link)
    assert_drawable(found)
    layers = found.drawings["decay"].layers
    assert sorted([*layers["huge"]["x"], *layers["periodic"]["x"]]) == list(range(41))
    assert 0 < len(layers["huge"]["x"]) < 30
    # With 60 digits the distance at L = 31 is 4.6e-6.
    assert duals.search(settings_of(f"{link}&tolerance=1e-6"))[0] == 32


def test_the_search_says_why_it_passes_over_an_L_that_the_curve_puts_under_the_tolerance():
    # The distance at L = 31 is no larger than the rounding in that γ_L.
    link = "family=eb&weights=-4.45&alpha=0.18&beta=3.01&L=38&K=1560"
    drawn = scene(link).drawings["decay"].layers["periodic"]
    (distance,) = drawn["y"][drawn["x"] == 31]
    L, sentence = duals.search(settings_of(f"{link}&tolerance={1.1 * distance:.2e}"))
    assert L == 32
    assert "lost too many digits" in sentence
    plain = duals.search(settings_of("tolerance=1e-6"))
    assert plain == (15, "L = 15 is the smallest with ‖γ_L − γ°‖ ≤ 1e-06.")


def test_a_sample_on_a_jump_is_explained_and_kept_out_of_the_figures_on_the_line():
    link = "weights=1&alpha=1/2&beta=1&L=0"
    found = scene(link)
    assert "mean of both sides" in found.notes[0]
    assert found.drawings["decay"].finding == "On ℝ: γ_L equals γ° from L = 0 on."
    assert number_after("difference", found.drawings["difference"].finding) < 1e-14
    assert (
        number_after("difference", scene(f"{link}&axis=period").drawings["difference"].finding)
        > 0.1
    )
    assert scene("family=hamming&weights=2").notes
    assert not scene("family=hamming&weights=2.01").notes


@pytest.mark.parametrize(
    ("link", "shaded"),
    [("L=0", True), ("L=0&axis=period", True), ("axis=period", False), ("beta=3/2", False)],
)
def test_the_shaded_interval_is_named_only_where_it_is_in_view(link, shaded):
    drawing = scene(link).drawings["duals"]
    assert ("shaded" in drawing.caption) == drawing.has("support") == shaded


def test_a_tail_that_looks_like_zero_is_given_in_figures():
    drawing = scene("weights=-1,1&alpha=4/5&beta=1&L=0&K=1200").drawings["duals"]
    far = gabor.compact_dual(gabor.TotallyPositive([-1, 1]), gabor.Lattice(0.8, 1), 60)
    tail = np.abs(far(np.arange(181, 400) / 30)).max()
    assert number_after("still reaches", drawing.finding) == pytest.approx(tail, rel=0.05)


@pytest.mark.parametrize(
    ("link", "plot", "other"),
    [
        ("weights=1,1,1,1&alpha=0.8&L=0", "duals", "compact"),
        ("tab=iterations&relax=1.5&step=12&steps=12&method=frame", "iterate", "frame"),
    ],
)
def test_a_huge_curve_runs_off_the_plot_so_that_the_canonical_dual_can_be_read(link, plot, other):
    drawing = scene(link).drawings[plot]
    assert "runs off the plot" in drawing.finding
    assert np.abs(drawing.layers[other]["y"]).max() > drawing.y[1]
    assert np.abs(drawing.layers["canonical"]["y"]).max() > drawing.y[1] / 3


def test_a_window_that_dwarfs_its_dual_is_rescaled_and_says_so():
    drawing = scene("tab=iterations&family=eb&weights=3,3&steps=1").drawings["subject"]
    assert drawing.labels["g"] == "g, rescaled"
    assert number_after("true peak is", drawing.finding) > 10 * drawing.y[1]


@pytest.mark.parametrize("axis", ["line", "period"])
def test_the_tight_window_is_drawn_beside_the_duals(axis):
    assert not scene(f"family=hann&axis={axis}").drawings["duals"].has("tight")
    drawn = scene(f"family=hann&tight=yes&axis={axis}").drawings["duals"].layers["tight"]
    K = {"line": 3600, "period": 900}[axis]
    g = gabor.discretize(gabor.Classic("hann", 2), gabor.Grid(2 / 3, 20, 30, K))
    tight = gabor.canonical_tight(g, 20, 30) * np.sqrt(30)
    assert_allclose(drawn["y"], tight[np.rint(30 * drawn["x"]).astype(int)], atol=1e-13)


def test_the_note_on_the_printed_figure_comes_with_the_switch():
    assert "7e-8" in scene("section=ltfat").notes[0]
    assert not scene("").notes
    assert not scene("family=eb&section=ltfat").notes


@pytest.mark.parametrize(
    ("link", "zeros", "turns"),
    [
        ("family=eb&weights=0,0,0&alpha=0.16&beta=1", "all x in [0.12, 0.16]", False),
        ("family=eb&alpha=3&beta=0.3", "zero at x = 0.", False),
        (f"{HAT}&alpha=0.61", "zero to rounding for all x in [0, 0.17].", False),
        ("family=gaussian", "zero at x = 0.333.", True),
        ("weights=1&alpha=1/2", "No zero was found", False),
    ],
)
def test_the_zak_transforms_zeros(link, zeros, turns):
    found = scene(f"{link}&tab=inside&L=1")
    assert_drawable(found)
    assert zeros in found.drawings["modulus"].finding
    assert ("full turn" in found.drawings["phase"].caption) == turns


def test_the_norm_of_gamma_L_stands_beside_the_papers_bound():
    finding = scene("tab=inside&weights=-1,1&alpha=1/2&L=1").drawings["row"].finding
    window, lattice = gabor.TotallyPositive([-1, 1]), gabor.Lattice(1 / 2, 1)
    dual, sigmas, squares = gabor.compact_dual(window, lattice, 1), [], []
    for x in (Fraction(2 * i + 1, 400) for i in range(100)):
        rows, columns = gabor.section_indices(dual, x)
        P = np.exp(-np.abs(float(x) + np.array(rows)[:, None] / 2 - np.array(columns))) / 2
        sigmas.append(np.linalg.svd(P, compute_uv=False)[-1])
        squares.append((np.linalg.pinv(P)[columns.index(0)] ** 2).sum())
    assert number_after("‖γ_L‖ =", finding) == pytest.approx((np.mean(squares) / 2) ** 0.5, 5e-3)
    assert number_after("σ ≈", finding) == pytest.approx(0.5**0.5 / min(sigmas), rel=0.02)


@pytest.mark.parametrize(
    ("link", "warned"),
    [
        ("family=eb&weights=0.5,-1,2,0.3,-0.7,1.2,-2,0.9,-0.4&alpha=0.2&beta=2.59", True),
        ("family=eb&weights=0,0&alpha=1/4&beta=1.8", False),
        ("alpha=1/4&beta=1.9", False),
    ],
)
def test_the_page_warns_where_the_section_costs_gamma_L_its_digits(link, warned):
    notes = readouts_for(settings_of(f"{link}&L=2"), None).notes
    assert any("ill-conditioned" in note for note in notes) == warned
