"""A window needs only its values and its support."""

import inspect
import math
import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

import numerics
from numerics import (
    Classic,
    GaborError,
    Gaussian,
    Grid,
    Hermite,
    Lattice,
    NoDualError,
    NoFrameError,
    Polyline,
    Verdict,
    Window,
    canonical_dual,
    compact_dual,
    discretize,
    dual_decay,
    duality_defect,
    lattice_bounds,
    predicted_rate,
    sample,
)
from numerics.windows import Section, SplineBasis
from tests.numerics.cases import HAT, Outsider, relative_error


def window_from(values, support):
    return type("Own", (Window,), {"support": support, "__call__": lambda self, x: values(x)})()


def stairs(x, tilt=0):
    """Jumps inside and at both ends, all of them on sample points."""
    x = np.asarray(x)
    return (
        np.select([x < -0.7, x < 0, x <= 0.3, x < 1.1], [0, 0.4, 1, -0.3], 0)
        * (2 + x.clip(-1, 2)) ** tilt
    )


def dense_dual(window, grid, L):
    """S γ_L by one dense least-squares solve for each comb, and its first index."""
    start, end = (Fraction(side).limit_denominator(1000) for side in window.support)
    beta, density = grid.lattice.beta, grid.lattice.density
    k2 = math.floor(((end - start) * beta + density) / (2 * (1 - density))) + 1 + L
    reach = (k2 + 1) * grid.M
    index = np.arange(math.ceil(end / grid.step) - reach, math.floor(start / grid.step) + reach + 1)
    shifted = index[:, None] - grid.M * np.arange(-k2 - 1, k2 + 2)
    matrix = window(shifted * float(grid.step.numerator) / grid.step.denominator)
    # A row on the section's edge is left out if it touches the next column.
    inside = ~matrix[:, [0, -1]].any(axis=1)
    gamma = np.zeros(len(index))
    for comb in range(grid.a):
        rows = inside & (index % grid.a == comb)
        gamma[rows] = np.linalg.lstsq(matrix[rows, 1:-1].T, np.eye(2 * k2 + 1)[k2], rcond=0)[0]
    return numerics.Samples(float(beta) * math.sqrt(grid.step) * gamma, int(index[0]))


@pytest.mark.parametrize(
    "window",
    [
        *(Classic(name, 2) for name in ("hann", "hamming", "blackman", "sine")),
        Classic("hann", 0.9),
        Classic("hamming", 1),
        Classic("kaiser", 2.6, 6),
        Classic("hamming", 2).for_line(),
        Outsider([-1, 0, 1, 1.5], [0, 1, -0.2, 0]),
        Outsider([30.1, 30.9, 32.3], [0.5, 1, 0]),
        Outsider([-4.3, -3, -2.6], [0, -1e-8, -3e-9]),
        window_from(lambda x: stairs(x, tilt=0.5), (-0.7, 1.1)),
    ],
    ids=lambda window: re.sub(" at 0x.*", "", repr(window)),
)
@pytest.mark.parametrize("grid", [Grid(0.5, 5, 10, 200), Grid(0.6, 6, 9, 180)], ids=["1/2", "2/3"])
def test_the_dual_is_the_dense_least_squares_solution(window, grid):
    g = discretize(window, grid)
    errors, canonical = dual_decay(window, grid, 3), canonical_dual(g, grid.a, grid.M)
    for L in (0, 3):
        expected = dense_dual(window, grid, L)
        found = sample(compact_dual(window, grid.lattice, L), grid.step)
        assert (
            relative_error(found.between(expected.first, expected.last).values, expected.values)
            < 1e-12
        )
        assert duality_defect(g, found.periodised(grid.K), grid.a, grid.M) < 1e-12
        distance = np.linalg.norm(expected.periodised(grid.K) - canonical)
        assert errors[L] == pytest.approx(distance, abs=1e-12 * np.linalg.norm(canonical))


