"""A motion: the values that one setting takes in turn, as in `L=0:20`.

The moving setting is named as in a link, or is one number of the window: a named parameter such
as `width`, or `weight2` for the second weight.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from itertools import count, islice
from typing import Any

from explorer.state.entry import EntryError, parse_list, parse_number, quoted
from explorer.state.families import FAMILIES
from explorer.state.fields import Choice, Count, Kind, Number, SliderSpan
from explorer.state.settings import APPEARANCE, KINDS, Settings
from explorer.state.sound import changed

MOST_POSITIONS = 201
#: A range with no step, and a slider, are cut into at most this many.
USUAL_POSITIONS = 41
#: The stops of the slider for `atoms`, before "all". The first few atoms do most of the work.
ATOM_COUNTS = (*range(25), *(round(24 * 1.12**power) for power in range(1, 28)))

_WEIGHT = Number(-(10**6), 10**6, decimal=True)
_STILL = APPEARANCE | {"tab", "tour", "focus", "upload", "hold"}
_SYMBOLS = {"alpha": "α", "beta": "β"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_GOOD_RANGES = {
    "L": "0:20",
    "alpha": "0.3:0.9",
    "beta": "0.5:1.4",
    "K": "300:1500:60",
    "atoms": "0:all",
    "level": "-60:0",
    "hop": "64:256:32",
    "M": "256:1024:128",
    "latency": "128:512:32",
}


@dataclass(frozen=True)
class Motion:
    """Made by `read_motion`, `motion_through` or `motion_between`, which check every value."""

    name: str
    #: Fractions or ints; None for all the atoms, and strings for a choice.
    values: tuple[Any, ...]
    #: What the page calls the setting: α, δ₂, width.
    symbol: str
    kind: Kind
    #: The index in `weights`, if it is one number of the window that moves.
    place: int | None = None

    def at(self, settings: Settings, value: Any) -> Settings:
        """The settings after the control has been moved to this value."""
        return changed(settings, changes_at(settings, [self], [value]))

    def value_in(self, settings: Settings) -> Any:
        return getattr(settings, self.name) if self.place is None else settings.weights[self.place]

    def text(self, value: Any) -> str:
        """In decimals where they are exact, so that a run does not mix 0.55 and 3/5."""
        kind = replace(self.kind, decimal=True) if isinstance(self.kind, Number) else self.kind
        return kind.write(value)

    def label(self, value: Any) -> str:
        return f"{self.symbol} = {self.text(value).replace('-', '−', 1)}"

    @property
    def setting(self) -> str:
        """The field of `Settings` that changes."""
        return self.name if self.place is None else "weights"

    def ahead_of(self, settings: Settings) -> "Motion":
        """The motion from the settings' value on, or all of it if that is last or lies outside."""
        now = self.value_in(settings)
        if now in self.values:
            rest = self.values[self.values.index(now) :]
        elif isinstance(self.kind, Choice):
            rest = ()
        else:
            sizes = [(size_of(value) > size_of(now)) for value in self.values]
            rest = self.values[sizes.index(not sizes[0]) :] if len(set(sizes)) == 2 else ()
        return replace(self, values=rest) if len(rest) > 1 else self

    def thinned(self, most: int) -> "Motion":
        """At most so many of the values, evenly spread, with the first and the last."""
        stride = max(math.ceil((len(self.values) - 1) / (most - 1)), 1)
        return replace(self, values=(*self.values[:-1:stride], self.values[-1]))


def changes_at(
    settings: Settings, motions: Sequence[Motion], values: Sequence[Any]
) -> dict[str, Any]:
    """The new values of the settings, when each of the motions goes to its value at once."""
    changes: dict[str, Any] = {}
    for motion, value in zip(motions, values, strict=True):
        if (place := motion.place) is not None:
            weights = changes.get("weights", settings.weights)
            changes["weights"] = *weights[:place], Fraction(value), *weights[place + 1 :]
        else:
            changes[motion.name] = value
            if motion.name == "family" and value != settings.family:
                changes["weights"] = settings.starting_weights(value)
    return changes


def size_of(value: Fraction | int | None) -> Fraction | float:
    """The key for sorting values. All the atoms are more than any number of them."""
    return math.inf if value is None else value


