"""How the Sound tab's sizes in samples (hop, M, window) stay in step with the lattice."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from explorer.released import renamed
from explorer.state.entry import EntryError, parse_number
from explorer.state.fields import Number
from explorer.state.own_window import FILE
from explorer.state.settings import KINDS, Design, Settings
from numerics import GaborError
from numerics.checks import simplest_fraction

_Design = TypeVar("_Design", bound=Design)
#: The settings that say how a sound file is read.
FILE_SETTINGS = frozenset({"column", "rate", "start", "duration"})
_LEAST_ALPHA, _MOST_ALPHA = Fraction(1, 100), Fraction(100)


def channels_for(hop: int, design: Design) -> int:
    """The whole M nearest to that of the design's lattice, hop/(αβ)."""
    return max(round(hop / (design.alpha * design.beta)), 1)


def file_step(design: Design) -> Fraction | None:
    """The distance in x between the samples of a window from a file; None for any other."""
    if design.family != FILE or design.own is None or design.own.samples is None:
        return None
    return design.weights[0] / (len(design.own.samples) + 1)


def follows_scale(settings: Settings) -> bool:
    """Whether the time scale sets the hop and M."""
    return not (settings.hop or settings.M or file_step(settings))


def window_span(design: Design) -> Fraction | None:
    """The length in x of a window that ends, and that can be sampled more or less finely."""
    try:
        start, end = design.window().support
    except GaborError:
        return None
    if file_step(design) or math.isinf(end - start):
        return None
    return simplest_fraction(end) - simplest_fraction(start)


def read_samples(
    text: str, rate: int, rounded: Callable[[Fraction], int] = round
) -> Fraction | int:
    """A number of samples, typed as such or as milliseconds: 128, or 8 ms."""
    if timed := re.fullmatch(r"(.*\S)\s*ms", text.strip()[:200], re.IGNORECASE | re.DOTALL):
        return rounded(parse_number(timed[1]) * rate / 1000)
    try:
        count = parse_number(text)
    except EntryError as error:
        raise EntryError(f"{error} It counts samples; for a time, write 8 ms, say.") from None
    return int(count) if count.denominator == 1 else count


def with_hop(settings: Settings, hop: int, used_hop: int, used_M: int) -> dict[str, Any]:
    """The values for a new hop at the same M. α grows with it, so g keeps its samples.

    So does a pinned window. Past its limits α stops, and the window is then sampled anew.
    """
    KINDS["hop"].check("hop", hop)

    def alpha_for(design: Design) -> Fraction:
        step = file_step(design) or design.alpha / used_hop
        return min(max(hop * step, _LEAST_ALPHA), _MOST_ALPHA)

    if pin := settings.pin:
        is_alike = pin.alpha * pin.beta == settings.alpha * settings.beta
        M = used_M if is_alike else channels_for(used_hop, pin)
        pin = _where_allowed(pin, alpha=alpha_for(pin), beta=Fraction(hop, M) / alpha_for(pin))
    return {"hop": hop, "M": used_M, "alpha": alpha_for(settings), "pin": pin}


def with_length(settings: Settings, length: int, used_hop: int, used_M: int) -> dict[str, Any]:
    """The values that make the window span so many samples, at the same hop and M."""
    if (span := window_span(settings)) is None:
        raise EntryError("This window has no length to set. Change α, or choose another family.")
    least = max(math.ceil(span * used_hop / _MOST_ALPHA), 1)
    most = math.floor(span * used_hop / _LEAST_ALPHA)
    Number(least, most, whole=True).check("window", length)
    return {"hop": used_hop, "M": used_M, "alpha": span * used_hop / length}


def changed(settings: Settings, values: dict[str, Any]) -> Settings:
    """Return the settings after a control has entered these values."""
    if settings.hold == "density" and values.keys() & {"alpha", "beta", "hop", "M"} == {"alpha"}:
        KINDS["alpha"].check("alpha", values["alpha"])
        values = values | {"beta": settings.alpha * settings.beta / values["alpha"]}
    return in_step(settings, replace(settings, **values))


def in_step(before: Settings, after: Settings) -> Settings:
    """`after`, with αβ = hop/M again if a control has moved one side of that.

    β follows the hop, M and the Sound tab's α. M follows any other change of lattice.
    """
    moved = after.differences(before)
    if after.hop and (step := file_step(after)) and "hop" not in moved:
        return _file_in_step(after, step, moved)
    if not (after.hop and after.M and moved & {"hop", "M", "alpha", "beta"}):
        return after
    # The time scale rounds both sizes; were β to follow, a drag would pile up the roundings.
    if "scale" in moved:
        return after
    shows_bank = after.tab == "sound" or (after.tab == "tune" and after.tunes_bank)
    if not (moved & {"hop", "M"} or ("alpha" in moved and shows_bank)):
        return _where_allowed(after, M=channels_for(after.hop, after))
    pin = after.pin
    # A link may give a β that its hop and M overrule; a pin of that lattice meant them too.
    is_alike = pin and pin == before.pin and pin.alpha * pin.beta == before.alpha * before.beta
    if pin and is_alike and before.hop and before.M:
        pin = _where_allowed(pin, beta=Fraction(before.hop, before.M) / pin.alpha)
    return _where_allowed(after, beta=Fraction(after.hop, after.M) / after.alpha, pin=pin)


def _file_in_step(after: Settings, step: Fraction, moved: frozenset[str]) -> Settings:
    """A file's samples fix the step, so α sets the hop and β sets M.

    A new file, or a new M, keeps the sizes and moves the lattice instead.
    """
    if moved & {"family", "weights", "M"}:
        return _with_sizes_kept(after, step)
    sizes = {"hop": after.alpha / step, "M": 1 / (after.beta * step)}
    resized = [size for size, name in (("hop", "alpha"), ("M", "beta")) if name in moved]
    return _where_allowed(after, **{size: max(round(sizes[size]), 1) for size in resized})


def on_file_lattice(settings: Settings) -> Settings:
    """Return the settings with the α and β of a typed hop and M, if the window is a file's."""
    step = file_step(settings)
    return _with_sizes_kept(settings, step) if step and (settings.hop or settings.M) else settings


def _with_sizes_kept(settings: Settings, step: Fraction) -> Settings:
    hop = settings.hop or max(round(settings.M * settings.alpha * settings.beta), 1)
    beta = 1 / (settings.M * step) if settings.M else settings.beta
    return _where_allowed(settings, alpha=hop * step, beta=beta)


def _where_allowed(design: _Design, **values: Any) -> _Design:
    try:
        return replace(design, **values)
    except EntryError:
        return design


__getattr__ = renamed(
    __name__, DUALS="explorer.state.settings.DUALS", EDITS="explorer.state.settings.EDITS"
)
