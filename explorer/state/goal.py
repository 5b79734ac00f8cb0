"""A condition on a readout: a lesson's goal, or a limit in tuning."""

import re
from dataclasses import dataclass
from fractions import Fraction

from explorer.state.entry import EntryError, parse_number, quoted
from explorer.state.fields import Number
from explorer.state.readouts import READOUTS, readout_named

_BOUND = Number(-(10**300), 10**300, decimal=True)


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

    @property
    def number(self) -> str:
        """The bound as text that gives it back exactly."""
        return _BOUND.write(self.bound)

    def __str__(self) -> str:
        readout = READOUTS[self.readout]
        number = self.number.replace("e-0", "e-").replace("e+", "e")
        return f"{readout.name} {self.relation} {re.sub('^-', '−', number)} {readout.unit}".strip()

    def is_met_by(self, value: float) -> bool:
        bound = float(self.bound)
        return bool(value < bound if self.relation == "<" else value > bound)


def parse_goal(text: str, what: str = "goal") -> Goal:
    """Read "B/A < 2". A readout is named by its label on the page or by its key, in any case."""
    parts = re.fullmatch(r"([^<>=]+)([<>])([^<>=]+)", text)
    if not parts:
        raise EntryError(
            f'{what} = {quoted(text)} is not a readout, < or >, and a number. Write "B/A < 2", say.'
        )
    try:
        readout = readout_named(parts[1])
        if readout.unit == "samples" and parts[3].strip().endswith("ms"):
            raise EntryError("a latency counts samples. At 16,000 Hz, 8 ms are 128 of them.")
        bound = parse_number(parts[3].strip().removesuffix(readout.unit))
    except EntryError as error:
        where = "its goal" if what == "goal" else f"the {what} {quoted(text)}"
        raise EntryError(f"In {where}, {error}") from None
    if abs(bound) > 10**300:
        raise EntryError(f"{what} = {quoted(text)} is out of range. Use a number under 1e300.")
    return Goal(readout.key, parts[2], bound)