def read_motion(text: str, settings: Settings, most: int = MOST_POSITIONS) -> Motion:
    """From NAME=FROM:TO, NAME=FROM:TO:STEP or NAME=V1,V2,…; FROM may be the larger end."""
    name, equals, given = (part.strip() for part in text.partition("="))
    if not equals:
        raise EntryError(f"{quoted(text)} is not a range. Write one such as L=0:20.")
    motion = motion_named(name, settings)
    try:
        if isinstance(motion.kind, Choice):
            values = [motion.kind.read(item) for item in given.split(",")]
        elif ":" in given:
            values = _range(motion, given.split(":"), settings, most)
        else:
            values = [_read(motion, str(number)) for number in parse_list(given)] if given else []
        if len(values) < 2:
            raise EntryError("It has fewer than two values, so nothing would move.")
        return _checked(motion, values, settings, most)
    except EntryError as error:
        raise EntryError(
            f"{quoted(text)} will not do. {error} A good range is {_good(motion, settings)}."
        ) from None


def motion_through(
    name: str, values: Iterable[object], settings: Settings, most: int = MOST_POSITIONS
) -> Motion:
    """Through numbers of any type, or their texts. The float 2/3 is taken for the fraction."""
    motion = motion_named(name, settings)
    try:
        # One more than is allowed tells that there are too many, even of an endless iterator.
        given = [_read(motion, _as_text(value)) for value in islice(values, most + 1)]
        return _checked(motion, given, settings, most)
    except EntryError as error:
        raise EntryError(
            f"These values of {name} will not do. {error} "
            f"A good range is {_good(motion, settings)}."
        ) from None


def exact_span(span: SliderSpan) -> list[Fraction]:
    """A slider's ends and step as the decimals that its floats stand for."""
    return [Fraction(f"{number:.10g}") for number in span]


def motion_between(
    name: str, span: SliderSpan, settings: Settings, most: int = USUAL_POSITIONS
) -> Motion:
    """Along a slider with these two ends and this step, at up to `most` of its stops."""
    motion = motion_named(name, settings)
    if isinstance(motion.kind, Count):
        return replace(motion, values=(*ATOM_COUNTS, None)).thinned(most)
    start, end, step = exact_span(span)
    stride = step * _round_number(abs(end - start) / step / (most - 1), least=1)
    return _checked(
        motion, _stops(motion, start, end, stride, settings, to_end=True), settings, MOST_POSITIONS
    )


def motion_across(name: str, span: SliderSpan, settings: Settings, most: int) -> Motion:
    """As `motion_between`, but with nearly `most` stops, of which the settings may refuse some."""
    motion = motion_named(name, settings)
    start, end, step = exact_span(span)
    steps = max(math.ceil((end - start) / step / (most - 1)), 1)
    stride = step * (steps if steps < 3 else 5 * math.ceil(steps / 5))
    return replace(motion, values=tuple(_stops(motion, start, end, stride, settings, to_end=True)))


def motion_named(name: str, settings: Settings) -> Motion:
    """The motion of this setting, with no values yet."""
    family = FAMILIES[settings.family]
    known = {
        key: Motion(key, (), _SYMBOLS.get(key, key), kind)
        for key, kind in KINDS.items()
        if isinstance(kind, Number | Count | Choice) and key not in _STILL
    }
    for place in range(len(settings.weights)):
        key = f"weight{place + 1}"
        if place < len(family.parameters):
            parameter = family.parameters[place]
            motion = Motion(parameter.name, (), parameter.name, parameter.limits, place)
            known[parameter.name] = known[key] = motion
        else:
            symbol = f"{family.symbol or 'weight'}{str(place + 1).translate(_SUBSCRIPTS)}"
            known[key] = Motion(key, (), symbol, _WEIGHT, place)
    name = {symbol: key for key, symbol in _SYMBOLS.items()}.get(name, name)
    if name in known:
        return known[name]
    own = dict.fromkeys(motion.name for motion in known.values() if motion.place is not None)
    near = [key for key in known if key.lower() == name.lower()] or get_close_matches(name, known)
    guess = f" Did you mean {near[0]}?" if near and not re.match("weight", name) else ""
    raise EntryError(
        f"{quoted(name)} is not a setting that can move.{guess} Use one such as L, alpha or beta, "
        f"or this window's {', '.join(own)}, as in L=0:20."
    )


