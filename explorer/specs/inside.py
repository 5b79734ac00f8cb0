"""The Inside tab: the matrix that γ_L comes from, the Zak transform and the spectra."""

import math
from dataclasses import replace

from explorer.results.inside import scene as results
from explorer.specs.duals import BEYOND, SUPPORT
from explorer.specs.plot import (
    CANONICAL_BENEATH,
    COMPACT,
    DUAL,
    FLOOR,
    IMAGE,
    SYSTEM,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.specs.tab import TabSpec

_ZERO = Layer("zero", "dots", "hole", "zero", width=3, size=18, fill=0)
_ZEROS = Layer("zeros", "segments", "hole", "zero all along", width=4)
_FREQUENCY = "frequency ω (cycles/x)"
_SECTION = f"{DUAL} x"

_PLOTS = (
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
        depends=_SECTION,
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
        depends=_SECTION,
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
        depends=_SECTION,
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
        depends=SYSTEM,
    ),
    Plot(
        "phase",
        "time x",
        _FREQUENCY,
        (IMAGE, _ZEROS, _ZERO),
        scale=ColourScale("twilight_shifted", -math.pi, math.pi, "phase (radians)"),
        depends="family weights alpha",
    ),
    Plot(
        "spectra",
        _FREQUENCY,
        "dB from each peak",
        (CANONICAL_BENEATH, COMPACT, WINDOW),
        depends=DUAL,
    ),
)


SPEC = TabSpec(
    _PLOTS, lambda request: iter([results.compute(request.settings)]), first=("pregramian", "row")
)
