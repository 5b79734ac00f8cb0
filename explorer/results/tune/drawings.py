"""The Tune tab's plots: the aim along one setting, over two, and against its rival."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, product
from typing import Any

import numpy as np
from contourpy import contour_generator

from explorer.results.scene import Columns, Drawing, Span, points
from explorer.results.tune.scales import (
    Colours,
    axis_label,
    axis_span,
    fits_axis,
    has_log_axis,
    on_axis,
    place_words,
    said,
    stated,
)
from explorer.results.tune.survey import Survey, Trial
from explorer.state.goal import Goal
from explorer.state.motion import Motion
from explorer.state.readouts import READOUTS, Readout
from numerics import NoDualError, NoFrameError
from numerics.checks import Floats

Place = tuple[Any, ...]
_SIDES = {"less": "Lower", "more": "Higher"}
_CORNERS = {
    (up, right): f"{'down' if up == 'less' else 'up'} and {'left' if right == 'less' else 'right'}"
    for up, right in product(("less", "more"), repeat=2)
}


@dataclass(frozen=True)
class Subject:
    """What the plots are drawn for: the present design, and what is asked of it."""

    aim: Readout
    rival: Readout
    limits: tuple[Goal, ...]
    trial: Trial
    #: The design's values of `along` and `across`.
    place: tuple[float, float]
    pinned: Trial | None
    holds_density: bool

    def kind_of(self, trial: Trial) -> str:
        """The key of the layer that shades a trial with no usable aim, or ""."""
        return "no_frame" if trial.no_frame else "" if self.aim.key in trial.values else "no_value"

    def value(self, trial: Trial) -> float:
        return trial.values[self.aim.key]

    @property
    def own(self) -> list[float]:
        """The present design's value of the aim, or nothing if it has no usable one."""
        return [] if self.kind_of(self.trial) else [self.value(self.trial)]


def along(subject: Subject, survey: Survey, best: Place | None, span: Span) -> Drawing:
    aim, (motion,), trials = subject.aim, survey.motions, survey.trials
    kinds = [subject.kind_of(trials[at,]) for at in motion.values]
    valued = {at: subject.value(t) for (at,), t in trials.items() if not subject.kind_of(t)}
    if not valued:
        return _nothing(subject, survey)
    own = subject.own
    y = axis_span(aim, valued.values(), own + ([valued[best[0]]] if best else []))
    tall, edges = _far(y, has_log_axis(aim)), _edges(motion)

    def stretches(is_shaded: Iterable[bool]) -> Columns:
        runs = [
            list(run) for shaded, run in groupby(enumerate(is_shaded), lambda p: p[1]) if shaded
        ]
        return _boxes(((edges[run[0][0]], edges[run[-1][0] + 1]), tall) for run in runs)

    def dots(places: Sequence[Any]) -> Columns:
        heights = [on_axis(aim, valued[at], y) for at in places]
        hover = {
            "at": [motion.label(at) for at in places],
            "reads": [stated(aim, valued[at]) for at in places],
        }
        return {**points(places, heights), **hover}

    def is_drawn(at: Any) -> bool:
        return at in valued and fits_axis(aim, valued[at])

    runs = (list(run) for drawn, run in groupby(motion.values, is_drawn) if drawn)
    layers = {kind: stretches(each == kind for each in kinds) for kind in ("no_frame", "no_value")}
    for number, limit in enumerate(subject.limits, 1):
        is_broken = (at in valued and not trials[at,].meets(limit) for at in motion.values)
        layers[f"breaks{number}"] = stretches(is_broken)
    off_scale = [at for at in motion.values if at in valued and not is_drawn(at)]
    layers |= {
        "curve": {"paths": [[(float(at), valued[at]) for at in run] for run in runs]},
        "designs": dots(list(filter(is_drawn, motion.values))),
        "off_scale": dots(off_scale),
        "best": dots(best or ()),
        "here": {"paths": [[(subject.place[0], height) for height in tall]]},
        "current": points(subject.place[:1] * len(own), [on_axis(aim, v, y) for v in own]),
    }
    labels = _labels(subject, survey, [stated(aim, valued[at]) for at in off_scale])
    caption = f"{_SIDES[aim.better]} is better."
    caption += " β follows α." * (subject.holds_density and motion.name == "alpha")
    if motion.name in ("alpha", "beta", "K") and not aim.of_bank:
        caption += " Each design has its own grid, which can move β a little."
    is_best = best is not None and float(best[0]) == subject.place[0]
    here = f"Here {stated(aim, own[0])}. " if own and not is_best else ""
    return Drawing(
        layers,
        _padded(span, subject.place[0]),
        y,
        here + _best_sentence(subject, survey, best, f"values of {motion.symbol}"),
        title=f"{aim.label} along {motion.symbol}",
        caption=caption,
        axis_labels=(motion.symbol, axis_label(aim)),
        labels=labels,
        log_axes=(False, has_log_axis(aim)),
    )


