"""The one way in which readouts are computed for a set of designs."""

import math
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from explorer.results import lattices
from explorer.results.cache import ByteCache, attempt, summarised
from explorer.results.on_line import no_frame_on_line
from explorer.results.readouts import value_of
from explorer.results.sound.lab import SoundLab
from explorer.runtime.scheduler import checkpoint, report_progress
from explorer.state.goal import Goal
from explorer.state.motion import Motion, changes_at
from explorer.state.own_window import FILE
from explorer.state.readouts import READOUTS
from explorer.state.settings import Settings
from explorer.state.sound import changed
from numerics import GaborError, Lattice, NoFrameError

#: The settings besides the design that a readout can depend on.
BEHIND_READOUTS = (
    "tolerance",
    "fs",
    "rate",
    "start",
    "duration",
    "scale",
    "hop",
    "M",
    "hear",
    "latency",
    "smooth",
    "knee",
)
_SCRATCH_BYTES = 8 * 2**20
# Each pass takes every so-manyth value of each motion. The first takes only the ends, and is
# drawn only if the second is too much work.
_STRIDES = (sys.maxsize, 8, 4, 2, 1)
# A pass is not worth drawing if the rest takes under this many seconds, as cached designs do.
_BLINK = 0.25
_LOST_IN_ROUNDING = "The sampled system is no frame, or its A is lost in rounding."


@dataclass(frozen=True)
class Trial:
    """Each readout that was asked for is in `values` or in `problems`."""

    values: Mapping[str, float]
    problems: Mapping[str, GaborError]
    #: Why ℝ has no frame here, if it has none.
    no_frame: str = ""

    def meets(self, limit: Goal) -> bool:
        return limit.readout in self.values and limit.is_met_by(self.values[limit.readout])

    def is_good(self, aim: str, limits: Sequence[Goal]) -> bool:
        """Tell whether this is a frame that has a value of the aim, and meets the limits."""
        return not self.no_frame and aim in self.values and all(map(self.meets, limits))


@dataclass(frozen=True)
class Survey:
    """The trials are by the motions' values. Until it is whole, the motions lack some values."""

    motions: tuple[Motion, ...]
    trials: dict[tuple[Any, ...], Trial]
    #: The number of trials in the whole survey.
    size: int

    def none_good(self, aim: str, these: str) -> str:
        """The sentence for a survey with no best design."""
        lacks = any(not t.no_frame and aim not in t.values for t in self.trials.values())
        if not lacks:
            return f"None of {these} gives a frame within the limits."
        within = " within the limits" * any(aim in t.values for t in self.trials.values())
        return f"None of {these} gives a frame with a value of {READOUTS[aim].name}{within}."


