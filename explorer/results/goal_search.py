"""Tries a lesson's goals when it loads, so that its author learns of one that cannot be met."""

import math
import time
from collections.abc import Iterator, Sequence

from explorer.results.cache import attempt
from explorer.results.goal import lacks_frame, shown, written
from explorer.results.readouts import value_of
from explorer.results.sound.lab import SoundLab
from explorer.state.goal import Goal
from explorer.state.lessons import Lesson
from explorer.state.motion import MOST_POSITIONS, Motion, motion_between, motion_through
from explorer.state.readouts import READOUTS
from explorer.state.settings import DESIGN_NAMES, SLIDERS, Settings, labels
from explorer.state.sliders import window_sliders
from numerics import GaborError

# Besides the design, the settings that can change a readout of the bank.
_OF_BANK = ("scale", "hop", "M", "latency", "hear", "smooth", "knee", "fs")
# The processor time after which the search for one step ends.
_MOST_SECONDS = 3
# Each control is moved this often, since its best place changes with the others.
_ROUNDS = 3


def goal_warnings(steps: Sequence[Lesson]) -> list[str]:
    """Name each step whose goal its tab cannot judge, or its controls were not seen to meet."""
    return [
        f"Step {place}, “{step.title}”, has the goal {written(step.goal)}. {why}"
        for place, step in enumerate(steps, 1)
        if step.goal and (why := _why_unmet(step, step.goal))
    ]


def _why_unmet(step: Lesson, goal: Goal) -> str:
    start, key = step.settings, goal.readout
    if start.tab == "iterations" and start.source != "current" and "source" in step.fixed:
        return (
            f"Its tab shows “{labels('source')[start.source]}”, which no control changes. "
            "Use source=current in its link."
        )
    further = _OF_BANK if READOUTS[key].of_bank else ("tolerance",) if key == "needed_L" else ()
    free = [name for name in (*DESIGN_NAMES, *further) if name not in step.fixed]
    by_setting = [list(_motions(name, start)) for name in free]
    if not all(by_setting):
        # A number that is only typed, or another family, may meet any goal.
        return ""
    motions = [motion for some in by_setting for motion in some]
    if step.play and step.play.setting in free:
        motions.insert(0, step.play)
    nearest, count = _nearest(goal, start, motions)
    where = f"at the {count} settings tried" if count > 1 else "here, and no control acts on it"
    way_out = "Change the goal, or name further settings in control or vary."
    if isinstance(nearest, str):
        return f"That readout has no value {where}. {nearest} {way_out}"
    if goal.is_met_by(nearest):
        return ""
    return f"It comes no nearer than {shown(goal, nearest)} {where}. {way_out}"


def _nearest(goal: Goal, start: Settings, motions: list[Motion]) -> tuple[float | str, int]:
    """Move one control at a time, from the best settings so far, until the goal is met.

    Return the best value, or why there is none, and the number of settings tried.
    """
    sign = 1 if goal.relation == "<" else -1
    lab, deadline = SoundLab(), time.thread_time() + _MOST_SECONDS
    best, least, problem, tried = start, math.inf, "There is no frame on ℝ.", set()
    # Coarse stops come first, so that a search that runs out of time has seen every control.
    moves = [
        (m, value)
        for most in (9, MOST_POSITIONS)
        for m in motions * _ROUNDS
        for value in m.thinned(most).values
    ]
    for motion, value in [(None, None), *moves]:
        settings = attempt(motion.at, best, value) if motion else start
        if isinstance(settings, GaborError) or settings in tried:
            continue
        tried.add(settings)
        if isinstance(found := attempt(value_of, goal.readout, settings, lab), GaborError):
            problem = problem if motion else str(found)
        elif sign * found < least and not lacks_frame(goal.readout, settings):
            best, least = settings, sign * found
        if (least < math.inf and goal.is_met_by(sign * least)) or time.thread_time() > deadline:
            break
    return sign * least if least < math.inf else problem, len(tried)


def _motions(name: str, settings: Settings) -> Iterator[Motion]:
    """Give the stops of each slider or list that sets this setting."""
    spans = window_sliders(settings) if name == "weights" else {name: SLIDERS.get(name)}
    for key, span in spans.items():
        if span:
            yield motion_between(key, span, settings, MOST_POSITIONS)
    if labels(name) and name != "family":
        yield motion_through(name, labels(name), settings)
