"""Checks of the Duals tab."""

import math
from dataclasses import replace

import numpy as np

import numerics
from explorer.results.signals import LARGE
from numerics.dual.poles import pole_of
from tests.sweep import dense
from tests.sweep.audit import number
from tests.sweep.dense import MOST_WORK, Dense


def varied(settings, rng):
    return replace(settings, mosaic="yes") if rng.random() < 0.2 else settings


def check(case):
    if case.model is None:
        return
    layers = case.scene.drawings["duals"].layers
    for _ in case.audit.read(
        r"γ_L (?:undoes the measuring, and )?is zero outside the shaded interval\."
    ):
        x, y = layers["compact"]["x"], layers["compact"]["y"]
        outside = (x < layers["support"]["x0"][0] - 1e-9) | (x > layers["support"]["x1"][0] + 1e-9)
        case.audit.holds(
            "γ_L ends with the shading",
            np.abs(y[outside]).max(initial=0) <= 1e-14 * np.abs(y).max(),
        )
    for _ in case.audit.read(r"γ_L (?:undoes the measuring, and )?wraps round this period\."):
        samples = case.system.compact.samples
        case.audit.holds("γ_L wraps", 2 * max(-samples.first, samples.last) >= case.grid.K)
    for _ in case.audit.read(r"γ_L is exact: its error is only rounding\."):
        errors = case.scene.drawings["decay"].layers["exact"]["y"]
        case.audit.holds("γ_L is a dual", errors.max() <= 2e-8, errors.max())
    if not case.audit.read(r"No sample of this grid falls on the test signal\."):
        _reconstruction(case)
        _shortfall(case)
        _spectrogram(case)
    line = case.system.for_line()
    model = case.model if line is case.system else case.model_of(line.window)
    if "One period" in case.scene.drawings["duals"].finding:
        _sizes(case, case.system, case.model, wrapped=True)
    else:
        _sizes(case, line, model, wrapped=False)
    if case.system.only_cuts:
        _cuts(case)
    elif case.scene.drawings["decay"].layers:
        _distances(case, line, model)


def _shortfall(case):
    audit, step = case.audit, float(case.grid.step)
    ends, tops = audit.read(r"ends at time # of 16"), audit.read(r"folds back frequencies above #")
    audit.holds("a short grid is told", bool(ends) == (case.grid.period < 16), ends)
    audit.holds("a coarse grid is told", bool(tops) == (16 * case.grid.step > 1), tops)
    for (shown,) in ends:
        audit.figure("period", shown, case.grid.K * step, 3)
    for (shown,) in tops:
        audit.figure("highest frequency", shown, 0.5 / step, 3)


def _spectrogram(case):
    """Cells of the picture against direct sums, in dB from the brightest."""
    audit, grid, layers = case.audit, case.grid, case.scene.drawings["spectrogram"].layers
    alpha, beta = float(grid.alpha), float(grid.lattice.beta)
    is_fine = audit.read(r"What g picks up at each time and frequency\.")
    is_mosaic = audit.read(r"What g picks up at the lattice's points: [^.]*\.")
    if not (is_fine or is_mosaic):
        return
    [levels], signal = layers["image"]["image"], LARGE.sampled(case.settings.signal, grid)
    times, frequencies = dense.cell_centres(layers["image"])
    if is_mosaic and not np.allclose([times[0], frequencies[0]], 0):
        # Many coefficients share a cell, which shows the largest.
        audit.holds("spectrogram", None)
        return
    rows, columns = (case.rng.integers(count, size=6) for count in levels.shape)
    rows[0], columns[0] = np.unravel_index(levels.argmax(), levels.shape)
    places = zip(times[columns], frequencies[rows], strict=True)
    sizes = np.array([dense.stft(signal, case.model.g, grid.step, *place) for place in places])
    shown = 10 ** ((levels[rows, columns] - levels.max()) / 20)
    audit.holds(
        "spectrogram",
        np.allclose(shown, sizes / sizes[0], 0, 2e-4 * 10 ** (-levels.max() / 20)),
        shown,
        sizes,
    )
    for _ in audit.read(r"The coefficients are its values at the dots\."):
        steps = np.r_[layers["lattice"]["x"] / alpha, layers["lattice"]["y"] / beta]
        audit.holds("the dots are the lattice", np.allclose(steps, np.rint(steps)))
    for _ in audit.read(r"The lattice is too dense to draw\."):
        audit.holds("a dense lattice", "lattice" not in layers and min(alpha, beta) < 0.4)


