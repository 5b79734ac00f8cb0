"""What a curve of distances says: the fitted and the predicted rate, or that γ_L equals γ°."""

import math
from typing import NamedTuple

import numpy as np

import numerics
from explorer.results.cache import attempt, stage
from explorer.results.scene import Columns, points
from explorer.results.system import line_window
from numerics import DecayFit, GaborError, Grid, Lattice, Window
from numerics.checks import Floats
from numerics.dual.decay import equal_from

_STRAIGHT = "A straight line means that ‖γ_L − γ°‖ falls like exp(−ρL)."
# Two rates within this share of each other count as one.
_ALIKE = 0.05
# How far the predicted line is raised, as a share of the fit's height over the floor.
_LIFT = 0.12


class Reading(NamedTuple):
    finding: str
    layers: dict[str, Columns]
    caption: str = ""
    fit: DecayFit | None = None
    #: Whether the fit is the predicted rate, so that the rate on ℝ need not be predicted.
    has_settled: bool = False


class _Prediction(NamedTuple):
    rate: float
    #: Whether it was made at the lattice itself, not at a simpler one nearby.
    is_own: bool

    def __str__(self) -> str:
        return f"{self.rate:.3g}" if self.is_own else f"about {self.rate:.2g}"


def reading(window: Window, where: Grid | Lattice, errors: Floats, floor: float) -> Reading:
    """`errors` are for L = 0, 1, ..., and the prediction is for a grid's samples or for ℝ."""
    start, fit = equal_from(errors, floor), numerics.decay_rate(errors, floor)
    predicted = _prediction(window, where)
    if start is not None and predicted == (math.inf, True):
        on_line = _prediction(window, where.lattice) if isinstance(where, Grid) else predicted
        scope = "" if on_line == predicted else "On this grid's samples, "
        return Reading(f"{scope}γ_L equals γ° from L = {start} on.", {})
    if predicted is not None and predicted.rate == math.inf:
        predicted = None
    if fit is None and start is not None:
        return Reading(f"γ_L equals γ° to rounding from L = {start} on.", {})
    if fit is None:
        outlook = f" The predicted ρ is {predicted}." if predicted else ""
        return Reading(f"No steady fall up to L = {len(errors) - 1}.{outlook}", {})
    finding, layers = f"Fitted rate ρ = {fit.rate:.3g}", _lines(fit, predicted, floor)
    if predicted is None:
        return Reading(f"{finding}.", layers, _STRAIGHT, fit)
    if fit.has_settled(predicted.rate):
        return Reading(f"{finding}; predicted {predicted}.", layers, _STRAIGHT, fit, True)
    finding = f"{finding}, but the curve has not settled; predicted {predicted}."
    return Reading(finding, layers, _STRAIGHT, fit)


def other_rate_on_line(window: Window, grid: Grid, found: Reading, errors: Floats) -> str:
    """A sentence if the rate on ℝ is slower than at the grid's samples.

    `errors` is the curve on ℝ.
    """
    if found.fit is None:
        return ""
    fitted = errors[: found.fit.Ls.stop]
    fit = numerics.decay_rate(fitted, 0) if found.has_settled else None
    if fit is not None and fit.has_settled(found.fit.rate):
        return ""
    on_grid, on_line = _prediction(window, grid), _prediction(window, grid.lattice)
    if on_grid and on_line and on_line.rate < (1 - _ALIKE) * on_grid.rate:
        return f"On ℝ the prediction is {on_line}."
    return ""


def subject_of(window: Window, grid: Grid) -> tuple[Window, Grid | Lattice]:
    """Choose the rate in ℂ^K, or that on ℝ if a sample on a jump of g makes the two differ."""
    other = line_window(window, grid)
    return other, grid if other == window else grid.lattice


@stage("the predicted rate")
def prediction(window: Window, where: Grid | Lattice) -> _Prediction:
    found = numerics.rate_prediction(window, where)
    return _Prediction(found.rate, found.lattice == getattr(where, "lattice", where))


def _prediction(window: Window, where: Grid | Lattice) -> _Prediction | None:
    found = attempt(prediction, window, where)
    return None if isinstance(found, GaborError) else found


def _lines(fit: DecayFit, predicted: _Prediction | None, floor: float) -> dict[str, Columns]:
    """Only the slope is predicted, so that line runs a little above the fit, where it shows."""
    ends = np.array([fit.Ls[0], fit.Ls[-1]])
    fitted = fit.scale * np.exp(-fit.rate * ends)
    layers = {"fit": points(ends, fitted)}
    if predicted is not None:
        start = fitted[0] * (fitted[0] / floor) ** _LIFT
        # A steep line ends at the floor.
        run = min(ends[1] - ends[0], math.log(start / floor) / max(predicted.rate, 1e-9))
        layers["predicted"] = points(
            [ends[0], ends[0] + run], [start, start * math.exp(-predicted.rate * run)]
        )
    return layers
