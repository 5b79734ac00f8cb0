"""The arguments `window=` and `over=`: a program's window, and the numbers that move.

`window=` is a `Window`, or a function or class that makes one from named numbers. A number
whose name is also a setting's, such as `beta`, is called `window.beta`.
"""

import inspect
import math
import reprlib
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

from explorer.state.entry import EntryError, parse_number, quoted
from explorer.state.fields import Number
from explorer.state.motion import Motion, changes_at, motion_through
from explorer.state.settings import KINDS, Settings
from explorer.state.sound import changed
from numerics import Window
from numerics.checks import simplest_fraction

AnyWindow = Window | Callable[..., Window] | None
Over = Mapping[str, Iterable[Any]]

_PREFIX = "window."
_ANY_NUMBER = Number(-(10**15), 10**15, decimal=True)
_TAKES = "window= takes a numerics.Window, or a function or class that makes one from numbers."


class WindowNumber(NamedTuple):
    """One argument of the function that makes the window."""

    argument: str
    default: float | None
    #: Whether it is annotated as `int`.
    is_whole: bool


class WindowMaker:
    """Puts the window that `window=` gives into settings."""

    def __init__(self, window: AnyWindow) -> None:
        self._given = window
        self._is_function = callable(window) and not isinstance(window, Window)
        #: By the name that moves it. It is empty unless `window` is a function or a class.
        self.numbers = _numbers_of(window) if self._is_function else {}
        # The results for a window are kept with it, so moving another setting must find it again.
        self._made = lru_cache(maxsize=4)(self._make)

    def applied(self, settings: Settings, values: Mapping[str, Any] | None = None) -> Settings:
        """Return the settings with the window for these numbers, and defaults for the others.

        Whatever the function raises becomes an EntryError that names the values.
        """
        if self._given is None:
            return settings
        arguments = []
        for name, number in self.numbers.items():
            if (value := (values or {}).get(name, number.default)) is None:
                raise EntryError(
                    f"The window's number {name} has no value. Give it a default, or move it. "
                    f"{_TAKES}"
                )
            arguments.append((number.argument, _passed(value, number)))
        made = self._made(tuple(arguments))
        return replace(settings, family=made.family, weights=made.weights, own=made.own)

    def motions(
        self, over: Over, settings: Settings, most: int, stacklevel: int = 3
    ) -> list[Motion]:
        """Check `over`, and return a motion of up to `most` values for each name, for `at`."""
        if not isinstance(over, Mapping) or not all(isinstance(name, str) for name in over):
            raise EntryError('over takes names with their values, as in over={"L": range(21)}.')
        for name in over:
            if _PREFIX + name in self.numbers:
                message = f"{name} moves the setting. The window's own number is {_PREFIX}{name}."
                warnings.warn(message, stacklevel=stacklevel)
        return [self._motion(name, values, settings, most) for name, values in over.items()]

    def at(self, settings: Settings, motions: Sequence[Motion], values: Sequence[Any]) -> Settings:
        """Return the settings with each motion at its value, or raise a GaborError."""
        by_name = {motion.name: value for motion, value in zip(motions, values, strict=True)}
        start = self.applied(settings, by_name)
        others = [motion for motion in motions if motion.name not in self.numbers]
        return changed(start, changes_at(start, others, [by_name[m.name] for m in others]))

    def _motion(self, name: str, values: Any, settings: Settings, most: int) -> Motion:
        is_text_or_table = isinstance(values, str | bytes | Mapping)
        if is_text_or_table or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
            raise EntryError(f'Give a list of values, as in over={{"{name}": [1, 2, 3]}}.')
        # One more than is allowed tells that there are too many, even of an endless iterator.
        values = list(islice(values, most + 1))
        exact = (value for value in values if isinstance(value, int | Fraction))
        if not all(_ANY_NUMBER.least <= value <= _ANY_NUMBER.most for value in exact):
            raise EntryError(f"These values of {name} will not do. One is larger than 1e15.")
        if (bare := name.removeprefix(_PREFIX)) in self.numbers:
            name = bare
        if name in self.numbers:
            return Motion(name, _read(name, values, most), name, _ANY_NUMBER)
        if not self._is_function:
            settings = self.applied(settings)
        is_fixed = self._is_function or bool(settings.design.own)
        if is_fixed and (name == "family" or name not in {*KINDS, "α", "β"}):
            way_out = (
                f"or the window's {', '.join(self.numbers)}"
                if self.numbers
                else "or give window= a function or class of named numbers"
            )
            raise EntryError(
                f"{quoted(name)} cannot move, since window= replaces the link's window. "
                f"Move a setting such as L or alpha, {way_out}."
            )
        return motion_through(name, values, settings, most)

    def _make(self, arguments: tuple[tuple[str, float], ...]) -> Settings:
        given: Any = self._given
        if not self._is_function:
            return Settings().with_window(given)
        written = ", ".join(f"{name}={value:g}" for name, value in arguments)
        call = f"{getattr(given, '__name__', 'window')}({written})"
        try:
            window = given(**dict(arguments))
            if isinstance(window, Window):
                return Settings().with_window(window)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}".rstrip(". ")
            raise EntryError(f"{call} gives no window. It raised {cause}.") from error
        raise EntryError(f"{call} returned {reprlib.repr(window)}. {_TAKES}")


def _numbers_of(function: Any) -> dict[str, WindowNumber]:
    """Find the arguments that can be passed by name, and whose default is a number or missing."""
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:
        raise EntryError(f"{reprlib.repr(function)} has no named arguments. {_TAKES}") from None
    numbers = {}
    for name, each in parameters.items():
        default = None if each.default is each.empty else each.default
        is_number = isinstance(default, Real) and not isinstance(default, bool)
        is_named = each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        if is_named and (is_number or each.default is each.empty):
            is_whole = each.annotation in (int, "int")
            numbers[_PREFIX * (name in KINDS) + name] = WindowNumber(name, default, is_whole)
    return numbers


def _read(name: str, given: Sequence[Any], most: int) -> tuple[Fraction, ...]:
    try:
        if not 1 <= len(given) <= most:
            raise EntryError(f"Give from 1 to {most:,} values.")
        return tuple(dict.fromkeys(map(_fraction, given)))
    except EntryError as error:
        raise EntryError(f"These values of {name} will not do. {error}") from None


def _fraction(value: Any) -> Fraction:
    is_float = isinstance(value, float) and math.isfinite(value)
    return simplest_fraction(value) if is_float else parse_number(str(value))


def _passed(value: Any, number: WindowNumber) -> float:
    """A whole value stays an int unless the default is a float, since it may be an order."""
    is_int = float(value).is_integer() and not isinstance(number.default, float)
    return int(value) if is_int else float(value)
