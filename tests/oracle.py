"""The paper's definitions in mpmath, sharing no code or method with the library.

Windows are sums of exponentials from partial fractions. Equal weights are pulled apart by far
less than double precision can see, and the working precision pays for the cancellation.
"""

import math
from fractions import Fraction
from functools import cache

import mpmath as mp
import numpy as np

DIGITS = 300
SPLIT = Fraction(1, 10**24)


def exact(value):
    value = Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def distinct(weights):
    return [exact(Fraction(w) + i * SPLIT) for i, w in enumerate(weights)]


def tp_window(delta):
    d = distinct(delta)
    shares = [mp.fprod(x / (x - y) for y in d if y is not x) / abs(x) for x in d]

    @cache
    def g(x):
        if x == 0:
            return mp.fsum(shares) / 2
        return mp.fsum(
            s * mp.exp(-exact(x) / w) for s, w in zip(shares, d, strict=True) if w * x > 0
        )

    return g


def eb_window(lambdas):
    """The Green's function of ∏(D − λ), differenced by ∏(1 − e^λ T)."""
    rates = distinct(lambdas)
    shares = [1 / mp.fprod(x - y for y in rates if y is not x) for x in rates]
    taps = [mp.mpf(1)]
    for rate in rates:
        taps = [x - mp.exp(rate) * y for x, y in zip([*taps, 0], [0, *taps], strict=True)]

    @cache
    def green(x):
        return mp.fsum(s * mp.exp(r * exact(x)) for s, r in zip(shares, rates, strict=True))

    @cache
    def g(x):
        if not 0 <= x < len(rates) or (x == 0 and len(rates) > 1):
            return mp.mpf(0)
        return mp.fsum(taps[k] * green(x - k) for k in range(math.floor(x) + 1))

    return g


WINDOWS = {"tp": tp_window, "eb": eb_window}


def window_values(family, weights, points):
    with mp.workdps(DIGITS):
        g = WINDOWS[family](weights)
        return np.array([float(g(Fraction(x))) for x in points])


def section(family, weights, alpha, beta, L, x):
    """k1, k2, i1, i2 as the paper prints them."""
    N, density = len(weights), alpha * beta
    if family == "tp":
        m = sum(w > 0 for w in weights)
        n, r = N - m, math.floor(1 / (1 - density))
        k1, k2 = -(r + 1) * m - L, (r + 1) * n + L
        i1 = math.floor((k1 + m - 1) / density - x / alpha) + 1
        return k1, k2, i1, math.ceil((k2 - n + 1) / density - x / alpha) - 1
    k2 = math.floor((N * beta + density) / (2 * (1 - density))) + 1 + L
    i1, i2 = math.ceil((N - x - (k2 + 1) / beta) / alpha), math.floor(((k2 + 1) / beta - x) / alpha)
    if N == 1 and x + i2 * alpha == (k2 + 1) / beta:
        i2 -= 1
    return -k2, k2, i1, i2


def dual_on_comb(family, weights, alpha, beta, L, x, entry=mp.mpf):
    """The points x + αj of the section, and β times row 0 of its pseudoinverse.

    With `entry=float` the section is rounded to double precision, and then solved exactly.
    """
    k1, k2, i1, i2 = section(family, weights, alpha, beta, L, x)
    points = [x + alpha * j for j in range(i1, i2 + 1)]
    with mp.workdps(DIGITS):
        g = WINDOWS[family](weights)
        # Column 0, made orthogonal to all the others and scaled, is that row.
        order = [*(k for k in range(k1, k2 + 1) if k), 0]
        unit = 2 ** (3 * DIGITS)
        columns = np.array(
            [[int(mp.mpf(entry(g(y - k / beta))) * unit) for y in points] for k in order], object
        )
    # Fixed point in Python's integers: as exact, and many times quicker than mpf.
    for i, column in enumerate(columns[:-1]):
        rest = columns[i + 1 :]
        rest -= np.outer(rest @ column * unit // (column @ column), column) >> 3 * DIGITS
    last = columns[-1]
    return points, float(beta) * (last * unit / (last @ last)).astype(float)
