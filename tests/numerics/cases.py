"""Windows, lattices and slow direct sums that the tests share."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np

from numerics import (
    Asymmetric,
    Classic,
    ExponentialBSpline,
    Gaussian,
    Grid,
    Hermite,
    Polyline,
    Sech,
    TotallyPositive,
    Window,
)

FAMILIES = {"tp": TotallyPositive, "eb": ExponentialBSpline}
EPS = np.finfo(float).eps
PAPER_WINDOW = TotallyPositive([-1, 1, 1 / 3, 1 / 5])
PAPER_GRID = Grid(2 / 3, 20, 30, 900)
HAT = ExponentialBSpline([0, 0])
WINDOWS = [
    PAPER_WINDOW,
    TotallyPositive([0.7]),
    TotallyPositive([-0.5]),
    TotallyPositive([-1, -1, -0.3]),
    TotallyPositive([1, 1 + 1e-9, -1]),
    HAT,
    ExponentialBSpline([1.5]),
    ExponentialBSpline([2, -1, 0.5]),
]


class Outsider(Window):
    """A window from outside the library: mutable, unhashable, with only values and support."""

    __hash__ = None

    def __init__(self, breaks, weights):
        self.corners, self.weights = breaks, weights

    def __repr__(self):
        return f"Outsider({self.corners}, {self.weights})"

    @property
    def support(self):
        return self.corners[0], self.corners[-1]

    def __call__(self, x):
        return np.interp(x, self.corners, self.weights, left=0, right=0)


#: One or more of every family, for the contract that all windows share.
ALL_WINDOWS = [
    *WINDOWS,
    TotallyPositive([0.7]).for_line(),
    TotallyPositive([-0.5]).for_line(),
    Gaussian(1.3),
    Sech(0.8),
    *(Classic(name, 2.5) for name in ("hann", "hamming", "blackman", "sine")),
    Classic("kaiser", 3, 8),
    Classic("hamming", 2).for_line(),
    Polyline([0, 0.5, 1, -0.3, 0.2], 3),
    Hermite(1, 1.3),
    Hermite(4, 0.8),
    Asymmetric(2.25, 0.5),
    Outsider([-1, 0, 1, 1.5], [0, 1, -0.2, 0]),
]


def reference(name):
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())


def window_of(case):
    return FAMILIES[case["family"]]([Fraction(weight) for weight in case["weights"]])


def relative_error(found, expected):
    return np.linalg.norm(np.subtract(found, expected)) / np.linalg.norm(expected)


def random_weights(rng):
    """A family and up to eight exact weights, often repeated, nearly equal or of one sign."""
    count = int(rng.integers(1, 9))
    if rng.random() < 0.6:
        family = "tp"
        signs = rng.choice([1, -1], count, p=[[0.5, 0.5], [0.85, 0.15], [0, 1]][rng.integers(3)])
        sizes = np.rint(100 * np.exp(rng.uniform(math.log(0.05), math.log(2), count)))
        weights = [Fraction(int(value), 100) for value in signs * sizes]
    else:
        family, weights = "eb", [Fraction(int(value), 10) for value in rng.integers(-50, 50, count)]
    if count > 1 and rng.random() < 0.4:
        weights[-1] = weights[0] + Fraction(int(rng.integers(2)), 2**30)
    return family, weights


def random_window(rng):
    """A window of any family, with parameters such as the page's sliders give."""

    def size(least, most):
        return round(rng.uniform(least, most), 2)

    match rng.integers(10):
        case 0:
            return ExponentialBSpline([0] * rng.integers(1, 6))
        case 1 | 2:
            family, weights = random_weights(rng)
            return FAMILIES[family](weights)
        case 3:
            return Classic(str(rng.choice(["hann", "hamming", "blackman", "sine"])), size(0.5, 5))
        case 4:
            return Classic("kaiser", size(0.5, 5), size(0, 20))
        case 5:
            return Asymmetric(size(0.1, 3), size(0.1, 3))
        case 6:
            return Hermite(rng.integers(1, 9), size(0.5, 2))
        case 7:
            return (Gaussian, Sech)[rng.integers(2)](size(0.3, 2))
        case _:
            heights = rng.uniform(rng.choice([-1, 0.01]), 1, rng.integers(2, 13))
            return Polyline(heights.round(2), size(1, 4))


def random_grid(rng):
    """A small grid with αβ up to 0.9."""
    M = int(rng.integers(3, 21))
    a = int(rng.integers(max(M // 4, 1), int(0.9 * M) + 1))
    return Grid(
        Fraction(int(rng.integers(4, 16)), 10), a, M, math.lcm(a, M) * int(rng.integers(1, 6))
    )


def random_frame(rng):
    """A draw for which γ_L exists in exact arithmetic."""
    while True:
        (family, weights), grid = random_weights(rng), random_grid(rng)
        beta = grid.lattice.beta
        if family == "tp" or (grid.alpha < len(weights) and (beta <= 1 or beta.denominator > 1)):
            return family, weights, grid


def random_comb(seed):
    """A family, weights, a lattice, L, and an x that is on the grid for odd seeds."""
    rng = np.random.default_rng(seed)
    family, weights, grid = random_frame(rng)
    L = int(rng.choice([0, 0, 1, 2, 5]))
    x = grid.step * int(rng.integers(grid.a)) if seed % 2 else Fraction(int(rng.integers(997)), 997)
    return family, weights, grid.lattice, L, x


def random_vector(rng, length, complex_):
    return rng.standard_normal(length) + (1j * rng.standard_normal(length) if complex_ else 0)


def analysis_matrix(g, a, M):
    """C_g from its definition, with rows ordered as c.ravel()."""
    time = np.arange(len(g))
    return np.array(
        [
            np.roll(g, n * a).conj() * np.exp(-2j * np.pi * (m * time % M) / M)
            for m in range(M)
            for n in range(len(g) // a)
        ]
    )
