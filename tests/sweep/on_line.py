"""Frame bounds on ℝ by direct sums and dense matrices, from the window's values alone."""

import math

import numpy as np
from scipy import sparse
from scipy.optimize import brentq, minimize
from scipy.signal import argrelmin
from scipy.sparse.linalg import eigsh
from scipy.special import roots_hermite

from numerics import Hermite, Polyline, enclose_bounds

SIMPLE_FREQUENCIES = sorted({k / n for n in range(1, 10) for k in range(n // 2 + 1)})


def fibres(window, lattice, x, frequencies, *, dense=True):
    """g(x + αj − k/β) for j < q, summed over k modulo p with the phase e^(2πiω) a period."""
    p, q = lattice.density.as_integer_ratio()
    beta, (start, end) = float(lattice.beta), window.extent
    y = x + float(lattice.alpha) * np.arange(q)[:, None]
    k = np.floor((y - start) * beta).astype(int) - np.arange(
        -1, math.ceil((end - start) * beta) + 1
    )
    values, rows = window(y - k / beta), np.broadcast_to(np.arange(q)[:, None], k.shape)
    turns, columns = np.divmod(k, p)
    if not dense:
        places = rows.ravel(), columns.ravel()
        twisted = (values * np.exp(2j * np.pi * omega * turns) for omega in frequencies)
        return [sparse.csr_array((each.ravel(), places), (q, p)) for each in twisted]
    periods = np.zeros((np.ptp(turns) + 1, q, p))
    periods[turns - turns.min(), rows, columns] = values
    phases = np.exp(2j * np.pi * np.outer(frequencies, turns.min() + np.arange(len(periods))))
    return np.tensordot(phases, periods, 1)


def scanned_bounds(window, lattice, count=8, frequencies=(0, 1 / 6, 1 / 4, 1 / 3, 1 / 2)):
    """The extremes on a grid of (x, ω): an A that is never too low, and a B never too high."""
    cell = float(lattice.alpha) / lattice.density.numerator
    shares = np.arange(count) / count + 1e-9
    ends = [end for end in window.support if math.isfinite(end)]
    beside_ends = [end + side * 1e-9 * cell for end in ends for side in (-1, 1)]
    # A window without ends has no jump to keep off, and an odd one has its zero at x = 0.
    places = [*(sum(ends) / 2 + cell * shares), *(beside_ends or [0])]
    matrices = [fibres(window, lattice, x, frequencies) for x in places]
    squares = np.linalg.svd(matrices, compute_uv=False) ** 2 / float(lattice.beta)
    return (squares.min() if lattice.density <= 1 else 0), squares.max()


def refined_bounds(window, lattice, *, fine=False):
    """A and B to a few per cent, or None if that is too much work.

    A can lie in a narrow valley along ω, which only the `fine` scan is likely to meet.
    """
    p, q = lattice.density.as_integer_ratio()
    width = (window.extent[1] - window.extent[0]) * float(lattice.beta)
    if q * (width + 3) > (4000 if p <= 40 else 10**5) or (p > 40 and q * width**2 > 2 * 10**6):
        return None
    cell, ends = float(lattice.alpha) / p, [end for end in window.support if math.isfinite(end)]
    places = [sum(ends) / 2 + cell * share for share in (1e-7, 0.5 + 1e-7)]
    places += [end + side * 1e-7 * cell for end in ends for side in (-1, 1)]
    if p > 40:
        frequencies = [0, 0.5, *_spectral_zeros(window, lattice)[:2]] if p < 500 else [0]
        if fine:
            frequencies = [
                *np.linspace(0, 0.5, 201 if p < 100 else 41),
                *_spectral_zeros(window, lattice),
            ]
        found = [
            _sparse_extremes(m)
            for x in places[:3]
            for m in fibres(window, lattice, x, frequencies, dense=False)
        ]
        return min(found)[0] / float(lattice.beta), max(B for _, B in found) / float(lattice.beta)

    def squares(x, frequencies):
        matrices = fibres(window, lattice, x, frequencies)
        return np.linalg.svd(matrices, compute_uv=False) ** 2 / float(lattice.beta)

    places += list(cell * (np.arange(6) + 0.3) / 6)
    if isinstance(window, Hermite) and window.order:
        places += list(roots_hermite(window.order)[0] * window.width / math.sqrt(2 * math.pi))
    frequencies = [*np.linspace(0, 0.5, 801 if fine else 7), *_spectral_zeros(window, lattice)]
    scan = np.array([squares(x, frequencies) for x in places])
    i, j = np.unravel_index(scan[..., -1].argmin(), scan.shape[:2])
    start = np.array([places[i] / cell, frequencies[j]])
    search = minimize(
        lambda at: math.log(squares(at[0] * cell, at[1:]).min() + 1e-300),
        start,
        method="Nelder-Mead",
        options={
            "maxfev": 300 if fine else 40,
            "initial_simplex": np.add(start, [[0, 0], [0.08, 0], [0, frequencies[1] / 2]]),
        },
    )
    return math.exp(search.fun), scan.max()


def is_as_bad_as(window, lattice, ratio, rtol=100):
    """Whether direct sums reach this B/A at the places that the check names; None if too large."""
    p, q = lattice.density.as_integer_ratio()
    if p * q > 10**5:
        return None
    found, cell = enclose_bounds(window, lattice, rtol=rtol), float(lattice.alpha) / p
    matrices = [
        fibres(window, lattice, (x + side * 1e-13 * q) * cell, [omega])
        for x, omega in (found.least.place, found.greatest.place)
        for side in (-1, 1)
    ]
    values = np.linalg.svd(matrices, compute_uv=False)
    return 1.01 * values.max() ** 2 >= ratio * values.min() ** 2


def section_bounds(window, lattice, columns=40):
    """From a few whole columns of the pre-Gramian: a ceiling for A and a floor for B."""
    alpha, beta, (start, end) = float(lattice.alpha), float(lattice.beta), window.extent
    y = np.arange(start + 1e-7 * alpha, end + columns / beta, alpha)
    if len(y) > 3000:
        return None
    matrix = window(y[:, None] - np.arange(columns) / beta)
    squares = np.linalg.svd(matrix, compute_uv=False) ** 2 / beta
    return squares[-1], squares[0]


def has_zero(window, lattice):
    """Whether a zero of the lower bound can be exhibited; None if the matrices are too large."""
    p, q = lattice.density.as_integer_ratio()
    alpha, (start, end) = float(lattice.alpha), window.extent
    if p > q or alpha > end - start:
        return True
    if p == q:
        # The Zak transform is real at ω = 1/2, and changes sign over a period.
        def zak(x):
            return fibres(window, lattice, x, [0.5]).real.item()

        root = brentq(zak, 0.123 * alpha, 1.123 * alpha, xtol=1e-15)
        sizes = np.abs(window(np.linspace(start, end, 999)))
        return max(abs(zak(root + 1e-12)), abs(zak(root - 1e-12))) < 1e-7 * sizes.max()
    if alpha == end - start:
        return abs(window(start + 1e-12)) < 1e-9 * np.abs(window(np.linspace(start, end, 99))).max()
    if math.isfinite(end - start):
        # A zero of g that no shift by α covers.
        x = np.linspace(end - alpha, start + alpha, 4001)
        values = window(x)
        if x[0] <= x[-1] and max(values.min(), -values.max()) <= 1e-3 * np.abs(values).max():
            return True
    if p * q > 12_000:
        return None
    for frequencies in ([0, *_spectral_zeros(window, lattice)], SIMPLE_FREQUENCIES):
        A, B = scanned_bounds(window, lattice, 2, frequencies)
        if A < 1e-15 * B:
            return True
    return False


def _spectral_zeros(window, lattice):
    """The ω that belong to the first zeros, or the deepest dips, of the window's spectrum."""
    length = window.support[1] - window.support[0]
    zeros = (1, 2, 1 / length, 1.5 / length, 2 / length, 3 / length)
    if isinstance(window, Hermite) and window.order:
        zeros = roots_hermite(window.order)[0] / (math.sqrt(2 * math.pi) * window.width)
    elif isinstance(window, Polyline):
        beta, size = float(lattice.beta), 2**16
        x = window.support[0] + (np.arange(length * beta + 1) + np.c_[0.1, 0.4, 0.8].T) / beta
        power = (np.abs(np.fft.rfft(window(x), size)) ** 2).sum(axis=0)
        dips = argrelmin(power)[0]
        zeros = beta * dips[np.argsort(power[dips])[:6]] / size
    return [zero * lattice.density.numerator / float(lattice.beta) % 1 for zero in zeros]


def _sparse_extremes(matrix):
    gram = (matrix.conj().T @ matrix).tocsc()
    options = {
        "tol": 1e-3,
        "return_eigenvectors": False,
        "v0": np.cos(np.arange(gram.shape[0]) ** 2),
    }
    most = eigsh(gram, 1, **options)[0]
    return eigsh(gram, 1, sigma=-1e-14 * most, **options)[0], most
