"""The Inside tab: the matrix that γ_L comes from, the Zak transform and the spectra."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from explorer.results.inside import scene as results
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.specs.plot import (
    CANONICAL_BENEATH,
    COMPACT,
    FLOOR,
    IMAGE,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.tabs.duals import BEYOND, SUPPORT
from explorer.views.controls.inputs import Control, Dial
from explorer.views.nodes import Node

_ZERO = Layer("zero", "dots", "hole", "zero", width=3, size=18, fill=0)
_ZEROS = Layer("zeros", "segments", "hole", "zero all along", width=4)
_SECTION = "alpha beta weights family K"
_SECTION_PLOTS = frozenset({"pregramian", "row", "singular"})
_FREQUENCY = "frequency ω (cycles/x)"


class InsideTab(Tab):
    plots = (
        Plot(
            "pregramian",
            "column k",
            "row j",
            (
                IMAGE,
                Layer("section", "line", "mark", "section P_L(x)"),
                Layer("column", "line", "compact", "k = 0, which gives γ_L"),
            ),
            scale=ColourScale("viridis", -results.DECADES, 0, "log₁₀(size ÷ largest)"),
        ),
        Plot(
            "row",
            "time x + αj",
            "γ(x + αj)",
            (
                SUPPORT,
                BEYOND,
                replace(COMPACT, width=1),
                Layer("row", "dots", "compact", "β × row 0 of P_L(x)⁺"),
            ),
        ),
        Plot(
            "singular",
            "L",
            "singular value",
            (
                FLOOR,
                Layer("largest", "dots", label="largest", marker="triangle"),
                Layer("smallest", "dots", "compact", "smallest"),
                Layer("lost", "dots", "compact", "under rounding", marker="x", size=8),
            ),
            log_y=True,
        ),
        Plot(
            "modulus",
            "time x",
            _FREQUENCY,
            (
                IMAGE,
                Layer("samples", "dots", "mark", "samples", 0.7, size=4.5, outline="ink"),
                _ZEROS,
                _ZERO,
            ),
            scale=ColourScale("viridis", 0, 1, "|Zg| ÷ largest"),
        ),
        Plot(
            "phase",
            "time x",
            _FREQUENCY,
            (IMAGE, _ZEROS, _ZERO),
            scale=ColourScale("twilight_shifted", -math.pi, math.pi, "phase (radians)"),
        ),
        Plot(
            "spectra",
            _FREQUENCY,
            "dB from each peak",
            (CANONICAL_BENEATH, COMPACT, WINDOW),
        ),
    )
    acts: ClassVar[dict[str, str]] = {
        "pregramian": f"x L {_SECTION}",
        "row": f"x L {_SECTION}",
        "singular": f"x L {_SECTION}",
        "modulus": "alpha weights family beta K",
        "phase": "alpha weights family",
        "spectra": f"L {_SECTION}",
    }
    first = ("pregramian", "row")

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        yield results.compute(request.settings)

    def build_tools(self) -> Sequence[Control | Node]:
        return [Dial(self.session, "x", (0, 1, 0.01))]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        if len(self.idle_plots(settings)) == len(_SECTION_PLOTS):
            return "L", "x"
        return ("L",) if FAMILIES[settings.family].why_no_compact else ()

    def idle_plots(self, settings: Settings) -> Collection[str]:
        """At the critical density there is no section, and the Zak transform is what decides."""
        return _SECTION_PLOTS - {settings.focus} if settings.alpha * settings.beta == 1 else ()
