"""The extreme singular values of large Zibulski–Zeevi matrices, from their band structure."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import get_lapack_funcs
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from numerics.checks import Array, Floats, Integers
from numerics.lattice import Lattice
from numerics.released import renamed
from numerics.windows import TotallyPositive, Window

#: The least ratio σ²/σ²_max that a Gram matrix resolves to five digits.
GRAM_FLOOR = 1e-11
#: Keeps a sample off a jump of the window, whose value there does not count.
OFF_JUMP = 1e-8
_MOST_DIPS = 8


class Profile:
    """The entries g(x + αj − k/β) for αβ = p/q, which are samples 1/(qβ) apart.

    They are the samples of a short function φ, divided by the filter `taps` along k. That gives
    a totally positive window a narrow band. Any other window is its own φ.
    """

    def __init__(self, window: Window, beta: Fraction) -> None:
        self._window, self._beta = window, float(beta)
        self.start, end = window.finite_extent()
        self._basis = None
        #: The length of φ's support, in columns.
        self.length = (end - self.start) * self._beta
        self.taps = np.ones(1)
        if isinstance(window, TotallyPositive):
            self.start, self._basis = 0.0, window.spline_basis(Lattice(1, beta))
            self.length, self.taps = float(self._basis.width), self._basis.target / self._beta
        self.width = math.ceil(self.length)

    @property
    def filter_condition(self) -> float:
        """The factor by which dividing by the filter magnifies rounding."""
        return float(np.abs(self.taps).sum() / max(abs(self.taps.sum()), 1e-300))

    @cached_property
    def jumps(self) -> bool:
        """Whether φ jumps at an end of its support."""
        if self._basis is not None:
            return any(self._basis.jumps)
        inside = self.length / self._beta * np.linspace(1e-13, 1 - 1e-13, 9)
        values = np.abs(self._window(self.start + inside))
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
        """The ξ/β in (0, 1/2) where Σ |ĝ(ξ + βl)|² has its deepest dips, the deepest first.

        The least singular value tends to lie in a narrow valley at ω = pξ/β.
        """
        if self._basis is not None:
            return np.zeros(0)
        size = 2048 * -(-self.width // 2048)
        combs = self.samples(np.array([0.5]), 8).reshape(-1, 8)
        power = (np.abs(np.fft.rfft(combs, size, axis=0)) ** 2).sum(axis=1)
        pits = 1 + np.flatnonzero((power[1:-1] < power[:-2]) & (power[1:-1] < power[2:]))
        pits = pits[power[pits] < 0.1 * power.max()]
        pits = pits[np.argsort(power[pits])[:_MOST_DIPS]]
        # Interpolate with a parabola, since ω = pξ/β multiplies the error by p.
        left, middle, right = (power[pits + step] for step in (-1, 0, 1))
        return (pits + (left - right) / (left - 2 * middle + right) / 2) / size

    def work(self, p: int, q: int) -> tuple[float, float, float]:
        """About the nanoseconds to set up a `BandedBlock`, for one Cholesky, and for Lanczos."""
        band = max(self.width, len(self.taps))
        entries, stored = q * band, p * min(2 * band, p)
        return (
            3e5 + entries * (300 + 2 * band) + 40 * p * band,
            3e4 + stored * (30 + min(band, p)),
            5e6 + (entries + stored) * (500 + 4 * band),
        )

    def samples(self, offsets: Floats, q: int) -> Floats:
        """φ((offset + n)/q) by offset and n."""
        gaps = (offsets[:, None] % 1 + np.arange(q)) / q
        if self._basis is None:
            places = gaps[:, None, :] + np.arange(self.width)[:, None]
            values = self._window(self.start + places / self._beta)
        else:
            rows = self._basis.rows(gaps.ravel(), False)[:, : self.width]
            values = rows.reshape(len(offsets), q, -1).swapaxes(1, 2)
        return values.reshape(len(offsets), -1)


class BandedBlock:
    """The q×p Zibulski–Zeevi matrix ΦT⁻¹ at one x, for any ω: Φ holds φ, and T the filter.

    `side` is 1 for the least squared singular value and −1 for the greatest.
    """

    def __init__(self, profile: Profile, p: int, q: int, offset: float) -> None:
        self._profile, self._p, self._q = profile, p, q
        #: What this has cost so far, in the units of `Profile.work`.
        self.work, self._factorising, self._iterating = profile.work(p, q)
        self._samples = samples = profile.samples(np.array([offset]), q)[0]
        taps, band = profile.taps, max(profile.width, len(profile.taps))
        # Row d holds the entries (k − d, k) of ΦᵀΦ and of TᵀT.
        self._gram, self._mass = np.zeros((2, band, p))
        for d in range(profile.width):
            products = samples[: len(samples) - d * q] * samples[d * q :]
            folded = np.pad(products, (0, -len(products) % p)).reshape(-1, p).sum(axis=0)
            self._gram[d] = folded[-q * np.arange(p) % p]
        self._mass[: len(taps)] = np.correlate(taps, taps, "full")[len(taps) - 1 :, None]

    def extreme(self, side: int, omega: float, record: float | None, tolerance: float) -> float:
        """The least or greatest squared singular value, or `record` if that is more extreme.

        ΦᴴΦ − μTᴴT is definite exactly if μ is outside the spectrum, so one Cholesky
        factorisation dismisses most points, and bisection finds the value at the others.
        """
        floor = GRAM_FLOOR * self._gram[0].max() / self._mass[0, 0]
        if side < 0 and self._profile.filter_condition**2 * GRAM_FLOOR > 1:
            return max(self._unsquared(side, omega), record or 0)
        if not floor:
            return 0 if side > 0 else record or 0
        gram, mass = (self._stored(diagonals, omega) for diagonals in (self._gram, self._mass))
        cholesky = get_lapack_funcs("pbtrf", (gram,))

        self.work += 2 * self._factorising

        def outside(value: float) -> bool:
            self.work += self._factorising
            return not cholesky(side * gram - side * value * mass, lower=1, overwrite_ab=1)[1]

        if record is None:
            # Any Rayleigh quotient lies inside the spectrum.
            record = float(side * (side * gram[0].real / mass[0].real).min())
        inner = max(record, floor) if side > 0 else record or floor
        stride = tolerance
        while not outside(outer := inner * math.exp(-side * stride)):
            if side > 0 and outer < floor:
                return min(self._unsquared(side, omega), record)
            inner, record, stride = outer, side * min(side * record, side * outer), 8 * stride
            stride = min(stride, 4)
        while abs(math.log(outer / inner)) > 1.5 * tolerance:
            middle = inner * math.sqrt(outer / inner)
            if outside(middle):
                outer = middle
            else:
                inner = record = middle
        return record

    @cached_property
    def _layout(self) -> tuple[Integers, Integers, Integers, int]:
        """How the lower triangle goes into LAPACK's band storage.

        For each entry: its index in `_gram`, its index in the storage, and how often it wraps
        round the period p. Last comes the number of bands. The columns are ordered 0, p − 1, 1,
        p − 2, ..., which brings the corners of the cyclic matrix into the band.
        """
        p, band = self._p, len(self._gram)
        k = np.arange(p)
        place = np.minimum(2 * k, 2 * (p - k) - 1)
        d = np.arange(1 - band, band)[:, None]
        turns, other = np.divmod(k - d, p)
        below = place[other] - place
        keep = below >= 0
        source = np.abs(d) * p + np.where(d < 0, other, k)
        bands = int(below.max()) + 1
        return source[keep], (place * bands + below)[keep], turns[keep], bands

    def _stored(self, diagonals: Floats, omega: float) -> Array:
        source, target, turns, bands = self._layout
        values, wraps = diagonals.ravel()[source], np.flatnonzero(turns)
        wrapped = values[wraps] * phases(turns[wraps], omega)
        values[wraps] = 0
        stored = np.bincount(target, values, bands * self._p).astype(wrapped.dtype)
        np.add.at(stored, target[wraps], wrapped)
        return stored.reshape(self._p, bands).T

    def _unsquared(self, side: int, omega: float) -> float:
        """`extreme` to three digits by Lanczos, without forming a Gram matrix."""
        p, q, taps = self._p, self._q, self._profile.taps
        self.work += self._iterating
        size, gain = np.abs(self._samples).max() or 1.0, np.abs(taps).sum()
        cells, gaps = np.divmod(p * np.arange(q), q)
        phi = _wrapped(self._samples.reshape(-1, q).T[gaps] / size, cells, p, omega)
        filtered = _wrapped(np.tile(taps / gain, (p, 1)), np.arange(p), p, omega)
        if side > 0:
            # With a diagonal near the least singular value, this is conditioned as Φ is, not ΦᴴΦ.
            shift = 1e-9
            blocks = [[shift * sparse.eye_array(q), phi], [phi.conj().T, None]]
            try:
                solve = splu(sparse.block_array(blocks, format="csc")).solve
            except RuntimeError:
                return 0

            def apply(v: Array) -> Array:
                return filtered @ solve(np.r_[np.zeros(q), filtered.conj().T @ v])[q:] / -shift
        else:
            solve = splu(filtered).solve

            def apply(v: Array) -> Array:
                return solve(phi.conj().T @ (phi @ solve(v)), "H")

        if p < 3:
            matrix = np.array([apply(unit) for unit in np.eye(p, dtype=phi.dtype)])
            largest = np.linalg.norm(matrix, 2)
        else:
            start = np.random.default_rng(0).standard_normal(p).astype(phi.dtype)
            operator = LinearOperator((p, p), apply, dtype=phi.dtype)
            largest = abs(eigsh(operator, 1, v0=start, tol=3e-3, return_eigenvectors=False)[0])
        return float(largest**-side * (size / gain) ** 2)


def phases(turns: Integers, omega: float) -> Array:
    """e^(2πiω · turns), as reals for ω = 0 or 1/2: real factorisations are four times as fast."""
    phases = np.exp(2j * np.pi * omega * turns)
    return phases if 2 * omega % 1 else phases.real


def _wrapped(rows: Floats, last: Integers, p: int, omega: float) -> sparse.csc_array:
    """The matrix with rows[j, i] in row j and column last[j] − i, taken round the period p."""
    turns, columns = np.divmod(last[:, None] - np.arange(rows.shape[1]), p)
    places = np.repeat(np.arange(len(rows)), rows.shape[1]), columns.ravel()
    return sparse.csc_array(((rows * phases(turns, omega)).ravel(), places), (len(rows), p))


__getattr__ = renamed(__name__, Comb="BandedBlock")
