"""The pre-Gramian P_g(x) and its sections as plain matrices, to look at rather than to solve."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from numerics.checks import (
    EPS,
    Floats,
    Real,
    finite_array,
    largest_fitting,
    simplest_fraction,
    whole_number,
)
from numerics.dual.compact import CompactDual, compact_dual
from numerics.dual.line import norm_on_line
from numerics.dual.poles import sharp_peaks
from numerics.errors import GaborError, LimitError
from numerics.lattice import Lattice
from numerics.limits import MAX_L, MAX_VALUES, MAX_WORK
from numerics.windows import Window
from numerics.windows.base import check_window

_MOST_ENTRIES = MAX_VALUES // 8
#: A singular value below this share of the largest is rounding.
SINGULAR_VALUE_FLOOR = 10 * EPS


class NormBound(NamedTuple):
    """‖γ_L‖ ≤ `bound` = √α·β/`sigma`. A σ under rounding is given as 0, and the bound as inf."""

    norm: float
    bound: float
    sigma: float


def pre_gramian(window: Window, lattice: Lattice, x: Real, rows: range, columns: range) -> Floats:
    """A block of P_g(x), with the entries g(x + αj − k/β).

    Parameters
    ----------
    window, lattice : Window, Lattice
    x : number
    rows, columns : range
        The j and the k. The result has shape (len(rows), len(columns)).

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> pre_gramian(ExponentialBSpline([0, 0]), Lattice(1 / 2, 1), 1, range(2), range(2)).tolist()
    [[1.0, 0.0], [0.5, 0.5]]
    """
    check_window(window)
    if max(len(rows), 1) * max(len(columns), 1) > _MOST_ENTRIES:
        raise LimitError(
            f"{len(rows)} rows by {len(columns)} columns are past the limit. "
            f"Use at most {_MOST_ENTRIES} entries."
        )
    offset, alpha, spacing = _exact(x), lattice.alpha, 1 / lattice.beta
    # Whole ticks put an entry that belongs on a knot exactly there.
    ticks = math.lcm(offset.denominator, alpha.denominator, spacing.denominator)
    scale = ticks if ticks < 2**32 else 1
    j, k = np.array(rows)[:, None], np.array(columns)
    points = (float(offset * scale) + float(alpha * scale) * j - float(spacing * scale) * k) / scale
    distinct, repeat = np.unique(points, return_inverse=True)
    return window.checked_values(distinct)[repeat].reshape(points.shape)


def section_indices(dual: CompactDual, x: Real) -> tuple[range, range]:
    """The rows i1..i2 and columns k1..k2 of P_L(x), to hand to `pre_gramian`.

    Parameters
    ----------
    dual : CompactDual
    x : number

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> section_indices(compact_dual(TotallyPositive([-1, 1]), Lattice(1 / 2, 1), 0), 0.25)
    (range(-6, 6), range(-3, 4))
    """
    i1, i2 = dual.section.rows(_exact(x), dual.lattice.alpha)
    return range(i1, i2 + 1), range(dual.section.k1, dual.section.k2 + 1)


def section_singular_values(
    window: Window, lattice: Lattice, x: Real, Ls: range, *, section: str = "paper"
) -> Floats:
    """The smallest and largest singular value of P_L(x), for each L.

    A smallest value below about 1e-15 times the largest is rounding, not the true value.

    Parameters
    ----------
    window, lattice : Window, Lattice
    x : number
    Ls : range
        The result has shape (len(Ls), 2).
    section : "paper" or "ltfat"
        As in `compact_dual`.

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> box = ExponentialBSpline([0])
    >>> (section_singular_values(box, Lattice(1 / 2, 1), 0, range(2)) ** 2).round(12).tolist()
    [[2.0, 2.0], [2.0, 2.0]]
    """
    if not Ls:
        raise GaborError(f"Ls = {Ls} is empty. Use a range such as range(20).")

    def fits(L: int) -> bool:
        try:
            rows, columns = map(len, section_indices(compact_dual(window, lattice, L, section), x))
        except LimitError:
            return False
        count = len(Ls[: L + 1])
        return rows * columns <= _MOST_ENTRIES and count * rows * columns**2 <= 2 * MAX_WORK

    lowest, top = sorted((Ls[0], Ls[-1]))
    compact_dual(window, lattice, min(lowest, 1), section)  # Refuses where there is no section.
    most = largest_fitting(MAX_L, fits)
    if most < 0:
        raise LimitError(
            f"The section at {lattice} is too large to decompose even for L = 0. "
            "Use a smaller αβ, such as 0.9."
        )
    top = whole_number("L", top, 0, most, given=f"singular values at {lattice}")
    rows, columns = section_indices(compact_dual(window, lattice, top, section), x)
    whole = pre_gramian(window, lattice, x, rows, columns)
    extremes = []
    for L in Ls:
        i, k = section_indices(compact_dual(window, lattice, L, section), x)
        part = whole[i.start - rows.start : i.stop - rows.start, top - L : top - L + len(k)]
        values = np.linalg.svd(part, compute_uv=False)
        extremes.append((values[-1] if len(i) >= len(k) else 0.0, values[0]))
    return np.array(extremes)


def norm_bound(dual: CompactDual) -> NormBound:
    """‖γ_L‖ in L²(ℝ) beside its bound √α·β/σ, for the least singular value σ of P_L(x) over x.

    On each comb γ_L is β times a row of P_L(x)⁺, so its norm there is at most β/σ. The paper's
    theorem on the sections of a TP window, which calls σ "A", keeps it above 0 for all x and L.
    It is not the frame bound A. Here it is an estimate, from samples of x. For other windows
    γ_L can have a pole, and the norm and the bound are then both inf.

    Parameters
    ----------
    dual : CompactDual

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> norm, bound, sigma = norm_bound(compact_dual(TotallyPositive([-1, 1]), Lattice(0.5, 1), 2))
    >>> print(f"{norm:.2f} {bound:.1f} {sigma:.3f}")
    2.28 4.9 0.143
    """
    window, lattice, section = dual.window, dual.lattice, dual.section
    alpha, width = lattice.alpha, section.k2 - section.k1 + 1
    # σ is continuous in x, except where a row enters or leaves the section.
    ends = sorted({section.start % alpha, section.end % alpha})
    shares = [Fraction(1, 10**6), *(Fraction(i, 6) for i in range(1, 6)), 1 - Fraction(1, 10**6)]
    places = [
        low + (high - low) * share
        for low, high in pairwise([*ends, ends[0] + alpha])
        for share in shares
    ]
    if dual.rows * width > _MOST_ENTRIES or len(places) * dual.rows * width**2 > 2 * MAX_WORK:
        raise LimitError(
            f"The section for L = {dual.L} at {lattice} is too large to decompose. "
            "Use a smaller L or αβ."
        )
    peaks = sharp_peaks(dual)
    norm, sigma = norm_on_line(dual, peaks), math.inf
    if norm == math.inf:
        return NormBound(norm, math.inf, 0.0)
    for x in [*places, *(alpha * Fraction(peak.phase) for peak in peaks)]:
        matrix = pre_gramian(window, lattice, x, *section_indices(dual, x))
        values = np.linalg.svd(matrix, compute_uv=False)
        if len(matrix) < width or values[-1] <= SINGULAR_VALUE_FLOOR * values[0]:
            return NormBound(norm, math.inf, 0.0)
        sigma = min(sigma, float(values[-1]))
    return NormBound(norm, math.sqrt(alpha) * float(lattice.beta) / sigma, sigma)


def _exact(x: Real) -> Fraction:
    if isinstance(x, Fraction):
        return x
    return simplest_fraction(float(finite_array("x", x, ndim=0, real=True)))
