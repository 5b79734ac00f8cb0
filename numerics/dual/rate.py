"""The rate at which γ_L approaches γ°, from one period of the banded pre-Gramian."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from numerics.checks import EPS, Array, Floats
from numerics.dual.combs import CombSet, Side
from numerics.dual.compact import CompactDual, compact_dual
from numerics.errors import LimitError
from numerics.lattice import Grid, Lattice
from numerics.limits import MAX_VALUES, MAX_WORK
from numerics.windows import Window

# αβ = p/q is used as it is up to this p and about this q.
_MOST_COLUMNS, _MOST_ROWS = 160, 4096
_MOST_COMBS = 32
_TICKS = 2**16
# Columns eliminated by one QR: few enough that the decay over them cannot underflow.
_STRIDE = 10
_MOST_DOUBLINGS = 24


class RatePrediction(NamedTuple):
    """ρ, and the lattice it was computed at: a neighbour, if αβ is too fine a fraction."""

    rate: float
    lattice: Lattice


def predicted_rate(window: Window, lattice: Lattice | Grid) -> float:
    """The ρ in ‖γ_L − γ°‖ ≈ C·exp(−ρL), without computing any γ_L.

    For αβ = p/q the Gram matrix of one comb x + αℤ is block Toeplitz, with p×p blocks. Then
    ρ = min |ln|z||/p, over x and over the roots z of the determinant of its symbol. This is a
    prediction and not a theorem: the paper proves only that some ρ > 0 exists.

    Parameters
    ----------
    window : Window
        One that has a γ_L on this lattice.
    lattice : Lattice or Grid
        With a grid only its own combs count, as in `dual_decay`.

    Returns
    -------
    float
        `inf` where γ_L reaches γ°, and about 0 where the lattice gives no frame.

    Examples
    --------
    >>> from numerics import ExponentialBSpline, TotallyPositive
    >>> round(predicted_rate(TotallyPositive([-1, 1, 1 / 3, 1 / 5]), Lattice(2 / 3, 1)), 3)
    0.944
    >>> predicted_rate(ExponentialBSpline([0, 0]), Lattice(1, 2 / 3))
    inf
    """
    return rate_prediction(window, lattice).rate


def rate_prediction(window: Window, lattice: Lattice | Grid) -> RatePrediction:
    """`predicted_rate`, with the lattice that it holds for.

    Where αβ = p/q has p above 160 or q above 4096, α may move to a simpler fraction.

    Parameters
    ----------
    window, lattice
        As in `predicted_rate`.

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> print(rate_prediction(TotallyPositive([-1, 1]), Lattice(2**-0.5, 1)).lattice)
    α = 99/140, β = 1
    """
    asked = lattice.lattice if isinstance(lattice, Grid) else lattice
    dual = compact_dual(window, asked, 0)
    used = _tractable(asked)
    if used != asked:
        p, q = asked.density.as_integer_ratio()
        # The overlap of two neighbouring columns falls between two points of every comb.
        if dual.basis.width <= 1 + Fraction(p - 1, q):
            return RatePrediction(math.inf, asked)
        dual = compact_dual(window, used, 0)
    elif isinstance(lattice, Grid) and (count := math.gcd(lattice.a, lattice.M)) <= _MOST_COMBS:
        combs = CombSet.regular(lattice.a).part(slice(count))
        return RatePrediction(float(_comb_rates(dual, combs).min()), used)
    return RatePrediction(_slowest_rate(dual), used)


def _tractable(lattice: Lattice) -> Lattice:
    density = lattice.density
    # Near αβ = 1 it takes a longer period to stay below 1.
    most = min(max(_MOST_COLUMNS, 2 // (1 - density)), max(int(_MOST_ROWS * density), 1))
    return Lattice(1 / (1 / density).limit_denominator(most) / lattice.beta, lattice.beta)


def _slowest_rate(dual: CompactDual) -> float:
    """The least rate over x, which repeats every α/p and jumps where a row meets an end of φ."""
    p, q = dual.lattice.density.as_integer_ratio()
    basis = dual.basis
    ends = {float((end - basis.shift) * q % 1) for end in (Fraction(0), basis.width)}
    # With many rows in a period the window is sampled finely, and the rate varies little with x.
    count = (12 if p < 8 else 6) // len(ends) if q < 300 else 1
    inside = np.linspace(1e-4, 1 - 1e-4, count + 1)
    pieces = pairwise([*sorted(ends), min(ends) + 1])
    places = np.concatenate([low + (high - low) * inside for low, high in pieces])
    slowest = math.inf
    for _ in range(4):
        # Odd ticks keep off the jumps, whose values do not count on ℝ.
        ticks = 2 * (places % 1 * _TICKS).astype(np.int64) + 1
        rates = _comb_rates(dual, CombSet(ticks, np.full(len(ticks), 2 * _TICKS * p)))
        best = int(rates.argmin())
        slowest = min(slowest, float(rates[best]))
        around = slice(max(best - 1, 0), best + 2)
        if rates[around].max() <= 1.02 * slowest:
            break
        places = np.linspace(places[around][0], places[around][-1], 9)
    return slowest


@np.errstate(all="ignore")
def _comb_rates(dual: CompactDual, combs: CombSet) -> Floats:
    """The decay per column of (PᵀP)⁻¹ on each comb.

    A QR sweep from far away makes R periodic, and R c = 0 then carries c from one period back
    to the one before. The eigenvalues of that map are the roots z inside the unit circle. The
    largest keeps its digits however small it is, as it would not in a companion pencil.
    """
    density, size = dual.lattice.density, max(dual.basis.band - 1, 1)
    period = -(-size // density.numerator) * density.numerator
    count, stride = len(combs.numerators), max(size, _STRIDE)
    entries = count * (period / density + 50 * size) * (2 * stride + 2 * size)
    if entries > MAX_VALUES or entries * stride > MAX_WORK:
        raise LimitError(
            f"Predicting the rate at {dual.lattice} is past the work limit. "
            "Use a shorter window, a smaller β, or an αβ above 0.01."
        )
    side = Side(1, dual.basis, density, dual.section, combs)
    columns = np.linspace(0, period, max(period // stride, 1) + 1).astype(int).tolist()
    padded = side.blocks(side.first_rows(columns, open_edge=False), columns)[0]
    if dual.basis.band == 1:
        return np.where(_touched_everywhere(padded, columns), math.inf, 0)
    padded /= np.abs(padded).max() or 1
    blocks = [padded[:, i, :, : step + size] for i, step in enumerate(np.diff(columns))]

    carry = _steady_carry(blocks, size)
    transfer, shrinkage = np.eye(size), np.zeros(count)
    singular = np.zeros(count, bool)
    for block in blocks:
        step = block.shape[2] - size
        stack = np.zeros((count, size + block.shape[1] + step, step + size))
        stack[:, :size, :size], stack[:, size : size + block.shape[1]] = carry, block
        R = _triangle(stack)
        carry, own = R[:, step:, step:], R[:, :step, :step]
        pivots = np.abs(own.diagonal(axis1=1, axis2=2))
        singular |= (pivots <= 100 * EPS * np.abs(own).max(axis=1)).any(axis=1)
        own[singular] = np.eye(step)
        transfer = transfer @ np.linalg.solve(own, -R[:, :step, step:])[:, :size]
        scale = np.maximum(np.abs(transfer).max(axis=(1, 2)), np.finfo(float).tiny)
        singular |= ~np.isfinite(scale)
        transfer = np.nan_to_num(transfer / scale[:, None, None])
        shrinkage -= np.log(scale)
    rates = (shrinkage - np.log(np.abs(np.linalg.eigvals(transfer)).max(axis=1))) / period
    links = np.logical_or.accumulate(padded != 0, axis=3)[..., :-1]
    links &= np.logical_or.accumulate(padded[..., ::-1] != 0, axis=3)[..., -2::-1]
    # Where no row links two neighbouring columns, PᵀP falls into finite blocks.
    rates[~_touched_everywhere(links, columns) | (rates > -math.log(100 * EPS))] = math.inf
    return np.where(singular, 0, np.maximum(rates, 0))


def _touched_everywhere(blocks: Array, columns: list[int]) -> Array:
    """For each comb, whether every column of the period has an entry in some block."""
    comb, block, column = np.nonzero(blocks.any(axis=2))
    touched = np.zeros((len(blocks), columns[-1]), bool)
    touched[comb, (np.array(columns)[block] + column) % columns[-1]] = True
    return np.asarray(touched.all(axis=1))


def _steady_carry(blocks: list[Floats], size: int) -> Floats:
    """The limit of a sweep's triangle over many periods, found by doubling their number.

    A run of rows is represented by its R factor on its last `size` and first `size` columns.
    """
    first = np.roll(blocks[0], -size, axis=2)
    tall = np.concatenate([first, np.zeros((len(first), first.shape[2], first.shape[2]))], axis=1)
    stretch = _triangle(tall)[:, -2 * size :, -2 * size :]
    for block in blocks[1:]:
        stretch = _extended(stretch, block)
    for _ in range(_MOST_DOUBLINGS):
        before = np.abs(stretch[:, :size, :size])
        stretch = _extended(stretch, np.roll(stretch, size, axis=2))
        change = np.abs(np.abs(stretch[:, :size, :size]) - before)
        if (change <= 1e-6 * before.max(axis=1, keepdims=True)).all():
            break
    return stretch[:, :size, :size]


def _extended(stretch: Floats, block: Floats) -> Floats:
    """The stretch followed by `block`, whose first columns are the stretch's last."""
    count, height, width = block.shape
    size = stretch.shape[1] // 2
    stack = np.zeros((count, max(2 * size + height, width + size), width + size))
    stack[:, : 2 * size, :size] = stretch[:, :, :size]
    stack[:, : 2 * size, width:] = stretch[:, :, size:]
    stack[:, 2 * size : 2 * size + height, :width] = block
    return _triangle(stack)[:, -2 * size :, -2 * size :]


def _triangle(stack: Floats) -> Floats:
    return np.asarray(np.linalg.qr(stack, mode="r"))
