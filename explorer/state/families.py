"""The window families on offer. A new one is a `numerics.Window` and an entry in FAMILIES."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from explorer.state.drawn import DRAWN, drawn_window
from explorer.state.entry import EntryError, format_list, format_number
from explorer.state.fields import Number, SliderSpan
from explorer.state.own_window import FILE, NO_FILE
from numerics import (
    Asymmetric,
    Classic,
    ExponentialBSpline,
    Gaussian,
    Hermite,
    Polyline,
    Sech,
    TotallyPositive,
    Window,
)
from numerics.windows.bell import Bell
from numerics.windows.classic import MAX_SHAPE
from numerics.windows.hermite import MAX_ORDER

Point = tuple[float, float]


class Proved(NamedTuple):
    """What `Family.proved` returns: a sentence, and paths in the (α, β) plane."""

    summary: str
    frame: Sequence[Sequence[Point]] = ()
    no_frame: Sequence[Sequence[Point]] = ()


def _nothing_proved(weights: Sequence[Fraction], top: float) -> Proved:
    return Proved("")


class Parameter(NamedTuple):
    """A number that a family calls by name."""

    name: str
    start: int
    limits: Number
    span: SliderSpan
    help: str

    def typed(self, value: Fraction) -> Fraction | int:
        return int(value) if self.limits.whole and value.denominator == 1 else value


@dataclass(frozen=True)
class Family:
    """Its windows take a list of weights of any length, or else the named `parameters`."""

    label: str
    symbol: str
    window: type[Window]
    build: Callable[[Sequence[Fraction]], Window]
    start: tuple[Fraction, ...]
    added_weight: Fraction = Fraction(0)
    #: The weights' sliders run from −reach to reach.
    reach: float = 1
    slider_step: float = 0.01
    #: Ignored with a warning; the first release took it. The map asks `Window.verdict`.
    proved: Callable[[Sequence[Fraction], float], Proved] = _nothing_proved
    #: β -> a note for under the readouts, or nothing.
    caution: Callable[[Fraction], str] = lambda beta: ""
    #: Whether a weight's slider steps over 0.
    skips_zero: bool = False
    parameters: tuple[Parameter, ...] = ()
    #: Why no dual has compact support, if none has. L then cuts γ°.
    why_no_compact: str = ""
    #: Whether a list of heights follows the named parameters.
    has_heights: bool = False

    def __post_init__(self) -> None:
        if self.proved is not _nothing_proved:
            warnings.warn(
                f"Family.proved of {self.label!r} is ignored: the map asks the window what is "
                f"proved. Override family_verdict in {self.window.__name__} instead.",
                stacklevel=3,
            )

    @classmethod
    def named(
        cls,
        label: str,
        window: type[Window],
        *parameters: Parameter,
        leading: tuple[str, ...] = (),
        why_no_compact: str = "",
    ) -> "Family":
        """The family of `window(*leading, *parameters)`."""

        def build(weights: Sequence[Fraction]) -> Window:
            family.check(weights)
            return window(*leading, *map(Parameter.typed, parameters, weights))

        start = tuple(Fraction(parameter.start) for parameter in parameters)
        family = cls(
            label, "", window, build, start, parameters=parameters, why_no_compact=why_no_compact
        )
        return family

    def check(self, weights: Sequence[Fraction]) -> None:
        """Raise EntryError unless the numbers suit the named parameters, if there are any."""
        if self.has_heights:
            if not any(weights[len(self.parameters) :]):
                raise EntryError(
                    "A drawn window needs its length and at least one height that is not 0. "
                    "Write weights=2,1 for the hat, say."
                )
        elif self.parameters and len(weights) != len(self.parameters):
            names = " and ".join(parameter.name for parameter in self.parameters)
            count = f"{len(weights)} number{'s' * (len(weights) != 1)}"
            raise EntryError(
                f"The {self.label} window takes its {names}, but weights holds {count}. "
                f"Write weights={format_list(self.start, ',')}, say."
            )
        for parameter, value in zip(self.parameters, weights, strict=False):
            parameter.limits.check(parameter.name, parameter.typed(value))

    def describe(self, weights: Sequence[Fraction]) -> str:
        if self.has_heights:
            length, *heights = weights
            return f"length = {format_number(length)}, heights = ({format_list(tuple(heights))})"
        if len(weights) != len(self.parameters):
            return f"{self.symbol or 'weights'} = ({format_list(tuple(weights))})"
        pairs = zip(self.parameters, weights, strict=True)
        return ", ".join(f"{parameter.name} = {format_number(value)}" for parameter, value in pairs)


_SIZE = Number(Fraction(1, 100), 100, decimal=True)
_WIDTH = Parameter("width", 1, _SIZE, (0.1, 4, 0.01), "A wider window has a narrower spectrum.")
_LENGTH = Parameter("length", 2, _SIZE, (0.1, 6, 0.01), "The FFT's length is 1/β in these units.")
_SHAPE = Parameter(
    "shape",
    8,
    Number(0, MAX_SHAPE, decimal=True),
    (0, 20, 0.1),
    "Kaiser's β: 0 is a box, and a larger one has lower sidelobes.",
)


_ORDER = Parameter(
    "order", 1, Number(0, MAX_ORDER, whole=True), (0, 8, 1), "The window changes sign this often."
)
_RISE = Parameter("rise", 2, _SIZE, (0.1, 4, 0.01), "The time from the window's start to its peak.")
_FALL = Parameter("fall", 1, _SIZE, (0.1, 4, 0.01), "The time from its peak to its end.")


def _drawn(weights: Sequence[Fraction]) -> Window:
    FAMILIES[DRAWN].check(weights)
    return drawn_window(weights)


def _no_file(weights: Sequence[Fraction]) -> Window:
    raise EntryError(NO_FILE)


def _bell(label: str, window: type[Bell]) -> Family:
    why = f"{window.obstacle} So L cuts γ° instead."
    return Family.named(label, window, _WIDTH, why_no_compact=why)


def _classic(name: str, *parameters: Parameter) -> Family:
    return Family.named(name.capitalize(), Classic, *parameters, leading=(name,))


FAMILIES = {
    "tp": Family(
        label="Totally positive",
        symbol="δ",
        window=TotallyPositive,
        build=TotallyPositive,
        start=(Fraction(-1), Fraction(1), Fraction(1, 3), Fraction(1, 5)),
        added_weight=Fraction(1, 4),
        reach=2,
        slider_step=0.01,
        skips_zero=True,
    ),
    "eb": Family(
        label="Exponential B-spline",
        symbol="λ",
        window=ExponentialBSpline,
        build=ExponentialBSpline,
        start=(Fraction(-1), Fraction(0), Fraction(1)),
        added_weight=Fraction(0),
        reach=6,
        slider_step=0.05,
    ),
    "gaussian": _bell("Gaussian", Gaussian),
    "sech": _bell("Hyperbolic secant", Sech),
    **{name: _classic(name, _LENGTH) for name in ("hann", "hamming", "blackman", "sine")},
    "kaiser": _classic("kaiser", _LENGTH._replace(start=3), _SHAPE),
    "asymmetric": Family.named("Asymmetric", Asymmetric, _RISE, _FALL),
    "hermite": Family.named(
        "Hermite",
        Hermite,
        _ORDER,
        _WIDTH,
        why_no_compact="No dual of a Hermite function has compact support. So L cuts γ° instead.",
    ),
    DRAWN: Family(
        "Drawn",
        "",
        Polyline,
        _drawn,
        (Fraction(2), Fraction(1, 2), Fraction(1), Fraction(1, 2)),
        parameters=(_LENGTH,),
        has_heights=True,
    ),
    # `Design.window` builds it, from the samples that the design holds.
    FILE: Family("From a file", "", Polyline, _no_file, (Fraction(2),), parameters=(_LENGTH,)),
}
