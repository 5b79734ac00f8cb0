"""The window families on offer. A new one is a `numerics.Window` and an entry in FAMILIES."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from numerics import ExponentialBSpline, TotallyPositive, Window

Point = tuple[float, float]


class Proved(NamedTuple):
    """What the frame-set map marks besides αβ = 1: a sentence, and paths in the (α, β) plane."""

    summary: str
    frame: Sequence[Sequence[Point]] = ()
    no_frame: Sequence[Sequence[Point]] = ()


@dataclass(frozen=True)
class Family:
    label: str
    symbol: str
    window: type[Window]
    build: Callable[[Sequence[Fraction]], Window]
    start: tuple[Fraction, ...]
    added_weight: Fraction
    #: The weights' sliders run from −reach to reach.
    reach: float
    slider_step: float
    #: (weights, largest β on the map) -> marks.
    proved: Callable[[Sequence[Fraction], float], Proved]
    #: β -> why γ_L may be less exact than the rounding floor suggests, or nothing.
    caution: Callable[[Fraction], str] = lambda beta: ""


def _proved_for_tp(weights: Sequence[Fraction], top: float) -> Proved:
    return Proved("Proved: every lattice under the curve αβ = 1 gives a frame.")


def _proved_for_splines(weights: Sequence[Fraction], top: float) -> Proved:
    N = len(weights)
    integers = range(2, min(int(top), 100) + 1) if 0 in weights else ()
    return Proved(
        f"Proved frames: β ≤ 1/{N} with α < {N}, and α = 1 with β < 1. Proved failures: "
        f"α {'≥' if N > 1 else '>'} {N}{', and integer β ≥ 2' if integers else ''}.",
        frame=[[(0, 1 / N), (N, 1 / N)], [(1, 1 / N), (1, 1)]],
        no_frame=[[(N, 0), (N, 1 / N)], *([(0, k), (1 / k, k)] for k in integers)],
    )


def _caution_for_splines(beta: Fraction) -> str:
    if round(beta) < 2 or abs(beta - round(beta)) > Fraction(1, 5):
        return ""
    return (
        f"Near β = {round(beta)} the section is ill-conditioned, so γ_L may be right to only 8 "
        "digits. It is still a dual."
    )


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
        proved=_proved_for_tp,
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
        proved=_proved_for_splines,
        caution=_caution_for_splines,
    ),
}
