"""The regions and curves on the Frame set map, found by asking the window for its verdicts."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator

from explorer.results.cache import stage
from explorer.results.frameset.cells import BATCH, simplest_in, spot, status, tabulated
from explorer.results.frameset.plane import Plane, at, beside
from explorer.results.scene import Columns, Span, points
from explorer.runtime.scheduler import checkpoint
from numerics import Lattice, Window
from numerics.checks import Array, simplest_between, simplest_fraction
from numerics.frame_set.table import bounds_table

#: Slits that no theorem covers are looked for on the αβ up to this denominator.
SEARCHED = 8
#: Proved slits are looked for on this many of the simplest αβ in view.
_DENSITIES = 45
#: A prime: the denominator of the αβ beside a slit.
_BESIDE = 37
_NODES = (64, 40)
_SAMPLES = 90
_HALVINGS = 5
_MOST_LINES = 40
#: The pointer this near a failing lattice, as a share of the view, is on that lattice.
REACH = 0.008


#: The lattice at each value of a parameter.
_Curve = Callable[[Fraction], Lattice]


class _Piece(NamedTuple):
    curve: _Curve
    start: Fraction
    end: Fraction
    #: Lattices along it that were each seen to fail, with the words for that.
    stops: list[tuple[Lattice, str]]


class Regions(NamedTuple):
    layers: dict[str, Columns]
    #: The one reason why each lattice tried under αβ = 1 is a frame, if there is one.
    theorem: str


@stage("the proved regions")
def regions(window: Window, plane: Plane) -> Regions:
    xs, ys = np.linspace(*plane.x, _NODES[0]), np.linspace(*plane.y, _NODES[1])
    lattices = [plane.lattice_near(x, y) for y in ys.tolist() for x in xs.tolist()]
    verdicts = [window.verdict(lattice) for lattice in lattices]

    def outlines(is_frame: bool) -> Iterator[list[tuple[float, float]]]:
        def holds(place: tuple[float, float]) -> bool:
            return window.verdict(plane.lattice_near(*place)).is_frame is is_frame

        inside = np.reshape([verdict.is_frame is is_frame for verdict in verdicts], _NODES[::-1])
        contours = contour_generator(z=inside.astype(float), fill_type="OuterOffset")
        for corners, offsets in zip(*contours.filled(0.5, 2), strict=True):
            outline = []
            # Each corner lies on a node, or between one inside and one outside.
            for corner in np.asarray(corners)[: np.asarray(offsets)[1]].round(3):
                ends = [np.floor(corner).astype(int), np.ceil(corner).astype(int)]
                ends.sort(key=lambda node: not inside[node[1], node[0]])
                near, far = ((xs[i], ys[j]) for i, j in ends)
                for _ in range(_HALVINGS * (near != far)):
                    middle = (near[0] + far[0]) / 2, (near[1] + far[1]) / 2
                    near, far = (middle, far) if holds(middle) else (near, middle)
                outline.append(near)
            yield outline

    below = {v for v, lattice in zip(verdicts, lattices, strict=True) if lattice.density < 1}
    theorem = next(iter(below)).reason if [v.is_frame for v in below] == [True] else ""
    layers: dict[str, Columns] = {
        "frame": {"paths": list(outlines(True))},
        "no_frame": {"paths": list(outlines(False))},
    }
    return Regions(layers, theorem)


@stage("the proved slits")
def proved_curves(window: Window, plane: Plane) -> dict[str, Columns]:
    """Where the verdict on a special curve differs from that just beside it."""

    def stands_out(curve: _Curve, is_frame: bool, t: Fraction) -> bool:
        lattice = curve(t)
        if window.verdict(lattice).is_frame is not is_frame:
            return False
        return window.verdict(plane.lattice_near(*plane.place_of(lattice))).is_frame is not is_frame

    pieces: dict[bool, list[_Piece]] = {True: [], False: []}
    for curve, samples, stops, is_frame in _special_curves(window, plane):
        checkpoint()
        holds = partial(stands_out, curve, is_frame)
        for start, end, places in _runs(samples, list(map(holds, samples)), holds):
            if start < end or not _is_on_upright(window, curve(start)):
                verdicts = {(lattice := curve(t)): window.verdict(lattice) for t in stops[places]}
                failing = [(each, status(v)) for each, v in verdicts.items() if v.is_frame is False]
                pieces[is_frame].append(_Piece(curve, start, end, failing))
    return {"frame_lines": _paths(plane, pieces[True])} | _failures("slits", plane, pieces[False])


@stage("the slits that no theorem covers")
def estimated_curves(window: Window, plane: Plane) -> dict[str, Columns]:
    """Where A is zero to rounding on the simplest αβ but not beside it, and no theorem decides."""
    samples = _samples(plane.betas, _SAMPLES)
    densities = [d for d in _simplest_densities(plane.densities) if d.denominator <= SEARCHED]
    found = np.array(
        [[window.verdict(at(beta, d)).is_frame is None for beta in samples] for d in densities]
    )
    for first in range(0, len(samples) if densities else 0, BATCH):
        checkpoint()
        batch = slice(first, first + BATCH)
        if found[:, batch].any():
            found[:, batch] &= _is_slit(window, densities, samples[batch])

    def is_zero(density: Fraction, beta: Fraction) -> bool:
        is_open = window.verdict(at(beta, density)).is_frame is None
        return is_open and _is_slit(window, [density], [beta]).item()

    pieces = []
    for density, flags in zip(densities, found.tolist(), strict=True):
        checkpoint()
        curve = partial(at, density=density)
        for start, end, places in _runs(samples, flags, partial(is_zero, density)):
            stops = [(curve(beta), "estimated: A is zero to rounding") for beta in samples[places]]
            pieces.append(_Piece(curve, start, end, stops))
    return _failures("found", plane, pieces)


def _is_slit(window: Window, densities: list[Fraction], betas: list[Fraction]) -> Array:
    """By αβ and β. Where A is lost in rounding all around, a zero is no evidence of a slit."""
    is_zero = bounds_table(window, densities, betas)[0] == 0
    for row in np.flatnonzero(is_zero.any(axis=1)).tolist():
        below = Fraction(math.floor(densities[row] * _BESIDE), _BESIDE)
        is_zero[row] &= bounds_table(window, [below], betas)[0][0] > 0
    return np.asarray(is_zero)


def _special_curves(
    window: Window, plane: Plane
) -> Iterator[tuple[_Curve, list[Fraction], list[Fraction], bool]]:
    """Simple β, αβ and α, which theorems single out.

    Each comes with the places to try, simple places near those, and the verdict to look for.
    """
    (low, high), (first, last) = plane.densities, plane.betas
    if low >= high:
        return
    high *= 1 - 1e-6
    length = window.support[1] - window.support[0]
    uprights = {Fraction(1, k) for k in range(2, _MOST_LINES // 2)}
    for unit in {Fraction(1), simplest_fraction(length if length < math.inf else 1)}:
        uprights |= {(math.ceil(first * unit) + k) / unit for k in range(_MOST_LINES)}
    heights = [beside(height) for height in np.linspace(low, high, _NODES[1]).tolist()]
    stops = _samples((low, high), _NODES[1])
    for beta in sorted(beta for beta in uprights if first < beta < last):
        yield from ((partial(at, beta), heights, stops, is_frame) for is_frame in (True, False))
    betas = _samples(plane.betas, _SAMPLES)
    for density in _simplest_densities(plane.densities):
        yield partial(at, density=density), betas, betas, False
    for alpha in range(1, _MOST_LINES // 2):
        least, most = max(first, low / alpha), min(last, high / alpha)
        if least < most:
            steps = [beside(beta) for beta in np.linspace(least, most, 16).tolist()]
            yield partial(Lattice, alpha), steps, [], True


def _runs(
    samples: Sequence[Fraction], flags: Sequence[bool], holds: Callable[[Fraction], bool]
) -> Iterator[tuple[Fraction, Fraction, slice]]:
    """The two ends of each stretch where `holds`, and which samples lie in it."""

    def edge(inner: int, outer: int) -> Fraction:
        near = samples[inner]
        far = samples[outer] if 0 <= outer < len(samples) else near
        for _ in range(_HALVINGS * (near != far)):
            middle = (near + far) / 2
            near, far = (middle, far) if holds(middle) else (near, middle)
        return near

    for flag, group in groupby(range(len(samples)), flags.__getitem__):
        if flag:
            first, last = (places := list(group))[0], places[-1]
            yield edge(first, first - 1), edge(last, last + 1), slice(first, last + 1)


def _is_on_upright(window: Window, lattice: Lattice) -> bool:
    """Whether it fails only because all lattices with its β do."""
    return window.verdict(at(lattice.beta, beside(float(lattice.density)))).is_frame is False


def _samples(span: Span, count: int) -> list[Fraction]:
    """The simplest fraction in each stretch, since slits are centred on simple ones."""
    edges = np.linspace(*span, count + 1).tolist()
    return [
        simplest_in(low + 1e-6 * (high - low), high + 1e-9 * (high - low))
        for low, high in pairwise(edges)
    ]


def _simplest_densities(span: Span) -> list[Fraction]:
    """The fractions under 1 in the span that have the least denominators."""
    gaps, found = [(Fraction(span[0]), Fraction(span[1]))], list[Fraction]()
    hair = (gaps[0][1] - gaps[0][0]) / 10**6
    candidates: list[tuple[int, Fraction, Fraction, Fraction]] = []
    while len(found) < _DENSITIES and hair > 0:
        for low, high in gaps:
            if low + hair < high - hair:
                simplest = simplest_between(low + hair, high - hair)
                candidates.append((simplest.denominator, simplest, low, high))
        candidates.sort(reverse=True)
        _, density, low, high = candidates.pop()
        found.append(density)
        gaps = [(low, density), (density, high)]
    return found


def _failures(key: str, plane: Plane, pieces: list[_Piece]) -> dict[str, Columns]:
    """Pieces as paths, those that are single lattices as dots, and a target round each stop."""
    singles = [plane.place_of(p.curve(p.start)) for p in pieces if p.start == p.end]
    across, up = (REACH * (high - low) for low, high in (plane.x, plane.y))
    targets = []
    for lattice, words in (stop for piece in pieces for stop in piece.stops):
        x, y = plane.place_of(lattice)
        targets.append(spot((x - across, y - up, x + across, y + up), lattice, math.inf, words))
    return {
        key: _paths(plane, [piece for piece in pieces if piece.start < piece.end]),
        f"{key}_alone": points(*np.reshape(singles, (-1, 2)).T),
        f"{key}_targets": tabulated(targets),
    }


def _paths(plane: Plane, pieces: list[_Piece]) -> Columns:
    # αβ = const is curved on the axes α and β.
    count = 6 if plane.steps else 1
    shares = [Fraction(i, count) for i in range(count + 1)]
    return {
        "paths": [
            [plane.place_of(curve(start + share * (end - start))) for share in shares]
            for curve, start, end, _ in pieces
        ]
    }
