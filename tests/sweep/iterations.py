"""Checks of the Iterations tab, from the eigenvalues of the frame operator."""

import math

import numpy as np

from explorer.state.settings import labels
from numerics import examples
from tests.sweep import shared
from tests.sweep.dense import Dense

_EXAMPLES = {"gaussian": examples.gaussian, "monster": examples.monster_stand_in}


def check(case):
    audit, settings = case.audit, case.settings
    if settings.source == "current":
        model = case.model
    else:
        model = Dense(_EXAMPLES[settings.source](), examples.a, examples.M)
        shared.bounds(case, model)
    if model is None or not case.scene.drawings["errors"].layers:
        return
    relaxation = float(settings.relax) * 2 / (model.A + model.B)
    for shown, limit in audit.read(r"λ = #; all but conjugate gradients need λ < 2/B = #\."):
        audit.figure("λ", shown, relaxation, 4)
        audit.figure("2/B", limit, 2 / model.B, 4)
    names, size = {label: key for key, label in labels("method").items()}, 1 / math.sqrt(model.A)
    for name, step, shown in audit.read(rf"({'|'.join(names)}), step #: error #\."):
        expected = _error(model, relaxation, names[name], int(step))
        # Schulz iterations can double their rounding error at every step.
        growth = 2.0 ** int(step) if "schulz" in names[name] else 1 + int(step)
        slack = growth * model.noise * (size + (expected or 0))
        audit.figure("error of an iterate", shown, expected if slack < size else None, 2, slack)
    iterate = case.scene.drawings["iterate"]
    for _ in audit.read(r"It runs off the plot\."):
        y = iterate.layers[settings.method]["y"]
        audit.holds("off the plot", y.min() < iterate.y[0] or y.max() > iterate.y[1], iterate.y)
    for name, step in audit.read(rf"({'|'.join(names)}), step #: it has overflowed\."):
        exact = _error(model, relaxation, names[name], int(step))
        audit.holds(
            "overflow", None if exact is None or exact < 1e4 * size else exact > 1e100, exact
        )
    for (listed,) in audit.read(r"Diverged: (.*)\.$"):
        for name, step in (entry.split(" at step ") for entry in listed.split("; ")):
            exact = _error(model, relaxation, names[name], int(step))
            by_rounding = "schulz" in names[name] and 2.0 ** int(step) * model.noise > 1
            is_true = exact is not None and exact > 0.99e4 * size
            audit.holds(
                "divergence",
                is_true or (None if by_rounding or exact is None else False),
                name,
                step,
                exact,
            )
    for (shown,) in audit.read(r"g is drawn at the height of γ°; its true peak is #\."):
        step = float(case.grid.step) if settings.source == "current" else 1
        audit.figure("peak of g", shown, np.abs(model.g).max() / math.sqrt(step))


def _error(model, relaxation, method, step):
    """Each iterate is a function of the frame operator, applied to g."""
    s = model.spectrum.ravel()
    if method != "cg":
        with np.errstate(over="ignore"):
            power = step + 1.0 if method == "frame" else 2.0**step
            return (np.abs(1 - relaxation * s) ** power / np.sqrt(s)).max()
    if step > 5:
        # By then rounding has sent any two runs of conjugate gradients apart.
        return None
    x = relaxation * np.sqrt(s)
    direction = residual = np.sqrt(s) - s * x
    for _ in range(step):
        if (size := residual @ residual) > 1e-28 * s.sum():
            length = size / (direction @ (s * direction))
            x, residual = x + length * direction, residual - length * s * direction
            direction = residual + residual @ residual / size * direction
    return np.abs(x - 1 / np.sqrt(s)).max()
