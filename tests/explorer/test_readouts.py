"""Each readout, computed alone, is the number that the page shows."""

import pytest

from explorer.results.cache import cache, is_cached
from explorer.results.duals.scene import search
from explorer.results.readouts import readouts_for, value_of
from explorer.results.sound import duals
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.units import written
from explorer.results.system import canonical, compact_on_grid, window_and_grid
from explorer.state.goal import parse_goal
from explorer.state.readouts import BANK_ROWS, READOUTS
from explorer.state.resources import help_tables
from numerics import GaborError
from tests.explorer.scenes import scene, settings_of

OF_BANK = [key for key, readout in READOUTS.items() if readout.of_bank]


def value(key, link):
    return value_of(key, settings_of(link), SoundLab())


def text(key, link):
    return written(READOUTS[key], value(key, link))


def test_every_row_of_the_two_tables_is_in_the_table_of_readouts():
    assert set(help_tables()["readouts"]) - set(READOUTS) == {"lattice"}
    assert set(help_tables()["bank"]) <= set(BANK_ROWS)


@pytest.mark.parametrize("key", READOUTS)
def test_a_goal_names_any_readout_by_key_or_label(key):
    for name in (key, READOUTS[key].label.upper()):
        assert parse_goal(f"{name} < 2").readout == key


@pytest.mark.parametrize("link", ["", "family=hamming&weights=2", "section=ltfat&L=2"])
def test_the_readouts_of_a_design_are_those_on_the_page(link):
    settings = settings_of(link)
    shown = readouts_for(settings.design, None)
    assert {key: value(key, link) for key in shown.numbers} == shown.numbers
    start, end = map(float, shown.values["support"].strip("[]").replace("−", "-").split(","))
    assert value("support", link) == pytest.approx(end - start, rel=1e-3)
    areas = f"{text('spread', link)} for g, {text('dual_spread', link)} for γ°"
    assert areas in scene(f"{link}&tab=why&rebuild=canonical").drawings["spreads"].finding


def test_the_rate_and_the_needed_L_are_those_on_the_page():
    assert f"predicted {text('rho', '')}." in scene("").drawings["decay"].finding
    for link in ("", "family=gaussian&weights=1"):
        assert value("needed_L", link) == search(settings_of(link))[0]


@pytest.mark.parametrize(
    "link", ["", "hop=64&M=128&hear=shortest&smooth=yes", "family=gaussian&weights=1&hop=32&M=64"]
)
def test_the_readouts_of_a_bank_are_the_cells_of_the_sound_table(link):
    cells = SoundLab().compute(settings_of(f"{link}&tab=sound"), None).table["This bank"]
    assert {key: text(key, link) for key in OF_BANK} == {key: cells[key] for key in OF_BANK}


def test_only_what_is_asked_for_is_computed():
    cache.clear()
    settings, lab = settings_of("hop=32&M=64"), SoundLab()
    window, grid = window_and_grid(settings.design)
    assert value("condition", "") == pytest.approx(174, abs=1)
    assert not is_cached(canonical, window, grid)
    assert not is_cached(compact_on_grid, window, grid, settings.L, settings.rule)
    assert value_of("lobe", settings, lab) > 0
    assert not is_cached(duals.canonical, duals.Sampling(window, settings.alpha, 32, 64))


@pytest.mark.parametrize(
    ("key", "link", "why"),
    [
        *((key, "family=gaussian&weights=1", "compact support") for key in ("rho", "support")),
        *((key, "beta=2", "αβ|frame") for key in ("distance", "needed_L", "dual_spread")),
        *((key, "hop=64&M=32", "αβ|frame") for key in ("delay", "erased_band")),
        ("leakage", "hop=1&M=2", "M under 4"),
        ("lobe", "family=hermite&weights=1,1", "no main lobe"),
    ],
)
def test_a_readout_that_does_not_exist_says_why(key, link, why):
    with pytest.raises(GaborError, match=why):
        value(key, link)
