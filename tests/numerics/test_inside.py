"""The Zak transform, the critical density and the pre-Gramian."""

from fractions import Fraction

import numpy as np
import pytest

from numerics import (
    ExponentialBSpline,
    Grid,
    Lattice,
    TotallyPositive,
    canonical_dual,
    compact_dual,
    critical_verdict,
    discretize,
    duality_defect,
    pre_gramian,
    section_indices,
    section_singular_values,
    zak,
    zak_zeros,
)
from tests import oracle
from tests.numerics.cases import HAT, PAPER_GRID, PAPER_WINDOW, WINDOWS, analysis_matrix

EVEN = TotallyPositive([-1, 1])


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
def test_the_zak_transform_is_its_defining_sum(window):
    x, omega, j = (
        np.array([0, 0.3, 0.75, -1.1, 2.6]),
        np.array([0, 0.2, 2 / 3, -3]),
        np.arange(-90, 90),
    )
    direct = window(x[:, None] + 0.75 * j) @ np.exp(-2j * np.pi * 0.75 * np.outer(j, omega))
    np.testing.assert_allclose(zak(window, 0.75, x, omega), direct, atol=1e-13)


def test_zeros_are_found_where_symmetry_puts_them_and_not_at_a_jump():
    assert zak_zeros(EVEN, 0.8) == pytest.approx([0.4])
    assert zak_zeros(HAT, 1) == pytest.approx([0.5])
    assert zak_zeros(ExponentialBSpline([0, 0, 0]), 1) == [0]
    assert zak_zeros(TotallyPositive([1]), 1) == []
    (x,) = zak_zeros(PAPER_WINDOW, 1)
    assert abs(zak(PAPER_WINDOW, 1, [x], [0.5])[0, 0]) < 1e-12


@pytest.mark.parametrize(
    ("window", "M", "K", "is_basis", "rule"),
    [
        (EVEN, 10, 100, False, "both even"),
        (EVEN, 10, 110, True, "K/M = 11 is odd"),
        (EVEN, 9, 90, True, "M = 9 is odd"),
        (PAPER_WINDOW, 10, 100, True, "No parity rule"),
        (HAT, 10, 100, False, "No parity rule"),
    ],
)
def test_the_parity_rules_agree_with_the_rank(window, M, K, is_basis, rule):
    grid = Grid(1, M, M, K)
    g = discretize(window, grid)
    verdict = critical_verdict(window, grid)
    assert verdict.is_basis == is_basis == (np.linalg.matrix_rank(analysis_matrix(g, M, M)) == K)
    assert rule in verdict.rule
    if is_basis:
        assert duality_defect(g, canonical_dual(g, M, M), M, M) < 1e-12


@pytest.mark.parametrize(("family", "window"), [("tp", EVEN), ("eb", HAT)])
@pytest.mark.parametrize("x", [Fraction(0), Fraction(1, 5)])
def test_row_zero_of_the_sections_pseudoinverse_is_the_dual(family, window, x):
    lattice = Lattice(0.5, 1)
    dual = compact_dual(window, lattice, 2)
    rows, columns = section_indices(dual, x)
    assert (columns[0], columns[-1], rows[0], rows[-1]) == oracle.section(
        family, window.weights, lattice.alpha, lattice.beta, 2, x
    )
    matrix = pre_gramian(window, lattice, x, rows, columns)
    expected = dual(float(x) + 0.5 * np.array(rows))
    np.testing.assert_allclose(np.linalg.pinv(matrix)[columns.index(0)], expected, atol=1e-12)
    extremes = section_singular_values(window, lattice, x, range(5))[2]
    np.testing.assert_allclose(extremes, np.linalg.svd(matrix, compute_uv=False)[[-1, 0]])


def test_the_papers_section_is_nearly_singular():
    smallest = min(
        section_singular_values(PAPER_WINDOW, PAPER_GRID.lattice, Fraction(i, 30), range(20, 21))[
            0, 0
        ]
        for i in range(20)
    )
    assert smallest == pytest.approx(3e-10, rel=0.2)