def test_a_random_polyline_gets_the_true_dual_or_a_refusal():
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(80):
        corners = np.cumsum(rng.integers(1, 9, 5)) - 15
        window = Outsider(corners / 10, rng.integers(-2, 4, 5) / 3)
        grid = Grid(Fraction(int(rng.integers(2, 7)), 10), 4, int(rng.integers(5, 11)), 10080)
        try:
            found = sample(compact_dual(window, grid.lattice, 2), grid.step)
        except NoDualError:
            outcomes.append("refused")
            continue
        used = np.flatnonzero(window.weights)
        kept = slice(max(used[0] - 1, 0), used[-1] + 2)
        zeros = np.abs(corners[kept][[0, -1]] - corners[[0, -1]]).max()
        if Fraction(int(zeros), 10) > 1 / grid.lattice.beta - grid.alpha:
            window = Outsider(window.corners[kept], window.weights[kept])
        expected = dense_dual(window, grid, 2)
        assert (
            relative_error(found.between(expected.first, expected.last).values, expected.values)
            < 1e-8
        )
        outcomes.append("solved")
    assert outcomes.count("solved") > 40
    assert outcomes.count("refused") >= 5


@pytest.mark.parametrize(
    ("window", "lattice"),
    [
        (Classic("hann", 4), Lattice(0.5, 1)),
        (window_from(Classic("hann", 4), (-2, 2)), Lattice(0.5, 1)),
        (Outsider([0, 0.1, 0.2, 0.5, 0.6, 0.7], [0, 1, 0, 0, 1, 0]), Lattice(0.5, 1)),
    ],
    ids=["proved", "no frame", "gaps"],
)
def test_a_section_without_full_rank_is_refused(window, lattice):
    with pytest.raises(NoDualError):
        sample(compact_dual(window, lattice, 4), lattice.alpha / 10)


@pytest.mark.parametrize("support", [(-3, 3), (-1.01, 40), (-math.pi, 2)])
@pytest.mark.parametrize("window", [Polyline([1], 2), Classic("hamming", 4 / 3), HAT], ids=repr)
def test_a_support_that_is_declared_too_wide_changes_nothing(window, support):
    lattice = Lattice(0.5, 1)
    wide, exact = (compact_dual(w, lattice, 2) for w in (window_from(window, support), window))
    assert wide.support == exact.support
    np.testing.assert_allclose(*(sample(d, 1 / 12).values for d in (wide, exact)), atol=1e-13)


def test_the_lattice_that_a_refusal_suggests_works():
    window = Classic("hann", 4)
    with pytest.raises(NoFrameError, match=r"Try α = 2, β = 1/4\."):
        compact_dual(window, Lattice(2 / 3, 1), 0)
    assert compact_dual(window, Lattice(2, 1 / 4), 0)(0) == pytest.approx(1 / 4)


@pytest.mark.parametrize("window", [Hermite(1, 1), Hermite(5, 1), Polyline([1, -1], 3)], ids=repr)
def test_an_odd_window_is_not_sent_from_one_hole_to_another(window):
    with pytest.raises(NoFrameError, match="odd window") as refusal:
        compact_dual(window, Lattice(2 / 3, 1), 0)
    steps = re.search(r"Try α = (.*), β = (.*)\.", str(refusal.value)).groups()
    assert lattice_bounds(window, Lattice(*map(Fraction, steps))).A > 0


def test_a_bare_hat_gets_all_that_the_spline_has():
    bare, lattice = Outsider([0, 1, 2], [0, 1, 0]), Lattice(0.4, 1.25)
    omega = np.array([0, 0.3, -1, 7.7, 12345.6])
    np.testing.assert_allclose(bare.fourier(omega), HAT.fourier(omega), rtol=0, atol=1e-15)
    np.testing.assert_allclose(lattice_bounds(bare, lattice), lattice_bounds(HAT, lattice), 1e-5)
    assert predicted_rate(bare, lattice) == pytest.approx(predicted_rate(HAT, lattice))
    assert bare.verdict(Lattice(2.1, 0.1)).is_frame is False


def test_the_fourier_transform_finds_unannounced_jumps():
    omega = np.array([0.3, -2.2, 900.1])
    phases = np.exp(-2j * np.pi * np.outer(omega, [-0.7, 0, 0.3, 1.1]))
    expected = phases @ [0.4, 0.6, -1.3, 0.3] / (2j * np.pi * omega)
    np.testing.assert_allclose(
        window_from(stairs, (-0.7, 1.1)).fourier(omega), expected, atol=1e-14
    )


