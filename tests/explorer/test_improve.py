"""Improve, `measure` and the table export."""

import csv
import itertools
import math
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer.command.cli import main
from explorer.command.table import _cell
from explorer.results.sound.lab import SoundLab
from explorer.results.tune.choices import freed, tunable
from explorer.results.tune.report import improved
from explorer.state.link import from_link
from explorer.state.motion import motion_named
from numerics import GaborError, Gaussian, Grid, TotallyPositive, discretize, frame_bounds
from tests.explorer.scenes import settings_of

#: The link's K is small, so that a search is quick.
SMALL = "K=120&L=2"


def pressed(link, **options):
    settings, lab = settings_of(f"tab=tune&{SMALL}&{link}"), SoundLab()
    spans = tunable(settings, lab)
    found = improved(settings, lab, {n: spans[n] for n in freed(settings, list(spans))}, **options)
    return settings, found


def row_of(link, *readouts):
    return explorer.measure(link, over={}, readouts=readouts).iloc[0]


def test_measure_has_a_row_of_floats_for_each_combination():
    over = {"weight1": [-1, -0.5], "alpha": [0.5, 2 / 3, 1.5]}
    table = explorer.measure("weights=-1,1&K=120", over=over, readouts=["B/A", "redundancy"])
    assert list(table) == ["weight1", "alpha", "condition", "redundancy", "problem"]
    assert list(table.dtypes[:-1]) == [float] * 4
    assert [*zip(table.weight1, table.alpha, strict=True)] == [*itertools.product(*over.values())]
    for row in table.itertuples():
        if row.alpha > 1:
            assert math.isnan(row.condition)
            assert "no frame" in row.problem
        else:
            grid = Grid.faithful(row.alpha, 1, 120)
            g = discretize(TotallyPositive([row.weight1, 1]), grid)
            assert row.condition == pytest.approx(frame_bounds(g, grid.a, grid.M).condition)
            assert row.problem == ""


def test_measure_moves_the_numbers_of_a_function_and_reports_where_it_fails():
    def bell(spread=1.0):
        return Gaussian(1 / spread)

    table = explorer.measure(SMALL, over={"spread": [0, 2]}, readouts="A", window=bell)
    assert "ZeroDivisionError" in table.problem[0]
    assert table.A[1] == row_of(f"{SMALL}&family=gaussian&weights=1/2", "A").A


def test_a_windows_number_keeps_its_column_beside_a_readout_of_that_name():
    table = explorer.measure(SMALL, over={"spread": [1, 2]}, window=lambda spread: Gaussian(spread))
    assert list(table["window.spread"]) == [1, 2]
    assert list(table.spread) == pytest.approx([1, 1], rel=1e-3)


def test_a_table_takes_more_values_of_one_setting_than_a_film():
    widths = np.arange(300, 600) / 400
    for window in (None, Gaussian):
        link = f"{SMALL}&family=gaussian&weights=1"
        table = explorer.measure(link, over={"width": widths}, readouts="redundancy", window=window)
        assert list(table.width) == list(widths)
    with pytest.raises(GaborError, match="1 to 201 values"):
        explorer.figure("window", link, over={"width": widths})


def test_measure_gives_the_banks_readouts_for_a_link_to_the_sound_tab():
    table = explorer.measure("tab=sound&family=sine&alpha=1&beta=1/2&hop=32&M=64&L=0", over={})
    assert table.noise_gain[0] == pytest.approx(0, abs=1e-9)
    assert "noise_gain" not in explorer.measure(SMALL, over={})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: explorer.measure(over={"L": [1]}, readouts=["speed"]), "names no readout"),
        (lambda: explorer.measure(over={"L": [1]}, readouts=[3]), "readouts takes text"),
        (lambda: explorer.measure(over={"alpha": [1], "α": [2]}), "given twice"),
        (lambda: explorer.measure(over=dict.fromkeys(("L", "step", "M"), range(99))), "Give fewer"),
        (lambda: explorer.improve("", "B/A", vary=[]), "names no setting"),
        (lambda: explorer.improve("", "B/A", vary=["family"]), "not a number"),
        (lambda: explorer.improve("", "B/A", vary={"alpha": (1, 0.5)}), "a greater value"),
        (lambda: explorer.improve("", "B/A", vary={"alpha": (0, 1)}), "past the limit"),
        (lambda: explorer.improve("", "B/A", vary=["hop"]), "Give its range"),
        (lambda: explorer.improve("", None, vary=["L"]), "aim takes text"),
        (lambda: explorer.improve("family=sech", "rho", vary="width"), "has a value of ρ"),
        (lambda: explorer.improve(SMALL, "A", vary="L", limits="B/A<1"), "meets the limit B/A < 1"),
    ],
)
def test_a_bad_call_names_its_cause(call, cause):
    with pytest.raises(GaborError, match=cause):
        call()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*stopped at the edge")
