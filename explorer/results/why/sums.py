"""The sums of shifted products that decide whether γ is a dual, and their Fourier coefficients.

They are taken in ℂ^K, where they hold exactly. With samples h = 1/(βM) apart, the product
γ(x) g(x)/β of two functions is M γ[n] g[n] for their vectors.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import numerics
from explorer.results.curves import VISIBLE, centred, dwarfs, peak, span_around
from explorer.results.scene import (
    Columns,
    Drawing,
    curve,
    level,
    linear_span,
    points,
    readable,
)
from numerics import FrameBounds, Grid, Window
from numerics.checks import EPS, Complexes, Floats

# More shifted copies than this cannot be told apart.
_MOST_COPIES = 60
# Curves reach this many times as far as the view, which leaves room to pan.
_BEYOND = 1.5
# They follow a view that is up to this many times as wide as their own.
_WIDEST = 16
# For all the copies of one plot together.
_COPY_POINTS = 1200
# Of the sums for k ≠ 0, the largest few are drawn.
_OTHER_SUMS = 4
# The adjoint lattice is drawn out to the first of these k that holds its largest other dot.
_COLUMNS, _ROWS = (4, 8, 16, 32), 3
# A relative difference under this is rounding.
_EQUAL = 1e-12
#: Gives layers for a view that reaches so far on each side of 0.
_Curves = Callable[[float], Mapping[str, Columns]]


@dataclass(frozen=True)
class Pair:
    """g and a window γ that is tried as its dual."""

    grid: Grid
    g: Floats
    gamma: Floats
    #: What sentences call γ.
    name: str
    #: Its layer's key, which gives its colour.
    key: str
    #: ⟨γ, M_{l/α} T_{k/β} g⟩/(αβ), for l = 0..a/2 and k modulo K/M.
    products: Complexes
    #: The sums and the products may be off by this much through rounding alone.
    rounding: float

    @property
    def sums(self) -> Floats:
        """(1/β) Σ_j γ(x − jα) g(x − jα − k/β), by the a samples of x in [0, α), and by k."""
        return np.fft.irfft(self.products, self.grid.a, axis=0, norm="forward")


def adjoint_products(g: Floats, gamma: Floats, grid: Grid) -> Complexes:
    """See `Pair.products`. It is the Gabor transform of γ, with a and M exchanged."""
    return numerics.dgt_real(gamma, g, grid.M, grid.a) * (grid.M / grid.a)


def is_tight(bounds: FrameBounds) -> bool:
    return bounds.condition <= 1 + _EQUAL


def overlap(window: Window, grid: Grid, g: Floats, bounds: FrameBounds, reach: float) -> Drawing:
    squares = grid.M * g * g
    total = squares.reshape(-1, grid.a).sum(axis=0)
    copies, label = _copies(squares, grid, reach)
    across = _across_view(reach, lambda far: {**copies(far), "sum": _repeated(total, grid, far)})
    layers = {**across((-reach, reach)), "A": level(bounds.A), "B": level(bounds.B)}
    finding = f"The sum {_extent(total, _EQUAL * bounds.B)}."
    if is_tight(bounds):
        finding += " A = B: the frame is tight."
    caption = ""
    if (window.support[1] - window.support[0]) * grid.lattice.beta <= 1 + _EQUAL:
        outcome = "and γ° is g divided by it" if bounds.A else "which is 0 in places, to rounding"
        caption = (
            "The painless case: g fits in 1/β. Rebuilding with g only multiplies a signal by "
            f"this sum, {outcome}."
        )
    labels = {name: f"{name} = {readable(size, 3)}" for name, size in bounds._asdict().items()}
    labels["copy"] = f"g²/β, {label}"
    x, y = (-reach, reach), linear_span(layers["sum"], layers["B"])
    return Drawing(layers, x, y, finding, caption=caption, labels=labels, edge_marks=across)


def partition(pair: Pair, reach: float) -> Drawing:
    grid, sums = pair.grid, pair.sums
    copies, label = _copies(grid.M * pair.gamma * pair.g, grid, reach)
    sizes = np.abs(sums[:, 1:]).max(axis=0)
    largest = float(sizes.max(initial=0))
    # Sums that lie on 0 all look alike, and two points draw them.
    drawn = [k + 1 for k in np.argsort(-sizes)[:_OTHER_SUMS] if sizes[k] > VISIBLE]

    def curves(far: float) -> dict[str, Columns]:
        total = _repeated(sums[:, 0], grid, far)
        others = [_repeated(sums[:, k], grid, far, _COPY_POINTS // _OTHER_SUMS) for k in drawn]
        if len(sizes) > len(drawn) < _OTHER_SUMS:
            others.append(points(total["x"][[0, -1]], [0, 0]))
        return {**copies(far), "others": _paths(others), pair.key: total}

    x, across = (-reach, reach), _across_view(reach, curves)
    layers = {**across(x), "one": level(1)}
    total, copy = layers[pair.key], layers["copy"]
    others = [points(*path.T) for path in layers["others"]["paths"]]
    moved = f"up to {readable(largest)}" if largest > pair.rounding else "at 0"
    finding = f"The sum {_extent(sums[:, 0], pair.rounding)}; for k ≠ 0, {moved}."
    if dwarfs(copy, total):
        finding += f" The products run off the plot, to {readable(peak(copy))}."
    is_dual = max(np.abs(sums[:, 0] - 1).max(), largest) <= pair.rounding
    rule = "A dual's shifted products γg/β add up to 1, and to 0 with g moved by k/β."
    caption = f"{rule} {_verdict(pair, is_dual)}"
    y = span_around(points([0, 0], [1, peak(total)]), total, copy, *others)
    labels = {"copy": f"γg/β, {label}"}
    return Drawing(layers, x, y, finding, caption=caption, labels=labels, edge_marks=across)


def biorthogonal(pair: Pair) -> Drawing:
    a, count = pair.grid.a, pair.products.shape[1]
    sizes = np.abs(pair.products)
    others = sizes.copy()
    others[0, 0] = 0
    # Of mirror images, which are equal but for rounding, name the same one each time.
    row, column = divmod(int(np.argmax(others >= (1 - 1e-9) * others.max())), count)
    column -= count * (column > count // 2)
    is_alone = others.max() <= pair.rounding
    last = next((k for k in _COLUMNS if is_alone or abs(column) < k), _COLUMNS[0])
    # Shifts by K/M columns or by a rows are no shifts in ℂ^K, so each point is drawn once.
    ks, ls = np.meshgrid(_distinct(last, count), _distinct(_ROWS, a))
    values = sizes[np.abs(ls), ks % count]
    is_zero = values <= pair.rounding
    # The fourth root keeps a product of 1e-4 in view beside one of 1.
    share = (0.2 + 0.8 * np.minimum(values, 1) ** 0.25) * min(1, 6 / last)
    layers = {
        "zero": points(ks[is_zero], ls[is_zero]),
        pair.key: {
            **points(ks[~is_zero], ls[~is_zero]),
            "share": share[~is_zero],
            "size": [readable(value) for value in values[~is_zero]],
        },
    }
    finding = f"The middle is {readable(sizes[0, 0], 3)}"
    if is_alone:
        finding += ", and all others are 0."
    else:
        unseen = ", out of view" if abs(column) > last or row > _ROWS else ""
        place = f"k = {column}, l = {row}".replace("-", "−")
        finding += f"; the rest reach {readable(others.max())}, at {place}{unseen}."
    caption = (
        "Inner products of γ with g moved by k/β and l/α, over αβ. A dual leaves one dot. "
        f"{_verdict(pair, is_alone and abs(pair.products[0, 0] - 1) <= pair.rounding)}"
    )
    x, y = (-last - 0.6, last + 0.6), (-_ROWS - 0.7, _ROWS + 0.7)
    return Drawing(layers, x, y, finding, caption=caption)


def _distinct(last: int, period: int) -> range:
    """−last..last, or one period about 0 if that is shorter."""
    return range(-min(last, (period - 1) // 2), min(last, period // 2) + 1)


def _verdict(pair: Pair, is_dual: bool) -> str:
    if pair.key in ("compact", "canonical"):
        return f"{pair.name} is a dual{'' if is_dual else ', but magnifies rounding'}."
    if pair.key == "window":
        return "Here g, scaled, is a dual." if is_dual else "g is no dual, at any scale."
    return "Here the cut γ° is a dual to rounding." if is_dual else "The cut γ° is no dual."


def _extent(values: Floats, rounding: float) -> str:
    """The end of a sentence on how far the values vary."""
    low, high = float(values.min()), float(values.max())
    middle = (low + high) / 2
    if high - low <= 2 * rounding:
        return f"is flat at {readable(middle, 3)}"
    if high - low < 0.02 * abs(middle):
        return f"is near {readable(middle, 3)}, and ripples by {readable(high - low)}"
    low = low if abs(low) > 10 * EPS * abs(high) else 0
    return f"runs from {readable(low, 3)} to {readable(high, 3)}".replace(" -", " −")


def _across_view(reach: float, curves: _Curves) -> Callable[..., Mapping[str, Columns]]:
    """Make `Drawing.edge_marks` of curves that have no end, since a view may be held wider."""
    # Layers that are the same objects as last time are not sent again.
    kept = lru_cache(2)(curves)
    return lambda x, y=None: kept(min(max(reach, -x[0], x[1]), _WIDEST * reach))


def _repeated(values: Floats, grid: Grid, reach: float, most: int = 1000) -> Columns:
    """One period α of a sum, continued past both ends of the view."""
    last = math.ceil(_BEYOND * reach / grid.step)
    step = float(grid.step)
    return curve(values[np.arange(-last, last + 1) % grid.a], -last * step, step, most)


def _copies(product: Floats, grid: Grid, reach: float) -> tuple[_Curves, str]:
    """The product with its shifts that come into a view, and words for how far apart they are."""
    whole, step, alpha = centred(product), float(grid.step), float(grid.alpha)
    seen = np.flatnonzero(np.abs(whole.values) >= VISIBLE * np.abs(product).max())
    start = max(int(seen[0]) - 1, 0)
    values, left = whole.values[start : int(seen[-1]) + 2], (whole.first + start) * step
    right = left + (len(values) - 1) * step

    def ends(far: float) -> tuple[int, int]:
        far *= _BEYOND
        return math.ceil((-far - right) / alpha), math.floor((far - left) / alpha)

    stride = max(math.ceil(np.ptp(ends(reach)) / _MOST_COPIES), 1)

    def layers(far: float) -> dict[str, Columns]:
        first, last = ends(far)
        shifts = [alpha * j for j in range(first - first % stride, last + 1, stride) if j]
        shape = curve(values, left, step, max(_COPY_POINTS // max(len(shifts), 1), 48))
        return {
            "copies": _paths([points(shape["x"] + shift, shape["y"]) for shift in shifts]),
            "copy": curve(values, left, step, 600),
        }

    return layers, "every α" if stride == 1 else f"one shift in {stride}"


def _paths(curves: list[Columns]) -> Columns:
    return {"paths": [np.column_stack([each["x"], each["y"]]) for each in curves]}
