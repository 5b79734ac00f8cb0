"""A Gabor system in ℂ^K as plain matrices, with no Zak transform and no blocks."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.special import eval_hermite, i0

from tests import oracle

EPS = np.finfo(float).eps
#: In the units of `Dense.work`.
MOST_WORK = 3e8
_COSINES = {"hann": (0.5, 0.5, 0), "hamming": (0.54, 0.46, 0), "blackman": (0.42, 0.5, 0.08)}


def textbook_values(design, x):
    """The window by its definition."""
    family, weights = design.family, design.weights
    if family in oracle.WINDOWS:
        return oracle.window_values(family, weights, x)
    if family in ("drawn", "file"):
        heights = np.r_[0, np.array(weights[1:], float) if weights[1:] else design.own.samples, 0]
        return np.interp(x, float(weights[0]) * np.linspace(-0.5, 0.5, len(heights)), heights)
    if family == "hermite":
        order, u = int(weights[0]), math.sqrt(2 * math.pi) * x / float(weights[1])
        scale = float(weights[1]) * math.sqrt(2**order * math.factorial(order))
        return eval_hermite(order, u) * np.exp(-(u**2) / 2) / scale
    if family == "asymmetric":
        t = x / np.where(x < 0, *map(float, weights))
        return np.where(np.abs(t) <= 1, np.cos(np.pi * t / 2), 0)
    size = float(weights[0])
    t = np.asarray(x, float) / size
    if family == "gaussian":
        return np.exp(-np.pi * t**2) / size
    if family == "sech":
        return 1 / np.cosh(np.pi * t) / size
    if family == "kaiser":
        values = i0(float(weights[1]) * np.sqrt(np.maximum(1 - 4 * t**2, 0))) / i0(
            float(weights[1])
        )
    elif family == "sine":
        values = np.cos(np.pi * t)
    else:
        values = sum(c * np.cos(2 * np.pi * k * t) for k, c in enumerate(_COSINES[family]))
    return np.where(np.abs(t) <= 0.5, values, 0)


def sampled(window, step, span=None):
    """√step · g(k · step) over the span or else the window's extent, and the first k."""
    first, last = (math.floor(Fraction(end) / step) for end in span or window.extent)
    x = np.arange(first, last + 2) * float(step.numerator) / step.denominator
    return math.sqrt(step) * window(x), first


def wrapped(values, first, K):
    return np.bincount((first + np.arange(len(values))) % K, values, K)


def between(sequence, first, last):
    """(values, start) at first..last, with zeros where it has none."""
    values, start = sequence
    places = np.arange(first, last + 1) - start
    return np.where((places >= 0) & (places < len(values)), values[places % len(values)], 0)


def stft(signal, g, step, time, frequency):
    """|V_g f| in ℂ^K at one place, by its definition. The time must be that of a sample."""
    shift = time / float(step)
    assert abs(shift - round(shift)) < 1e-6
    wave = np.exp(2j * np.pi * frequency * float(step) * np.arange(len(g)))
    return abs(np.vdot(wave * np.roll(g, round(shift)), signal))


def cell_centres(layer):
    """The x of each column of an image, and the y of each row."""
    rows, columns = layer["image"][0].shape
    return (
        layer[start][0] + layer[size][0] * (np.arange(count) + 0.5) / count
        for start, size, count in (("x", "dw", columns), ("y", "dh", rows))
    )


class Dense:
    """Samples M apart meet only each other, in the matrix g[r + kM − na] of their comb r."""

    def __init__(self, g, a, M):
        self.g, self.a, self.M, self.K = g, a, M, len(g)
        # Combs that differ by a multiple of a are the same matrix in another order.
        r, n, k = np.ogrid[: math.gcd(a, M), : self.K // a, : self.K // M]
        self._places = (r + k * M - n * a) % self.K
        self._svd = np.linalg.svd(g[self._places], full_matrices=False)
        #: The eigenvalues of the frame operator, but for the zeros of a > M.
        self.spectrum = M * self._svd.S**2
        self.A, self.B = self.spectrum.min() * (a <= M), self.spectrum.max()
        self.is_frame = self.A > 1e-26 * self.B
        #: The relative error that rounding may leave in γ°.
        self.noise = 100 * EPS * math.sqrt(self.B / self.A) if self.is_frame else math.inf

    @staticmethod
    def work(a, M, K):
        return math.gcd(a, M) * (K // a) * (K // M) * (50 + K // max(a, M))

    @cached_property
    def canonical(self):
        return self.least_squares_dual(0)

    @cached_property
    def own_error(self):
        """What rounding does to a reconstruction with the γ° computed here."""
        return self.noise + self.defect(self.canonical)

    def least_squares_dual(self, cutoff):
        """Singular values under `cutoff` times the greatest are left out."""
        U, S, V = self._svd
        gamma = np.zeros(self.K)
        inverse = np.divide(1, S, out=np.zeros_like(S), where=cutoff * S.max() < S)
        gamma[self._places] = (U * inverse[:, None]) @ V / self.M
        return gamma

    def tight(self):
        U, _, V = self._svd
        window = np.zeros(self.K)
        window[self._places] = U @ V / math.sqrt(self.M)
        return window

    def defect(self, gamma, g=None):
        """Against these samples of the window, or else the model's own."""
        g = self.g if g is None else g
        mixed = self.M * gamma[self._places].swapaxes(1, 2) @ g[self._places]
        return np.linalg.norm(mixed - np.eye(self.K // self.M), 2, axis=(1, 2)).max()

    def analyse(self, f):
        """By time, and by frequency up to M/2."""
        frames = [(f * np.roll(self.g, n)).reshape(-1, self.M).sum(0) for n in self._hops]
        return np.fft.rfft(frames)

    def synthesise(self, c, gamma):
        frames, repeats = self.M * np.fft.irfft(c, self.M), self.K // self.M
        pairs = zip(self._hops, frames, strict=True)
        return sum(np.roll(gamma, n) * np.tile(frame, repeats) for n, frame in pairs)

    def rounding(self, gamma):
        """The error that rounding alone may leave in a reconstruction with this dual."""
        return 300 * EPS * (1 + math.sqrt(self.B * self.M / self.a) * np.linalg.norm(gamma))

    @property
    def _hops(self):
        return range(0, self.K, self.a)


def section(design, window, lattice, L, x):
    """The points and the matrix of P_L(x) as the paper prints it, and the place of column 0."""
    alpha, beta = lattice.alpha, lattice.beta
    if design.family in oracle.WINDOWS:
        k1, k2, i1, i2 = oracle.section(design.family, design.weights, alpha, beta, L, x)
    else:
        start, end = (Fraction(side).limit_denominator(10**8) for side in window.support)
        k2 = math.floor(((end - start) * beta + alpha * beta) / (2 * (1 - alpha * beta))) + 1 + L
        k1, reach = -k2, (k2 + 1) / beta
        i1, i2 = math.ceil((end - reach - x) / alpha), math.floor((start + reach - x) / alpha)
    points = float(x) + float(alpha) * np.arange(i1, i2 + 1)
    if len(points) * (k2 - k1) > 40_000:
        return points, None, -k1
    return points, window(points[:, None] - np.arange(k1, k2 + 1) / float(beta)), -k1
