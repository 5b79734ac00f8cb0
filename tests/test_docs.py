"""The examples in the manual and the docstrings run, and the manual's tables are up to date."""

import doctest
import importlib
import inspect
import pkgutil
import re
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import numerics
from numerics import (
    ExponentialBSpline,
    GaborError,
    Grid,
    Lattice,
    NoDualError,
    TotallyPositive,
    compact_dual,
    discretize,
    examples,
    formulas,
    iterate_dual,
    iteration_errors,
    limits,
)
from tests import oracle
from tests.harness import ROOT
from tests.numerics.cases import EPS, relative_error


def examples_in_pages():
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        # A closing fence would count as expected output.
        text = re.sub(r"(?m)^ *```.*$", "", page.read_text("utf-8"))
        yield doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)


def examples_in_docstrings():
    names = [module.name for module in pkgutil.walk_packages(numerics.__path__, "numerics.")]
    for name in ["numerics", *names]:
        yield from doctest.DocTestFinder().find(importlib.import_module(name))


@pytest.mark.slow
@pytest.mark.parametrize(
    "example",
    [found for found in (*examples_in_pages(), *examples_in_docstrings()) if found.examples],
    ids=lambda example: example.name,
)
def test_the_examples_print_what_they_show(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.DocTestRunner(verbose=False, optionflags=flags).run(example)
    assert result.failed == 0 < result.attempted


def table(page, header):
    """The table whose header starts with these cells, as {first cell: {column: cell}}."""
    text = (ROOT / "docs" / page).read_text("utf-8")
    block = text[text.index(f"\n| {header} |") + 1 :].split("\n\n")[0]
    columns, _, *rows = (
        [cell.strip(' `"') for cell in line.split(" |")[:-1]]
        for line in (line.removeprefix("|") for line in block.splitlines())
    )
    return {row[0]: dict(zip(columns[1:], row[1:], strict=True)) for row in rows}


def assert_same_order(found, printed):
    """Rounding errors differ between machines, and below eps they are all alike."""
    assert 0.1 <= max(found, EPS) / max(float(printed), EPS) <= 10, f"{found:.0e}, not {printed}"


def test_every_public_name_is_listed_with_its_arguments():
    pages = [
        page.name
        for page in (ROOT / "docs").glob("*.md")
        if "| Name | Gives |" in page.read_text("utf-8")
    ]
    entries = [entry.partition("(") for page in pages for entry in table(page, "Name | Gives")]
    assert sorted(name for name, _, _ in entries) == sorted(numerics.__all__)
    for name, called, arguments in entries:
        if called:
            parameters = inspect.signature(getattr(numerics, name)).parameters
            assert re.findall(r"\w+", arguments) == list(parameters), name


def test_the_listed_limits_are_the_librarys():
    rows = table("library.md", "Constant | Value")
    assert {name: float(row["Value"].replace(",", "")) for name, row in rows.items()} == {
        name: float(value) for name, value in vars(limits).items() if name.isupper()
    }


X = np.arange(-40, 161) / 10
GRID = Grid(1, 2, 4, 16)
WEIGHTS = {
    **{
        f"ε = {gap}": (1, 1 + float(gap), 1 + 2 * float(gap), -1)
        for gap in ("0.1", "1e-3", "1e-6", "1e-9", "0")
    },
    "8 equal": (1,) * 8,
    "16 spaced": tuple(k / 4 for k in range(1, 17)),
}
#: What each row of the table computes, and how.
EVALUATIONS = {
    "cox_de_boor": ("eb", formulas.cox_de_boor),
    "christensen_massopust": ("eb", formulas.christensen_massopust),
    "dyn_ron": ("eb", formulas.dyn_ron),
    "tp_recurrence": ("tp", formulas.tp_recurrence),
    "periodised_by_divided_differences": ("grid", formulas.periodised_by_divided_differences),
    "periodised_by_spline": ("grid", formulas.periodised_by_spline),
    "ExponentialBSpline": ("eb", lambda weights, x: ExponentialBSpline(weights)(x)),
    "TotallyPositive": ("tp", lambda weights, x: TotallyPositive(weights)(x)),
    "discretize": ("grid", lambda weights, grid: discretize(TotallyPositive(weights), grid)),
}


@cache
def exact_values(kind, weights):
    if kind != "grid":
        return oracle.window_values(kind, weights, X)
    # The widest window here is below rounding after 30 periods, and every left tail after 6.
    x = np.arange(-6 * GRID.K, 30 * GRID.K) * float(GRID.step)
    periods = oracle.window_values("tp", weights, x).reshape(-1, GRID.K)
    return float(GRID.step) ** 0.5 * periods.sum(axis=0)


def evaluation_error(name, weights):
    kind, evaluate = EVALUATIONS[name]
    found = evaluate(weights, GRID if kind == "grid" else X)
    return relative_error(found, exact_values(kind, weights))


@pytest.mark.slow
@pytest.mark.parametrize("name", EVALUATIONS)
def test_each_formula_loses_the_digits_listed(name):
    row = table("paper.md", "Evaluation")[name]
    assert list(row) == list(WEIGHTS)
    for column, printed in row.items():
        if printed == "refused":
            with pytest.raises(GaborError, match="Use dyn_ron"):
                evaluation_error(name, WEIGHTS[column])
        else:
            assert_same_order(evaluation_error(name, WEIGHTS[column]), printed)


@pytest.mark.parametrize("method", ["schulz-operator", "schulz-vector", "schulz-janssen"])
def test_the_schulz_forms_have_the_errors_listed(method):
    g = examples.gaussian()
    errors = iteration_errors(iterate_dual(g, 20, 50, method, 30), g, 20, 50)
    row = table("methods.md", "`method` | Step 5")[method]
    for step in (5, 20, 30):
        assert_same_order(errors[step], row[f"Step {step}"])


@pytest.mark.parametrize("beta", ["1", "1.5", "1.8", "1.9", "1.998"])
def test_near_an_integer_beta_a_spline_dual_loses_what_rounding_its_section_costs(beta):
    row = table("methods.md", "β | `compact_dual`")[beta]
    lambdas = [Fraction(tenths, 10) for tenths in (8, 2, 19, 18, 8)]
    lattice = Lattice(Fraction(1, 4), Fraction(beta))
    comb = "eb", lambdas, lattice.alpha, lattice.beta, 2, Fraction(1, 10)
    points, exact = oracle.dual_on_comb(*comb)
    rounded = oracle.dual_on_comb(*comb, entry=float)[1]
    assert_same_order(relative_error(rounded, exact), row["Rounding alone"])
    dual = compact_dual(ExponentialBSpline(lambdas), lattice, 2)
    if row["compact_dual"] == "refused":
        with pytest.raises(NoDualError):
            dual(points)
    else:
        assert_same_order(relative_error(dual(points), exact), row["compact_dual"])
