"""The strips that show the aim along each slider, and their key in the sidebar."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from explorer.results.cache import attempt
from explorer.results.tune.choices import aim_of
from explorer.results.tune.scales import axis_label
from explorer.results.tune.strips import Strip, Strips
from explorer.results.tune.survey import BEHIND_READOUTS
from explorer.session import Session
from explorer.specs.plot import SHADES, ColourScale
from explorer.state.settings import DESIGN_NAMES, Settings
from explorer.views.controls.inputs import Slider, button
from explorer.views.nodes import Node
from explorer.views.plots.legend import colour_bar

_SCALE = ColourScale("viridis_r", 0, 1, "")
_NO_VALUE = "#8a8a8a80"
# The opacity of a stretch that breaks a limit, as two hexadecimal digits.
_BROKEN = "40"
_BEHIND = {*DESIGN_NAMES, *BEHIND_READOUTS, "aim", "limits", "hold"}


class SliderStrips:
    def __init__(self, session: Session) -> None:
        self._key = Node("p.legend")
        self._clear = button("no_aim", lambda: session.change(aim=""), "close", "bare")
        del self._clear.fixed["data-control"]
        self.view = Node("div.strip-key", self._key, self._clear, data_control="strips")
        self._strips: Strips | None = None
        self._sliders: Mapping[str, Slider] = {}

    def draw(self, strips: Strips, sliders: Mapping[str, Slider]) -> None:
        self._strips, self._sliders = strips, {**self._sliders, **sliders}
        for name, slider in sliders.items():
            if strip := strips.by_slider.get(name):
                slider.set(style=_style(strip), aria_description=strip.sentence)
                slider.set(title=strip.sentence)
        scale = replace(_SCALE, label=axis_label(aim_of(strips.settings)), ticks=strips.ticks)
        limits = ", faint breaks a limit" * bool(strips.settings.limits)
        self._key.set(html=f"{colour_bar(scale)}<br>On the sliders: ▼ is best{limits}.")

    def show(self, settings: Settings) -> None:
        """Fade each strip that these settings outdate. That of a slider outlasts its own moves."""
        strips = self._strips if has_strips(settings) else None
        if strips and aim_of(strips.settings) is not aim_of(settings):
            # Their key names the earlier aim, and new strips for a bank can take seconds.
            strips = None
        self.view.set(hidden=strips is None)
        self._clear.set(hidden=settings.tab == "tune")
        for name, slider in self._sliders.items():
            strip = strips and strips.by_slider.get(name) if name == slider.setting else None
            if strips and strip:
                slider.set(data_strip="fresh" if _holds(strip, strips, settings) else "stale")
            else:
                slider.set(data_strip="", title=slider.help, aria_description="")


def has_strips(settings: Settings) -> bool:
    return bool(settings.aim) or settings.tab == "tune"


def _holds(strip: Strip, strips: Strips, settings: Settings) -> bool:
    before = strips.settings
    if before.family != settings.family or len(before.weights) != len(settings.weights):
        return False
    if strip.motion:
        moved = attempt(strip.motion.at, before, strip.motion.value_in(settings))
        before = moved if isinstance(moved, Settings) else before
    return not settings.differences(before) & _BEHIND


def _style(strip: Strip) -> str:
    """The CSS variables for the colours and the best place. Each value colours its own stretch."""
    palette, places = _SCALE.palette(), [place for place, _, _ in strip.stops]
    edges = [0, *((left + right) / 2 for left, right in pairwise(places)), 1]
    stretches: list[tuple[str, float]] = []
    for (_, share, is_good), end in zip(strip.stops, edges[1:], strict=True):
        colour = _NO_VALUE if share is None else palette[round(share * (SHADES - 1))]
        colour += _BROKEN * (share is not None and not is_good)
        if stretches and stretches[-1][0] == colour:
            stretches.pop()
        stretches.append((colour, end))
    stops = ",".join(f"{colour} 0 {100 * end:.3g}%" for colour, end in stretches)
    best = "" if strip.best is None else f"--best:{strip.best:.4g};"
    return f"{best}--strip:linear-gradient(90deg,{stops})"
