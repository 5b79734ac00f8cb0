"""The two windows on which the paper compares the iterations, for a = 20 and M = 50."""

import math

import numpy as np

from numerics.checks import Floats
from numerics.frames.blocks import Blocks, as_stack, from_stack
from numerics.sampling import periodise

K, a, M = 600, 20, 50


def gaussian() -> Floats:
    """exp(−πx²/600), periodised and scaled to norm 1.

    Examples
    --------
    >>> g = gaussian()
    >>> g.shape, round(float(g @ g), 12)
    ((600,), 1.0)
    """
    g = periodise(np.exp(-np.pi * np.arange(-K, K) ** 2 / K), -K, K)
    return g / np.linalg.norm(g)


def monster_stand_in() -> Floats:
    """A stand-in for the window MONSTER, which the paper uses but does not define.

    It is the Gaussian with its part in the frame operator's top eigenspace raised until B = 6.

    Examples
    --------
    >>> from numerics import frame_bounds
    >>> round(frame_bounds(monster_stand_in(), a, M).B, 9)
    6.0
    """
    g = gaussian()
    layout = Blocks.of(a, M, g)
    U, singular, Vh = np.linalg.svd(as_stack(layout.split(g)), full_matrices=False)
    on_top = singular > singular.max() * (1 - 1e-12)
    part = layout.join(from_stack((U * (singular * on_top)[..., None, :]) @ Vh))
    return g + (math.sqrt(6 / (M * singular.max() ** 2)) - 1) * part
