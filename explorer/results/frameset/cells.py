"""The colours of the Frame set map: B/A at one lattice in each cell."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.results.cache import stage
from explorer.results.frameset.plane import Plane, at
from explorer.results.scene import Columns, Span, readable
from explorer.runtime.scheduler import checkpoint
from explorer.state.entry import format_number
from numerics import Lattice, Verdict, Window
from numerics.checks import simplest_between
from numerics.frame_set.table import bounds_table, resolution

#: log₁₀(B/A) is coloured up to this.
DECADES = 10
#: Columns computed at a time. A request that is superseded stops between them.
BATCH = 10
# The widest slits lie on fractions with smaller denominators, and a cell must not stand for one.
_PLAIN_DENOMINATOR = 11
_PRIMES = (11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47)
_SPARE_PRIMES = (43, 47, 53)

#: A row's αβ, then others to use where that one is on a slit, and the range of αβ that it covers.
_Row = tuple[tuple[Fraction, ...], Span]


class Spot(NamedTuple):
    """A rectangle of the map, and the one lattice in it that its colour and words are about."""

    x0: float
    y0: float
    x1: float
    y1: float
    #: log₁₀(B/A), at most DECADES.
    value: float
    alpha: float
    beta: float
    at: str
    ratio: str
    status: str


@stage()
def cells(window: Window, plane: Plane, columns: int) -> Columns:
    batches = [tabulated([])]
    for first in range(0, columns if plane.densities[0] < plane.densities[1] else 0, BATCH):
        checkpoint(f"the map, {100 * first // columns}%")
        batches.append(_batch(window, plane.betas, plane.densities, columns, first))
    table = joined(batches)
    if not plane.steps:
        return table
    low, bottom, high, top = (table[name] for name in Spot._fields[:4])
    middle = (low + high) / 2
    # The top row reaches under the region αβ > 1, which is drawn over it.
    right = top / np.where(top < 1, middle, np.maximum(low, middle / 8))
    return {**table, "x0": bottom / middle, "y0": low, "x1": right, "y1": high}


def spot(
    box: tuple[float, float, float, float], lattice: Lattice, ratio: float, words: str
) -> Spot:
    value = min(math.log10(ratio), DECADES)
    steps = float(lattice.alpha), float(lattice.beta)
    return Spot(*box, value, *steps, named(lattice), _at_least(ratio), words)


def tabulated(spots: list[Spot]) -> Columns:
    return {
        name: np.array([each[place] for each in spots], kind)
        for place, (name, kind) in enumerate(Spot.__annotations__.items())
    }


def joined(tables: list[Columns]) -> Columns:
    return {name: np.concatenate([table[name] for table in tables]) for name in Spot._fields}


def status(verdict: Verdict) -> str:
    if verdict.is_frame is None:
        return "no theorem here decides it"
    source = f" ({verdict.source})" if verdict.source else ""
    return f"proved to be {'a' if verdict.is_frame else 'no'} frame{source}"


def named(lattice: Lattice) -> str:
    """Exactly, since a rounded α would be another lattice, and off its slit."""
    return f"α = {format_number(lattice.alpha)}, β = {format_number(lattice.beta)}"


def simplest_in(low: float, high: float) -> Fraction:
    return simplest_between(Fraction(low), Fraction(high))


@stage()
def _batch(window: Window, span: Span, densities: Span, columns: int, first: int) -> Columns:
    edges = list(pairwise(np.linspace(*span, columns + 1).tolist()))[first : first + BATCH]
    betas = [simplest_in(0.51 * a + 0.49 * b, 0.49 * a + 0.51 * b) for a, b in edges]
    rows = _rows(densities, 2 * columns // 5)
    table = np.array(bounds_table(window, [choices[0] for choices, _ in rows], betas))
    spots = []
    for (choices, (bottom, top)), bounds in zip(rows, table.swapaxes(0, 1), strict=True):
        chosen = [_first_that_may_hold(window, beta, choices) for beta in betas]
        for spare in {density for density, _, _ in chosen} - {choices[0]}:
            places = [i for i, (density, _, _) in enumerate(chosen) if density == spare]
            again = bounds_table(window, [spare], [betas[i] for i in places])
            bounds[:, places] = np.vstack(again)
        for (low, high), (density, lattice, verdict), (A, B) in zip(
            edges, chosen, bounds.T.tolist(), strict=True
        ):
            ratio = (
                math.inf if verdict.is_frame is False else B / A if A else 1 / resolution(density)
            )
            if not math.isnan(ratio):
                spots.append(spot((low, bottom, high, top), lattice, ratio, status(verdict)))
    return tabulated(spots)


def _first_that_may_hold(
    window: Window, beta: Fraction, densities: Sequence[Fraction]
) -> tuple[Fraction, Lattice, Verdict]:
    """A slit has no area, so a cell takes a lattice off it. Where all fail, the first."""
    for density in (*densities, densities[0]):
        verdict = window.verdict(lattice := at(beta, density))
        if verdict.is_frame is not False:
            break
    return density, lattice, verdict


@stage()
def _rows(span: Span, count: int) -> list[_Row]:
    """About `count` rows. With one denominator, all of them share the window's samples."""
    low, high = span
    q = next((prime for prime in _PRIMES if prime * (high - low) > count), 0)
    if q:
        fractions = (Fraction(p, q) for p in range(1, q))
        densities = [density for density in fractions if low <= density <= high]
        edges = [low, *(float(a + b) / 2 for a, b in pairwise(densities)), high]
    else:
        edges = np.linspace(low, high, count + 1).tolist()
        densities = [_plain(0.8 * a + 0.2 * b, 0.2 * a + 0.8 * b) for a, b in pairwise(edges)]
    rows = []
    for density, span in zip(densities, pairwise(edges), strict=True):
        # Slits are short on long fractions, so the spares are longer ones.
        longer = (Fraction(round(density * prime), prime) for prime in _SPARE_PRIMES)
        spares = [spare for spare in longer if span[0] < spare < span[1]]
        halves = pairwise((span[0], float(density), span[1]))
        spares += [_plain(0.9 * a + 0.1 * b, 0.1 * a + 0.9 * b) for a, b in halves]
        rows.append((tuple(dict.fromkeys((density, *spares))), span))
    return rows


def _plain(one_end: float, other_end: float) -> Fraction:
    """A simple fraction between the two, but not a very simple one."""
    low, high = sorted((one_end, other_end))
    found = simplest_in(low, high)
    if found.denominator < _PLAIN_DENOMINATOR and low < high:
        far = low if found - Fraction(low) > Fraction(high) - found else high
        return _plain(far, (far + float(found)) / 2)
    return found


def _at_least(ratio: float) -> str:
    """Rounded down, since a few samples can only miss the worst."""
    if ratio == math.inf:
        return "∞"
    unit = 10.0 ** (math.floor(math.log10(ratio)) - 1)
    return f"at least {readable(max(math.floor(ratio / unit) * unit, 1))}"
