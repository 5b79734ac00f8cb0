"""The kinds of setting: how each is read from text, checked, and written back."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from explorer.state.entry import (
    EntryError,
    format_list,
    format_number,
    parse_list,
    parse_number,
    quoted,
)
from numerics.limits import MAX_WEIGHTS

# Longer fractions would not survive a link, whose numbers have a length limit.
_MOST_DIGITS = 24
#: A slider's two ends and its step.
SliderSpan = tuple[float, float, float]


class Kind(ABC):
    @abstractmethod
    def read(self, text: str) -> Any:
        """The value that `write` gave this text; not yet checked."""

    @abstractmethod
    def check(self, name: str, value: Any) -> None:
        """Raise EntryError unless the setting can have this value."""

    def write(self, value: Any) -> str:
        return str(value)

    def read_typed(self, text: str) -> Any:
        """As `read`, for text that a person typed."""
        return self.read(text)

    def write_typed(self, value: Any) -> str:
        return self.write(value)


@dataclass(frozen=True)
class Choice(Kind):
    labels: Mapping[str, str]

    def read(self, text: str) -> str:
        return text.strip().lower()

    def check(self, name: str, value: str) -> None:
        if value not in self.labels:
            known = ", ".join(filter(None, self.labels))
            raise EntryError(f"{name} = {quoted(str(value))} is unknown. Use one of {known}.")


@dataclass(frozen=True)
class Number(Kind):
    """A Fraction between two limits, or an int if `whole`."""

    least: Fraction | int
    most: Fraction | int
    whole: bool = False
    #: Whether people read it better as 0.5 or 1e-08 than as 1/2.
    decimal: bool = False

    def read(self, text: str) -> Fraction | int:
        value = parse_number(text)
        return int(value) if self.whole and value.denominator == 1 else value

    def check(self, name: str, value: Fraction | int) -> None:
        if not self.least <= value <= self.most:
            limit, side = (self.least, "more") if value < self.least else (self.most, "less")
            raise EntryError(
                f"{name} = {_brief(value)} is past the limit. "
                f"Use {name} = {self.write(limit)} or {side}."
            )
        if self.whole and not isinstance(value, int):
            raise EntryError(f"{name} = {_brief(value)} is not whole. Use {name} = {round(value)}.")
        _check_digits(name, Fraction(value))

    def write(self, value: Fraction | int) -> str:
        short = f"{float(value):.12g}"
        if self.decimal and Fraction(short) == value:
            return short
        return format_number(Fraction(value))


class Weights(Kind):
    def read(self, text: str) -> tuple[Fraction, ...]:
        return tuple(parse_number(item) for item in text.split(",", MAX_WEIGHTS + 1))

    def read_typed(self, text: str) -> tuple[Fraction, ...]:
        return parse_list(text)

    def check(self, name: str, value: tuple[Fraction, ...]) -> None:
        if not 1 <= len(value) <= MAX_WEIGHTS:
            raise EntryError(f"There are {len(value)} weights. Use from 1 to {MAX_WEIGHTS}.")
        for weight in value:
            Number(-(10**6), 10**6).check("weight", weight)

    def write(self, value: tuple[Fraction, ...]) -> str:
        return format_list(value, ",")

    def write_typed(self, value: tuple[Fraction, ...]) -> str:
        return format_list(value)


class Count(Kind):
    """A whole number, or None for all there are."""

    _NUMBER = Number(0, 10**6, whole=True)

    def read(self, text: str) -> Fraction | int | None:
        return None if text.strip().lower() == "all" else self._NUMBER.read(text)

    def check(self, name: str, value: int | None) -> None:
        if value is not None:
            self._NUMBER.check(name, value)

    def write(self, value: int | None) -> str:
        return "all" if value is None else str(value)


class Place(Kind):
    """Nothing, or a time and a frequency."""

    _COORDINATE = Number(0, 10**9, decimal=True)
    _FORM = "a time and a frequency, as in 6, 1.5"

    def read(self, text: str) -> tuple[Fraction, ...]:
        return tuple(parse_number(item) for item in text.split(",", 4)) if text.strip() else ()

    def read_typed(self, text: str) -> tuple[Fraction, ...]:
        return parse_list(text) if text.strip() else ()

    def check(self, name: str, value: tuple[Fraction, ...]) -> None:
        for coordinate in value:
            self._COORDINATE.check(name, coordinate)
        if value and not self._is_whole(value):
            raise EntryError(
                f"{name} = {quoted(self.write(value))} will not do. Write {self._FORM}."
            )

    def write(self, value: tuple[Fraction, ...]) -> str:
        return ",".join(map(self._COORDINATE.write, value))

    def write_typed(self, value: tuple[Fraction, ...]) -> str:
        return self.write(value).replace(",", ", ")

    def _is_whole(self, value: tuple[Fraction, ...]) -> bool:
        return len(value) == 2


class Box(Place):
    """Nothing, or a rectangle: from and to in time, then in frequency."""

    _FORM = "a start and a later end, then a low and a higher frequency, as in 2, 3, 1800, 10500"

    def _is_whole(self, value: tuple[Fraction, ...]) -> bool:
        return len(value) == 4 and value[0] < value[1] and value[2] < value[3]


def _brief(value: Fraction | int) -> str:
    value = Fraction(value)
    short = f"{float(value):.12g}" if abs(value) < 10**12 else ""
    # A number that has a short decimal form was most likely typed in it.
    return short if short and Fraction(short) == value else quoted(format_number(value))[1:-1]


def _check_digits(name: str, value: Fraction) -> None:
    if value.denominator > 10**_MOST_DIGITS or len(format_number(value)) > 2 * _MOST_DIGITS:
        raise EntryError(
            f"{name} = {_brief(value)} has too many digits. Use at most {_MOST_DIGITS} decimals."
        )
