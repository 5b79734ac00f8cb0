"""The pre-Gramian P_g(x) and its sections as plain matrices, to look at rather than to solve."""

import math
from fractions import Fraction

import numpy as np

from numerics.checks import Floats, Real, finite_array, simplest_fraction, whole_number
from numerics.dual.compact import CompactDual, compact_dual
from numerics.errors import LimitError
from numerics.lattice import Lattice
from numerics.limits import MAX_L, MAX_VALUES, MAX_WORK
from numerics.windows import Window


def pre_gramian(window: Window, lattice: Lattice, x: Real, rows: range, columns: range) -> Floats:
    """The entries g(x + αj − k/β) for j in `rows` and k in `columns`."""
    if len(rows) * len(columns) > MAX_VALUES // 8:
        raise LimitError(
            f"{len(rows)} rows by {len(columns)} columns are past the limit. "
            f"Use at most {MAX_VALUES // 8} entries."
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
    top = whole_number("L", max(Ls, default=-1), 0, MAX_L)
    rows, columns = section_indices(compact_dual(window, lattice, top, section), x)
    if len(Ls) * len(rows) * len(columns) ** 2 > 2 * MAX_WORK:
        raise LimitError(
            f"{len(Ls)} sections of up to {len(rows)}×{len(columns)} are past the work limit. "
            "Use fewer and smaller L, such as range(20), or a smaller αβ."
        )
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