@pytest.mark.parametrize(
    ("link", "aim", "vary", "limit"),
    [
        ("weights=-1,1", "condition", {"weight1": (-1.5, -0.05), "weight2": (0.05, 1.5)}, None),
        ("weights=-1,1,1/3", "condition", {"weight1": (-1.5, -0.05), "weight2": (0.05, 1.5)}, 3),
        ("family=gaussian", "condition", {"width": (0.3, 3), "alpha": (0.6, 0.9)}, None),
    ],
)
def test_improve_is_as_good_as_a_fine_grid(link, aim, vary, limit):
    link = f"{SMALL}&{link}"
    over = {name: np.linspace(*ends, 30).round(2) for name, ends in vary.items()}
    grid = explorer.measure(link, over=over, readouts=[aim, "rho"] if limit else [aim])
    allowed = grid[grid.rho > limit] if limit else grid
    assert not limit or allowed[aim].min() > 1.1 * grid[aim].min()
    limits = [f"rho > {limit}"] if limit else []
    found = explorer.improve(link, aim, vary=vary, limits=limits)
    row = row_of(found, aim, "rho")
    assert row[aim] <= 1.001 * allowed[aim].min()
    assert not limit or row.rho > limit
    settings = settings_of(found)
    for name, (least, greatest) in vary.items():
        value = motion_named(name, settings).value_in(settings)
        assert least <= float(value) <= greatest
        assert 1000 % value.denominator == 0


def test_improve_finds_the_width_that_fits_the_lattice():
    link = explorer.improve("family=gaussian&alpha=1&beta=1/4&K=400", "B/A", vary=["width"])
    assert from_link(link).settings == settings_of(
        "family=gaussian&alpha=1&beta=1/4&K=400&weights=2"
    )


def test_the_report_says_what_got_worse_and_that_an_edge_was_reached():
    before, found = pressed("family=gaussian&weights=0.4&alpha=0.2&free=beta")
    assert found.settings.beta < before.beta
    assert "Worse: redundancy 5 →" in found.report
    _, found = pressed("aim=redundancy&alpha=0.05&beta=0.05&free=beta")
    assert found.settings.beta == 4
    assert "β stopped at the edge of its range." in found.report
    assert found.report.endswith("a better one may exist.")


@pytest.mark.parametrize(
    ("link", "result", "words"),
    [
        ("free=weight1&limits=B/A<1", "impossible", "meets the limit B/A < 1; the nearest has"),
        ("free=weight1&limits=B/A<50;B/A>60", "impossible", "meets all the limits at once"),
        ("family=gaussian&aim=support", "impossible", "has a value of support. No dual of"),
        ("alpha=2&free=weight1", "impossible", "is a usable frame. There is no frame on ℝ."),
        ("aim=redundancy&free=weight1", "no gain", "is clearly better than this one"),
    ],
)
def test_a_search_without_success_leaves_the_design_and_says_why(link, result, words):
    before, found = pressed(link)
    assert (found.result, found.settings) == (result, before)
    assert words in found.report
    assert found.report.endswith("The design stays as it was.")


@pytest.mark.slow
def test_improve_leaves_a_hole_that_the_grid_misses():
    _, found = pressed("family=eb&weights=0,0&alpha=0.45&beta=2&aim=redundancy&free=beta")
    assert found.result == "better"
    assert found.settings.beta != 2
    assert found.settings.beta * Fraction("0.45") < 1


def test_a_stopped_search_keeps_its_best_so_far():
    calls = itertools.count()
    _, found = pressed("", is_stopped=lambda: next(calls) >= 20)
    assert found.result == "better"
    assert int(re.search(r"stopped early. It is the best of (\d+) designs", found.report)[1]) < 40


def test_the_table_export_opens_as_the_same_table(tmp_path):
    file, link = tmp_path / "t.csv", f"{SMALL}&weights=-1,1"
    vary = ["--vary", "alpha=0.5:1.5:0.5", "--vary", "weight2=0.5,1.0,1.5"]
    main(["--link", link, *vary, "--export", "table", "--output", str(file)])
    table = pd.read_csv(file).fillna({"problem": ""})
    expected = explorer.measure(link, over={"alpha": [0.5, 1, 1.5], "weight2": [0.5, 1, 1.5]})
    pd.testing.assert_frame_equal(table.drop(columns="link"), expected)
    assert table.A[1] == row_of(table.link[1], "A").A
    assert table.link[1].startswith("v=1&")
    assert len(list(csv.reader(file.open(encoding="utf-8-sig")))) == 10


def test_text_in_the_table_is_no_formula():
    cells = [_cell(text) for text in ("=1+1", "@x", "-a", "no", -1.0)]
    assert cells == ["'=1+1", "'@x", "'-a", "no", "-1.0"]


@pytest.mark.parametrize(
    ("weight", "span"), [("0.1", (0.1, 0.101, 0.001)), ("0.7", (0.699, 0.7, 0.001))]
)
def test_a_design_at_the_end_of_a_slider_stays_for_a_negligible_gain(weight, span):
    before = settings_of(f"tab=tune&{SMALL}&weights=-1,{weight}&free=weight2")
    found = improved(before, SoundLab(), {"weight2": span})
    assert (found.result, found.settings) == ("no gain", before)
