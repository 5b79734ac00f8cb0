"""A plot changes only with the settings that it says it depends on, and its caption follows."""

import pickle
import subprocess
import sys
from dataclasses import replace
from urllib.parse import parse_qsl

import pytest

from explorer.export.caption import caption
from explorer.results.redraw import Request, result_of
from explorer.results.sound.lab import SoundLab
from explorer.results.tune import scene as tune
from explorer.specs import spec_of
from explorer.state.link import from_link
from explorer.state.settings import KINDS
from explorer.state.tabs import TAB_NAMES
from tests.explorer.scenes import settings_of
from tests.harness import ROOT

#: For each setting, a value that no link below has.
OTHER = dict(
    parse_qsl(
        "family=eb&weights=-1,1/2,1/3&alpha=3/5&beta=9/10&L=3&K=600&section=ltfat&theme=dark"
        "&mode=present&signal=impulse&axis=period&tolerance=1e-3&x=0.3&source=monster&steps=9"
        "&relax=0.8&method=cg&step=2&scale=5&edit=quantise&level=-30&hear=canonical&start=0.5"
        "&duration=0.06&column=2&rate=8000&hop=48&M=128&latency=400&box=0,0.02,100,900&upload=yes"
        "&tight=yes&axes=steps&atoms=5&rebuild=window&pick=2,1&smooth=yes&knee=3&show_g=yes"
        "&show_cut=no&fs=16000&mosaic=yes&aim=rho&limits=condition<50&along=alpha&across=weight3&free=beta"
        "&hold=density"
    )
)
# These choose the tab, the resolution and a second design, and are no part of any one plot.
FRAMING = {"tab", "tour", "focus", "pin"}
# The legend or the axes say what these do.
VISIBLE = {"aim", "along", "across", "tight", "show_g", "show_cut", "axis", "axes", "mosaic"}
SOUND = "tab=sound&duration=0.05&scale=2&L=2"
LINKS = [
    *(f"tab={tab}&L=2&K=300" for tab in TAB_NAMES if tab not in ("sound", "tune")),
    "tab=duals&L=2&K=300&axis=period",
    "tab=duals&L=2&K=300&family=gaussian",
    "tab=atoms&rebuild=compact&L=2",
    "tab=why&rebuild=compact&L=2&K=300",
    "tab=why&rebuild=cut&L=2&K=300&family=gaussian",
    "tab=iterations&source=gaussian&steps=5",
    "tab=why&L=2&K=300&family=eb&weights=0,0&alpha=0.45&beta=2",
    "tab=atoms&L=2&family=eb&weights=0,0&alpha=0.45&beta=2",
    "tab=tune&L=2&K=120",
    "tab=tune&L=2&K=120&aim=distance",
    "tab=tune&family=hann&hop=8&M=32&L=2&aim=noise_gain&hear=latency&latency=40&smooth=yes",
    SOUND,
    f"{SOUND}&hop=32&family=hann",
    f"{SOUND}&hear=latency&latency=300&smooth=yes&edit=wiener",
    f"{SOUND}&family=gaussian&hear=shortest&edit=erase&box=0,0.01,0,5000",
]


def drawn(settings):
    """By plot, all that its drawing shows and the caption of that plot alone."""
    spec = spec_of(settings.tab)
    # The map's later scenes only add cells, and take seconds.
    scenes = (lambda asked: [next(spec.scenes(asked))]) if settings.tab == "frameset" else None
    result = result_of(Request(settings, SoundLab(), None), scenes or spec.scenes)
    return {
        plot: (
            contents(result.drawing(plot.key)),
            caption(settings, result.scene, [(plot, result.drawing(plot.key), None)]),
        )
        for plot in spec.plots
        if not result.refusal
    }


def contents(drawing):
    layers = {
        (key, name): bytes_of(column)
        for key, columns in drawing.layers.items()
        for name, column in columns.items()
    }
    return layers, replace(drawing, layers={})


def bytes_of(column):
    return column.tobytes() if hasattr(column, "tobytes") else [pickle.dumps(c) for c in column]


def test_every_setting_is_tried():
    assert OTHER.keys() == KINDS.keys() - FRAMING


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS)
def test_a_drawing_and_its_caption_change_only_with_what_the_plot_depends_on(link, monkeypatch):
    monkeypatch.setattr(tune, "LINE_VALUES", 3)
    monkeypatch.setattr(tune, "SIDE_VALUES", 3)
    settings, faults = settings_of(link), []
    before = drawn(settings)
    for name, text in OTHER.items():
        other = from_link(f"{name}={text}").settings
        weights = {"weights": other.weights} if name == "family" else {}
        moved = replace(settings, **{name: getattr(other, name)} | weights)
        for plot, (now, words) in drawn(moved).items():
            if now == before[plot][0]:
                continue
            if name not in plot.depends_on(settings) & plot.depends_on(moved):
                faults.append(f"{plot.key} changes with {name}")
            elif words == before[plot][1] and name not in VISIBLE:
                faults.append(f"the caption of {plot.key} ignores {name}")
    assert faults == []


@pytest.mark.slow
def test_a_printed_figure_loads_no_panel(tmp_path):
    program = f"""
import sys
from explorer.command.cli import main
main(["--link", "tab=why", "--export", "svg", "--output", {str(tmp_path / "why.svg")!r}])
print("panel" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.strip() == "False", run.stderr
