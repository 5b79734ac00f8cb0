"""The Tune tab: the aim along one setting, over two, and against its rival."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.results.tune import scene as results
from explorer.results.tune.choices import idle_settings
from explorer.results.tune.survey import BEHIND_READOUTS
from explorer.specs.plot import DUAL, ColourScale, Layer, Plot
from explorer.specs.tab import Changes, TabSpec
from explorer.state.motion import changes_at

_DEPENDS = f"{DUAL} {' '.join(BEHIND_READOUTS)} aim limits along across hold"
_TOOLTIP = (("at", "at"), ("has", "reads"))
_BROKEN = (
    Layer("breaks1", "cells", "hole", fill=0.14),
    Layer("breaks2", "cells", "difference", fill=0.08, hatch="/"),
    Layer("breaks3", "cells", "baseline", fill=0.1, hatch="."),
)
_LIMITS = (
    Layer("limit1", "paths", "hole", width=2.5),
    Layer("limit2", "paths", "difference", width=2.5, dash="dashed"),
    Layer("limit3", "paths", "baseline", width=2.5, dash="dotted"),
)
_NO_FRAME = Layer("no_frame", "cells", label="no usable frame", fill=0.5)
_NO_VALUE = Layer("no_value", "cells", label="no dual", fill=0.15, hatch="x")
_DESIGNS = Layer("designs", "dots", "aim", width=0.5, size=3.5, hover=_TOOLTIP)
_OFF_SCALE = Layer("off_scale", "dots", "aim", width=0.5, marker="triangle", hover=_TOOLTIP)
_BEST = Layer("best", "dots", "mark", "best", 2, size=12, outline="ink")
_CURRENT = Layer(
    "current", "dots", "compact", "this design", 1, marker="diamond", size=18, outline="mark"
)


def _plot(key: str, *layers: Layer, scale: ColourScale | None = None) -> Plot:
    plot = Plot(key, "setting", "aim", layers, scale=scale, compares=False)
    return replace(plot, depends=_DEPENDS, idle=idle_settings)


_PLOTS = (
    _plot(
        "along",
        _NO_FRAME,
        _NO_VALUE,
        *_BROKEN,
        Layer("here", "paths", "compact", width=1, dash="dotted"),
        Layer("curve", "paths", "aim"),
        _DESIGNS,
        _OFF_SCALE,
        _BEST,
        _CURRENT,
    ),
    _plot(
        "landscape",
        Layer("cells", "cells", hover=_TOOLTIP),
        _NO_FRAME,
        _NO_VALUE,
        Layer("breaks", "cells", "mark", "pale: breaks a limit", fill=0.6),
        *_LIMITS,
        _BEST,
        _CURRENT,
        scale=ColourScale("viridis_r", 0, 1, "aim", ("best", "worst")),
    ),
    _plot(
        "tradeoff",
        replace(_DESIGNS, key="breaks", colour="neutral", label="breaks a limit", opacity=0.5),
        replace(_DESIGNS, label="a design", opacity=0.6),
        _OFF_SCALE,
        *_LIMITS,
        Layer("front", "line", "front", "front"),
        replace(_DESIGNS, key="front_dots", colour="front", size=7),
        Layer("pin", "dots", label="pinned", marker="diamond", size=14),
        _CURRENT,
    ),
)


def _click_along(request: Request, scene: Scene, x: float, y: float) -> Changes:
    """Go to the nearest value that was tried."""
    assert isinstance(scene, results.TuneScene)
    nearest = min(scene.line.values, key=lambda value: abs(value - x))
    return changes_at(request.settings, [scene.line], [nearest])


def _click_landscape(request: Request, scene: Scene, x: float, y: float) -> Changes:
    """Go to the design in the middle of the cell."""
    assert isinstance(scene, results.TuneScene)
    nearest = [
        min(motion.values, key=lambda value: abs(value - Fraction(place)))
        for motion, place in zip(scene.plane, (x, y), strict=True)
    ]
    return changes_at(request.settings, scene.plane, nearest)


def _click_tradeoff(request: Request, scene: Scene, x: float, y: float) -> Changes:
    """Go to the design whose dot is nearest on the screen. The front's dots are larger."""
    assert isinstance(scene, results.TuneScene)
    drawing, found = scene.drawings["tradeoff"], list[tuple[float, tuple[Fraction, ...]]]()
    for key, radius in (("breaks", 0), ("designs", 0), ("front_dots", 0.006)):
        if drawing.has(key) and drawing.log_axes:
            dots, gaps = drawing.layers[key], []
            for name, at, is_log in zip("xy", (x, y), drawing.log_axes, strict=True):
                scale = np.log if is_log else np.asarray
                gaps.append((scale(dots[name]) - scale(at)) / np.ptp(scale(getattr(drawing, name))))
            found += zip((np.hypot(*gaps) - radius).tolist(), dots["places"], strict=True)
    return changes_at(request.settings, scene.plane, min(found)[1]) if found else {}


SPEC = TabSpec(
    _PLOTS,
    results.compute,
    first=("along", "landscape"),
    # The scene has its own check on ℝ.
    warns_on_line=False,
    plays_rough=True,
    clicks={"along": _click_along, "landscape": _click_landscape, "tradeoff": _click_tradeoff},
)
