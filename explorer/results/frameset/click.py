"""The lattice that a click on the Frame set map leads to."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import cast

from explorer.results.frameset.cells import simplest_in
from explorer.results.frameset.marks import REACH
from explorer.results.frameset.plane import Plane
from explorer.results.scene import Drawing, Span
from explorer.state.fields import Number
from explorer.state.settings import KINDS, PAGE_MAX_DENSITY
from numerics import Lattice, Window
from numerics.frame_set.table import LARGE_BLOCK, bounds_table

_BETAS = 40
# A click is answered on the event loop, so only this many lattices are judged.
_MOST_TRIED = 12


def lattice_at(
    drawing: Drawing, plane: Plane, x: float, y: float, window: Window | None = None
) -> Lattice | None:
    """The lattice that the tooltip at (x, y) names, or None outside the plane.

    Given the window, it is the simplest lattice under the pointer that has the same verdict.
    """
    if min(x, y) <= 0:
        return None
    near = plane.lattice_near(x, y)
    found = _named_at(drawing, x, y) or near
    if window is not None:
        verdict = _verdict(window, found)
        simpler = islice(_by_simplicity(plane, x, y, found), _MOST_TRIED)
        found = next((each for each in simpler if _verdict(window, each) == verdict), found)
    steps = [_rounded(step, near) if found is near else step for step in (found.alpha, found.beta)]
    limits = cast(Number, KINDS["alpha"])
    return Lattice(*(min(max(step, limits.least), limits.most) for step in steps))


def _rounded(step: Fraction, lattice: Lattice) -> Fraction:
    """To two decimals, away from αβ = 1."""
    return Fraction((math.ceil if lattice.density > 1 else math.floor)(100 * step), 100)


def _named_at(drawing: Drawing, x: float, y: float) -> Lattice | None:
    if (spots := drawing.layers.get("targets")) is None:
        return None
    under = (spots["x0"] <= x) & (x <= spots["x1"]) & (spots["y0"] <= y) & (y <= spots["y1"])
    first = under.argmax() if under.any() else None
    return None if first is None else Lattice(spots["alpha"][first], spots["beta"][first])


def _verdict(window: Window, lattice: Lattice) -> tuple[bool | None, bool]:
    """What is proved and, if nothing is, whether A is estimated as 0. Holes have small blocks."""
    proved, density = window.verdict(lattice).is_frame, lattice.density
    if proved is not None or density >= 1 or density.numerator > LARGE_BLOCK:
        return proved, False
    return None, bounds_table(window, [density], [lattice.beta])[0].item() == 0


def _by_simplicity(plane: Plane, x: float, y: float, named: Lattice) -> Iterator[Lattice]:
    """Lattices under the pointer that are simpler than the named one, the simplest first."""
    across, up = (
        (max(middle - REACH * (high - low), middle / 2), middle + REACH * (high - low))
        for middle, (low, high) in ((x, plane.x), (y, plane.y))
    )
    candidates = set()
    for beta in {named.beta, *_fractions(up if plane.steps else across)}:
        low, high = across if plane.steps else (end / float(beta) for end in up)
        # A slit keeps αβ, so the α that does so is tried too.
        for alpha in {named.density / beta, *islice(_fractions((low, high)), 3)}:
            place = plane.place_of(lattice := Lattice(alpha, beta))
            if across[0] <= place[0] <= across[1] and up[0] <= place[1] <= up[1]:
                candidates.add(lattice)
    for lattice in sorted(candidates, key=_height):
        is_offered = not PAGE_MAX_DENSITY < lattice.density < 1
        if is_offered and _height(lattice) < _height(named):
            yield lattice


def _height(lattice: Lattice) -> tuple[int, Fraction, Fraction]:
    return lattice.alpha.denominator * lattice.beta.denominator, lattice.beta, lattice.alpha


def _fractions(span: Span) -> Iterator[Fraction]:
    """The fractions in the span, by rising denominator."""
    low, high = span
    least = simplest_in(low, high).denominator
    found = (
        Fraction(p, q)
        for q in range(least, least + 200)
        for p in range(math.ceil(low * q), math.floor(high * q) + 1)
        if math.gcd(p, q) == 1
    )
    return islice(found, _BETAS)
