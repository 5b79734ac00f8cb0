"""The search for a better design: a Sobol scan, Nelder–Mead from its best points, and a polish.

Every design that is tried lies on the sliders' stops, so the best one has short numbers, and its
readouts are those that the page then shows.
"""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, Literal

import numpy as np
from scipy import optimize

from explorer.results.sound.lab import SoundLab
from explorer.results.tune.choices import aim_of, judged_keys
from explorer.results.tune.scales import said
from explorer.results.tune.survey import Surveyor, Trial
from explorer.runtime.scheduler import give_way, report_progress
from explorer.state.families import FAMILIES
from explorer.state.fields import SliderSpan
from explorer.state.motion import Motion, exact_span, motion_named
from explorer.state.readouts import READOUTS
from explorer.state.settings import Settings
from numerics.checks import Floats

_SCANNED, _STARTS = 128, 3
# The trials that each run of Nelder–Mead may take for each setting that moves.
_TRIALS = 40
# Missing a limit by one margin, such as 2%, counts as this many margins of the aim.
_PENALTY = 10
_HOPELESS = 1e9
# The loss, in margins, that a shorter number is worth.
_NEXT_TO_NOTHING = 0.025

Ending = Literal["settled", "stopped", "out of time"]


@dataclass(frozen=True)
class Outcome:
    motions: tuple[Motion, ...]
    #: The values of the present design.
    start: tuple[Any, ...]
    #: Whether they all lie within their spans.
    starts_inside: bool
    #: The values of the best design that is a frame and meets the limits, if one was found.
    best: tuple[Any, ...] | None
    #: The trials by their values, that of the present design first.
    trials: Mapping[tuple[Any, ...], Trial]
    #: The symbols of the settings whose best value is an end of their span.
    at_edge: tuple[str, ...]
    ending: Ending


class _Ended(Exception):
    pass


class _Search:
    """A point is an array of stops, counted from the lower end of each span."""

    def __init__(
        self,
        surveyor: Surveyor,
        spans: Mapping[str, SliderSpan],
        ending: Callable[[], Ending | None],
    ) -> None:
        self._surveyor, self._ending, settings = surveyor, ending, surveyor.settings
        self.motions = tuple(motion_named(name, settings) for name in spans)
        self._spans = [exact_span(span) for span in spans.values()]
        self.sizes = np.array([float((end - start) / step) for start, end, step in self._spans])
        self.start = tuple(motion.value_in(settings) for motion in self.motions)
        self._aim, self._keys = aim_of(settings), judged_keys(settings)
        self.trials: dict[tuple[Any, ...], Trial] = {}
        self._least, self._reading = math.inf, ""
        self.merit_at(self.start)

    def point_of(self, values: Sequence[Any]) -> Floats:
        stops = [
            (v - start) / step for v, (start, _, step) in zip(values, self._spans, strict=True)
        ]
        return np.clip(np.array(stops, float), 0, self.sizes)

    def values_at(self, point: Floats, stride: int = 1) -> tuple[Any, ...]:
        """The settings' values at the nearest multiples of so many steps."""
        skips_zero = FAMILIES[self._surveyor.settings.family].skips_zero
        values = []
        for motion, stops, (start, end, step) in zip(self.motions, point, self._spans, strict=True):
            steps = stride * round((start / step + Fraction(float(stops))) / stride)
            value = min(max(step * steps, start), end)
            if value == 0 and skips_zero and motion.place is not None:
                value = step if end > 0 else -step
            values.append(motion.kind.read(str(value)))
        return tuple(values)

    def is_inside(self, values: Sequence[Any]) -> bool:
        return all(low <= v <= high for v, (low, high, _) in zip(values, self._spans, strict=True))

    def ends_reached(self, values: Sequence[Any]) -> tuple[str, ...]:
        parts = zip(self.motions, values, self._spans, strict=True)
        return tuple(motion.symbol for motion, value, span in parts if value in span[:2])

    def merit(self, point: Floats) -> float:
        if ending := self._ending():
            raise _Ended(ending)
        return self.merit_at(self.values_at(point))

    def merit_at(self, values: tuple[Any, ...]) -> float:
        """The aim's cost in margins, with a penalty for each broken limit. Less is better."""
        if values not in self.trials:
            self.trials[values] = self._surveyor.at(self.motions, values, self._keys)
        trial, aim, limits = self.trials[values], self._aim, self._surveyor.settings.limits
        if trial.no_frame or trial.problems:
            return _HOPELESS
        merit = _in_margins(aim.key, trial.values[aim.key])
        for limit in (limit for limit in limits if not trial.meets(limit)):
            numbers = trial.values[limit.readout], float(limit.bound)
            value, bound = (_in_margins(limit.readout, number) for number in numbers)
            merit += _PENALTY * (abs(value - bound) + 0.1)
        if merit < self._least and trial.is_good(aim.key, limits):
            self._least, self._reading = merit, said(aim, trial.values[aim.key])
        best = f", best {aim.name} {self._reading}" if self._reading else ""
        report_progress(f"design {len(self.trials)}{best}")
        return merit

    def leader(self) -> tuple[Any, ...]:
        """The values of the best trial so far. One that meets the limits beats all that do not."""
        limits = self._surveyor.settings.limits
        good = [at for at, trial in self.trials.items() if trial.is_good(self._aim.key, limits)]
        return min(filter(self.is_inside, good), default=None, key=self.merit_at) or min(
            self.trials, key=self.merit_at
        )


