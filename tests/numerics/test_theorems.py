"""Each theorem against bounds computed without it, on seeded lattices and on its edges."""

import math
import os
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    Asymmetric,
    Classic,
    ExponentialBSpline,
    Gaussian,
    Hermite,
    Lattice,
    Polyline,
    Sech,
    TotallyPositive,
    lattice_bounds,
)
from numerics.frame_set.theorems import UNDECIDED
from tests.numerics.cases import HAT
from tests.sweep.on_line import scanned_bounds

LATTICES = int(os.environ.get("THEOREM_LATTICES", "6"))


def unproved(window):
    """The same window without its theorems, so that the search has to decide."""
    bare = type("Unproved", (type(window),), {"family_verdict": lambda self, lattice: UNDECIDED})
    copy = object.__new__(bare)
    vars(copy).update(vars(window))
    return copy


@dataclass
class Draw:
    rng: np.random.Generator

    def whole(self, least, most):
        return int(self.rng.integers(least, most + 1))

    def share(self):
        """In (0, 1], and 1 one time in three, for the closed edge of a region."""
        return Fraction(min(self.whole(1, 18), 12), 12)

    def density(self, most=12):
        q = self.whole(2, most)
        return Fraction(self.whole(1, q - 1), q)

    def spline(self, N):
        return ExponentialBSpline(self.rng.integers(-8, 9, N) / 4)

    def positive(self):
        """A continuous window that is positive inside its support, and its length."""
        N = self.whole(2, 5)
        names = ("hann", "sine", "blackman")
        return (Classic(names[self.whole(0, 2)], N) if self.whole(0, 1) else self.spline(N)), N


def at_alpha(alpha, density):
    return Lattice(alpha, density / alpha)


def at_beta(beta, density):
    return Lattice(density / beta, beta)


def totally_positive(draw):
    weights = draw.rng.uniform(0.2, 1, draw.whole(2, 4)) * draw.rng.choice([-1, 1])
    return TotallyPositive(weights), at_beta(2 * draw.share(), draw.density())


def one_sided(draw):
    return TotallyPositive([draw.rng.uniform(0.3, 2)]), at_beta(3 * draw.share(), draw.share())


def gaussian(draw):
    return Gaussian(1), at_beta((1 + 2 * draw.share()) / 2, draw.density())


def sech(draw):
    return Sech(1), at_beta((1 + 2 * draw.share()) / 2, draw.density())


def critical(draw):
    window = (draw.positive()[0], Gaussian(1), Sech(1), totally_positive(draw)[0])
    return window[draw.whole(0, 3)], at_beta(1 + draw.share(), Fraction(1))


def uncovered(draw):
    window, N = draw.positive()
    return window, at_alpha(N / draw.share(), draw.density())


def painless(draw):
    window, N = draw.positive() if draw.whole(0, 1) else (Classic("hamming", 2), 2)
    return window, Lattice(N * draw.density(), draw.share() / N)


def painless_with_jumps(draw):
    window = (Classic("hamming", 1), Classic("kaiser", 1, 5), draw.spline(1))[draw.whole(0, 2)]
    return window, Lattice(1, draw.share())


def long_step(draw):
    window, N = draw.positive()
    alpha = N * (1 - draw.share() / 2)
    return window, at_alpha(alpha, alpha / N + (1 - alpha / N) * draw.density(5))


