"""The Atoms tab: the lattice, one atom, and the sum that grows into the signal."""

from dataclasses import replace
from fractions import Fraction

from explorer.results.atoms import scene as results
from explorer.results.atoms.domain import DEPTH
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.specs.plot import FLOOR, IMAGE, ColourScale, Layer, Plot, unless_rebuilt_with_L
from explorer.specs.tab import Changes, TabSpec

_TIME = "time x"
_SIGNAL = Layer("signal", "line", label="signal", width=4, opacity=0.45)
_MISSING = Layer("missing", "line", "difference", width=1.2)
_COLOURS = {"window": "g", "best": "chosen"}
_SUMS = tuple(
    Layer(key, "line", _COLOURS.get(key, key), name, 1.6)
    for key, name in results.SYNTHESIS_NAMES.items()
)
_DESIGN = "family weights alpha beta signal"
_SUM = f"{_DESIGN} atoms rebuild L section"

_PLOTS = (
    Plot(
        "dots",
        _TIME,
        "frequency (cycles/x)",
        (
            IMAGE,
            Layer("waiting", "dots", "mark", "not yet", 1, size=17, outline="ink", sized=True),
            Layer("used", "dots", "g", "in the sum", 1, size=17, outline="ink", sized=True),
            Layer("picked", "dots", "hole", "picked", 2.5, size=25, fill=0),
        ),
        scale=ColourScale("Greys", -DEPTH, 0, "dB", see_through=True),
        depends=f"{_DESIGN} atoms pick",
    ),
    Plot(
        "product",
        _TIME,
        "product",
        (
            Layer("positive", "area", "hole", fill=0.8),
            Layer("negative", "area", "tight", fill=0.8),
        ),
        compares=False,
        depends=f"{_DESIGN} pick",
    ),
    Plot(
        "atom",
        _TIME,
        "value",
        (
            _SIGNAL,
            Layer("envelope", "line", "g", "g, shifted", 1.2, "dashed"),
            Layer("atom", "line", "hole", "atom, scaled to fit"),
        ),
        compares=False,
        depends=f"{_DESIGN} pick",
    ),
    Plot(
        "missing",
        _TIME,
        "error",
        (_MISSING,),
        compares=False,
        depends=_SUM,
        idle=unless_rebuilt_with_L,
    ),
    Plot(
        "sum",
        _TIME,
        "value",
        (
            _SIGNAL,
            *(
                layer if layer.key == "best" else replace(layer, label=f"sum with {layer.label}")
                for layer in _SUMS
            ),
        ),
        compares=False,
        depends=_SUM,
        idle=unless_rebuilt_with_L,
    ),
    Plot(
        "progress",
        "atoms in the sum",
        "relative error",
        (
            FLOOR,
            *(replace(s, width=6, opacity=0.6) for s in _SUMS if s.key == "canonical"),
            *(replace(s, width=2) for s in _SUMS if s.key != "canonical"),
            Layer("current", "dots", label="this sum", marker="diamond", size=14),
        ),
        log_y=True,
        depends=_SUM,
    ),
)


def _pick(request: Request, scene: Scene, time: float, frequency: float) -> Changes:
    return {"pick": tuple(Fraction(f"{max(value, 0):.4g}") for value in (time, frequency))}


SPEC = TabSpec(
    _PLOTS,
    lambda request: iter([results.compute(request.settings)]),
    strips={"atom": "product", "sum": "missing"},
    first=("dots", "sum"),
    clicks={"dots": _pick},
)
