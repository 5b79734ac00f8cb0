"""Branch and bound over boxes of (x, θ), for an extreme singular value of Z(x, θ).

`side` is 1 for the least singular value and −1 for the greatest. Values are held as side · σ, so
both searches look for a minimum. A box is a row of four numbers: the first and last place of x
(see `entries.py`), and the least and greatest θ.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from numerics.checks import EPS, Array, Floats
from numerics.frame_set.entries import MARGIN, Entries
from numerics.pauses import pause
from numerics.released import renamed

#: What is known about one box.
FINDING = np.dtype(
    [
        ("box", float, 4),
        # The value is at least `floor` all over the box.
        ("floor", float),
        # It is at most `reached` at the corner (place, θ). That includes the `margin` for rounding.
        ("reached", float),
        ("margin", float),
        ("corner", float, 2),
        # Halving the box along x (0) or along θ (1) will raise its floor most.
        ("axis", int),
    ]
)
# About the nanoseconds of one round without its boxes, and the least and most for its boxes.
_ROUND_WORK, _LEAST_BATCH, _MOST_BATCH = 2e5, 2e6, 5e7
_DIVERS, _POLISHINGS, _POLISHED_BOXES = 2, 8, 5


class Matrices(ABC):
    """The Zibulski–Zeevi matrices Z(x, θ) of one window and lattice, divided by `scale`."""

    entries: Entries
    scale = 1.0
    #: About the nanoseconds used so far, and those for one more box and one more of `values`.
    spent: float
    box_work: float
    point_work: float

    @abstractmethod
    def first_boxes(self) -> Floats:
        """Boxes that cover all x and θ."""

    @abstractmethod
    def judge(self, found: Array, side: int, record: float, slack: float) -> None:
        """Fill in the findings for their boxes. A floor need not pass `goal(record, slack)`."""

    @abstractmethod
    def values(self, side: int, places: Floats, angles: Floats, tolerance: float) -> Floats:
        """The extreme singular value of Z by place and θ, with no margin."""


class Extreme(NamedTuple):
    """An extreme singular value, and the boxes that enclose it."""

    at_least: float
    at_most: float
    #: The most extreme value computed, or 0 if that is zero to rounding.
    value: float
    #: Where it was computed: x as a share of its range, and θ/(2π).
    place: tuple[float, float]
    #: Rows of the ends of x and then of θ, in those units.
    boxes: Floats
    #: The bound that holds all over each box.
    bounds: Floats


def goal(record: float, slack: float) -> float:
    """The floor at which a box is close enough to the least value reached."""
    return record * (1 - slack if record > 0 else 1 + slack)


def find_extreme(
    matrices: Matrices, side: int, rtol: float, work: float, *, polish: float = 0
) -> Extreme:
    """Enclose σ² to a ratio of 1 + rtol, or as well as can be before `matrices.spent` is `work`.

    Then up to `polish` more work goes into the digits of the most extreme value.
    """
    slack = max((1 - (1 + rtol) ** -0.5) * (1 - 1e-6), MARGIN)
    boxes = matrices.first_boxes()
    new = np.zeros(len(boxes), FINDING)
    new["box"], new["floor"], new["reached"] = boxes, 0 if side > 0 else -np.inf, np.inf
    best, waiting, closed = new[0].copy(), new[:0], []
    while len(new):
        pause()
        matrices.judge(new, side, float(best["reached"]), slack)
        matrices.spent += _ROUND_WORK + 100 * len(waiting)
        best = min(best, new[new["reached"].argmin()].copy(), key=lambda each: each["reached"])
        waiting = np.concatenate([new, waiting])
        is_zero = side > 0 and best["reached"] <= 2 * best["margin"] < np.inf
        is_open = _can_halve(waiting) & ~(waiting["floor"] >= goal(float(best["reached"]), slack))
        closed.append(waiting[~is_open])
        waiting = waiting[is_open]
        batch = min(max(matrices.spent / 8, _LEAST_BATCH), _MOST_BATCH)
        count = min(max(batch / matrices.box_work, 2), (work - matrices.spent) / matrices.box_work)
        new, waiting = _split(waiting, side, 0 if is_zero else int(max(count, 0) / 2))
    found = np.concatenate([*closed, waiting])
    if polish and not is_zero:
        best = _polished(matrices, side, found, matrices.spent + polish)
    reached, scale = float(best["reached"]), side * matrices.scale
    ends = scale * min(float(found["floor"].min()), reached), scale * reached
    x, angles = matrices.entries.shares(found["box"][:, :2]), found["box"][:, 2:] / (2 * np.pi)
    return Extreme(
        max(min(ends), 0.0),
        max(ends),
        0.0 if is_zero else scale * (reached - float(best["margin"])),
        (float(matrices.entries.shares(best["corner"][0])), float(best["corner"][1] / (2 * np.pi))),
        np.hstack([x, angles]),
        scale * found["floor"],
    )


def _polished(matrices: Matrices, side: int, found: Array, work: float) -> Array:
    """The best finding after quartering the boxes with the least values again and again."""
    for _ in range(_POLISHINGS):
        found = found[np.argsort(found["reached"], kind="stable")]
        count = min(int((work - matrices.spent) / matrices.box_work / 4), _POLISHED_BOXES)
        if count < 1:
            break
        new = found[:count].copy()
        # No floor is sought, since the enclosure is complete.
        new["floor"] = np.inf
        for axis in (0, 1):
            new["axis"] = axis
            new = np.concatenate([_halves(new[_can_halve(new)]), new[~_can_halve(new)]])
        matrices.judge(new, side, float(found["reached"][0]), 1e-3)
        found = np.concatenate([new, found[count:], found[:1]])
    return found[found["reached"].argmin()]


def _can_halve(found: Array) -> Array:
    low, high = found["box"].reshape(-1, 2, 2)[np.arange(len(found)), found["axis"]].T
    return np.asarray(high - low > 8 * EPS * np.maximum(high, 1))


def _split(waiting: Array, side: int, count: int) -> tuple[Array, Array]:
    """The halves of `count` boxes with the lowest floors, and the boxes that go on waiting.

    Along a line of zeros, all floors stay 0 and the boxes multiply. So of the boxes that may hold
    a zero, those with the least values are quartered first, which finds the zero quickly.
    """
    doubtful = np.flatnonzero((waiting["floor"] <= 0) & (side > 0))
    divers = doubtful[np.argsort(waiting["reached"][doubtful], kind="stable")]
    divers = divers[: min(_DIVERS, count // 2)]
    # New boxes wait in front, and of equal floors the oldest go first.
    order = len(waiting) - 1 - np.argsort(waiting["floor"][::-1], kind="stable")
    chosen = np.union1d(order[: count - len(divers)], divers)
    halves = _halves(waiting[chosen])
    again = np.tile(np.isin(chosen, divers), 2)
    halves["axis"] = 1 - halves["axis"]
    again &= _can_halve(halves)
    return np.concatenate([_halves(halves[again]), halves[~again]]), np.delete(waiting, chosen)


def _halves(found: Array) -> Array:
    """Both halves of each box, with its floor. A box that holds cuts is parted at one of them."""
    each, low = np.arange(len(found)), 2 * found["axis"]
    start, end = found["box"][each, low], found["box"][each, low + 1]
    middle = np.where((low == 0) & (end - start > 1), (start + end) // 2, (start + end) / 2)
    first, second = found.copy(), found.copy()
    first["box"][each, low + 1] = second["box"][each, low] = middle
    return np.concatenate([first, second])


_RELEASED = "Landscape", "ROUNDING", "banded_extremes", "dense_extremes", "least_banded_work"
__getattr__ = renamed(__name__, **{n: f"numerics.frame_set.released.{n}" for n in _RELEASED})
