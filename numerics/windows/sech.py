"""The hyperbolic secant."""

import numpy as np

from numerics.checks import Floats
from numerics.frame_set.theorems import Verdict, sech_verdict
from numerics.lattice import Lattice
from numerics.windows.bell import Bell
from numerics.windows.envelope import distances


class Sech(Bell):
    """g(x) = sech(πx/w)/w, with ĝ(ω) = sech(πwω).

    It is the totally positive window with the endless list δ = ±w/π, ±w/(3π), ±w/(5π), ...
    It gives a frame exactly for αβ < 1, but none of its duals has compact support.

    Parameters
    ----------
    width : positive number
        w. The lattice is matched to the window where w² = α/β.

    References
    ----------
    Janssen and Strohmer, *Hyperbolic secants yield Gabor frames*, arXiv math/0301134.

    Examples
    --------
    >>> Sech(2)([0, 2]).round(4).tolist()
    [0.5, 0.0431]
    """

    reach = 13.5
    obstacle = (
        "No dual of the sech has compact support: a finite sum of shifted sechs has only "
        "finitely many zeros, and duality needs one at every k/β but 0."
    )

    @staticmethod
    def profile(t: Floats) -> Floats:
        tail = np.exp(-np.pi * t)
        return 2 * tail / (1 + tail * tail)

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        # The first two derivatives of sech are at most sech in size.
        size, rate = self(distances(start, end)[0]), np.pi / self.width
        return rate * size, rate**2 * size

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return sech_verdict(lattice)
