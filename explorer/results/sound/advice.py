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
        said.append("g has an endless tail, which counts towards the latency.")
    for words, values in _other_designs(settings, pairs):
        with suppress(GaborError):
            gain = in_decibels(pairs_at(changed(settings, values)).bank().noise_gain)
            said.append(f"{words} would do it, with a noise gain of {gain}.")
            break
    return replace(pairs, problems=(*pairs.problems, *map(problem, said)))


def _other_designs(settings: Settings, pairs: Pairs) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield Hann windows of M and 2M samples, with a smaller hop if the latency needs one."""
    hop, M = pairs.sampling.a, pairs.sampling.M
    sizes, lead = {}, "A window that ends"
    if settings.latency < hop - 1:
        smaller = max((settings.latency + 1) // 2, 1)
        sizes, lead = with_hop(settings, smaller, hop, M), f"A hop of {smaller} and {lead.lower()}"
    elif pairs.sampling.window.support[1] < math.inf:
        lead = "Another window"
    for samples in (M, 2 * M):
        length = f"{float(samples * pairs.sampling.step):.3g}"
        window = {"family": "hann", "weights": (Fraction(length),)}
        yield f"{lead}, Hann of length {length},", sizes | window
