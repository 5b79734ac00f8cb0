"""Advice on a latency that no dual of g keeps to. Each design is tried before it is named."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from explorer.results.cache import attempt
from explorer.results.scene import problem
from explorer.results.sound.duals import Pairs, dual_of
from explorer.results.sound.units import in_decibels
from explorer.state.settings import Settings
from explorer.state.sound import changed, with_hop
from numerics import GaborError, NoDualError

#: A design with more noise gain than this, in dB, is not advised.
_MOST_GAIN = 6


def with_advice(settings: Settings, pairs_at: Callable[[Settings], Pairs]) -> Pairs:
    """Return the pairs. If their latency is too short, add why, and a design that keeps to it."""
    pairs = pairs_at(settings)
    if pairs.heard != "latency" or "canonical" not in pairs.duals:
        return pairs
    plain = attempt(dual_of, pairs.sampling, pairs.choice._replace(knee=0))
    if not isinstance(plain, NoDualError):
        return pairs
    hop, said = pairs.sampling.a, []
    if settings.latency < hop - 1:
        said.append(f"At a hop of {hop}, no window has a latency under {hop - 1}.")
    elif pairs.sampling.window.support[1] == math.inf:
        said.append("The window has an endless tail, which counts towards the latency.")
    for words, values in _other_designs(settings, pairs):
        with suppress(GaborError):
            gain = pairs_at(changed(settings, values)).bank().noise_gain
            if gain <= _MOST_GAIN:
                said.append(f"{words} would do it, with a noise gain of {in_decibels(gain)}.")
                break
    return replace(pairs, problems=(*pairs.problems, *map(problem, said)))


def _other_designs(settings: Settings, pairs: Pairs) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield a Hann window that fits into the latency and into M: at this hop, then at a smaller."""
    hop, M = pairs.sampling.a, pairs.sampling.M
    samples = min(settings.latency + 1, M)
    length = f"{float(samples * pairs.sampling.step):.3g}"
    window = {"family": "hann", "weights": (Fraction(length),)}
    kind = (
        "A window that ends" if pairs.sampling.window.support[1] == math.inf else "Another window"
    )
    if hop <= samples:
        yield f"{kind}, Hann of length {length},", window
    if 0 < (smaller := samples // 2) < hop:
        words = f"A hop of {smaller} and {kind.lower()}, Hann of length {length},"
        yield words, with_hop(settings, smaller, hop, M) | window
