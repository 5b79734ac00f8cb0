"""The computer's check of one lattice: its outcome in words, and a picture of its boxes."""

import math
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from explorer.results.cache import stage
from explorer.results.frameset.cells import named, status
from explorer.results.readouts import readouts_for
from explorer.results.scene import Columns, Drawing, Note, Readouts, Span, image, points, readable
from explorer.state.settings import Design
from numerics import Enclosure, Lattice, Window, enclose_bounds
from numerics.checks import Floats
from numerics.frame_set.enclosure import WORK, matrices_for
from numerics.frame_set.extremes import Extreme, Matrices, find_extreme

#: The cap on the work, by whether the check is quick.
_WORK = {False: WORK, True: WORK / 10}
_RTOL = 0.01
_PICTURE_WORK, _MOST_PIXELS, _MOST_BOXES = 6e7, 64, 1500
_SAMPLED = "The window states no bounds for its derivatives, so this rests on samples."


@stage("the bounds on ℝ")
def enclosure(window: Window, lattice: Lattice, quick: bool) -> Enclosure:
    if not quick and is_settled(found := enclosure(window, lattice, True)):
        return found
    return enclose_bounds(window, lattice, rtol=_RTOL, work=_WORK[quick])


def is_settled(found: Enclosure) -> bool:
    """Whether more work would change nothing that is shown."""
    A, B = (high <= (1 + _RTOL) * low for low, high in (found.A, found.B))
    return B and (A or found.is_nearly_zero)


def describe(window: Window, lattice: Lattice, quick: bool) -> str:
    """Says whether the lattice is proved, checked or undecided, and gives both ends of A and B."""
    verdict, start = window.verdict(lattice), f"At {named(lattice)}:"
    if verdict.is_frame is False:
        return f"{start} proved to be no frame. {verdict.reason}"
    found = enclosure(window, lattice, quick)
    how, doubt = ("checked by computer", "") if found.is_guaranteed else ("estimated", _SAMPLED)
    if verdict.is_frame:
        outcome = f"{status(verdict)}. {how.capitalize()}"
    elif found.is_frame:
        outcome = f"{how} to be a frame. On ℝ"
    elif found.is_nearly_zero:
        outcome = "undecided, but probably no frame, as A is zero to rounding. On ℝ"
    else:
        outcome = "undecided, as the check cannot keep A away from 0. On ℝ"
    (A, most), (B, top) = found.A, found.B
    ends = [_between("A", found.A), _between("B", found.B)]
    if A > 0:
        ends.append(_between("B/A", (max(B / most, 1), top / A)))
    return f"{start} {outcome}: {', '.join(ends)}. {doubt}".strip()


def sidebar_readouts(design: Design) -> Readouts | None:
    """The design's readouts with a note, if the check on ℝ shows their A to be far too high."""
    readouts = readouts_for(design, None)
    most = enclosure(design.window(), Lattice(design.alpha, design.beta), False).A[1]
    if readouts is None or readouts.numbers["A"] <= 2 * most:
        return None
    on_line = _between("A", (0, most)) if most else "A = 0"
    note = Note(f"These bounds hold only on the grid. On ℝ, {on_line}.", "readouts", "doubt")
    return replace(readouts, notes=(note, *readouts.notes))


def _between(name: str, ends: Span) -> str:
    """Both ends, rounded outward to three digits. A lower end of 0 is left out."""
    low, high = (
        readable(float(Context(3, rounding).create_decimal(end)), 3)
        for end, rounding in zip(ends, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return f"{low} ≤ {name} ≤ {high}" if ends[0] else f"{name} ≤ {high}"


@stage("the boxes of the check")
def boxes_drawing(window: Window, lattice: Lattice) -> Drawing:
    if lattice.density > 1:
        return Drawing(finding="For αβ > 1 the matrix is wider than tall, so σ = 0 everywhere.")
    matrices = matrices_for(window, lattice, WORK)
    if matrices is None or matrices.entries.is_section:
        return Drawing(finding="The matrix for this lattice is too large to draw its σ.")
    found = enclosure(window, lattice, False)
    least = found.least
    # A denial by a theorem has no boxes, and those of a section have no extent in ω.
    if least is None or not least.boxes[:, 3].any():
        least = find_extreme(matrices, 1, _RTOL, _WORK[least is None])
    # The smallest boxes are far below a pixel.
    drawn = np.argsort(-np.diff(least.boxes)[:, ::2].prod(axis=1))[:_MOST_BOXES]
    is_clear = least.bounds[drawn] > 0
    layers = {
        "image": image(_landscape(matrices), (0, 1), (0, 0.5)),
        "clear": _cells(least.boxes[drawn[is_clear]]),
        "open": _cells(least.boxes[drawn[~is_clear]]),
        "weakest": points(*np.transpose([least.place])),
    }
    finding = _about_boxes(least, lattice, found.is_guaranteed)
    return Drawing(layers, (-0.04, 1.04), (-0.03, 0.53), finding)


def _landscape(matrices: Matrices) -> Floats:
    """The least σ by ω and x at the pixels' middles, as a share of its largest value."""
    count = min(max(math.isqrt(int(_PICTURE_WORK / matrices.point_work)), 2), _MOST_PIXELS)
    shares = (np.arange(count) + 0.5) / count
    values = matrices.values(1, matrices.entries.places(shares), np.pi * shares, 0.01).T
    return values / (values.max() or 1)


def _cells(boxes: Floats) -> Columns:
    return dict(zip(("x0", "x1", "y0", "y1"), boxes.T.astype(np.float32), strict=True))


def _about_boxes(least: Extreme, lattice: Lattice, is_guaranteed: bool) -> str:
    p, q = lattice.density.as_integer_ratio()
    count, left = len(least.bounds), int((least.bounds <= 0).sum())
    if not least.value:
        outcome = "At the ring σ is zero to rounding, so the check stops."
    elif left:
        outcome = f"The work ran out with {left} of {count} boxes not cleared."
    else:
        boxes = "its one box" if count == 1 else f"each of {count} boxes"
        claim = "so no zero can hide" if is_guaranteed else "as far as samples of g can tell"
        outcome = f"The check keeps σ above 0 all over {boxes}, {claim}."
    cut = f" The largest {_MOST_BOXES} boxes are drawn." * (count > _MOST_BOXES)
    return f"The matrix is {q} × {p}. {outcome}{cut}"
