"""The sidebar's readouts on the Sound tab: those of γ_L, as elsewhere but on ℓ²(ℤ)."""

import math

import numpy as np

from explorer.results.cache import attempt
from explorer.results.lattices import distinct
from explorer.results.readouts import cells_of, lost_digits
from explorer.results.scene import Note, Readouts
from explorer.results.sound.duals import Pairs
from explorer.state.entry import format_number
from explorer.state.settings import Settings
from numerics import Grid
from numerics.bank.design.canonical import cut_tails
from numerics.checks import EPS

_ROUNDING = 16 * EPS


def sidebar_readouts(settings: Settings, pairs: Pairs) -> Readouts:
    sampling, values, numbers, notes = pairs.sampling, {}, {}, []
    if (compact := pairs.duals.get("compact")) is not None:
        # The samples next to the outermost ones that are not zero.
        lives = cut_tails(compact, 0)
        ends = max(lives.first - 1, compact.first), min(lives.last + 1, compact.last)
        start, end = (float(index * sampling.step + sampling.offset) for index in ends)
        values["support"] = f"[{start:.4g}, {end:.4g}]".replace("-", "−")
        numbers["support"] = end - start
        numbers["defect"] = pairs.bank("compact").defect
        period = math.lcm(sampling.a, sampling.M)
        if isinstance(grid := attempt(Grid, sampling.alpha, sampling.a, sampling.M, period), Grid):
            notes.append(lost_digits(sampling.window, grid, settings.L, settings.rule))
        if (least := pairs.duals.get("canonical")) is not None:
            span = min(compact.first, least.first), max(compact.last, least.last)
            gap = compact.between(*span).values - least.between(*span).values
            numbers["distance"] = float(np.linalg.norm(gap))
            if numbers["distance"] <= _ROUNDING * np.linalg.norm(least.values):
                notes.append(Note("γ_L equals γ° to rounding.", "L"))
    used = sampling.lattice
    moves = [
        f"{symbol} = {format_number(asked)} asked, {distinct(value, asked)} used"
        for symbol, asked, value in (
            ("α", settings.alpha, used.alpha),
            ("β", settings.beta, used.beta),
        )
        if value != asked
    ]
    if moves:
        text = f"With a hop of {sampling.a} and M = {sampling.M}: {'; '.join(moves)}."
        notes.append(Note(text, "alpha beta", "remark" if used.beta == settings.beta else "doubt"))
    return Readouts(cells_of(numbers) | values, tuple(filter(None, notes)), numbers)
