"""Whether a lesson's goal is met, and the readout that it is judged on."""

import math
from dataclasses import replace
from typing import NamedTuple

from explorer.results.cache import attempt
from explorer.results.lattices import window_of
from explorer.results.on_line import no_frame_on_line
from explorer.results.readouts import value_of
from explorer.results.scene import Readouts, Scene, readable
from explorer.results.sound.lab import SoundLab
from explorer.state.goal import Goal
from explorer.state.lessons import tour_step
from explorer.state.readouts import READOUTS
from explorer.state.settings import Settings
from numerics import Lattice


class Verdict(NamedTuple):
    is_met: bool
    sentence: str


def for_goal(readouts: Readouts, scene: Scene, settings: Settings, lab: SoundLab) -> Readouts:
    """Add to a tab's readouts what the open step's goal needs, if there is one."""
    step = tour_step(settings)
    if step is None or step.goal is None or step.broken_by(settings) or scene.subject:
        return readouts
    key, numbers = step.goal.readout, dict(readouts.numbers)
    if key not in numbers and isinstance(value := attempt(value_of, key, settings, lab), float):
        numbers[key] = value
    return replace(readouts, numbers=numbers, lacks_frame=lacks_frame(key, settings))


def lacks_frame(key: str, settings: Settings) -> bool:
    """Tell whether the readout is A or B/A, and describes only the samples of what is no frame."""
    lattice = Lattice(settings.alpha, settings.beta)
    return key in ("A", "condition") and bool(no_frame_on_line(window_of(settings), lattice))


def judged(goal: Goal, readouts: Readouts | None) -> Verdict:
    """Judge the goal on the unrounded number. `readouts` is None where nothing is computed."""
    wanted = written(goal)
    if readouts is None:
        return Verdict(False, f"Goal: {wanted}.")
    if readouts.lacks_frame:
        return Verdict(False, f"Goal: {wanted}. It counts only with a usable frame on ℝ.")
    if math.isnan(value := readouts.numbers.get(goal.readout, math.nan)):
        return Verdict(False, f"Goal: {wanted}. It has no value here.")
    is_met = goal.is_met_by(value)
    return Verdict(is_met, f"Goal{' met' * is_met}: {wanted}. It is {shown(goal, value)}.")


def written(goal: Goal) -> str:
    """Write the goal with its readout's label on the page."""
    return str(goal).replace(READOUTS[goal.readout].name, goal.label, 1)


def shown(goal: Goal, value: float) -> str:
    """Write the value with enough digits to stay on its side of the goal's bound."""
    is_met, texts = goal.is_met_by(value), (readable(value, digits) for digits in range(3, 18))
    text = next((t for t in texts if t == "∞" or goal.is_met_by(float(t)) == is_met), repr(value))
    return f"{'−' * (value < 0)}{text.removeprefix('-')} {READOUTS[goal.readout].unit}".strip()