def search(
    settings: Settings,
    lab: SoundLab,
    spans: Mapping[str, SliderSpan],
    seconds: float = math.inf,
    is_stopped: Callable[[], bool] = lambda: False,
) -> Outcome:
    """Search these spans for the best aim within the limits, for so much processor time."""
    give_way()
    surveyor, began = Surveyor(settings, lab), time.thread_time()

    def reason_to_end() -> Ending | None:
        is_late = time.thread_time() - began > seconds
        return "stopped" if is_stopped() else "out of time" if is_late else None

    ending: Ending = "settled"
    state = _Search(surveyor, spans, reason_to_end)
    try:
        _explore(state)
        _polish(state)
    except _Ended as ended:
        (ending,) = ended.args
    report_progress("")
    inside = {at: trial for at, trial in state.trials.items() if state.is_inside(at)}
    best = surveyor.best(state.motions, inside, aim_of(settings).key)
    if best is not None:
        best = _shortened(state, surveyor, best)
    at_edge = state.ends_reached(best) if best else ()
    start, trials = state.start, state.trials | inside
    return Outcome(state.motions, start, state.is_inside(start), best, trials, at_edge, ending)


def _explore(state: _Search) -> None:
    # Imported late, since scipy.stats takes a third of a second to load.
    from scipy.stats import qmc

    count = len(state.sizes)
    scan = sorted(qmc.Sobol(count, rng=0).random(_SCANNED) * state.sizes, key=state.merit)
    for start in (state.point_of(state.start), *scan[:_STARTS]):
        if state.merit(start) < _HOPELESS:
            _descend(state, start, 0.1)
    _descend(state, state.point_of(state.leader()), 0.03)


def _descend(state: _Search, start: Floats, share: float) -> None:
    """Run Nelder–Mead from a simplex whose sides are this share of each span."""
    sides = np.maximum(share * state.sizes, 1) * np.where(start < state.sizes / 2, 1, -1)
    options = {
        "initial_simplex": np.clip([start, *(start + np.diag(sides))], 0, state.sizes),
        "maxfev": _TRIALS * len(start),
        "xatol": 0.5,
        "fatol": math.inf,
    }
    bounds = [(0, size) for size in state.sizes]
    optimize.minimize(state.merit, start, method="Nelder-Mead", bounds=bounds, options=options)


def _polish(state: _Search) -> None:
    """Try the neighbouring stops. Steps in two settings at once can follow a limit's edge."""
    axes = np.eye(len(state.sizes))
    moves = [*axes, *-axes]
    if len(axes) == 2:
        moves = [np.array(move) for move in product(range(-3, 4), repeat=2)]
    for stride in (4, 1):
        before = None
        for _ in range(_TRIALS):
            if (leader := state.leader()) == before:
                break
            before = leader
            for move in moves:
                state.merit(state.point_of(leader) + stride * move)


def _shortened(state: _Search, surveyor: Surveyor, best: tuple[Any, ...]) -> tuple[Any, ...]:
    """Give each setting its old value, or else a rounder one, where that costs next to nothing."""
    aim, limits = aim_of(surveyor.settings).key, surveyor.settings.limits
    allowed = state.merit_at(best) + _NEXT_TO_NOTHING
    for place in range(len(best)):
        rounder = (state.values_at(state.point_of(best), stride) for stride in (100, 10, 5))
        for values in (state.start, *rounder):
            other = *best[:place], values[place], *best[place + 1 :]
            if (
                state.is_inside(other)
                and state.merit_at(other) <= allowed
                and state.trials[other].is_good(aim, limits)
                and not surveyor.at(state.motions, other, (), quick=False).no_frame
            ):
                best = other
                break
    return best


def _in_margins(key: str, value: float) -> float:
    readout = READOUTS[key]
    return float(np.clip(readout.cost(value) / readout.margin, -1e5, 1e5))