@dataclass(frozen=True)
class ReleasedHat(Window):
    """A subclass with all seven members that the first release asked for."""

    height: float

    @property
    def weights(self):
        return (self.height,)

    @property
    def support(self):
        return 0.0, 2.0

    def __call__(self, x):
        return self.height * np.maximum(1 - np.abs(np.asarray(x) - 1), 0)

    def fourier(self, omega):
        return self.height * np.sinc(omega) ** 2 * np.exp(-2j * np.pi * np.asarray(omega))

    def section(self, lattice, L, rule):
        k2 = 10 + L
        return Section(-k2, k2, 2 - (k2 + 1) / lattice.beta, (k2 + 1) / lattice.beta, True, True)

    def spline_basis(self, lattice):
        beta, columns = float(lattice.beta), np.arange(math.ceil(2 * lattice.beta))

        def rows(gaps, from_end):
            return self((gaps[:, None] + columns) / beta) / beta

        return SplineBasis(2 * lattice.beta, 0, np.ones(1), 0, (False, False), rows)

    def family_verdict(self, lattice):
        return Verdict(None, "Unknown.")


def test_a_subclass_for_the_first_release_keeps_its_own_members():
    window, grid = ReleasedHat(2.0), Grid(0.5, 5, 10, 400)
    dual = compact_dual(window, grid.lattice, 0)
    assert dual.support == (-9, 11)
    assert window.verdict(grid.lattice) == (None, "Unknown.")
    assert duality_defect(discretize(window, grid), discretize(dual, grid), 5, 10) < 1e-14
    np.testing.assert_allclose(
        2 * dual_decay(window, grid, 3), dual_decay(HAT, grid, 10)[7:], rtol=1e-6
    )


ARGUMENTS = {
    "lattice": Lattice(0.5, 1),
    "grid": Grid(1, 4, 4, 16),
    "alpha": 1,
    "density": 0.5,
    "step": 0.5,
    "tolerance": 0.1,
    **dict.fromkeys(["L", "max_L"], 2),
    **dict.fromkeys(["x", "omega"], (0.0,)),
    **dict.fromkeys(["rows", "columns", "Ls"], range(2)),
}
TAKE_A_WINDOW = [
    function
    for function in map(vars(numerics).get, numerics.__all__)
    if inspect.isfunction(function)
    and {Window, numerics.Function} & set(function.__annotations__.values())
]


@pytest.mark.parametrize("function", TAKE_A_WINDOW, ids=lambda function: function.__name__)
@pytest.mark.parametrize("wrong", [np.hanning(8), [0.5, 1], np.cos], ids=["array", "list", "ufunc"])
def test_an_array_or_a_function_is_shown_the_way_to_a_window(function, wrong):
    _, *rest = inspect.signature(function).parameters.values()
    arguments = [ARGUMENTS[part.name] for part in rest if part.default is part.empty]
    with pytest.raises(
        GaborError, match=r"subclass numerics\.Window with `__call__` and `support`"
    ):
        function(wrong, *arguments)


@pytest.mark.parametrize(
    ("window", "cause"),
    [
        (Gaussian, "Pass an instance"),
        (window_from(np.cos, (-1, 1)), "outside its support"),
        (window_from(HAT, (2, 0)), "not an interval"),
        (window_from(HAT, lambda self: (0, 2)), "not an interval"),
        (window_from(lambda x: 1.0, (0, 2)), r"gives shape \(\)"),
        (window_from(lambda x: 1j * HAT(x), (0, 2)), "complex"),
        (window_from(lambda x: HAT(x) * np.nan, (0, 2)), "NaN"),
        (window_from(Gaussian(1), (-math.inf, math.inf)), "support is endless"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_subclass_is_told_what_to_change(window, cause):
    with pytest.raises(GaborError, match=cause):
        compact_dual(window, Lattice(0.5, 1), 1)


def test_endless_tails_need_an_extent_and_a_window_is_no_array():
    with pytest.raises(GaborError, match="Define `extent`"):
        sample(window_from(Gaussian(1), (-math.inf, math.inf)), 0.5)
    for lattice in Lattice(0.5, 1), Lattice(0.37, 1.13):
        with pytest.raises(GaborError, match="Define `extent`"):
            lattice_bounds(window_from(Gaussian(1), (-math.inf, math.inf)), lattice)
    with pytest.raises(GaborError, match=r"discretize\(window, grid\)"):
        canonical_dual(HAT, 2, 4)
