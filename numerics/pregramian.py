"""The pre-Gramian P_g(x) and its sections as plain matrices, to look at rather than to solve."""

import math
from fractions import Fraction

import numpy as np

from numerics.checks import (
    Floats,
    Real,
    finite_array,
    largest_fitting,
    simplest_fraction,
    whole_number,
)
from numerics.dual.compact import CompactDual, compact_dual
from numerics.errors import GaborError, LimitError
from numerics.lattice import Lattice
from numerics.limits import MAX_L, MAX_VALUES, MAX_WORK
from numerics.windows import Window

_MOST_ENTRIES = MAX_VALUES // 8


def pre_gramian(window: Window, lattice: Lattice, x: Real, rows: range, columns: range) -> Floats:
    """The entries g(x + αj − k/β) for j in `rows` and k in `columns`."""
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
    return window(distinct)[repeat].reshape(points.shape)


def section_indices(dual: CompactDual, x: Real) -> tuple[range, range]:
    """The rows i1..i2 and columns k1..k2 of P_L(x)."""
    i1, i2 = dual.section.rows(_exact(x), dual.lattice.alpha)
    return range(i1, i2 + 1), range(dual.section.k1, dual.section.k2 + 1)


def section_singular_values(
    window: Window, lattice: Lattice, x: Real, Ls: range, *, section: str = "paper"
) -> Floats:
    """The smallest and largest singular value of P_L(x), shape (len(Ls), 2).

    A smallest value below about 1e-15 times the largest is rounding, not the true value.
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


def _exact(x: Real) -> Fraction:
    if isinstance(x, Fraction):
        return x
    return simplest_fraction(float(finite_array("x", x, ndim=0, real=True)))
