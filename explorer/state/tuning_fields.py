"""The kinds of the settings for tuning: an aim, limits, and names of other settings."""

import re

from explorer.state.entry import EntryError, quoted
from explorer.state.families import FAMILIES
from explorer.state.fields import Choice, Kind
from explorer.state.goal import Goal, parse_goal
from explorer.state.readouts import readout_named
from numerics.limits import MAX_WEIGHTS

MOST_LIMITS = 3
#: The settings that tuning can move, besides the window's numbers.
TUNED = ("alpha", "beta", "L", "K", "scale", "hop", "M", "latency", "knee")


class Aim(Choice):
    """A readout's key. Its label is read too."""

    def read(self, text: str) -> str:
        return readout_named(text).key if text.strip() else ""


class Limits(Kind):
    """Conditions on readouts, with semicolons between."""

    def read(self, text: str) -> tuple[Goal, ...]:
        return tuple(parse_goal(part, "limit") for part in text.split(";") if part.strip())

    def check(self, name: str, value: tuple[Goal, ...]) -> None:
        if len(value) > MOST_LIMITS:
            raise EntryError(f"There are {len(value)} limits. Use at most {MOST_LIMITS}.")

    def write(self, value: tuple[Goal, ...]) -> str:
        return ";".join(f"{each.readout}{each.relation}{each.number}" for each in value)

    def write_typed(self, value: tuple[Goal, ...]) -> str:
        return "; ".join(map(str, value))


class Name(Kind):
    """Nothing, or a setting that tuning can move. It may be a number of another family."""

    def read(self, text: str) -> str:
        return {"α": "alpha", "β": "beta"}.get(text.strip(), text.strip())

    def check(self, name: str, value: str) -> None:
        known = [*TUNED, *(each.name for family in FAMILIES.values() for each in family.parameters)]
        if value and value not in known and not re.fullmatch("weight[1-9][0-9]?", value):
            raise EntryError(
                f"{name} = {quoted(value)} cannot be tuned. "
                f"Use weight1, weight2, … or one of {', '.join(dict.fromkeys(known))}."
            )


class Names(Kind):
    """Any number of a `Name`, with commas between."""

    def read(self, text: str) -> tuple[str, ...]:
        names = map(Name().read, text.split(",", MAX_WEIGHTS + len(TUNED)))
        return tuple(dict.fromkeys(filter(None, names)))

    def check(self, name: str, value: tuple[str, ...]) -> None:
        for each in value:
            Name().check(name, each)

    def write(self, value: tuple[str, ...]) -> str:
        return ",".join(value)