def landscape(
    subject: Subject, survey: Survey, best: Place | None, spans: Sequence[Span]
) -> Drawing:
    aim, motions, trials = subject.aim, survey.motions, survey.trials
    sides = (dict(zip(m.values, _sides(m), strict=True)) for m in motions)
    boxes = dict(
        zip(product(*(m.values for m in motions)), product(*map(dict.values, sides)), strict=True)
    )
    valued = [at for at in boxes if not subject.kind_of(trials[at])]
    if not valued:
        return _nothing(subject, survey)
    colours = Colours(aim, (subject.value(trials[at]) for at in valued), subject.own)
    layers = {
        kind: _boxes(box for at, box in boxes.items() if subject.kind_of(trials[at]) == kind)
        for kind in ("no_frame", "no_value")
    }
    layers["cells"] = {
        **_boxes(boxes[at] for at in valued),
        "value": np.array([colours.share(subject.value(trials[at])) for at in valued]),
        **_named(survey, valued, [aim.key]),
    }
    broken = (at for at in valued if not trials[at].is_good(aim.key, subject.limits))
    layers["breaks"] = _boxes(boxes[at] for at in broken)
    for number, limit in enumerate(subject.limits, 1):
        layers[f"limit{number}"] = {"paths": _contours(survey, limit)}
    layers["best"] = points(*([best[axis]] if best else [] for axis in (0, 1)))
    layers["current"] = points(*([value] for value in subject.place))
    x, y = (_padded(span, value) for span, value in zip(spans, subject.place, strict=True))
    symbols = motions[0].symbol, motions[1].symbol
    return Drawing(
        layers,
        x,
        y,
        _best_sentence(subject, survey, best, "designs"),
        title=f"{aim.label} over {symbols[0]} and {symbols[1]}",
        axis_labels=symbols,
        labels=_labels(subject, survey),
        scale_labels=(axis_label(aim), colours.ticks()),
    )


