"""A lesson's goal: a readout that the reader is to bring under or over a number."""

import re
from dataclasses import dataclass
from fractions import Fraction

from explorer.state.entry import EntryError, parse_number, quoted
from explorer.state.readouts import READOUTS, readout_named


@dataclass(frozen=True)
class Goal:
    #: A key of `READOUTS`.
    readout: str
    #: "<" or ">".
    relation: str
    bound: Fraction

    @property
    def label(self) -> str:
        return READOUTS[self.readout].label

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
    try:
        readout = readout_named(parts[1])
        bound = parse_number(parts[3])
    except EntryError as error:
        raise EntryError(f"In its goal, {error}") from None
    if abs(bound) > 10**300:
        raise EntryError(f"goal = {quoted(text)} is out of range. Use a number under 1e300.")
    return Goal(readout.key, parts[2], bound)
