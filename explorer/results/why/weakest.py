"""The signal whose coefficients have the least energy, and its spectrogram under the lattice."""

import math

import numpy as np
from scipy import fft

from explorer.results.curves import centred, round_up
from explorer.results.scene import Columns, Drawing, image, points, readable
from explorer.results.why.spreads import time_spread
from explorer.results.why.sums import is_tight
from numerics import FrameBounds, Grid
from numerics.checks import EPS, Complexes, Floats, Integers
from numerics.frames.blocks import Blocks, as_stack, from_stack
from numerics.pauses import pause

#: The signal is made of eigenvalues at most this share of A above A.
MARGIN = 0.25
_PIXELS = 150
# The picture reaches this many times as far as the view, which a drag may hold wider than asked.
_BEYOND = 2
# The view reaches at least this many steps of the lattice from its middle, and at most these.
_STEPS = 1.5, 8
# With less than this share of the average signal's energy, the dots are seen to miss the signal.
_HIDDEN = 0.7
# Samples of g under this share of its peak do not show in the picture.
_UNSEEN = 1e-4


def weakest_signal(g: Floats, grid: Grid, bounds: FrameBounds) -> tuple[Complexes, float]:
    """A unit signal near the origin, and the energy of its coefficients, which is close to A.

    An eigenvector for A is spread over the whole lattice. So a bump is put where one is large,
    and projected onto the eigenvalues near A, with weights that fall smoothly to keep it short.
    """
    layout = Blocks(grid.a, grid.M, grid.K, real=False)
    blocks = as_stack(layout.split(g))
    U, values, _ = np.linalg.svd(blocks, full_matrices=False)
    # The second term keeps eigenvalues that differ from A by rounding alone.
    width = MARGIN * min(bounds.A, bounds.B - bounds.A)
    width += 1e3 * EPS * (math.sqrt(bounds.A * bounds.B) + EPS * bounds.B)
    kept = np.clip(1 - (grid.M * values**2 - bounds.A) / width, 0, 1) ** 2
    if is_tight(bounds):
        kept = np.ones_like(kept)

    def projected(f: Complexes) -> Complexes:
        # Taking away keeps the kernel too, which U does not span where a > M.
        F = as_stack(layout.split(f))
        F = F - (U * (1 - kept)[..., None, :]) @ (U.conj().swapaxes(-1, -2) @ F)
        return layout.join(from_stack(F))

    # Noise has a part in every eigenspace, whatever symmetry the window has.
    noise = np.random.default_rng(0).standard_normal(grid.K).astype(np.complex128)
    f = projected(_bump_on(projected(noise), grid))
    f /= np.linalg.norm(f)
    seen = blocks.conj().swapaxes(-1, -2) @ as_stack(layout.split(f))
    return f, grid.M * float(np.linalg.norm(seen)) ** 2 / layout.d


def _bump_on(f: Complexes, grid: Grid) -> Complexes:
    """A Gaussian of the lattice's proportions, at the place in the first cell where f peaks.

    The squares of f and of its spectrum are folded, since lattice shifts keep an eigenspace.
    """
    a, M, K = grid.a, grid.M, grid.K
    time = int((np.abs(f) ** 2).reshape(-1, a).sum(axis=0).argmax())
    offsets = (np.arange(K) - time + K // 2) % K - K // 2
    bump = np.exp(-np.pi * offsets**2 / (a * M))
    frequency = int((np.abs(fft.fft(f)) ** 2).reshape(M, -1).sum(axis=0).argmax())
    return bump * np.exp(2j * np.pi * frequency * offsets / K)


def drawing(g: Floats, grid: Grid, bounds: FrameBounds) -> Drawing:
    f, energy = weakest_signal(g, grid, bounds)
    alpha, beta, step = float(grid.alpha), float(grid.lattice.beta), float(grid.step)
    # The view follows the window, so that the dots move in it when α and β do.
    spread = max(time_spread(g, grid).size, step)
    last_time, top_frequency = float(grid.period) / 2, 0.5 / step
    time = min(_reach(6 * spread, alpha), last_time)
    frequency = min(_reach(0.5 / spread, beta), top_frequency)
    drawn = min(_BEYOND * time, last_time), min(_BEYOND * frequency, top_frequency)
    layers = _layers(f, g, grid, *drawn)
    mean = grid.M / grid.a * float(g @ g)
    finding = f"Its coefficients have {readable(energy, 3)} times its energy; "
    finding += f"A = {readable(bounds.A, 3)}."
    if bounds.A == 0:
        finding = "Its coefficients are 0 to rounding, and so is A."
    caption = ""
    if is_tight(bounds):
        caption = "In a tight frame no signal is weaker than another. The dots sample this one."
    elif energy < _HIDDEN * mean:
        caption = (
            "The spectrogram of a signal that the atoms see least. It hides between the dots, "
            "which are its coefficients."
        )
    return Drawing(layers, (-time, time), (-frequency, frequency), finding, caption=caption)


def _layers(
    f: Complexes, g: Floats, grid: Grid, time: float, frequency: float
) -> dict[str, Columns]:
    """The spectrogram and the lattice, out to ±time and ±frequency."""
    alpha, beta, step = float(grid.alpha), float(grid.lattice.beta), float(grid.step)
    hop, parts = math.ceil(2 * time / step / _PIXELS), math.ceil(_PIXELS * beta / frequency / 2)
    columns, rows = math.ceil(time / step / hop), math.ceil(frequency / beta * parts)
    sizes = _spectrogram(f, g, hop * np.arange(-columns, columns + 1), parts * grid.M, rows)
    right, top = (columns + 0.5) * hop * step, (rows + 0.5) * beta / parts
    x, y = np.meshgrid(_multiples(alpha, time), _multiples(beta, frequency))
    return {
        "image": image(sizes / (sizes.max() or 1), (-right, right), (-top, top)),
        "lattice": points(x.ravel(), y.ravel()),
    }


def _reach(wanted: float, step: float) -> float:
    return 1.1 * round_up(min(max(wanted, _STEPS[0] * step), _STEPS[1] * step))


def _multiples(step: float, reach: float) -> Floats:
    return step * np.arange(
        -math.floor(reach / step), math.floor(reach / step) + 1, dtype=np.float64
    )


def _spectrogram(f: Complexes, g: Floats, shifts: Integers, length: int, rows: int) -> Floats:
    """|⟨f, g moved⟩| at the frequencies −rows..rows over `length`, and at these shifts."""
    whole = centred(g)
    seen = np.flatnonzero(np.abs(whole.values) >= _UNSEEN * np.abs(g).max())
    values, first = whole.values[seen[0] : seen[-1] + 1], whole.first + int(seen[0])
    stretch = f[np.arange(first + shifts[0], first + shifts[-1] + len(values)) % len(f)]
    product = np.zeros(-(-len(values) // length) * length, complex)
    folded = np.empty((len(shifts), length), complex)
    for place, start in enumerate(shifts - shifts[0]):
        product[: len(values)] = stretch[start : start + len(values)] * values
        folded[place] = product.reshape(-1, length).sum(axis=0)
    pause()
    return np.abs(fft.fft(folded)[:, np.arange(-rows, rows + 1) % length]).T
