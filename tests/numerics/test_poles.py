"""γ_L can have a pole, which no norm may step over."""

import math
from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    Classic,
    Lattice,
    NoDualError,
    Polyline,
    compact_dual,
    dual_decay_on_line,
    lattice_bounds,
    norm_bound,
    pre_gramian,
    section_indices,
)
from numerics.dual.poles import pole_of

HAMMING = Classic("hamming", 1), Lattice(Fraction(5, 46), Fraction(23, 5))
#: A comfortable frame, whose pole is too narrow for any scan from L = 4 on.
SIGN_CHANGE = Polyline([0.8, 0.9, -0.2, 0.1], 3), Lattice(Fraction(5, 9), Fraction(6, 5))


def dense_norm(dual, x):
    """‖γ_L(x + αℤ)‖ from the pseudoinverse of the section."""
    rows, columns = section_indices(dual, x)
    matrix = pre_gramian(dual.window, dual.lattice, x, rows, columns)
    return float(dual.lattice.beta) * np.linalg.norm(np.linalg.pinv(matrix, 0)[-columns.start])


@pytest.mark.parametrize(
    ("case", "L"), [(HAMMING, 2), (HAMMING, 5), (SIGN_CHANGE, 0), (SIGN_CHANGE, 4)]
)
def test_a_pole_is_found_where_the_dense_solution_blows_up(case, L):
    dual = compact_dual(*case, L)
    x = pole_of(dual)
    assert dense_norm(dual, x + 1e-9) / dense_norm(dual, x + 1e-8) == pytest.approx(10, rel=0.05)
    assert norm_bound(dual) == (math.inf, math.inf, 0)
    with pytest.raises(NoDualError, match="has a pole"):
        dual_decay_on_line(*case, L)


def test_the_poles_are_where_they_were_seen_and_need_no_small_A():
    share = pole_of(compact_dual(*HAMMING, 2)) / float(HAMMING[1].alpha)
    assert share == pytest.approx(0.43893633, abs=1e-8)
    assert lattice_bounds(*SIGN_CHANGE).condition < 4


@pytest.mark.parametrize(
    ("window", "lattice"),
    [
        (Polyline([0.5, 0, 0.8, -0.3], 3), Lattice(Fraction(25, 63), 2.1)),
        (Polyline([0.5, 0.9, 0.8, 0.5], 3), Lattice(Fraction(80, 27), 0.3)),
    ],
)
def test_a_narrow_peak_is_no_pole_and_counts_in_the_norm(window, lattice):
    dual, count = compact_dual(window, lattice, 1), 6001
    step = lattice.alpha / count
    norm, bound, _ = norm_bound(dual)
    assert pole_of(dual) is None
    assert norm == pytest.approx(np.linalg.norm(dual.sampled(step).values), rel=0.01)
    assert norm <= bound
