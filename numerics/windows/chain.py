"""One side of a totally positive window, as a matrix exponential with no negative term."""

import math
from functools import cached_property

import numpy as np
from scipy.special import gammainccinv

from numerics.checks import Complexes, Floats

_TAYLOR_TERMS = 16
_CHUNK = 8192


class Chain:
    """g(x) = entry · exp(Tx) · exit for x ≥ 0.

    T has −1/δ on its diagonal and 1/δ above it, over the weights δ on this side. The weights
    on the `other` side, as magnitudes, only shape the entry vector e₁ ∏ (I − δT)⁻¹. The exit
    vector is zero but for 1/δ in its last place.

    A Taylor series gives a short step, and repeated squaring the rest of x. Sums over a period are
    geometric series in closed form, so their cost does not depend on the window's width.
    """

    def __init__(self, own: Floats, other: Floats) -> None:
        self._rates = rates = 1 / own
        self._size = size = len(own)
        self._exit = np.zeros(size)
        self._exit[-1] = rates[-1]
        entry = [1.0] + [0.0] * (size - 1)
        for delta in other.tolist():
            inflow = 0.0
            for i, rate in enumerate(rates.tolist()):
                entry[i] = (entry[i] + inflow) / (1 + delta * rate)
                inflow = entry[i] * delta * rate
        self._entry = np.array(entry)
        self._underflow = 1000 * own.max()

        # Shifting T by its fastest rate makes every Taylor term non-negative.
        self._fastest = rates.max()
        self._tick = 2.0 ** math.floor(math.log2(0.5 / self._fastest))
        shifted = (np.diag(self._fastest - rates) + np.diag(rates[:-1], 1)) * self._tick
        terms = [np.eye(size)]
        for power in range(1, size + _TAYLOR_TERMS):
            terms.append(terms[-1] @ shifted / power)
        self._taylor = np.array(terms)

    def reach(self, tail: float) -> float:
        """An x beyond which less than `tail` of the window's mass lies."""
        return float(gammainccinv(self._size, tail) / self._rates.min())

    def __call__(self, x: Floats) -> Floats:
        values = np.zeros(len(x))
        for start in range(0, len(x), _CHUNK):
            part = slice(start, start + _CHUNK)
            values[part] = self._advance(self._entry[None], x[part])[:, 0] @ self._exit
        return values

    def periodised(self, step: float, K: int) -> Floats:
        """Σ_{i ≥ 0} g((k + iK) · step) for k = 0..K, as a geometric series in exp(TK · step)."""
        stride = math.isqrt(K) + 1
        counts = np.concatenate([np.arange(stride), np.arange(0, K + 1, stride), [K]])
        flows = self._advance(np.eye(self._size), counts * step)
        series = self._series(flows[-1], K * step, np.zeros(1))[:, 0].real
        return ((self._entry @ flows[stride:-1]) @ (flows[:stride] @ series).T).ravel()[: K + 1]

    def twisted(self, x: Floats, period: float, angles: Floats) -> Complexes:
        """Σ_{j ≥ 0} g(x + j · period) e^(ijθ), by x and angle θ."""
        flows = self._advance(np.eye(self._size), np.append(x, period))
        return (self._entry @ flows[:-1]) @ self._series(flows[-1], period, angles)

    def _series(self, flow: Floats, period: float, angles: Floats) -> Complexes:
        """(I − e^(iθ) flow)⁻¹ · exit for each angle θ, where flow = exp(T · period)."""
        leak = -np.expm1(1j * angles - self._rates[:, None] * period)
        series = np.zeros(leak.shape, complex)
        for i in reversed(range(self._size)):
            series[i] = (self._exit[i] + np.exp(1j * angles) * (flow[i] @ series)) / leak[i]
        return series

    def _advance(self, rows: Floats, x: Floats) -> Floats:
        """rows · exp(Tx) for each x, by a Taylor step and the binary digits of x."""
        ticks = np.floor(scaled := np.minimum(x, self._underflow) / self._tick)
        fraction = scaled - ticks
        powers = np.vander(fraction, len(self._taylor), increasing=True)
        state = powers @ (rows @ self._taylor).reshape(len(self._taylor), -1)
        state *= np.exp(-self._fastest * self._tick * fraction)[:, None]
        halved = np.floor(ticks / 2.0 ** np.arange(int(ticks.max()).bit_length() + 1)[:, None])
        for flow, digit in zip(
            self._flows, (halved[:-1] > 2 * halved[1:])[..., None], strict=False
        ):
            moved = (state.reshape(-1, self._size) @ flow).reshape(state.shape)
            state = np.where(digit, moved, state)
        return state.reshape(len(x), len(rows), self._size)

    @cached_property
    def _flows(self) -> list[Floats]:
        """exp(T · tick · 2^level), for every level below underflow."""
        flow = self._taylor[::-1].sum(axis=0) * math.exp(-self._fastest * self._tick)
        levels = np.arange(int(self._underflow / self._tick).bit_length())
        flows = []
        for diagonal in np.exp(-self._rates * (self._tick * 2.0 ** levels[:, None])):
            # Squaring doubles the diagonal's relative error, so it is set afresh each time.
            flow.flat[:: self._size + 1] = diagonal
            flows.append(flow)
            flow = flow @ flow
        return flows
