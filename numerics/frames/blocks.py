"""The Zibulski–Zeevi blocks, in which a Gabor system on ℂ^K is many small matrices."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from numerics.checks import Array, Integers
from numerics.errors import LimitError
from numerics.lattice import check_sizes
from numerics.limits import MAX_WORK
from numerics.pauses import pause

# Up to this p, loops over the block entries beat a LAPACK or BLAS call per block.
SMALL_BLOCK = 4


@dataclass(frozen=True)
class Blocks:
    """The block layout for a/M = p/q in lowest terms, with c = gcd(a, M) and d = K/lcm(a, M).

    A vector f becomes F[k, l, s, r] = Σ_t f[r + kM − la + t·lcm(a, M)] e^(−2πi st/d): one p×q
    matrix for each s < d and r < c. The frame operator acts on it from the left as M·GG*.
    For real vectors only s ≤ d/2 is kept.
    """

    a: int
    M: int
    K: int
    real: bool

    @classmethod
    def of(cls, a: int, M: int, *vectors: Array) -> "Blocks":
        """The layout for these vectors; the first gives K."""
        a, M, K = check_sizes(a, M, len(vectors[0]))
        blocks = cls(a, M, K, all(np.isrealobj(vector) for vector in vectors))
        if blocks.work > MAX_WORK:
            raise LimitError(
                f"a = {a} and M = {M} share too small a factor for K = {K}: the blocks would be "
                f"{blocks.p}×{blocks.q}. Use a and M with a larger common factor, such as M = 2a."
            )
        return blocks

    @property
    def c(self) -> int:
        return math.gcd(self.a, self.M)

    @property
    def p(self) -> int:
        return self.a // self.c

    @property
    def q(self) -> int:
        return self.M // self.c

    @property
    def d(self) -> int:
        return self.K // math.lcm(self.a, self.M)

    @property
    def work(self) -> int:
        """The cost of factoring every block, in the units of MAX_WORK."""
        return self.K * (200 + min(self.p, self.q))

    @cached_property
    def _runs(self) -> Integers:
        """Which run of c consecutive samples each (k, l, t) holds."""
        p, q = self.p, self.q
        starts = q * np.arange(p)[:, None] - p * np.arange(q)
        return (starts[:, :, None] + p * q * np.arange(self.d)) % (self.K // self.c)

    def forward(self, array: Array) -> Array:
        """The Fourier transform from t to s."""
        pause()
        return fft.rfft(array, axis=2) if self.real else fft.fft(array, axis=2)

    def backward(self, array: Array) -> Array:
        """The Fourier transform from s to t."""
        pause()
        return fft.irfft(array, self.d, axis=2) if self.real else fft.ifft(array, axis=2)

    def split(self, f: Array) -> Array:
        return self.forward(f.reshape(-1, self.c)[self._runs])

    def join(self, blocks: Array) -> Array:
        runs = self.backward(blocks)
        f = np.empty((self.K // self.c, self.c), runs.dtype)
        f[self._runs] = runs
        return f.ravel()


def as_stack(blocks: Array) -> Array:
    """Matrix axes last, as `numpy.linalg` wants them."""
    return blocks.transpose(2, 3, 0, 1)


def from_stack(stack: Array) -> Array:
    return stack.transpose(2, 3, 0, 1)


def adjoint(blocks: Array) -> Array:
    return blocks.conj().swapaxes(0, 1)


def product(left: Array, right: Array) -> Array:
    """The matrix product, block by block."""
    if min(*left.shape[:2], right.shape[1]) > SMALL_BLOCK or left.shape[1] > 8 * SMALL_BLOCK:
        return from_stack(
            np.ascontiguousarray(as_stack(left)) @ np.ascontiguousarray(as_stack(right))
        )
    total = left[:, 0, None] * right[0]
    for inner in range(1, left.shape[1]):
        total += left[:, inner, None] * right[inner]
    return total
