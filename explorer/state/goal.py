"""A lesson's goal: a readout that the reader is to bring under or over a number."""

import re
from dataclasses import dataclass
from fractions import Fraction

from explorer.state.entry import EntryError, parse_number, quoted
from explorer.state.resources import help_text

#: The keys of the readouts that are one number.
_READOUTS = ("redundancy", "A", "B", "condition", "distance", "defect")


@dataclass(frozen=True)
class Goal:
    #: A key of [readouts] in the help files.
    readout: str
    #: "<" or ">".
    relation: str
    bound: Fraction

    @property
    def label(self) -> str:
        return _label(self.readout)

    def is_met_by(self, value: float) -> bool:
        bound = float(self.bound)
        return bool(value < bound if self.relation == "<" else value > bound)


def parse_goal(text: str) -> Goal:
    """Read "B/A < 2". A readout is named by its label on the page or by its key, in any case."""
    parts = re.fullmatch(r"([^<>=]+)([<>])([^<>=]+)", text)
    if not parts:
        raise EntryError(
            f'goal = {quoted(text)} is not a readout, < or >, and a number. Write "B/A < 2", say.'
        )
    keys = {name.casefold(): key for key in _READOUTS for name in (key, _label(key))}
    if (name := parts[1].strip().casefold()) not in keys:
        raise EntryError(
            f"goal = {quoted(text)} names no readout that is a number. "
            "Use one of B/A, A, B, redundancy, distance, defect."
        )
    try:
        bound = parse_number(parts[3])
    except EntryError as error:
        raise EntryError(f"In its goal, {error}") from None
    if abs(bound) > 10**300:
        raise EntryError(f"goal = {quoted(text)} is out of range. Use a number under 1e300.")
    return Goal(keys[name], parts[2], bound)


def _label(key: str) -> str:
    return str(help_text("readouts", key)["label"])
