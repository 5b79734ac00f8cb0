"""Tuning from Python: a table of readouts, and the search for a better design."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from explorer.command.terminal import progress_line
from explorer.notebook.plots import settings_of
from explorer.notebook.windows import AnyWindow, Over, WindowMaker
from explorer.results.sound.lab import SoundLab
from explorer.results.tune.choices import tunable
from explorer.results.tune.report import improved
from explorer.results.tune.table import MOST_ROWS, rows, usual_keys
from explorer.runtime.scheduler import progress_to
from explorer.state.entry import EntryError, quoted
from explorer.state.fields import Number, SliderSpan
from explorer.state.link import to_link
from explorer.state.motion import motion_named, motion_through
from explorer.state.readouts import readout_named
from explorer.state.settings import KINDS, Settings
from explorer.state.sliders import sliders
from numerics import GaborError

# A range of one's own has at least this many stops, unless its numbers are whole.
_LEAST_STOPS = 100


def measure(
    link: str = "",
    *,
    over: Over,
    readouts: Iterable[str] | None = None,
    window: AnyWindow = None,
) -> pd.DataFrame:
    """A table with a row for each combination of the values in `over`.

    It has a column for each of those settings and each readout, and "problem". A readout that
    does not exist is NaN, and "problem" says why. `window` is as for `figure`.
    """
    settings, maker = settings_of(link), WindowMaker(window)
    motions = maker.motions(over, settings, MOST_ROWS)
    keys = usual_keys(settings)
    if readouts is not None:
        keys = [*dict.fromkeys(readout_named(name).key for name in _texts("readouts", readouts))]

    with threadpool_limits(1), progress_line() as show, progress_to(show):
        found = rows(settings, SoundLab(), motions, keys, partial(maker.at, settings, motions))
        return pd.DataFrame([row.cells for row in found])


def improve(
    link: str,
    aim: str,
    *,
    vary: Iterable[str] | Mapping[str, tuple[float, float]],
    limits: Iterable[str] = (),
) -> str:
    """The link of the best design that a search finds for this readout, within the limits.

    `vary` lists the settings that may move, or gives each its least and greatest value. Without
    `limits`, those of the link hold. If no design meets them, the result is a GaborError.
    """
    given, lab = settings_of(link), SoundLab()
    conditions = KINDS["limits"].read(";".join(_texts("limits", limits))) or given.limits
    (name,) = _texts("aim", [aim])
    asked = replace(given, aim=readout_named(name).key, limits=conditions)
    with threadpool_limits(1), progress_line() as show, progress_to(show):
        found = improved(asked, lab, _spans(vary, asked, lab))
    if found.result == "impossible":
        raise GaborError(found.report)
    if warning := found.report if found.result == "no gain" else found.edge:
        warnings.warn(warning, stacklevel=2)
    return to_link(replace(found.settings, aim=given.aim, limits=given.limits))


def _texts(argument: str, given: Any) -> list[str]:
    """One text, or a collection of them, as a list."""
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise EntryError(f'{argument} takes text, such as "B/A", "alpha" or "rho > 1".')
    return texts


def _spans(vary: Any, settings: Settings, lab: SoundLab) -> dict[str, SliderSpan]:
    known, spans = sliders(settings) | tunable(settings, lab), {}
    for name in _texts("vary", vary):
        motion = motion_named(name, settings)
        if not isinstance(motion.kind, Number):
            raise EntryError(f"{quoted(name)} is not a number, so it cannot be searched.")
        span = known.get(motion.name)
        if isinstance(vary, Mapping):
            least, greatest = _ends(name, vary[name], settings)
            fine = 10.0 ** math.floor(math.log10((greatest - least) / _LEAST_STOPS))
            span = least, greatest, 1 if motion.kind.whole else min(fine, span[2] if span else fine)
        if span is None:
            raise EntryError(
                f'{name} has no slider here. Give its range: vary={{"{name}": (1, 9)}}.'
            )
        spans[motion.name] = span
    if not spans:
        raise EntryError('vary names no setting. Give one at least, as in vary=["alpha"].')
    return spans


def _ends(name: str, ends: Any, settings: Settings) -> Sequence[float]:
    is_pair = isinstance(ends, Sequence) and len(ends) == 2
    if not (is_pair and all(isinstance(end, Real) for end in ends) and ends[0] < ends[1]):
        raise EntryError(f'Give the least and a greater value, as in vary={{"{name}": (0.5, 2)}}.')
    return [float(value) for value in motion_through(name, ends, settings).values]
