"""Compares what the browser holds with the scene, which tests/explorer holds to the library."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.testing import assert_allclose

from explorer.state.settings import Settings
from numerics import TotallyPositive
from tests.explorer.scenes import snapshot

PAPER = {"family": TotallyPositive, "weights": Settings().weights, "alpha": Settings().alpha}


def shows(app, **changes):
    """Wait until every plot of the Duals tab is that of the paper's example with these changes."""
    if "weights" in changes:
        changes["weights"] = tuple(map(Fraction, changes["weights"]))
    shot = snapshot(replace(Settings(), **changes))
    drawings = shot.final_scene().drawings

    def compare():
        for plot in shot.plots:
            # After a drag the view may be wider than the drawing asks, and edge marks follow it.
            axes = app.data(f"{plot.key}.axes")
            for layer, columns in drawings[plot.key].framed(axes["x"], axes["y"]).layers.items():
                held = app.data(f"{plot.key}.{layer}")
                for name, values in columns.items():
                    if name == "image":
                        assert_allclose(held[name], plot.scale.shades(values[0]).ravel(), atol=1)
                    elif name == "paths":
                        paths = np.stack([held["xs"], held["ys"]], axis=-1)
                        assert_allclose(paths.ravel(), np.ravel(values), rtol=1e-6)
                    else:
                        # Single precision on the way, and another process's rounding.
                        assert_allclose(held[name], values, rtol=1e-6, atol=1e-13)

    app.eventually(compare)