def tradeoff(subject: Subject, survey: Survey) -> Drawing:
    readouts, trials = (subject.rival, subject.aim), survey.trials
    rival, aim = readouts

    def pair_of(trial: Trial | None) -> list[tuple[float, float]]:
        """The trial's rival and aim, or nothing if it is no frame or lacks one."""
        if trial is None or trial.no_frame or not {rival.key, aim.key} <= trial.values.keys():
            return []
        return [(trial.values[rival.key], trial.values[aim.key])]

    def costs_of(pair: tuple[float, float]) -> tuple[float, float]:
        # A design that differs from another by rounding alone does not beat it.
        return round(rival.cost(pair[0]), 9), round(aim.cost(pair[1]), 9)

    pairs = {at: pair for at, trial in trials.items() for pair in pair_of(trial)}
    if not pairs:
        return _nothing(
            subject, survey, rival if any(aim.key in t.values for t in trials.values()) else aim
        )
    own, pinned = pair_of(subject.trial), pair_of(subject.pinned)
    # A limit on one of the two axes is what this plot weighs, so the front runs past it.
    others = [limit for limit in subject.limits if limit.readout not in (aim.key, rival.key)]
    costs = {at: costs_of(pair) for at, pair in pairs.items() if all(map(trials[at].meets, others))}
    front = _front(costs)
    held = [*own, *pinned, *(pairs[at] for at in front)]
    x, y = (
        axis_span(readout, (pair[axis] for pair in pairs.values()), (pair[axis] for pair in held))
        for axis, readout in enumerate(readouts)
    )

    def placed(some: Sequence[tuple[float, float]]) -> Columns:
        return points(
            [on_axis(rival, v, x) for v, _ in some], [on_axis(aim, v, y) for _, v in some]
        )

    def dots(places: Sequence[Place]) -> Columns:
        keys = [aim.key, rival.key]
        return {**placed([pairs[at] for at in places]), **_named(survey, places, keys)}

    is_good = {at: trials[at].is_good(aim.key, subject.limits) for at in pairs}
    off_scale = [at for at, pair in pairs.items() if not all(map(fits_axis, readouts, pair))]
    layers = {
        "breaks": dots([at for at in pairs if not is_good[at]]),
        "designs": dots([at for at in pairs if is_good[at]]),
        "off_scale": dots(off_scale),
        "front": placed([pairs[at] for at in front]),
        "front_dots": dots(front),
        "pin": placed(pinned),
        "current": placed(own),
    }
    for number, limit in enumerate(subject.limits, 1):
        if fits_axis(READOUTS[limit.readout], bound := float(limit.bound)):
            lines = {
                rival.key: [(bound, end) for end in _far(y, has_log_axis(aim))],
                aim.key: [(end, bound) for end in _far(x, has_log_axis(rival))],
            }
            layers[f"limit{number}"] = {
                "paths": [lines[key] for key in lines if key == limit.readout]
            }
    beyond = [
        stated(readout, value)
        for at in off_scale
        for readout, value in zip(readouts, pairs[at], strict=True)
        if not fits_axis(readout, value)
    ]
    labels = _labels(subject, survey, beyond)
    finding = _front_sentence(subject, [pairs[at] for at in front])
    for mine in map(costs_of, own if front else ()):
        count = sum(theirs[0] < mine[0] and theirs[1] < mine[1] for theirs in costs.values())
        among = f"the {len(costs)}" + " within the other limits" * bool(others)
        finding += f" This design is beaten in both by {count or 'none'} of {among}."
    return Drawing(
        layers,
        x,
        y,
        finding,
        title=f"{aim.label} against {rival.name}",
        caption=f"The landscape's designs. Better is {_CORNERS[aim.better, rival.better]}.",
        axis_labels=(axis_label(rival), axis_label(aim)),
        labels=labels,
        log_axes=(has_log_axis(rival), has_log_axis(aim)),
    )


