"""What the settings ask of tuning: the aim, its rival, and the settings that may move."""

import math
from collections.abc import Sequence
from dataclasses import replace

from explorer.results.cache import attempt
from explorer.results.sound.duals import finite_dual_settings
from explorer.results.sound.lab import SoundLab
from explorer.state.drawn import DRAWN, height_step
from explorer.state.families import FAMILIES
from explorer.state.fields import SliderSpan
from explorer.state.motion import Motion, motion_across, motion_named
from explorer.state.readouts import READOUTS, Readout
from explorer.state.settings import SLIDERS, Settings
from explorer.state.sliders import stretched, window_sliders
from explorer.state.sound import follows_scale
from numerics import GaborError

_OF_L = frozenset({"support", "distance", "defect"})
_KNEE = (1, 12, 0.1)


def aim_of(settings: Settings) -> Readout:
    return READOUTS[settings.aim or "condition"]


def judged_keys(settings: Settings) -> tuple[str, ...]:
    """The keys of the aim and of the limits' readouts."""
    keys = aim_of(settings).key, *(limit.readout for limit in settings.limits)
    return tuple(dict.fromkeys(keys))


def judges_only_bank(settings: Settings) -> bool:
    return all(READOUTS[key].of_bank for key in judged_keys(settings))


def rival_of(settings: Settings) -> Readout:
    """The first limit's readout, or else the one that the aim is usually traded against."""
    key = next(iter(judged_keys(settings)[1:]), aim_of(settings).rival)
    lacks_rate = key == "rho" and key not in judged_keys(settings)
    lacks_rate &= bool(FAMILIES[settings.family].why_no_compact)
    return READOUTS["dual_spread" if lacks_rate else key]


def tunable(settings: Settings, lab: SoundLab) -> dict[str, SliderSpan]:
    """The span of each setting that can change the aim or a limit, the window's numbers first."""
    keys = judged_keys(settings)
    spans = _window_spans(settings) | {name: SLIDERS[name] for name in ("alpha", "beta")}
    if _OF_L.intersection(keys) or (settings.tunes_bank and settings.hear == "compact"):
        spans["L"] = SLIDERS["L"]
    if settings.tunes_bank:
        spans |= _bank_spans(settings, lab)
    if not judges_only_bank(settings):
        spans["K"] = SLIDERS["K"]
    return {
        name: stretched(span, motion_named(name, settings).value_in(settings))
        for name, span in spans.items()
    }


def axes_of(settings: Settings, names: Sequence[str]) -> tuple[str, str]:
    """Choose `along` and `across` among the tunable names, where the settings leave them open."""
    asked = [own_name(name, settings) for name in (settings.along, settings.across)]
    aim = aim_of(settings).key
    first = ("alpha", "beta") * (aim == "redundancy") + ("L",) * (aim in _OF_L)
    spare = (name for name in dict.fromkeys((*first, *names)) if name not in asked)
    along = asked[0] if asked[0] in names else next(spare)
    return along, asked[1] if asked[1] in names and asked[1] != along else next(spare)


def freed(settings: Settings, names: Sequence[str]) -> list[str]:
    """The tunable names that Improve may move. By default those are the window's numbers."""
    asked = [own_name(name, settings) for name in settings.free]
    usual = list(_window_spans(settings)) or ["alpha", "beta"]
    return [name for name in names if name in asked] or usual


def idle_settings(settings: Settings) -> set[str]:
    """The names of the settings that change none of the readouts that the Tune tab plots."""
    keys = {*judged_keys(settings), rival_of(settings).key}
    is_bank = settings.tunes_bank
    uses_L = bool(_OF_L & keys) or (is_bank and settings.hear in ("compact", "cut"))
    acting = {
        **dict.fromkeys(("hop", "M", "fs", "rate", "start", "duration", "hear"), is_bank),
        "scale": is_bank and follows_scale(settings),
        **{name: is_bank and acts for name, acts in finite_dual_settings(settings).items()},
        "K": not all(READOUTS[key].of_bank for key in keys),
        "L": uses_L,
        "section": uses_L or "needed_L" in keys,
        "tolerance": "needed_L" in keys,
    }
    return {name for name, acts in acting.items() if not acts}


def through_design(name: str, span: SliderSpan, settings: Settings, most: int) -> Motion:
    """A motion across the span that also stops at the design's own value, if that is inside."""
    motion = motion_across(name, span, settings, most)
    own = [value] if span[0] <= (value := motion.value_in(settings)) <= span[1] else []
    return replace(motion, values=tuple(sorted({*motion.values, *own})))


def own_name(name: str, settings: Settings) -> str:
    """The family's name for a setting, as `width` for `weight1`, or "" if it has no such one."""
    motion = attempt(motion_named, name, settings) if name else None
    return "" if motion is None or isinstance(motion, GaborError) else motion.name


def _window_spans(settings: Settings) -> dict[str, SliderSpan]:
    if (own := settings.design.own) and own.samples is None:
        # A program's window has no numbers that a link could hold.
        return {}
    spans = window_sliders(settings)
    if settings.family == DRAWN:
        step = float(height_step(heights := settings.weights[1:]))
        top = 10 * step * 10 ** math.ceil(math.log10(max(map(abs, heights)) / step / 10))
        span = -top if min(heights) < 0 else 0, top, step
        spans |= {f"weight{place + 2}": span for place in range(len(heights))}
    return spans


def _bank_spans(settings: Settings, lab: SoundLab) -> dict[str, SliderSpan]:
    """These settings are typed, so their spans follow from the size of the bank."""
    sampling = attempt(lab.sampling, settings)
    M = settings.M or 512 if isinstance(sampling, GaborError) else sampling.M
    size = 2 ** math.ceil(math.log2(max(M, 16)))
    spans: dict[str, SliderSpan] = {}
    acting = finite_dual_settings(settings)
    if acting["latency"]:
        spans["latency"] = 0, 2 * size, 1
    if acting["knee"]:
        spans["knee"] = _KNEE
    if follows_scale(settings):
        spans["scale"] = SLIDERS["scale"]
    elif settings.hop and settings.M:
        spans |= {"hop": (size // 16, size, 1), "M": (size // 4, 2 * size, 1)}
    return spans