def _reconstruction(case):
    audit, model, duals = case.audit, case.model, case.duals()
    signal = LARGE.sampled(case.settings.signal, case.grid)
    c = model.analyse(signal) if duals else None
    errors = {
        name: np.linalg.norm(model.synthesise(c, gamma) - signal) / np.linalg.norm(signal)
        for name, gamma in duals.items()
    }
    slack = {
        name: model.rounding(gamma) + (0 if name == "γ_L" else model.own_error)
        for name, gamma in duals.items()
    }
    for (listed,) in audit.read(r"Relative error: (.*)\.$"):
        for name, shown in (entry.rsplit(" ", 1) for entry in listed.split(", ")):
            audit.figure("reconstruction error", shown, errors[name], 2, slack[name])
    for _ in audit.read(r"(?:γ° cut to the support of γ_L|The cut γ°) is not a dual\."):
        cut = duals["cut γ°"]
        audit.holds("the cut is no dual", model.defect(cut) > model.noise / 10, model.defect(cut))
    for _ in audit.read(r"Here the cut γ° is too near γ° for its error to show\."):
        audit.holds("the cut is near", errors["cut γ°"] <= 5 * slack["cut γ°"], errors)
    for _ in audit.read(
        r"True duals leave only rounding\.|γ_L is a dual, but magnifies rounding\."
    ):
        true = [name for name in errors if name != "cut γ°"]
        audit.holds("duals reconstruct", all(errors[n] <= slack[n] + 1e-8 for n in true), errors)


def _sizes(case, system, model, *, wrapped):
    """The figures under the plots of the two duals and of their difference."""
    audit, root, K = case.audit, math.sqrt(case.grid.step), case.grid.K
    if system.canonical is None:
        return
    whole = (model.canonical, 0) if wrapped else system.canonical_on_line()
    peak = np.abs(whole[0]).max() / root
    noise = model.noise * np.linalg.norm(whole[0]) / root
    for (shown,) in audit.read(r"Outside the shading, γ° still reaches #\."):
        values, first = case.cut(system)
        places = whole[1] + np.arange(len(whole[0]))
        outside = (places < first) | (places >= first + len(values))
        audit.figure("tail of γ°", shown, np.abs(whole[0][outside]).max() / root, 2, noise)
    for (shown,) in audit.read(r"The tight window's true peak is #\."):
        audit.figure("peak of the tight window", shown, _tight_peak(case, system, len(whole[0])))
    for (shown,) in audit.read(r"g is drawn at the height of γ°; its true peak is #\."):
        g = model.g if wrapped else dense.sampled(system.window, case.grid.step)[0]
        audit.figure("peak of g", shown, np.abs(g).max() / root)
    if system.compact is None:
        return
    compact = (dense.wrapped(*system.compact.samples, K), 0) if wrapped else system.compact.samples
    ends = min(compact[1], whole[1]), max(first + len(v) for v, first in (compact, whole))
    gap = np.abs(dense.between(compact, *ends) - dense.between(whole, *ends)).max() / root
    for high, low in audit.read(r"γ_L runs off the plot: it reaches #, and γ° only #\."):
        audit.figure("peak of γ_L", high, np.abs(compact[0]).max() / root)
        audit.figure("peak of γ°", low, peak, 2, noise)
    for (shown,) in audit.read(r"Largest difference #\."):
        audit.figure("largest difference", shown, gap, 2, noise)
    for _ in audit.read(r"Here the two differ by rounding alone\."):
        audit.holds("duals agree", gap <= noise, gap, noise)


def _tight_peak(case, system, K):
    """On a period of K samples, which holds γ° unless the page shows one period."""
    a, M, step = case.grid.a, case.grid.M, case.grid.step
    if Dense.work(a, M, K) > MOST_WORK:
        return None
    model = Dense(dense.wrapped(*dense.sampled(system.window, step), K), a, M)
    return np.abs(model.tight()).max() / math.sqrt(step)


def _cuts(case):
    audit, model, M = case.audit, case.model, case.grid.M

    def error(L):
        reach, whole = (L + 1) * M, case.system.canonical_on_line()
        return model.defect(dense.wrapped(dense.between(whole, -reach, reach), -reach, model.K))

    for shown, L in audit.read(r"Error # at L = #\."):
        audit.figure("defect of the cut", shown, error(int(L)), 2, model.noise)
    for (L,) in audit.read(r"From L = # rounding hides the error of the cut\."):
        audit.holds("the cut is near", error(int(L)) <= model.noise, error(int(L)), model.noise)