def _range(motion: Motion, parts: list[str], settings: Settings, most: int) -> list[Any]:
    if len(parts) > 3:
        raise EntryError("Write FROM:TO or FROM:TO:STEP.")
    start, end = ends = [_read(motion, part) for part in parts[:2]]
    for value in ends:
        motion.kind.check(motion.name, value)
    if isinstance(motion.kind, Count) and len(parts) == 2:
        low, high = sorted(ends, key=size_of)
        if low == high:
            return [low]
        counts = [low, *(n for n in ATOM_COUNTS if low < n and (high is None or n < high)), high]
        return counts if low == start else counts[::-1]
    if None in ends:
        raise EntryError("A range to all takes no step.")
    width = Fraction(abs(end - start))
    if len(parts) == 2:
        step = _round_number(width / (USUAL_POSITIONS - 1)) if width else Fraction(1)
        if isinstance(start, int):
            step = Fraction(1) if width < MOST_POSITIONS else step
        return _stops(motion, start, end, step, settings, to_end=True)
    if not (step := abs(parse_number(parts[2]))):
        raise EntryError("Its step is 0.")
    if width / step >= most:
        raise EntryError(f"It has more than {most:,} values. Use a larger step.")
    return _stops(motion, start, end, step, settings, to_end=False)


def _stops(
    motion: Motion, start: Any, end: Any, step: Fraction, settings: Settings, *, to_end: bool
) -> list[Any]:
    """With `to_end`, the stops are the ends and the multiples of the step between them."""
    low, high = sorted((start, end))
    if to_end:
        between = range(math.floor(low / step) + 1, math.ceil(high / step))
        stops = sorted({low, high, *(step * n for n in between)}, reverse=end < start)
    else:
        signed = step if end >= start else -step
        stops = [start + signed * n for n in range((high - low) // step + 1)]
    if motion.place is not None and FAMILIES[settings.family].skips_zero:
        stops = [stop for stop in stops if stop]
    return [_read(motion, str(stop)) for stop in stops]


def _round_number(value: Fraction, least: int = 0) -> Fraction:
    """The smallest of 1, 2 and 5 times a power of ten that is no less than either."""
    value = max(value, Fraction(least))
    first = math.floor(math.log10(value)) - 1
    numbers = (digit * Fraction(10) ** power for power in count(first) for digit in (1, 2, 5))
    return next(number for number in numbers if number >= value)


def _read(motion: Motion, text: str) -> Any:
    return motion.kind.read(text.strip())


def _as_text(value: object) -> str:
    if isinstance(value, float) and math.isfinite(value):
        simple = Fraction(value).limit_denominator(1000)
        return str(simple) if math.isclose(simple, value, rel_tol=1e-12) else f"{value:.12g}"
    return "all" if value is None else str(value)


def _checked(motion: Motion, values: list[Any], settings: Settings, most: int) -> Motion:
    if not 1 <= len(values) <= most:
        raise EntryError(f"Give from 1 to {most:,} values.")
    for value in values:
        motion.kind.check(motion.name, value)
        motion.at(settings, value)
    return replace(motion, values=tuple(dict.fromkeys(values)))


def _good(motion: Motion, settings: Settings) -> str:
    """A range of this setting that `read_motion` accepts."""
    family, kind = FAMILIES[settings.family], motion.kind
    if isinstance(kind, Choice):
        return f"{motion.name}={','.join([key for key in kind.labels if key][:2])}"
    if motion.place is not None:
        is_named = motion.place < len(family.parameters)
        span = family.parameters[motion.place].span if is_named else (0.1, family.reach)
        return f"{motion.name}={span[0]:g}:{span[1]:g}"
    if motion.name in _GOOD_RANGES or not isinstance(kind, Number):
        return f"{motion.name}={_GOOD_RANGES[motion.name]}"
    most = min(kind.most, kind.least + (20 if kind.whole else 1))
    return f"{motion.name}={kind.write(kind.least)}:{kind.write(most)}"