def whole_alpha(draw):
    N = draw.whole(3, 7)
    alpha = draw.whole(1, (N - 1) // 2)
    return draw.spline(N), at_alpha(alpha, (1 + draw.density()) / 2)


def whole_period(draw):
    N = draw.whole(2, 6)
    period = draw.whole(1, N - 1)
    return draw.spline(N), at_beta(Fraction(1, period), draw.density() / 2)


def short_dual(draw):
    N = draw.whole(2, 6)
    alpha = N * draw.density() / 2
    while alpha.denominator == 1:
        alpha = N * draw.density() / 2
    low, high = Fraction(1, N), 4 / (N + 3 * alpha)
    beta = low + (high - low) * draw.share()
    return ExponentialBSpline([0] * N), Lattice(alpha, high if beta.numerator == 1 else beta)


def spectral_zero(draw):
    name, least = (("hann", 4), ("hamming", 4), ("sine", 3), ("blackman", 6))[draw.whole(0, 3)]
    if draw.whole(0, 1):
        return Classic(name, 1.5), at_beta(
            Fraction(2, 3) * (least + draw.whole(0, 2)), draw.density()
        )
    window = ExponentialBSpline([0, *draw.spline(2).weights])
    return window, at_beta(draw.whole(2, 4), draw.density())


def slit_at_integer(draw):
    N, density = draw.whole(2, 4), draw.density()
    gap = draw.share() * (-1) ** draw.whole(0, 1) / (N * density.denominator)
    return ExponentialBSpline([0] * N), at_beta(draw.whole(2, 4) + gap, density)


def partition_point(draw):
    """α = 1/m and β = m − k/r, and the number of rows to spare."""
    while True:
        m, r = draw.whole(3, 6), draw.whole(2, 3)
        k = draw.whole(1, m - 2)
        if math.gcd(m * r - k, m * r) == 1:
            return Lattice(Fraction(1, m), m - Fraction(k, r)), m - k - 1


def partition(draw):
    window = ExponentialBSpline([0, *draw.spline(draw.whole(1, 2)).weights])
    return window, partition_point(draw)[0]


def slit_between_integers(draw):
    N, (centre, spare) = draw.whole(2, 4), partition_point(draw)
    gap = draw.share() * (-1) ** draw.whole(0, 1) * spare / (N * centre.density.denominator)
    return ExponentialBSpline([0] * N), at_beta(centre.beta + gap, centre.density)


def cut_exponential(draw):
    window = ExponentialBSpline([draw.rng.uniform(0.3, 2) * (-1) ** draw.whole(0, 1)])
    return window, at_beta(1 + 3 * draw.share(), draw.share())


def hermite(draw):
    order = draw.whole(1, 4)
    return Hermite(order, 1), at_beta((1 + draw.share()) / 3, draw.density(5) / (order + 1))


def odd(draw):
    half, n = draw.rng.uniform(-1, 1, 2), draw.whole(1, 6)
    window = (Hermite(1, 1), Hermite(3, 1), Polyline([0, *half, *-half[::-1]], 6))[draw.whole(0, 2)]
    return window, at_beta((1 + draw.share()) / 2, Fraction(n, n + 1))


def hats(draw):
    return Polyline(draw.rng.uniform(-1, 1, 3), 2), at_beta(2 * draw.whole(2, 3), draw.density())


def uncovered_zero(draw):
    heights = [draw.share(), draw.whole(0, 1) * -draw.share(), draw.share()]
    zero = max(end / (end - heights[1]) for end in heights[::2])
    alpha = 4 - (1 + zero) * draw.share()
    return Polyline(np.array(heights, float), 4), at_alpha(alpha, draw.density(5))


def long_step_of_any_shape(draw):
    window = Asymmetric(1.5, 0.5) if draw.whole(0, 1) else Polyline(-draw.rng.uniform(0.2, 1, 4), 2)
    alpha = 2 - draw.share()
    return window, at_alpha(alpha, alpha / 2 + (1 - alpha / 2) * draw.density(5))


#: How to draw a case, whether it is a frame, and a word of the reason.
THEOREMS = [
    (totally_positive, True, "Gröchenig and Stöckler"),
    (one_sided, True, "Janssen 1996"),
    (gaussian, True, "Lyubarskii"),
    (sech, True, "Janssen and Strohmer"),
    (critical, False, "Balian–Low"),
    (uncovered, False, "uncovered"),
    (painless, True, "Daubechies"),
    (painless_with_jumps, True, "Daubechies"),
    (long_step, True, "Kim 2015"),
    (whole_alpha, True, "Kloos and Stöckler"),
    (whole_period, True, "Kloos and Stöckler"),
    (short_dual, True, "Kim 2016"),
    (spectral_zero, False, "miss the same frequency"),
    (slit_at_integer, False, "Lemvig and Nielsen"),
    (partition, False, "Gröchenig 2015"),
    (slit_between_integers, False, "Lemvig 2026"),
    (cut_exponential, True, "Frame set page"),
    (hermite, True, "Gröchenig and Lyubarskii"),
    (odd, False, "Lyubarskii and Nes"),
    (uncovered_zero, False, "leave that point uncovered"),
    (hats, False, "miss the same frequency"),
    (long_step_of_any_shape, True, "Kim 2015"),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "is_frame", "source"), THEOREMS, ids=[row[0].__name__ for row in THEOREMS]
)
def test_a_theorem_agrees_with_computed_bounds(case, is_frame, source):
    draw, cited = Draw(np.random.default_rng(0)), 0
    for _ in range(LATTICES):
        window, lattice = case(draw)
        verdict = window.verdict(lattice)
        assert verdict.is_frame is is_frame, (window, lattice)
        cited += source in verdict.reason
        A, B = lattice_bounds(unproved(window), lattice)
        assert A > 1e-17 * B if is_frame else A < 1e-20 * B, (window, lattice)
    # Where two theorems overlap, the first is cited.
    assert cited >= 0.7 * LATTICES


def test_the_box_is_decided_everywhere_and_rightly():
    draw, box, failures = Draw(np.random.default_rng(1)), ExponentialBSpline([0]), 0
    for _ in range(15 * LATTICES):
        density = draw.density(16) if draw.whole(0, 9) else Fraction(1)
        lattice = at_beta(Fraction(draw.whole(1, 120), 24), density)
        A, B = scanned_bounds(box, lattice, 1, [0, 1 / 5, 1 / 4, 1 / 3, 1 / 2])
        assert box.verdict(lattice).is_frame == (A > 1e-12 * B), lattice
        failures += box.verdict(lattice).source.startswith("Dai") and A <= 1e-12 * B
    assert failures > LATTICES


@pytest.mark.parametrize(
    ("window", "lattice", "is_frame", "source"),
    [
        (ExponentialBSpline([0, 0, 0]), Lattice(2, 0.45), True, "Christensen, Kim and Kim 2015"),
        (ExponentialBSpline([0]), Lattice(Fraction(176, 585), 3.25), False, "Dai and Sun 2016"),
        (ExponentialBSpline([0]), Lattice(0.2, 3.89), True, "Dai and Sun 2016"),
        (
            ExponentialBSpline([0]),
            at_beta(Fraction(23, 12), Fraction(7, 11)),
            False,
            "Dai and Sun 2016",
        ),
        (HAT, Lattice(0.23, 2), False, ""),
        (HAT, Lattice(1, 1.01), False, "density theorem"),
        (HAT, at_beta(Fraction(2251, 1000), Fraction(1, 2)), None, ""),
        (Classic("hamming", 1), Lattice(0.75, 1.2), None, ""),
    ],
    ids=str,
)
def test_a_verdict_unpacks_as_two_values_and_names_its_source(window, lattice, is_frame, source):
    found, reason = verdict = window.verdict(lattice)
    assert (found, verdict.source) == (is_frame, source)
    assert source in reason
