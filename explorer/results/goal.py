"""Whether a lesson's goal is met, judged on the readout's unrounded number."""

import math
from typing import NamedTuple

from explorer.results.scene import Readouts, readable
from explorer.state.goal import Goal


class Verdict(NamedTuple):
    is_met: bool
    sentence: str


def judged(goal: Goal, readouts: Readouts | None) -> Verdict:
    """`readouts` is None where nothing has been computed."""
    bound = f"{float(goal.bound):.15g}".replace("e-0", "e-").replace("e+", "e")
    wanted = f"{goal.label} {goal.relation} {bound}"
    if readouts is None:
        return Verdict(False, f"Goal: {wanted}.")
    if math.isnan(value := readouts.numbers.get(goal.readout, math.nan)):
        return Verdict(False, f"Goal: {wanted}. It has no value here.")
    is_met = goal.is_met_by(value)
    # Rounding must not carry the printed number to the other side of the bound.
    texts = (readable(value, digits) for digits in range(3, 18))
    shown = next((t for t in texts if t == "∞" or goal.is_met_by(float(t)) == is_met), repr(value))
    return Verdict(is_met, f"Goal{' met' * is_met}: {wanted}. It is {shown}.")
