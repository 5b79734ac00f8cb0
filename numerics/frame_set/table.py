"""Rough frame bounds on ℝ for a whole table of lattices at once."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache

import numpy as np

from numerics.checks import EPS, Array, Floats, Integers
from numerics.frame_set.enclosure import matrices_for
from numerics.frame_set.extremes import find_extreme
from numerics.lattice import Lattice
from numerics.windows import TotallyPositive, Window

#: For αβ = p/q the blocks are q×p. Past this p they are large, and slow to decompose.
LARGE_BLOCK = 32
#: Up to this p the blocks vary much with x and ω, and cost little: more of them are tried.
_FEW_COLUMNS = 7
_FEW_SAMPLES = 60
#: About the nanoseconds that one lattice with large blocks may take.
_MOST_WORK = 2e7
#: Keeps a sample off a jump of the window, whose value there does not count.
OFF_JUMP = 1e-8


class Profile:
    """The entries g(x + αj − k/β) for αβ = p/q, which are samples 1/(qβ) apart.

    They are the samples of a short function φ, divided by the filter `taps` along k. That gives
    a totally positive window a narrow band. Any other window is its own φ.
    """

    def __init__(self, window: Window, beta: Fraction) -> None:
        self.window, self.beta, self._beta = window, beta, float(beta)
        self.start, end = window.finite_extent()
        self._basis = None
        #: The length of φ's support, in columns.
        self.length = (end - self.start) * self._beta
        self.taps = np.ones(1)
        if isinstance(window, TotallyPositive):
            self.start, self._basis = 0.0, window.spline_basis(Lattice(1, beta))
            self.length, self.taps = float(self._basis.width), self._basis.target / self._beta
        self.width = math.ceil(self.length)

    @cached_property
    def jumps(self) -> bool:
        """Whether φ jumps at an end of its support."""
        if self._basis is not None:
            return any(self._basis.jumps)
        inside = self.length / self._beta * np.linspace(1e-13, 1 - 1e-13, 9)
        values = np.abs(self.window(self.start + inside))
        return bool(values[[0, -1]].max() > 1e-9 * values.max())

    def landmarks(self, q: int) -> Floats:
        """The offsets in [0, 1) where a sample meets an end of φ, or all lie symmetrically."""
        end = round(q * self.length, 10) % 1
        marks = np.array([(1 + end) / 2, end / 2, 0, end])
        if self.jumps:
            marks = np.r_[marks + OFF_JUMP, marks[2:] - OFF_JUMP]
        return np.array(list(dict.fromkeys(marks % 1)))

    @cached_property
    def dips(self) -> Floats:
        """The ξ/β in (0, 1/2) where Σ |ĝ(ξ + βl)|² has its two deepest dips, the deepest first.

        The least singular value tends to lie in a narrow valley at ω = pξ/β.
        """
        if self._basis is not None:
            return np.zeros(0)
        size = 2048 * -(-self.width // 2048)
        combs = self.samples(np.array([0.5]), 8).reshape(-1, 8)
        power = (np.abs(np.fft.rfft(combs, size, axis=0)) ** 2).sum(axis=1)
        pits = 1 + np.flatnonzero((power[1:-1] < power[:-2]) & (power[1:-1] < power[2:]))
        pits = pits[power[pits] < 0.1 * power.max()]
        pits = pits[np.argsort(power[pits])[:2]]
        # Interpolate with a parabola, since ω = pξ/β multiplies the error by p.
        left, middle, right = (power[pits + step] for step in (-1, 0, 1))
        return (pits + (left - right) / (left - 2 * middle + right) / 2) / size

    def samples(self, offsets: Floats, q: int) -> Floats:
        """φ((offset + n)/q) by offset and n."""
        gaps = (offsets[:, None] % 1 + np.arange(q)) / q
        if self._basis is None:
            places = gaps[:, None, :] + np.arange(self.width)[:, None]
            values = self.window(self.start + places / self._beta)
        else:
            rows = self._basis.rows(gaps.ravel(), False)[:, : self.width]
            values = rows.reshape(len(offsets), q, -1).swapaxes(1, 2)
        return values.reshape(len(offsets), -1)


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
            if (matrices := matrices_for(window, lattice, _MOST_WORK)) is not None:
                extremes = [find_extreme(matrices, side, 100, 0).value for side in (1, -1)]
                squares[:, row, column] = np.square(extremes)
    A, B = squares / np.array(betas, float)
    floors = np.array([resolution(density) for density in densities])[:, None]
    return np.where(floors * B > A, 0, A), B


def resolution(density: Fraction) -> float:
    """The least A/B that `bounds_table` tells from zero."""
    return 1e-26 if density.numerator <= _FEW_COLUMNS else 1e-12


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


def phases(turns: Integers, omega: float) -> Array:
    """e^(2πiω · turns), as reals for ω = 0 or 1/2: real factorisations are four times as fast."""
    phases = np.exp(2j * np.pi * omega * turns)
    return phases if 2 * omega % 1 else phases.real
