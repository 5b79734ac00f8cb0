"""Checks of the Tune tab, from the dense frame operator of each design that it shows."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from itertools import product

from explorer.results.on_line import no_frame_on_line
from explorer.results.system import window_and_grid
from explorer.state.goal import parse_goal
from explorer.state.motion import changes_at
from explorer.state.sound import changed
from numerics import GaborError, Lattice
from tests.sweep import dense
from tests.sweep.audit import NUMBER, number

UNCHECKED = {
    "They say how to read the plots, at any settings.": (
        "Lower is better",
        "The landscape's designs",
        "Better is down and left",
        "Each design has its own grid, which can move β a little",
    ),
}
_READING = r"B/A = #"
_PLACE = rf"((?:(?:, )?\S+ = {NUMBER})+)"


class TooLarge(Exception):
    pass


def varied(settings, rng):
    """B/A against the redundancy, since the dense matrices give both."""
    limit = parse_goal(f"redundancy < {rng.choice([2, 4, 50])}")
    across = str(rng.choice(["alpha", "beta"]))
    return replace(settings, K=120, limits=(limit,), across=across)


def readouts(settings):
    """The redundancy and B/A of a frame; None for any other design."""
    try:
        window, grid = window_and_grid(settings.design)
    except GaborError:
        return None
    if no_frame_on_line(window, Lattice(settings.alpha, settings.beta), quick=True):
        return None
    if dense.Dense.work(grid.a, grid.M, grid.K) > dense.MOST_WORK / 10:
        raise TooLarge
    model = dense.Dense(dense.wrapped(*dense.sampled(window, grid.step), grid.K), grid.a, grid.M)
    # Past this, neither computation has the digits that the sentences print.
    return (
        (grid.M / grid.a, model.B / model.A)
        if model.A > 1e-9 * model.B
        else (grid.M / grid.a, math.inf)
    )


def check(case):
    audit, settings, scene = case.audit, case.settings, case.scene
    own = _or_none(readouts, settings)
    for _ in audit.read(r".* So this design cannot count as good\."):
        audit.holds("no frame", bool(no_frame_on_line(case.window, case.asked)))
    for _ in audit.read(r"This design has no value of B/A(?: or redundancy)?\. .*"):
        audit.holds("no B/A", None if own is False else not own or own[1] == math.inf, own)
    for shown, bound in audit.read(
        r"With redundancy = #, this design breaks the limit redundancy < #\."
    ):
        audit.figure("redundancy", shown, own[0] if own else None, 4)
        audit.holds("a broken limit", number(shown) >= number(bound), shown, bound)
    for (shown,) in audit.read(rf"Here {_READING}\."):
        _condition(audit, shown, own[1] if own else None)
    for key, motions in (("along", (scene.line,)), ("landscape", scene.plane)):
        found = _or_none(_survey, settings, motions)
        _best(case, scene.drawings[key].finding, motions, found)
    _front(case, found, own)


def _or_none(function, *arguments):
    try:
        return function(*arguments)
    except TooLarge:
        return False


def _survey(settings, motions):
    places = product(*(motion.values for motion in motions))
    return {at: readouts(changed(settings, changes_at(settings, motions, at))) for at in places}


def _condition(audit, shown, expected):
    is_known = expected is not None and expected < math.inf
    audit.figure(
        "B/A", shown, expected if is_known else None, 4, 1e-5 * (expected if is_known else 0)
    )


def _best(case, finding, motions, found):
    audit, bound = case.audit, case.settings.limits[0].bound
    count = math.prod(len(motion.values) for motion in motions)
    these = rf"these {count} {'designs' if len(motions) == 2 else 'values of ' + motions[0].symbol}"
    allowed = {at: pair[1] for at, pair in (found or {}).items() if pair and pair[0] < bound}
    # The best design gets the full check on ℝ, which can find a hole that the quick one missed.
    for at in sorted(allowed, key=allowed.get):
        moved = changed(case.settings, changes_at(case.settings, motions, at))
        if not no_frame_on_line(moved.window(), Lattice(moved.alpha, moved.beta)):
            break
        found[at] = None
    frames = {at: pair for at, pair in (found or {}).items() if pair}
    good = {at: pair[1] for at, pair in frames.items() if pair[0] < bound}
    least = min(good.values(), default=None)
    if re.match(rf"None of these {count} designs is a usable frame with", finding):
        audit.read(re.escape(finding))
        audit.holds("no frames", all(p[1] == math.inf for p in frames.values()) if found else None)
    frame = "a frame(?: with a value of B/A)?"
    for _ in audit.read(rf"None of {these} gives {frame} within the limits\."):
        audit.holds("nothing good", least in (None, math.inf) if found else None, least)
    for (shown,) in audit.read(rf"Of {these}, all with a value have {_READING}\."):
        for _, condition in frames.values():
            _condition(audit, shown, condition)
    for (shown,) in audit.read(
        rf"Of {these}, this design is the best within the limits, with {_READING}\."
    ):
        _condition(audit, shown, least)
        _condition(audit, shown, good.get(tuple(m.value_in(case.settings) for m in motions)))
    for shown, place in audit.read(
        rf"Of {these}, the best within the limits has {_READING}, at {_PLACE}\."
    ):
        at = tuple(Fraction(text.replace("−", "-")) for text in re.findall(rf"= ({NUMBER})", place))
        _condition(audit, shown, least)
        if found:
            _condition(audit, shown, good[at])


def _front(case, found, own):
    audit = case.audit
    pairs = [pair for pair in (found or {}).values() if pair]
    is_sure = bool(pairs) and all(condition < math.inf for _, condition in pairs)
    ends = min(pairs, key=lambda pair: pair[::-1], default=None), min(pairs, default=None)
    pair = f"{_READING} with redundancy = #"
    shown = [*audit.read(rf"The front runs from {pair} to {pair}\.")]
    shown += [2 * point for point in audit.read(rf"The front is one point: {pair}\.")]
    for best, _, condition, redundancy in shown:
        _condition(audit, best, ends[0][1] if pairs else None)
        _condition(audit, condition, ends[1][1] if is_sure else None)
        audit.figure("least redundancy", redundancy, ends[1][0] if is_sure else None, 4)
    for count, total in audit.read(r"This design is beaten in both by (\w+) of the #\."):
        counts = [
            sum(r < own[0] * factor and c < own[1] * factor for r, c in pairs if own)
            for factor in (1 - 1e-6, 1 + 1e-6)
        ]
        is_true = counts[0] <= int(count.replace("none", "0")) <= counts[1]
        audit.holds("beaten", (is_true and int(total) == len(pairs)) if is_sure else None, counts)
