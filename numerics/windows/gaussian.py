"""The Gaussian."""

import numpy as np

from numerics.checks import Floats
from numerics.frame_set.theorems import Verdict, gaussian_verdict
from numerics.lattice import Lattice
from numerics.windows.bell import Bell
from numerics.windows.hermite import Hermite


class Gaussian(Bell):
    """g(x) = exp(−π(x/w)²)/w, with ĝ(ω) = exp(−π(wω)²).

    It gives a frame exactly for αβ < 1, but none of its duals has compact support.

    Parameters
    ----------
    width : positive number
        w. The lattice is matched to the window where w² = α/β.

    References
    ----------
    Lyubarskii (1992), and Seip and Wallstén (1992), as stated by Gröchenig and Stöckler,
    *Gabor frames and totally positive functions*, arXiv 1104.4894.

    Examples
    --------
    >>> Gaussian(2)([0, 2]).round(4).tolist()
    [0.5, 0.0216]
    """

    reach = 3.7
    obstacle = (
        "No dual of the Gaussian has compact support: a finite sum of shifted Gaussians has only "
        "finitely many zeros, and duality needs one at every k/β but 0."
    )

    @staticmethod
    def profile(t: Floats) -> Floats:
        return np.exp(-np.pi * t * t)

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        return Hermite(0, self.width).derivative_bounds(start, end)

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return gaussian_verdict(lattice)
