"""Checks of the Atoms tab."""

import math

import numpy as np

from explorer.results.signals import SMALL
from tests.sweep.audit import number


def check(case):
    audit, model, grid = case.audit, case.model, case.grid
    if model is None:
        return
    signal = SMALL.sampled(case.settings.signal, grid)
    c = model.analyse(signal)
    sizes = np.sort(np.abs(c), axis=None)[::-1]
    blurred = model.synthesise(c, model.g)
    builders = {"g": model.g * (blurred @ signal) / (blurred @ blurred), **case.duals()}
    if "γ°" not in builders:
        # The best sum is a matter of where the rank is cut, unless the spectrum has a gap there.
        roots = np.sqrt(model.spectrum / model.B)
        has_gap = not ((roots > 1e-14) & (roots < 1e-5)).any()
        builders["best sum"] = model.least_squares_dual(1e-10) if has_gap else None

    def figure(name, shown, builder, count=c.size, *, scale=1):
        gamma = builders[builder]
        is_tied = (
            0 < count < c.size and sizes[count] > (1 - 1e-6) * sizes[count - 1] - 1e-13 * sizes[0]
        )
        if gamma is None or is_tied:
            audit.holds(name, None)
            return
        kept = np.where(np.abs(c) >= sizes[count - 1], c, 0) if count else 0 * c
        error = np.linalg.norm(model.synthesise(kept, gamma) - signal) / np.linalg.norm(signal)
        slack = model.rounding(gamma) + (model.own_error * (1 + error) if "γ°" in builder else 0)
        audit.figure(name, shown, scale * error, 2, scale * slack)

    for (listed,) in audit.read(r"With all: (.*)\.$"):
        for builder, shown in (entry.rsplit(" ", 1) for entry in listed.split(", ")):
            figure("error with all atoms", shown, builder)
    names = {
        "window": "g",
        "cut": "cut γ°",
        "compact": "γ_L",
        "canonical": "γ°",
        "best": "best sum",
    }
    [used] = (name for key, name in names.items() if key in case.scene.drawings["sum"].layers)
    for count, total, shown in audit.read(r"(?:All|The largest # of) # atoms: relative error #\."):
        audit.holds("count of atoms", int(total) == c.size, total, c.size)
        figure("error of the sum", shown, used, int(count or total))
    for pattern in (
        r"Even the best sum of all atoms is #(%?) off\.",
        r"all atoms add up to the signal but for #(%?) lost to rounding\.",
        r"even all the atoms leave an error of #(%?): it is no dual\.",
    ):
        for shown, per_cent in audit.read(pattern):
            figure("error with all atoms", shown, used, scale=100 if per_cent else 1)
    for _ in audit.read(r"the sum of all atoms is the signal, to rounding\."):
        figure("error with all atoms", "0", used)
    for _ in audit.read(r"There is no frame, yet the atoms happen to reach this signal\."):
        best = builders["best sum"]
        gap = None if best is None else np.linalg.norm(model.synthesise(c, best) - signal)
        audit.holds("the atoms reach the signal", gap and gap <= 2e-8 * np.linalg.norm(signal), gap)
    for (missing,) in audit.read(r"There is no (γ_L|cut γ°) here\."):
        audit.holds("which γ", missing == names[case.settings.rebuild] not in builders, missing)
    dots = case.scene.drawings["dots"]
    is_part = np.ptp(dots.x) < SMALL.duration + 0.79 or np.ptp(dots.y) < SMALL.bandwidth + 0.19
    for _ in audit.read(r"The dots are many, so only those round the picked one are drawn\."):
        audit.holds("only some dots", is_part, dots.x, dots.y)
    for (shown,) in audit.read(r"Redundancy #\."):
        audit.figure("redundancy", shown, grid.M / grid.a, 3)
    pattern = r"Time #, frequency #: the inner product has size #, number # of #\."
    for time, frequency, size, rank, _ in audit.read(pattern):
        x, y = (case.scene.drawings["dots"].layers["picked"][axis][0] for axis in "xy")
        audit.figure("place of the atom", time, x, 3)
        audit.figure("place of the atom", frequency, y, 3)
        picked = abs(c[round(x / grid.alpha), round(y / grid.lattice.beta)])
        audit.figure("inner product", size, picked * math.sqrt(grid.step), 2, 1e-13 * sizes[0])
        is_true = abs(sizes[int(number(rank)) - 1] - picked) <= 1e-12 * sizes[0]
        audit.holds("rank of the atom", is_true, rank)
