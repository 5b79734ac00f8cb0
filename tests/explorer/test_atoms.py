"""The Atoms tab, against sums over every atom written out."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import numerics
from explorer.results.atoms import scene as atoms
from explorer.results.atoms.domain import small_grid
from explorer.results.scene import readable
from explorer.state.families import FAMILIES
from explorer.state.settings import labels
from numerics import Lattice, TotallyPositive
from numerics.frames.span import span_dual
from tests.explorer.scenes import assert_drawable, scene, settings_of


def all_atoms(g, a, M):
    """By frequency, time and sample."""
    waves = np.exp(2j * np.pi * (np.outer(np.arange(M), np.arange(len(g))) % M) / M)
    return waves[:, None] * np.array([np.roll(g, shift) for shift in range(0, len(g), a)])


def parts(link):
    """The drawings, the grid, and the signal and window on it."""
    settings = settings_of(f"tab=atoms&{link}")
    window = settings.window()
    grid = small_grid(window, Lattice(settings.alpha, settings.beta))
    signal = atoms.analyse(window, grid, settings.signal).signal
    return scene(settings).drawings, grid, signal, numerics.discretize(window, grid)


@pytest.mark.parametrize("rebuild", labels("rebuild"))
def test_only_a_dual_rebuilds_the_papers_example(rebuild):
    drawings, _, signal, _ = parts(f"L=0&atoms=all&rebuild={rebuild}")
    drawn = drawings["sum"]
    error = np.linalg.norm(drawn.layers[rebuild]["y"] - signal) / np.linalg.norm(signal)
    if rebuild in ("compact", "canonical"):
        assert error < 1e-14
        assert "is the signal" in drawn.caption
    else:
        assert error > 0.01
        assert f"{100 * error:.2g}%: it is no dual" in drawn.caption


def test_a_tight_window_is_said_to_rebuild_the_signal_itself():
    drawn = parts("family=eb&weights=0&alpha=1/2&beta=1&rebuild=window")[0]["sum"]
    assert "is the signal" in drawn.caption


@pytest.mark.parametrize("count", [0, 1, 7, 40])
def test_the_sum_is_that_of_the_largest_atoms(count):
    drawings, grid, signal, g = parts(f"atoms={count}")
    c = all_atoms(g, grid.a, grid.M).conj() @ signal
    least = np.sort(np.abs(c[: grid.M // 2 + 1]), axis=None)[::-1][count - 1] if count else np.inf
    duals = all_atoms(numerics.canonical_dual(g, grid.a, grid.M), grid.a, grid.M)
    expected = np.einsum("mn,mnl", np.where(np.abs(c) >= least * (1 - 1e-9), c, 0), duals)
    assert_allclose(drawings["sum"].layers["canonical"]["y"], expected, atol=1e-12)
    assert_allclose(drawings["missing"].layers["missing"]["y"], signal - expected, atol=1e-12)
    assert len(drawings["dots"].layers["used"]["x"]) >= min(count, 7)


def test_the_picked_atom_is_the_nearest_and_has_the_inner_product_shown():
    drawings = parts("family=eb&weights=0,0,0&alpha=3/4&beta=1/2&pick=5.9,1.6")[0]
    assert [drawings["dots"].layers["picked"][axis][0] for axis in "xy"] == [6, 1.5]
    x, f = drawings["atom"].layers["signal"].values()
    atom = numerics.ExponentialBSpline([0, 0, 0])(x - 6) * np.exp(3j * np.pi * x)
    product = np.trapezoid(f * atom.conj(), x)
    assert f"has size {abs(product):.2g}," in drawings["atom"].finding
    drawn, expected = drawings["atom"].layers["atom"]["y"], (product * atom).real
    assert_allclose(drawn / drawn.max(), expected / expected.max(), atol=1e-4)


@pytest.mark.parametrize("link", ["alpha=3/2&beta=4/5", "family=eb&weights=0,0&alpha=1/4&beta=2"])
def test_without_a_frame_the_sum_is_the_nearest_that_the_atoms_can_make(link):
    drawings, grid, signal, g = parts(f"{link}&atoms=all")
    matrix = all_atoms(g, grid.a, grid.M).reshape(-1, grid.K).T
    nearest = matrix @ np.linalg.lstsq(matrix, signal, rcond=1e-10)[0]
    assert_allclose(
        drawings["sum"].layers["best"]["y"], nearest[: int(12 / grid.step) + 1], atol=1e-9
    )
    assert np.abs(drawings["missing"].layers["missing"]["y"]).max() > 0.01


def test_for_a_frame_the_span_dual_is_the_canonical_one():
    g = np.random.default_rng(1).standard_normal(60)
    assert_allclose(span_dual(g, 4, 6), numerics.canonical_dual(g, 4, 6), atol=1e-13)


def test_the_grid_keeps_beta_within_one_percent_and_stays_small():
    window, rng = TotallyPositive([-1, 1]), np.random.default_rng(12)
    for alpha, beta in rng.integers((5, 5), (301, 401), (200, 2)).tolist():
        lattice = Lattice(Fraction(alpha, 100), Fraction(beta, 100))
        if not 0.99 < lattice.density < 1.01:
            grid = small_grid(window, lattice)
            assert abs(grid.lattice.beta / lattice.beta - 1) <= 0.01 + 1e-12
            assert grid.period >= 12
            assert grid.K <= 5000


def test_the_grid_neither_leaves_a_hole_nor_falls_into_one():
    hat = numerics.ExponentialBSpline([0, 0])
    assert small_grid(hat, Lattice(0.17, 2)).lattice.beta == 2
    assert small_grid(hat, Lattice(0.25, 2.01)).lattice.beta != 2


@pytest.mark.parametrize(
    "link",
    [
        "family=gaussian&weights=0.2&alpha=1/5&beta=3",
        "weights=-0.01,0.01&alpha=0.01&beta=50",
        "family=sech&weights=20&alpha=10&beta=0.05",
    ],
)
def test_neither_a_narrow_window_nor_a_wide_one_changes_the_signal(link):
    drawings = parts(f"{link}&atoms=all")[0]
    for plot in ("sum", "atom"):
        t, signal = drawings[plot].layers["signal"].values()
        chirps = 0.7 * np.sin(0.2 * np.pi * t**2) + 0.3 * np.sin(np.pi * (8 * t - 0.1 * t**2))
        assert_allclose(signal, chirps * np.exp(-(((t - 6) / 4.6) ** 8)), atol=1e-12)
        assert drawings[plot].x == (0, 12)
    assert "is the signal" in drawings["sum"].caption


def test_the_product_has_the_coefficient_as_its_net_area_and_a_small_one_cancels():
    shares = []
    for pick in ("5,1", "5,2.5"):
        drawings = parts(f"family=gaussian&weights=1.5&alpha=1&beta=1/2&pick={pick}")[0]
        above, below = (np.trapezoid(a["y"], a["x"]) for a in drawings["product"].layers.values())
        # The atom is drawn with a peak of 1, and this Gaussian's is 1/1.5.
        assert f"has size {readable((above + below) / 1.5)}," in drawings["atom"].finding
        shares.append(-below / above)
    assert shares[0] < 0.05
    assert shares[1] > 0.9


@pytest.mark.parametrize("rebuild", labels("rebuild"))
def test_the_errors_of_the_cut_and_of_gamma_L_are_drawn_only_when_chosen(rebuild):
    layers = parts(f"L=0&rebuild={rebuild}")[0]["progress"].layers
    assert set(layers) == {"window", "canonical", rebuild, "floor", "current"}


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_and_signal_is_drawn(family):
    lattices = ["1&beta=1", "0.2&beta=0.15", "3&beta=4", "0.5&beta=0.9", "0.07&beta=3.9"]
    for signal, lattice in zip(labels("signal"), lattices, strict=True):
        found = scene(f"tab=atoms&family={family}&signal={signal}&rebuild=compact&alpha={lattice}")
        assert_drawable(found)
        assert sum(len(found.drawings["dots"].layers[k]["x"]) for k in ("used", "waiting")) < 1300