def _nothing(subject: Subject, survey: Survey, readout: Readout | None = None) -> Drawing:
    readout, trials = readout or subject.aim, list(survey.trials.values())
    why = trials[len(trials) // 2]
    reason = why.problems.get(readout.key) or why.no_frame
    none = f"None of these {len(trials)} designs is a usable frame with a value of {readout.name}."
    return Drawing(finding=f"{none} {reason}")


def _best_sentence(subject: Subject, survey: Survey, best: Place | None, noun: str) -> str:
    aim, these = subject.aim, f"these {len(survey.trials)} {noun}"
    if best is None:
        return survey.none_good(aim.key, these)
    value = subject.value(survey.trials[best])
    shown = {said(aim, subject.value(t)) for t in survey.trials.values() if not subject.kind_of(t)}
    if len(shown) == 1 and len(survey.trials) > 1:
        return f"Of {these}, all with a value have {stated(aim, value)}."
    within = " within the limits" * bool(subject.limits)
    if tuple(map(float, best)) == subject.place[: len(best)]:
        return f"Of {these}, this design is the best{within}, with {stated(aim, value)}."
    where = place_words(survey.motions, best)
    return f"Of {these}, the best{within} has {stated(aim, value)}, at {where}."


def _front_sentence(subject: Subject, front: Sequence[tuple[float, float]]) -> str:
    if not front:
        return "No design here meets the limits on the other readouts."
    first, last = (
        f"{stated(subject.aim, y)} with {stated(subject.rival, x)}"
        for x, y in (front[-1], front[0])
    )
    if first == last:
        return f"The front is one point: {first}."
    return f"The front runs from {first} to {last}."


def _labels(subject: Subject, survey: Survey, beyond: Sequence[str] = ()) -> dict[str, str]:
    """The legend's names by layer. `beyond` are the readings that no axis can hold."""
    lacks = [
        t.problems[subject.aim.key]
        for t in survey.trials.values()
        if subject.kind_of(t) == "no_value"
    ]
    is_dual = all(isinstance(lack, NoDualError | NoFrameError) for lack in lacks)
    labels = {"no_value": "no dual" if is_dual else f"no value of {subject.aim.name}"}
    labels["off_scale"] = " or ".join(dict.fromkeys(beyond))
    for number, limit in enumerate(subject.limits, 1):
        labels |= {f"breaks{number}": f"breaks {limit}", f"limit{number}": f"limit {limit}"}
    return labels


def _named(survey: Survey, places: Sequence[Place], keys: Sequence[str]) -> Columns:
    """The columns for the tooltip, and the exact values that a click moves to."""
    readings = (
        ", ".join(stated(READOUTS[key], survey.trials[at].values[key]) for key in keys)
        for at in places
    )
    return {
        "at": [place_words(survey.motions, at) for at in places],
        "reads": list(readings),
        "places": list(places),
    }


def _front(costs: Mapping[Place, tuple[float, float]]) -> list[Place]:
    """The places that no other beats, from the best in the first cost to the best in the second."""
    front: list[Place] = []
    for at in sorted(costs, key=costs.__getitem__):
        if not front or costs[at][1] < costs[front[-1]][1]:
            front.append(at)
    return front


def _contours(survey: Survey, limit: Goal) -> list[Floats]:
    """The lines between the designs that meet the limit and those that have a value and do not."""
    readout, (along, across) = READOUTS[limit.readout], survey.motions
    trials = [[survey.trials[x, y] for x in along.values] for y in across.values]
    levels = np.array([[t.values.get(readout.key, np.nan) for t in row] for row in trials])
    # A value equal to the bound breaks the limit, so the line runs on the good side of it.
    bound, inward = float(limit.bound), -1 if limit.relation == "<" else 1
    if readout.digits:
        bound += 1e-9 * inward * abs(bound)
    else:
        bound = inward * (np.floor(inward * bound) + 0.5)
    if has_log_axis(readout) and bound > 0:
        levels, bound = np.log(np.clip(levels, 1e-300, 1e300)), np.log(bound)
    x, y = (np.array(motion.values, float) for motion in survey.motions)
    if min(levels.shape) < 2:
        return []
    lines: Any = contour_generator(x, y, np.ma.masked_invalid(levels)).lines(bound)
    return list(lines)


def _edges(motion: Motion) -> Floats:
    """The borders of the stretches round a motion's values."""
    values = np.array(motion.values, float)
    return np.concatenate([values[:1], (values[1:] + values[:-1]) / 2, values[-1:]])


def _sides(motion: Motion) -> list[Span]:
    return list(pairwise(_edges(motion).tolist()))


def _boxes(boxes: Iterable[Sequence[Span]]) -> Columns:
    corners = np.array([(*x, *y) for x, y in boxes], float).reshape(-1, 4)
    return dict(zip(("x0", "x1", "y0", "y1"), corners.T.copy(), strict=True))


def _far(span: Span, is_log: bool) -> Span:
    """A range that still covers the plot when a drag or a run has widened its axis."""
    low, high = span
    return (
        (low / 1e12, high * 1e12) if is_log else (low - 20 * (high - low), high + 20 * (high - low))
    )


def _padded(span: Span, value: float) -> Span:
    low, high = min(span[0], value), max(span[1], value)
    return low - 0.015 * (high - low), high + 0.015 * (high - low)