def _distances(case, line, model):
    audit, grid, layers = case.audit, case.grid, case.scene.drawings["decay"].layers

    def distance(window, model, L):
        dual = numerics.compact_dual(window, grid.lattice, L, case.settings.rule)
        gamma = dense.wrapped(*numerics.sample(dual, grid.step), grid.K)
        size = np.linalg.norm(model.canonical)
        return np.linalg.norm(gamma - model.canonical), model.noise * size, dual

    dots = layers["periodic"]
    place = case.rng.integers(len(dots["x"]))
    try:
        expected, noise, dual = distance(case.window, case.model, int(dots["x"][place]))
        # Where the section loses digits, two solvers differ by as many.
        if abs(dots["y"][place] - expected) > 1e-3 * expected + noise:
            noise += 10 * dense.EPS * dual.condition_on(grid) * np.linalg.norm(model.canonical)
    except numerics.GaborError:
        expected, noise = None, 0
    audit.figure(
        "a dot of the curve", f"{dots['y'][place]:.3g}", expected, 3, noise + 1e-3 * (expected or 0)
    )
    for (start,) in audit.read(r"γ_L equals γ°(?: to rounding)? from L = # on\."):
        found, noise, _ = distance(line.window, model, int(start))
        audit.holds("γ_L equals γ°", found <= noise, found, noise)
        if int(start):
            before, _, _ = distance(line.window, model, int(start) - 1)
            audit.holds("and not before", before > found, before, found)
    pattern = r"Fitted rate ρ = #(, but the curve has not settled)?(?:; predicted (about )?#)?\."
    for fitted, unsettled, about, predicted in audit.read(pattern):
        _fit(case, fitted, layers, is_of_dots=line is case.system)
        if predicted:
            apart = abs(number(fitted) / number(predicted) - 1) if number(predicted) else math.inf
            margin = 0.06 if about else 0.012
            is_true = apart > 0.05 - margin if unsettled else apart < 0.05 + margin
            audit.holds("settled or not", is_true, fitted, predicted)
            _prediction(case, predicted, line)
    for (shown,) in audit.read(r"On ℝ the prediction is (?:about )?#\."):
        # tests/numerics/test_rate.py checks this function against long fits.
        audit.figure("rate on ℝ", shown, numerics.predicted_rate(line.window, grid.lattice))
    for _ in audit.read(r"No curve on ℝ: γ_L has poles there\."):
        duals = (
            numerics.compact_dual(line.window, grid.lattice, L) for L in (0, 1, 2, case.settings.L)
        )
        audit.holds(
            "poles on ℝ",
            "line" not in layers and (any(pole_of(dual) is not None for dual in duals) or None),
        )
    for _, _, predicted in audit.read(
        r"No steady fall up to L = #\.( The predicted ρ is (?:about )?#\.)?"
    ):
        if predicted:
            _prediction(case, predicted, line)


def _fit(case, shown, layers, *, is_of_dots):
    first, last = layers["fit"]["x"]
    Ls, errors = layers["periodic"]["x"], layers["periodic"]["y"]
    used = (first <= Ls) & (Ls <= last)
    is_whole = is_of_dots and used.sum() == last - first + 1
    slope = -np.polyfit(Ls[used], np.log(errors[used]), 1)[0] if is_whole else None
    case.audit.figure("fitted rate", shown, slope, 3, 0.01 * abs(slope or 0))


def _prediction(case, shown, line):
    """Against the fall of γ° itself, from dense matrices on a long period.

    That takes some periods of p columns to show, before rounding ends it.
    """
    grid, rate = case.grid, number(shown)
    p = grid.lattice.density.numerator
    columns = math.ceil(60 / max(rate, 1e-3) / p) * p
    if (
        p * rate > 5
        or Dense.work(grid.a, grid.M, columns * grid.M) > 10**8
        or line is not case.system
    ):
        case.audit.holds("predicted rate", None)
        return
    samples = dense.sampled(line.window, grid.step)
    K = (columns + p * math.ceil(min(len(samples[0]) / grid.M, 20) / p)) * grid.M
    model = Dense(dense.wrapped(*samples, K), grid.a, grid.M)
    energy = (model.canonical**2).reshape(-1, grid.M).sum(axis=1)
    tails = np.sqrt(np.cumsum((energy + energy[::-1])[: len(energy) // 2][::-1])[::-1])
    clear = np.flatnonzero((tails < 1e-3 * tails[0]) & (tails > 10 * model.noise * tails[0]))
    if len(clear) < max(2 * p, 5) + 1:
        case.audit.holds("predicted rate", None)
        return
    run = (len(clear) - 1) // p * p
    seen = math.log(tails[clear[-1] - run] / tails[clear[-1]]) / run
    case.audit.figure("predicted rate", shown, seen, 2, 0.15 * seen)
