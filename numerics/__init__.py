"""Gabor frames of any window, their duals, and filter banks that run them.

>>> grid = Grid(2 / 3, a=20, M=30, K=900)
>>> window = TotallyPositive([-1, 1, 1 / 3, 1 / 5])
>>> gamma = discretize(compact_dual(window, grid.lattice, L=20), grid)
>>> duality_defect(discretize(window, grid), gamma, grid.a, grid.M) < 1e-13
True
"""

import sys
from typing import TYPE_CHECKING

from numerics import examples, formulas, limits, released
from numerics.bank import Analyser, BankWarning, FilterBank, Stream, Synthesiser
from numerics.bank.design.canonical import cut_canonical_dual, cut_tails, fir_tight
from numerics.bank.design.latency import LatencyCurve, latency_curve, latency_dual
from numerics.bank.design.least_norm import fir_dual
from numerics.bank.design.shortest import shortest_dual
from numerics.bank.design.smooth import smooth_dual
from numerics.bank.measures import Lobes, lobes
from numerics.bank.transform import Coefficients, dgt_finite, idgt_finite
from numerics.dual.compact import CompactDual, compact_dual
from numerics.dual.decay import (
    DecayFit,
    decay_rate,
    dual_decay,
    equal_from,
    rounding_floor,
    smallest_L,
)
from numerics.dual.line import dual_decay_on_line
from numerics.dual.pregramian import (
    NormBound,
    norm_bound,
    pre_gramian,
    section_indices,
    section_singular_values,
)
from numerics.dual.rate import RatePrediction, predicted_rate, rate_prediction
from numerics.errors import FrameHoleError, GaborError, LimitError, NoDualError, NoFrameError
from numerics.frame_set.enclosure import Enclosure, enclose_bounds
from numerics.frame_set.estimates import (
    LatticeBounds,
    best_lattice,
    lattice_bounds,
    simplest_lattice,
)
from numerics.frame_set.zak_transform import (
    CriticalVerdict,
    critical_verdict,
    zak,
    zak_zero_intervals,
    zak_zeros,
)
from numerics.frames.canonical import canonical_dual, canonical_tight
from numerics.frames.frame_operator import (
    FrameBounds,
    duality_defect,
    frame_bounds,
    relative_floor,
)
from numerics.frames.iterations import iterate_dual, iteration_errors, predicted_errors
from numerics.frames.transform import dgt, dgt_real, idgt, idgt_real
from numerics.frames.unwrapped import canonical_samples
from numerics.lattice import Grid, Lattice
from numerics.sampling import Function, Samples, discretize, sample
from numerics.windows import (
    Asymmetric,
    Classic,
    ExponentialBSpline,
    Gaussian,
    Hermite,
    Polyline,
    Sech,
    TotallyPositive,
    Verdict,
    Window,
)

__version__ = "0.4.0"

sys.meta_path.append(released.MovedModules(released.MOVED))
# Hidden from type checkers, which would otherwise accept any name.
if not TYPE_CHECKING:
    __getattr__ = released.renamed(__name__)

__all__ = [
    "Analyser",
    "Asymmetric",
    "BankWarning",
    "Classic",
    "Coefficients",
    "CompactDual",
    "CriticalVerdict",
    "DecayFit",
    "Enclosure",
    "ExponentialBSpline",
    "FilterBank",
    "FrameBounds",
    "FrameHoleError",
    "Function",
    "GaborError",
    "Gaussian",
    "Grid",
    "Hermite",
    "LatencyCurve",
    "Lattice",
    "LatticeBounds",
    "LimitError",
    "Lobes",
    "NoDualError",
    "NoFrameError",
    "NormBound",
    "Polyline",
    "RatePrediction",
    "Samples",
    "Sech",
    "Stream",
    "Synthesiser",
    "TotallyPositive",
    "Verdict",
    "Window",
    "best_lattice",
    "canonical_dual",
    "canonical_samples",
    "canonical_tight",
    "compact_dual",
    "critical_verdict",
    "cut_canonical_dual",
    "cut_tails",
    "decay_rate",
    "dgt",
    "dgt_finite",
    "dgt_real",
    "discretize",
    "dual_decay",
    "dual_decay_on_line",
    "duality_defect",
    "enclose_bounds",
    "equal_from",
    "examples",
    "fir_dual",
    "fir_tight",
    "formulas",
    "frame_bounds",
    "idgt",
    "idgt_finite",
    "idgt_real",
    "iterate_dual",
    "iteration_errors",
    "latency_curve",
    "latency_dual",
    "lattice_bounds",
    "limits",
    "lobes",
    "norm_bound",
    "pre_gramian",
    "predicted_errors",
    "predicted_rate",
    "rate_prediction",
    "relative_floor",
    "rounding_floor",
    "sample",
    "section_indices",
    "section_singular_values",
    "shortest_dual",
    "simplest_lattice",
    "smallest_L",
    "smooth_dual",
    "zak",
    "zak_zero_intervals",
    "zak_zeros",
]
