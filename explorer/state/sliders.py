"""The name and the span of each slider. A slider is named as the setting of a motion is."""

import math
from fractions import Fraction

from explorer.state.families import FAMILIES
from explorer.state.fields import SliderSpan
from explorer.state.motion import ATOM_COUNTS
from explorer.state.settings import SLIDERS, Settings


def window_sliders(settings: Settings) -> dict[str, SliderSpan]:
    """The sliders of the window's numbers, in the order of `weights`."""
    family = FAMILIES[settings.family]
    if family.parameters:
        return {parameter.name: parameter.span for parameter in family.parameters}
    span = -family.reach, family.reach, family.slider_step
    return {f"weight{place + 1}": span for place in range(len(settings.weights))}


def sliders(settings: Settings) -> dict[str, SliderSpan]:
    """Every slider that these settings have, on any tab. That of `atoms` counts its stops."""
    return {
        **window_sliders(settings),
        **SLIDERS,
        "step": (0, settings.steps, 1),
        "atoms": (0, len(ATOM_COUNTS), 1),
    }


def stretched(span: SliderSpan, value: Fraction | int) -> SliderSpan:
    """The span, widened to hold a typed value. A lower end of 0 or more stays."""
    start, end, step = span
    if start < 0:
        start = min(start, step * math.floor(value / step))
    return start, max(end, step * math.ceil(value / step)), step
