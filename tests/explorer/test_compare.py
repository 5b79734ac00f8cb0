"""`explorer.compare`, and the command's `--compare` and `--plots`."""

import re

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import Plot as BokehPlot
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import explorer
from explorer.command.cli import main
from explorer.export.printed import typeset
from numerics import GaborError, Polyline
from tests.explorer.scenes import scene

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DESIGNS = {
    "_one: $1$": "weights=-1,1&L=2",
    r"{x} <b> \ γ_L": "weights=-1,1&alpha=1/2&L=2",
    "$$ä²$$": "L=2",
    "hat": "family=eb&weights=0,0&L=2",
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command for a PDF, and returns the figure that it saved."""
    saved, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda f, *a, **k: saved.append(f) or save(f, *a, **k))

    def run(*options):
        main([*options, "--export", "pdf", "--output", str(tmp_path / "figure.pdf")])
        assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
        return saved[-1]

    return run


def flags(designs):
    return [part for label, link in designs.items() for part in ("--compare", f"{label}: {link}")]


def assert_compares(sheet, legend):
    sheet.draw_without_rendering()
    assert [text.get_text() for text in legend.get_texts()] == list(map(typeset, DESIGNS))
    colours = [to_hex(line.get_color()) for line in legend.get_lines()]
    assert len(set(colours)) == len(DESIGNS)
    mains = ("duals", "compact"), ("decay", "periodic")
    for axes, (key, layer) in zip(sheet.axes, mains, strict=True):
        assert not legend.get_window_extent().overlaps(axes.get_window_extent())
        assert [to_hex(line.get_color()) for line in axes.lines] == colours
        assert [line.is_dashed() for line in axes.lines] == [False, True, True, True]
        for line, link in zip(axes.lines, DESIGNS.values(), strict=True):
            columns = scene(link).drawings[key].layers[layer]
            np.testing.assert_array_equal(line.get_xydata().T, [columns["x"], columns["y"]])


@pytest.mark.slow
def test_each_design_has_its_main_curve_one_stroke_and_one_row_of_one_legend(command):
    layout = explorer.compare(DESIGNS, ["duals", "decay"])
    sheet = hv.renderer("matplotlib").get_plot(layout).state
    (legend,) = filter(None, (axes.get_legend() for axes in sheet.axes))
    assert_compares(sheet, legend)

    figures = hv.render(layout, backend="bokeh").select({"type": BokehPlot})
    (legend,) = (
        each for figure in figures for each in figure.legend if each.visible and each.items
    )
    names = [item.label.value.replace("\N{ZERO WIDTH SPACE}", "") for item in legend.items]
    assert names == [label.replace("γ_L", "γʟ") for label in DESIGNS]
    assert len({tuple(item.renderers[0].glyph.line_dash) for item in legend.items}) == len(DESIGNS)

    sheet = command(*flags(DESIGNS), "--plots", "duals,decay")
    assert_compares(sheet, *sheet.legends)
    assert sheet.axes[0].get_title("left") == "(a) Dual window, γ$_L$"
    assert "hat: Exponential B-spline window, λ = (0, 0), α = 2/3" in sheet.get_supxlabel()


@pytest.mark.slow
def test_a_design_that_shows_another_curve_or_none_is_named(command, capsys):
    designs = {"fine": "L=2", "too": "L=3", "bell": "family=gaussian", "sparse": "beta=2"}
    sheet = command(*flags(designs), "--plots", "duals,decay")
    duals, decay = sheet.axes
    assert duals.get_title("left").endswith("\nγ° for bell; not shown: sparse")
    assert decay.get_title("left").endswith("\nnot shown: bell, sparse")
    assert (len(duals.lines), len(decay.lines), len(sheet.legends[0].get_texts())) == (3, 2, 4)
    errors = capsys.readouterr().err
    for text in (errors, sheet.get_supxlabel()):
        assert re.search("sparse: .*There is no frame", text)
        assert re.search("“bell” is not in .* worst relative error against L", text)
    with pytest.warns(UserWarning, match="sparse|bell") as caught:
        layout = explorer.compare(designs, "duals,decay")
    assert [f"Warning: {each.message}" for each in caught] == errors.splitlines()
    assert np.isnan(layout.values()[1].values()[3]["y"]).all()


@pytest.mark.slow
def test_panels_come_from_any_tabs_and_a_design_may_bring_its_window(command):
    hat = Polyline([1], 1)
    window, overlap = explorer.compare({1: ("alpha=1/2", hat), 2: "L=2"}, ["window", "overlap"])
    curve = window.values()[0]
    np.testing.assert_allclose(curve["y"], hat(curve["x"]))
    # Two squared hats that overlap by half add up to between 1/2 and 1.
    assert overlap.values()[0].range("y", dimension_range=False) == pytest.approx((0.5, 1), 0.01)

    sheet = command("--link", "L=2&source=gaussian&steps=5", "--plots", "overlap,duals,errors")
    titles = [axes.get_title("left") for axes in sheet.axes]
    assert titles == ["(a) The overlap", "(b) Duals γ$_L$ and γ°", "(c) Error against the step"]
    assert all(axes.get_legend() for axes in sheet.axes)
    assert re.search("^Totally positive.*“Error against the step”", sheet.get_supxlabel(), re.S)


@pytest.mark.parametrize(
    ("designs", "plots", "cause"),
    [
        (["L=2"], ["duals"], "Call it as"),
        ({"a": ("L=2",)}, ["duals"], "Call it as"),
        ({"a": "L=2"}, 3, "Call it as"),
        ({"a": "L=2"}, [], "at least one plot"),
        ({"a": "L=2"}, ["dekay"], "Did you mean decay"),
        ({"a": "L=2"}, ["spectrogram"], "no curve to compare"),
        ({"a": "L=2"}, ["bank"], "no curve to compare"),
        ({"a": "L=2", " a": "L=3"}, ["duals"], "label of its own"),
        (dict.fromkeys(range(9), ""), ["duals"], "from 1 to 8"),
        ({"a": "beta=2"}, ["duals"], "a: There is no frame"),
    ],
)
def test_a_bad_call_names_its_cause(designs, plots, cause):
    with pytest.raises(GaborError, match=cause):
        explorer.compare(designs, plots)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--compare", "L=2", "--plots", "duals"], "has no label"),
        (["--compare", "a: L=x", "--plots", "duals"], "“a”: The link is damaged"),
        (["--compare", "窓: L=2", "--plots", "duals"], "font lacks “窓”"),
        (["--compare", "a: L=2"], "needs --plots"),
        (["--compare", "a: upload=yes", "--plots", "taps"], "--input"),
        (["--plots", "duals,bank"], "is a table"),
    ],
)
def test_a_bad_command_names_its_cause_and_writes_nothing(
    options, cause, command, tmp_path, capsys
):
    with pytest.raises(SystemExit) as stop:
        command(*options)
    assert cause in f"{stop.value} {capsys.readouterr().err}"
    assert not list(tmp_path.iterdir())
