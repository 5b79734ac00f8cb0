"""Improve as its user meets it: the better settings, and what to say about them."""

import math
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from explorer.results.sound.lab import SoundLab
from explorer.results.tune.choices import aim_of, judged_keys
from explorer.results.tune.improve import Outcome, search
from explorer.results.tune.scales import place_words, said, stated
from explorer.results.tune.scene import shown_keys
from explorer.results.tune.survey import Surveyor, Trial
from explorer.state.fields import SliderSpan
from explorer.state.readouts import READOUTS
from explorer.state.settings import Settings

_UNCHANGED = "The design stays as it was."
# A and B change with the window's scale, which makes no design better or worse.
_NOT_COMPARED = ("A", "B")
# A gain under this share of the readout's margin counts as none.
_LEAST_GAIN = 0.25
_ENDINGS = {
    "settled": "",
    "stopped": "The search was stopped early.",
    "out of time": "The search reached the limit on work; press Improve again to go on from here.",
}


class Improvement(NamedTuple):
    #: "impossible" is for limits that nothing meets, and for an aim that no design has.
    result: Literal["better", "no gain", "impossible"]
    #: They are the given ones unless the result is "better".
    settings: Settings
    report: str
    #: The sentence on the settings that stopped at an edge, if any did.
    edge: str = ""
    #: The sentence that says where the better design is, for a user who has moved on.
    find: str = ""


def improved(
    settings: Settings,
    lab: SoundLab,
    spans: Mapping[str, SliderSpan],
    seconds: float = math.inf,
    is_stopped: Callable[[], bool] = lambda: False,
) -> Improvement:
    """Search as `search` does, and compare the best design with the given one."""
    settings.window()
    outcome, aim = search(settings, lab, spans, seconds, is_stopped), aim_of(settings)
    ending, count = _ENDINGS[outcome.ending], len(outcome.trials)
    if outcome.best is None:
        return Improvement(
            "impossible", settings, _joined(_why_none(settings, outcome), ending, _UNCHANGED)
        )
    surveyor = Surveyor(settings, lab)
    before, after = (
        surveyor.at(outcome.motions, values, shown_keys(settings), quick=False)
        for values in (outcome.start, outcome.best)
    )
    was_good, now = before.is_good(aim.key, settings.limits), after.values[aim.key]
    is_inside = outcome.starts_inside or outcome.best == outcome.start
    if was_good and is_inside and not _gain(aim.key, before, after) > _LEAST_GAIN:
        reading = stated(aim, before.values[aim.key])
        lead = f"None of the {count} designs tried is clearly better than this one, at {reading}."
        return Improvement("no gain", settings, _joined(lead, ending, _UNCHANGED))
    start = f" from {said(aim, before.values[aim.key])}" if aim.key in before.values else ""
    where = place_words(outcome.motions, outcome.best)
    lead = f"Improve took {aim.name}{start} to {said(aim, now)}, at {where}."
    met = "The limits are now met." if not all(map(before.meets, settings.limits)) else ""
    edge = ""
    if outcome.at_edge:
        its = "its range" if len(outcome.at_edge) == 1 else "their ranges"
        edge = f"{', '.join(outcome.at_edge)} stopped at the edge of {its}."
    find = f"It found {stated(aim, now)} at {where}."
    rest = f"It is the best of {count} designs tried, and a better one may exist."
    report = _joined(lead, met, *_side_effects(aim.key, before, after), edge, ending, rest)
    return Improvement("better", surveyor.moved(outcome.motions, outcome.best), report, edge, find)


def _gain(key: str, before: Trial, after: Trial) -> float:
    """How much better a readout has become, in margins. It is NaN from ∞ to ∞."""
    readout = READOUTS[key]
    return (readout.cost(before.values[key]) - readout.cost(after.values[key])) / readout.margin


def _side_effects(aim: str, before: Trial, after: Trial) -> list[str]:
    """The sentences on the other readouts that got better, and on those that got worse."""
    better, worse = list[str](), list[str]()
    for key in (key for key in before.values if key not in (aim, *_NOT_COMPARED)):
        readout = READOUTS[key]
        if key not in after.values:
            worse.append(f"{readout.name} has no value now")
        elif abs(gain := _gain(key, before, after)) > 1:
            change = " → ".join(said(readout, trial.values[key]) for trial in (before, after))
            (better if gain > 0 else worse).append(f"{readout.name} {change}")
    return [
        f"Also better: {'; '.join(better)}." if better else "",
        f"Worse: {'; '.join(worse)}."
        if worse
        else "No other readout got worse." * bool(before.values),
    ]


def _why_none(settings: Settings, outcome: Outcome) -> str:
    """Say what all the trials lacked: a frame, a readout, one limit, or all limits at once."""
    none, trials = f"None of the {len(outcome.trials)} designs tried", outcome.trials.values()
    if not (frames := [trial for trial in trials if not trial.no_frame]):
        return f"{none} is a usable frame. {next(iter(trials)).no_frame}"
    for key in judged_keys(settings):
        if not any(key in trial.values for trial in frames):
            return f"{none} has a value of {READOUTS[key].name}. {frames[0].problems[key]}"
    way_out = "Loosen a limit, or let more settings move."
    for limit in settings.limits:
        if not any(trial.meets(limit) for trial in frames):
            values = [t.values[limit.readout] for t in frames if limit.readout in t.values]
            nearest = stated(
                READOUTS[limit.readout], (min if limit.relation == "<" else max)(values)
            )
            return f"{none} meets the limit {limit}; the nearest has {nearest}. {way_out}"
    return f"{none} meets all the limits at once. {way_out}"


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
