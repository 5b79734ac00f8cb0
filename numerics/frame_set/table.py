"""Rough frame bounds on ℝ for a whole table of lattices at once."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from numerics.checks import EPS, Array, Floats
from numerics.frame_set.band_bounds import GRAM_FLOOR, OFF_JUMP, Profile, phases
from numerics.frame_set.estimates import LARGE_BLOCK
from numerics.frame_set.extremes import ROUNDING, banded_extremes, least_banded_work
from numerics.lattice import Lattice
from numerics.windows import TotallyPositive, Window

#: Up to this p the blocks vary much with x and ω, and cost little: more of them are tried.
_FEW_COLUMNS = 7
_FEW_SAMPLES = 60
#: About the nanoseconds that a full search may need, for a lattice to be tried at all.
_MOST_WORK = 2e8
# A TP window's profile is costly, and a table is filled in several calls that use the same β.
_kept_profile = lru_cache(maxsize=32)(Profile)


def bounds_table(
    window: Window, densities: Sequence[Fraction], betas: Sequence[Fraction]
) -> tuple[Floats, Floats]:
    """A and B by αβ < 1 and β, each from a few x and ω at that very lattice.

    So B/A is never too high. Both are NaN where the lattice is too costly, and A is 0 under
    `resolution` times B.
    """
    profile_of = _kept_profile if isinstance(window, TotallyPositive) else Profile
    profiles = [profile_of(window, beta) for beta in betas]
    width = max(profile.width for profile in profiles)

    @cache
    def samples(q: int) -> Floats:
        stack = np.zeros((len(betas), 4, q * width))
        for place, profile in zip(stack, profiles, strict=True):
            offsets = np.r_[profile.landmarks(q), 0.25 + OFF_JUMP, 0.75 + OFF_JUMP][:4]
            place[:, : q * profile.width] = profile.samples(offsets, q)
        return stack

    taps = np.array([profile.taps for profile in profiles])
    dips = np.array([np.r_[profile.dips, np.nan, np.nan][:2] for profile in profiles])
    squares = np.full((2, len(densities), len(betas)), np.nan)
    for row, density in enumerate(densities):
        p, q = density.as_integer_ratio()
        if p <= 2 * LARGE_BLOCK and q * width <= 2**16:
            # The two sides of a jump count only if few samples fall in the window.
            is_coarse = profiles[0].jumps and q * profiles[0].length < _FEW_SAMPLES
            tried = 4 if p <= _FEW_COLUMNS or is_coarse else 2
            squares[:, row] = _dense_row(samples(q)[:, :tried], taps, dips, p, q)
            continue
        for column, beta in enumerate(betas):
            lattice = Lattice(density / beta, beta)
            if least_banded_work(window, lattice) <= _MOST_WORK:
                extremes = banded_extremes(window, lattice, 0, with_least=True)
                squares[:, row, column] = np.square(extremes)
    A, B = squares / np.array(betas, float)
    floors = np.array([resolution(density) for density in densities])[:, None]
    return np.where(floors * B > A, 0, A), B


def resolution(density: Fraction) -> float:
    """The least A/B that `bounds_table` tells from zero."""
    return ROUNDING**2 if density.numerator <= _FEW_COLUMNS else GRAM_FLOOR / 10


def _dense_row(samples: Floats, taps: Floats, dips: Floats, p: int, q: int) -> Floats:
    """The least and greatest squared singular values by β, from samples by β, x and place."""
    few = p <= _FEW_COLUMNS
    periods = np.pad(samples, ((0, 0), (0, 0), (0, -samples.shape[2] % (p * q))))
    periods = periods.reshape(*samples.shape[:2], -1, p * q)
    turns, places = np.divmod(p * np.arange(q)[:, None] - q * np.arange(p), p * q)

    def extremes(blocks: Array) -> Floats:
        if few:
            squares = np.linalg.svd(blocks, compute_uv=False) ** 2
        else:
            squares = np.linalg.eigvalsh(blocks.conj().swapaxes(2, 3) @ blocks)
        return np.array([squares.min(axis=(1, 2)), -squares.max(axis=(1, 2))])

    records = np.full((2, len(samples)), np.inf)
    for omega in (0, 1 / 2, 1 / 3, 1 / 4) if few else (0, 1 / 2):
        folded = phases(-np.arange(periods.shape[2]), omega) @ periods
        blocks = folded[..., places] * phases(turns, omega)
        if taps.shape[1] > 1:
            blocks = blocks @ _inverse_filter(taps, p, omega)[:, None]
        records = np.minimum(records, extremes(blocks))
    for dip in dips.T:
        if (has := ~np.isnan(dip)).any():
            turn = np.exp(2j * np.pi * p * dip[has])[:, None, None, None]
            folded = (turn ** -np.arange(periods.shape[2]) @ periods[has, : 4 if few else 1])[
                :, :, 0
            ]
            blocks = folded[..., places] * np.where(turns, turn.conj(), 1)
            records[:, has] = np.minimum(records[:, has], extremes(blocks))
    return records * [[1], [-1]]


def _inverse_filter(taps: Floats, p: int, omega: float) -> Array:
    """T⁻¹ by β, from the p values that the filter's symbol takes."""
    angles = 2 * np.pi * (np.arange(p) + omega) / p
    symbol = taps @ np.exp(-1j * np.outer(np.arange(taps.shape[1]), angles))
    noise = EPS * np.abs(taps).sum(axis=1, keepdims=True)
    waves = np.exp(1j * np.outer(angles, np.arange(1 - p, p))) / p
    diagonals = (1 / np.where(np.abs(symbol) > noise, symbol, noise)) @ waves
    inverse = diagonals[:, p - 1 + np.arange(p)[:, None] - np.arange(p)]
    return inverse if 2 * omega % 1 else np.ascontiguousarray(inverse.real)
