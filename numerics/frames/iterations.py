"""Five iterations towards the canonical dual.

The three Schulz forms are equal in exact arithmetic. Each is computed as the paper states it,
so that each rounds in its own way.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Array, Floats, finite_vector, whole_number
from numerics.errors import GaborError, NoFrameError
from numerics.frames.blocks import Blocks, adjoint, product
from numerics.frames.canonical import canonical_dual
from numerics.frames.frame_operator import FrameBounds, frame_bounds
from numerics.frames.transform import dgt, dgt_real, idgt, idgt_real
from numerics.limits import MAX_VALUES, MAX_WORK

# Three factors of this size still fit in a float, so a step from below it cannot overflow.
_DIVERGED = 1e80


@dataclass(frozen=True, eq=False)
class _System:
    g: Array
    a: int
    M: int
    relaxation: float

    def resynthesise(self, f: Array, analysis: Array, synthesis: Array) -> Array:
        """C*_synthesis C_analysis f."""
        if np.isrealobj(self.g):
            return idgt_real(dgt_real(f, analysis, self.a, self.M), synthesis, self.a, self.M)
        return idgt(dgt(f, analysis, self.a, self.M), synthesis, self.a)

    def frame_operator(self, f: Array) -> Array:
        return self.resynthesise(f, self.g, self.g)


def _frame_algorithm(system: _System) -> Iterator[Array]:
    gamma = start = system.relaxation * system.g
    while True:
        yield gamma
        gamma = start + gamma - system.relaxation * system.frame_operator(gamma)


def _conjugate_gradients(system: _System) -> Iterator[Array]:
    gamma = system.relaxation * system.g
    direction = residual = system.g - system.frame_operator(gamma)
    size = np.vdot(residual, residual).real
    while True:
        yield gamma
        # Far past convergence the residual underflows, and nothing is left to do.
        if size > 1e-200:
            image = system.frame_operator(direction)
            length = size / np.vdot(direction, image).real
            gamma, residual = gamma + length * direction, residual - length * image
            size, previous = np.vdot(residual, residual).real, size
            direction = residual + size / previous * direction


def _schulz_operator(system: _System) -> Iterator[Array]:
    layout = Blocks.of(system.a, system.M, system.g)
    G = layout.split(system.g)
    S = system.M * product(G, adjoint(G))
    J = np.zeros_like(S)
    J[range(layout.p), range(layout.p)] = system.relaxation
    while True:
        yield layout.join(product(J, G))
        J = 2 * J - product(product(J, S), J)


def _schulz_vector(system: _System) -> Iterator[Array]:
    gamma = system.relaxation * system.g
    while True:
        yield gamma
        gamma = 2 * gamma - system.resynthesise(gamma, system.g, gamma)


def _schulz_janssen(system: _System) -> Iterator[Array]:
    gamma = system.relaxation * system.g
    while True:
        yield gamma
        gamma = 2 * gamma - system.resynthesise(system.g, gamma, gamma)


METHODS: dict[str, Callable[[_System], Iterator[Array]]] = {
    "frame": _frame_algorithm,
    "cg": _conjugate_gradients,
    "schulz-operator": _schulz_operator,
    "schulz-vector": _schulz_vector,
    "schulz-janssen": _schulz_janssen,
}


def iterate_dual(
    g: ArrayLike, a: int, M: int, method: str, steps: int, *, relaxation: float | None = None
) -> Array:
    """The iterates γ_0 = λg, γ_1, ..., γ_steps, of shape (steps + 1, K).

    Once an iteration has diverged beyond what floats hold, its remaining rows are infinite.

    Parameters
    ----------
    g : array of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.
    method : str
        "frame": γ ← λg + γ − λSγ. "cg": conjugate gradients on Sγ = g.
        "schulz-operator": J ← 2J − JSJ, with γ = Jg. "schulz-vector": γ ← 2γ − C*_γ C_g γ.
        "schulz-janssen": γ ← 2γ − C*_γ C_γ g.
    steps : int
    relaxation : positive float, optional
        λ, by default 2/(A + B).

    Examples
    --------
    >>> iterate_dual([1.0, 2], 2, 2, 'schulz-vector', 6)[[0, -1]].round(9).tolist()
    [[0.2, 0.4], [0.5, 0.25]]
    """
    window = finite_vector("g", g)
    if method not in METHODS:
        raise GaborError(f"method = {method!r} is unknown. Use one of {', '.join(METHODS)}.")
    layout = Blocks.of(a, M, window)
    rows = min(MAX_VALUES // layout.K, MAX_WORK // (layout.work * layout.q // layout.p + 300_000))
    steps = whole_number("steps", steps, 0, max(rows - 1, 0), given=f"K = {layout.K}")
    if relaxation is not None and not 0 < relaxation < math.inf:
        raise GaborError(f"relaxation = {relaxation} is not a positive number. Use 2/(A + B).")
    canonical_dual(window, a, M)  # Refuses where there is nothing to converge to.
    # Scaling by a power of two changes no rounding, and keeps steep windows within range.
    scale = 2.0 ** math.frexp(float(np.abs(window).max()))[1]
    if relaxation is None:
        relaxation = 2 / sum(frame_bounds(window, a, M))
    iterates = np.full((steps + 1, layout.K), np.inf, window.dtype)
    sequence = METHODS[method](_System(window / scale, a, M, relaxation * scale**2))
    for row, gamma in zip(iterates, sequence, strict=False):
        if not np.abs(gamma).max() < _DIVERGED:
            break
        row[:] = gamma / scale
    return iterates


def iteration_errors(iterates: Array, g: ArrayLike, a: int, M: int) -> Floats:
    """‖C_γ° − C_γk‖ for each iterate; infinite for those that have diverged.

    Parameters
    ----------
    iterates : array of shape (n, K)
        The result has shape (n,).
    g : array of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.

    Examples
    --------
    >>> iterates = iterate_dual([1.0, 2], 2, 2, 'frame', 2)
    >>> iteration_errors(iterates, [1.0, 2], 2, 2).round(3).tolist()
    [0.424, 0.255, 0.153]
    """
    canonical = canonical_dual(g, a, M)
    return np.array(
        [
            math.sqrt(frame_bounds(gamma - canonical, a, M).B)
            if np.isfinite(gamma).all()
            else math.inf
            for gamma in iterates
        ]
    )


def predicted_errors(bounds: FrameBounds, relaxation: float, steps: int) -> dict[str, Floats]:
    """The theory's rates for `iteration_errors` for "frame", "cg" and "schulz".

    With q = ‖I − λS‖ they are q^(k+1)/√A, 2qκ^k/√A with κ = (√B − √A)/(√B + √A), and q^(2^k)/√A.
    The first and last are bounds. Conjugate gradients minimise another norm, so theirs is a guide.

    Parameters
    ----------
    bounds : FrameBounds
    relaxation : positive float
        λ.
    steps : int
        Each curve has shape (steps + 1,).

    Examples
    --------
    >>> predicted_errors(FrameBounds(2, 8), 0.2, 2)["frame"].round(3).tolist()
    [0.424, 0.255, 0.153]
    """
    steps = whole_number("steps", steps, 0, MAX_VALUES // 8)
    if not bounds.A > 0:
        raise NoFrameError(
            f"A = {bounds.A:g}, so there is no frame and no rate. Pass bounds with A > 0."
        )
    root_A, root_B = math.sqrt(bounds.A), math.sqrt(bounds.B)
    q = np.float64(max(abs(1 - relaxation * bounds.A), abs(1 - relaxation * bounds.B)))
    k = np.arange(steps + 1.0)
    with np.errstate(over="ignore"):
        return {
            "frame": q ** (k + 1) / root_A,
            "cg": 2 * q * ((root_B - root_A) / (root_B + root_A)) ** k / root_A,
            "schulz": q ** (2**k) / root_A,
        }
