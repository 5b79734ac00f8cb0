import numpy as np
import pytest

from numerics import ExponentialBSpline, GaborError, Grid, TotallyPositive, discretize, formulas
from tests.numerics.cases import relative_error

X = np.arange(-40, 70) / 10
DELTAS = [[-1, 1, 1 / 3, 1 / 5], [1, -1, 1], [0.5], [-0.5], [2, 2, 2], [-1, -1, -1, 0.4, 0.4]]


@pytest.mark.parametrize(
    ("formula", "lambdas"),
    [
        (formulas.cox_de_boor, [0]),
        (formulas.cox_de_boor, [-1.5] * 4),
        (formulas.christensen_massopust, [2]),
        (formulas.christensen_massopust, [2, -1, 0.5, 0]),
        (formulas.dyn_ron, [1, -2, 1, 0, -2]),
        (formulas.dyn_ron, [0, 0]),
    ],
)
def test_spline_formulas_agree_with_the_default(formula, lambdas):
    assert relative_error(formula(lambdas, X), ExponentialBSpline(lambdas)(X)) < 1e-13


@pytest.mark.parametrize("delta", DELTAS)
def test_the_tp_recurrence_agrees_with_the_default(delta):
    assert relative_error(formulas.tp_recurrence(delta, X), TotallyPositive(delta)(X)) < 1e-13


@pytest.mark.parametrize("delta", DELTAS)
@pytest.mark.parametrize(
    "route", [formulas.periodised_by_divided_differences, formulas.periodised_by_spline]
)
def test_both_zak_routes_agree_with_the_default(route, delta):
    grid = Grid(0.5, 4, 6, 36)
    assert relative_error(route(delta, grid), discretize(TotallyPositive(delta), grid)) < 1e-12


def test_the_recurrence_loses_every_digit_at_nearly_equal_weights():
    delta = [1, 1 + 1e-9, 1 + 2e-9, -1]
    assert relative_error(formulas.tp_recurrence(delta, X), TotallyPositive(delta)(X)) > 0.1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: formulas.cox_de_boor([0, 1], X), "not all equal"),
        (lambda: formulas.christensen_massopust([1, 1], X), "repeat a weight"),
        (lambda: formulas.periodised_by_spline([-0.01, 1], Grid(1, 2, 4, 40)), "overflows"),
    ],
)
def test_a_formula_refuses_what_it_does_not_cover(call, cause):
    with pytest.raises(GaborError, match=cause):
        call()