class Surveyor:
    """Measures designs near one visitor's settings, and gives way to other work between them."""

    def __init__(self, settings: Settings, lab: SoundLab) -> None:
        self.settings, self.lab = settings, lab
        self._scratch = ByteCache(_SCRATCH_BYTES)

    def trial(self, settings: Settings | GaborError, keys: Sequence[str], *, quick: bool) -> Trial:
        """Measure the settings, or pass on their refusal. A `quick` check on ℝ can miss a hole."""
        if isinstance(settings, GaborError):
            return Trial({}, dict.fromkeys(keys, settings))
        sound = self.lab.rate(settings), self.lab.upload.length if self.lab.upload else 0
        behind = tuple(getattr(settings, name) for name in BEHIND_READOUTS)
        key = _trial, settings.design, behind, sound, settings.tunes_bank, tuple(keys), quick
        return summarised(key, lambda: _trial(settings, self.lab, keys, quick), self._scratch)

    def moved(self, motions: Sequence[Motion], values: Sequence[Any]) -> Settings:
        return changed(self.settings, changes_at(self.settings, motions, values))

    def at(
        self,
        motions: Sequence[Motion],
        values: Sequence[Any],
        keys: Sequence[str],
        *,
        quick: bool = True,
    ) -> Trial:
        return self.trial(attempt(self.moved, motions, values), keys, quick=quick)

    def best(
        self, motions: Sequence[Motion], trials: dict[tuple[Any, ...], Trial], aim: str
    ) -> tuple[Any, ...] | None:
        """Find the values of the best good trial. One that a full check on ℝ fails is replaced."""
        good = [at for at, trial in trials.items() if trial.is_good(aim, self.settings.limits)]
        here = [motion.value_in(self.settings) for motion in motions]

        def rank(at: tuple[Any, ...]) -> tuple[float, float]:
            # Of designs that are equal to rounding, the nearest is the best.
            return round(READOUTS[aim].cost(trials[at].values[aim]), 9), math.dist(at, here)

        for at in sorted(good, key=rank):
            if not (checked := self.at(motions, at, (), quick=False)).no_frame:
                return at
            trials[at] = replace(trials[at], no_frame=checked.no_frame)
        return None

    def surveys(
        self, plans: Sequence[tuple[tuple[Motion, ...], Sequence[str]]], seconds: float
    ) -> Iterator[tuple[list[Survey], bool]]:
        """Yield finer and finer surveys, each of some motions and readouts, and if more follow.

        A pass is left out, or given up, if it takes the processor time past `seconds`.
        """
        worked = time.thread_time()
        found: list[dict[tuple[Any, ...], Trial]] = [{} for _ in plans]
        sizes = [math.prod(len(motion.values) for motion in motions) for motions, _ in plans]
        passes = [
            [tuple(_thinned(m, stride, self.settings) for m in motions) for motions, _ in plans]
            for stride in _STRIDES
        ]
        counts = [sum(len(_places(motions)) for motions in each) for each in passes]

        def finished(number: int, seconds: float) -> list[Survey] | None:
            for motions, (_, keys), trials in zip(passes[number], plans, found, strict=True):
                for at in (at for at in _places(motions) if at not in trials):
                    if time.thread_time() - worked > seconds:
                        return None
                    report_progress(f"design {sum(map(len, found)) + 1} of {sum(sizes)}")
                    trials[at] = self.at(motions, at, keys)
            return list(map(Survey, passes[number], map(dict, found), sizes))

        last = finished(0, math.inf) or []
        for number in range(1, len(passes)):
            if (finer := finished(number, seconds)) is None:
                break
            last, each = finer, (time.thread_time() - worked) / max(counts[number], 1)
            if number + 1 == len(passes) or each * counts[number + 1] >= seconds:
                break
            if each * (counts[-1] - counts[number]) > _BLINK:
                yield last, True
        report_progress("")
        yield last, False


def _thinned(motion: Motion, stride: int, settings: Settings) -> Motion:
    """The design's own value stays, so that nothing worse than it is marked as the best."""
    kept = {*motion.values[::stride], motion.values[-1], motion.value_in(settings)}
    return replace(motion, values=tuple(value for value in motion.values if value in kept))


def _places(motions: Sequence[Motion]) -> list[tuple[Any, ...]]:
    return list(product(*(motion.values for motion in motions)))


def _trial(settings: Settings, lab: SoundLab, keys: Sequence[str], quick: bool) -> Trial:
    checkpoint("the readouts")
    of_bank = settings.tunes_bank or any(READOUTS[key].of_bank for key in keys)
    refusal = attempt(_no_frame, settings, lab, of_bank, quick)
    no_frame = refusal if isinstance(refusal, str) else ""
    values, problems = {}, dict[str, GaborError]()
    for key in keys:
        if no_frame and READOUTS[key].needs_frame:
            problems[key] = NoFrameError(no_frame)
        elif isinstance(value := attempt(value_of, key, settings, lab), GaborError):
            problems[key] = value
        elif (key, value) in (("A", 0), ("condition", math.inf)):
            problems[key] = GaborError(_LOST_IN_ROUNDING)
        else:
            values[key] = value
    return Trial(values, problems, no_frame)


def _no_frame(settings: Settings, lab: SoundLab, of_bank: bool, quick: bool) -> str:
    lattice = Lattice(settings.alpha, settings.beta)
    if of_bank and settings.family == FILE:
        # The bank has the file's samples, and no window on ℝ.
        return ""
    if of_bank and settings.hop and settings.M:
        lattice = lab.sampling(settings).lattice
    return no_frame_on_line(lattices.window_of(settings), lattice, quick=quick)
