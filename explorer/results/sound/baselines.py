"""The textbook pairs that a design is compared with, at its own hop, M and latency."""

import numpy as np

from explorer.results.cache import stage
from numerics import Samples
from numerics.checks import Floats

#: The headings of their columns.
SINE, MAULER_MARTIN = "Sine", "Mauler–Martin"

#: g and γ.
Pair = tuple[Samples, Samples]


def baselines(a: int, M: int, latency: int | None) -> dict[str, Pair]:
    """By heading. No window is longer than M, so a latency past M − 1 counts as M − 1."""
    if a > M:
        return {}
    return _baselines(a, M, M if latency is None else min(max(latency + 1, a), M))


@stage()
def _baselines(a: int, M: int, length: int) -> dict[str, Pair]:
    """`length` is that of γ: the latency plus 1."""
    pairs = {SINE: _pair(_sine(length), _sine(length) ** 2, a, M)}
    m = length // 2
    # Where 2m = M, Mauler and Martin's pair is the sine pair.
    if a <= 2 * m and length < M:
        g = np.concatenate([_sine(2 * (M - m))[: M - m], _sine(2 * m)[m:]])
        pairs[MAULER_MARTIN] = _pair(g, _sine(2 * m) ** 2, a, M)
    return pairs


def _sine(length: int) -> Floats:
    return np.sin(np.pi * (np.arange(length) + 0.5) / length)


def _pair(g: Floats, product: Floats, a: int, M: int) -> Pair:
    """g, and the dual on its last samples for which gγ is `product` over the sum of its shifts.

    That sum is constant where the hop divides half the length, as in the textbooks.
    """
    phases, first = np.arange(len(product)) % a, len(g) - len(product)
    overlap = np.bincount(phases, product)[phases]
    return Samples(g, 0), Samples(product / (M * overlap * g[first:]), first)
