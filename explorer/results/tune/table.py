"""Readouts at every combination of some motions' values, as the rows of a table."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from explorer.results.cache import attempt
from explorer.results.sound.lab import SoundLab
from explorer.results.tune.survey import Surveyor
from explorer.runtime.scheduler import report_progress
from explorer.state.entry import EntryError
from explorer.state.fields import Number
from explorer.state.motion import Motion
from explorer.state.readouts import READOUTS
from explorer.state.settings import Settings
from numerics import LimitError

MOST_ROWS = 100_000


class Row(NamedTuple):
    #: By column: the moved settings, the readouts with NaN for a missing one, and "problem".
    cells: dict[str, Any]
    #: None if the values were refused.
    settings: Settings | None


def usual_keys(settings: Settings) -> list[str]:
    """The design's readouts, and the bank's too if the settings are about the bank."""
    has_bank = settings.tab == "sound" or settings.tunes_bank
    return [key for key, readout in READOUTS.items() if has_bank or not readout.of_bank]


def rows(
    settings: Settings,
    lab: SoundLab,
    motions: Sequence[Motion],
    keys: Sequence[str],
    settings_at: Callable[[tuple[Any, ...]], Settings] | None = None,
) -> Iterator[Row]:
    """The last motion runs fastest. `settings_at` replaces the usual way to apply the values."""
    _check(motions)
    surveyor, count = Surveyor(settings, lab), math.prod(len(m.values) for m in motions)
    # A number of the user's own window may have the name of another column.
    names = ["window." * (m.name in (*keys, "problem")) + m.name for m in motions]
    for done, values in enumerate(product(*(motion.values for motion in motions)), 1):
        report_progress(f"design {done} of {count}")
        moved = attempt(settings_at or partial(surveyor.moved, motions), values)
        trial = surveyor.trial(moved, keys, quick=False)
        cells: dict[str, Any] = {
            name: float(value) if isinstance(motion.kind, Number) else motion.text(value)
            for name, motion, value in zip(names, motions, values, strict=True)
        }
        cells |= {key: trial.values.get(key, math.nan) for key in keys}
        cells["problem"] = " ".join(dict.fromkeys(map(str, trial.problems.values())))
        yield Row(cells, moved if isinstance(moved, Settings) else None)
    report_progress("")


def _check(motions: Sequence[Motion]) -> None:
    names = [motion.name for motion in motions]
    if twice := [name for name in names if names.count(name) > 1]:
        raise EntryError(f"{twice[0]} is given twice. Give each setting once.")
    if "family" in names and any(motion.place is not None for motion in motions):
        raise EntryError("Each family has other numbers. Move the family or a number, not both.")
    if (count := math.prod(len(motion.values) for motion in motions)) > MOST_ROWS:
        raise LimitError(f"That is {count:,} designs, and a table holds {MOST_ROWS:,}. Give fewer.")
