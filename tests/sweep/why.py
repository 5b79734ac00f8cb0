"""Checks of the Why tab, from sums over every shift written out."""

import itertools
import math

import numpy as np

from tests.sweep import dense
from tests.sweep.audit import number

_NAMES = {"window": "g, scaled", "cut": "cut γ°", "compact": "γ_L", "canonical": "γ°"}
_EXTENT = r"(?:is flat at #|is near #, and ripples by #|runs from # to #)"


def check(case):
    if case.model is None:
        return
    line = case.system.for_line()
    model = case.model if line is case.system else case.model_of(line.window)
    for _ in case.audit.read(r"g jumps on a sample\..*? from the readouts\."):
        case.audit.holds("a sample on a jump", not np.allclose(model.g, case.model.g, 1e-13, 0))
    _overlap(case, model)
    _weakest(case, model)
    [key] = set(_NAMES) & set(case.scene.drawings["partition"].layers)
    for missing, used in case.audit.read(r"There is no (.+?) here, so γ is (.+?)\."):
        names = _NAMES[case.settings.rebuild], _NAMES[key]
        case.audit.holds("which γ", (missing, used) == names, missing, used)
    gamma = _gamma(case, line, model, key)
    slack = model.rounding(gamma) + (model.own_error if "γ°" in _NAMES[key] else 0)
    _conditions(case, model, gamma, slack)
    _shapes(case, model, gamma, _NAMES[key])


def _gamma(case, line, model, key):
    if key == "window":
        return model.g * model.a / model.M / (model.g @ model.g)
    if key == "canonical":
        return model.canonical
    return dense.wrapped(*(case.cut(line) if key == "cut" else line.compact.samples), model.K)


def _sums(model, gamma):
    """By k and by sample."""
    products = (gamma * np.roll(model.g, shift) for shift in range(0, model.K, model.M))
    return model.M * np.array([product.reshape(-1, model.a).sum(axis=0) for product in products])


def _extent(audit, groups, values, slack):
    flat, near, ripple, low, high = groups
    for shown, expected in (
        (flat, values.min()),
        (flat, values.max()),
        (near, (values.min() + values.max()) / 2),
        (low, values.min()),
        (high, values.max()),
    ):
        if shown:
            audit.figure("extent of a sum", shown, expected, 3, slack)
    if flat or ripple:
        audit.figure("ripple of a sum", ripple or "0", np.ptp(values), 2, 2 * slack)


def _overlap(case, model):
    audit, total = case.audit, _sums(model, model.g)[0]
    for groups in audit.read(rf"The sum {_EXTENT}\.(?!\d)"):
        _extent(audit, groups, total, 1e-12 * model.B)
    for _ in audit.read(r"That sum always lies|The painless case"):
        slack = 1e-12 * model.B
        audit.holds(
            "between A and B", model.A - slack <= total.min() and total.max() <= model.B + slack
        )
    for name, shown in (case.scene.drawings["overlap"].labels[key].split(" = ") for key in "AB"):
        audit.figure(
            name,
            shown,
            getattr(model, name),
            3,
            1e-13 * math.sqrt(model.A * model.B) + 1e-27 * model.B,
        )
    for _ in audit.read(r"A = B: the frame is tight\.|In a tight frame no signal[^.]*\."):
        audit.holds("tight", model.B - model.A <= 1e-11 * model.B, model.A, model.B)
    for (rest,) in audit.read(r"g fits in 1/β\. Rebuilding with g only multiplies[^,]*, ([^.]*)\."):
        f, whole = case.rng.standard_normal(model.K), np.resize(total, model.K)
        back = model.synthesise(model.analyse(f), model.g)
        audit.holds("painless", np.allclose(back, whole * f, 0, 1e-11 * model.B))
        if "0 in places" in rest:
            audit.holds("gaps in the sum", total.min() <= 1e-26 * model.B, total.min())
        elif model.is_frame:
            gap = np.linalg.norm(model.g / whole - model.canonical)
            audit.holds("painless γ°", gap <= model.noise * np.linalg.norm(model.canonical), gap)


def _conditions(case, model, gamma, slack):
    audit, sums = case.audit, _sums(model, gamma)
    others = np.abs(sums[1:]).max(initial=0)
    for *groups, moved in audit.read(rf"The sum {_EXTENT}; for k ≠ 0, (?:at 0|up to #)\."):
        _extent(audit, groups, sums[0], slack)
        audit.figure("sums for k ≠ 0", moved or "0", others, 2, slack)
    products = np.abs(np.fft.fft(sums)) / model.a
    middle, products[0, 0] = products[0, 0], 0
    pattern = (
        r"The middle is #(?:, and all others are 0|; the rest reach #, at k = #, l = #[^.]*)\."
    )
    for shown, largest, k, row in audit.read(pattern):
        audit.figure("middle dot", shown, middle, 3, slack)
        audit.figure("other dots", largest or "0", products.max(), 2, slack)
        if largest:
            audit.figure("place of a dot", largest, products[int(number(k)), int(row)], 2, slack)
    defect = model.defect(gamma)
    for _ in audit.read(r"(?:γ_L|γ°|g, scaled,) is a dual(?: to rounding)?\."):
        audit.holds("a dual", defect <= slack * max(math.sqrt(len(sums)), 3), defect, slack)
    for _ in audit.read(r"is a dual, but magnifies rounding\."):
        audit.holds("a dual", defect <= slack + 2e-8, defect, slack)
    for _ in audit.read(r"g is no dual, at any scale\."):
        audit.holds("g is no dual", model.B - model.A > 1e-14 * model.B, model.A, model.B)
    for _ in audit.read(r"The cut γ° is no dual\."):
        audit.holds("the cut is no dual", defect > model.noise / 10, defect)
    for (shown,) in audit.read(r"The products run off the plot, to #\."):
        audit.figure("peak of the products", shown, model.M * np.abs(gamma * model.g).max())


def _weakest(case, model):
    audit, slack = case.audit, 1e-12 * math.sqrt(model.A * model.B) + 1e-27 * model.B
    for energy, least in audit.read(r"Its coefficients have # times its energy; A = #\."):
        audit.figure("A", least, model.A, 3, slack)
        is_near = 0.994 * model.A - slack <= number(energy) <= 1.257 * model.A + slack
        audit.holds("the weakest signal is near A", is_near, energy, model.A)
    for _ in audit.read(r"Its coefficients are 0 to rounding, and so is A\."):
        audit.holds("no frame in ℂ^K", model.A <= 1e-25 * model.B, model.A, model.B)


def _shapes(case, model, gamma, name):
    audit, step = case.audit, float(case.grid.step)
    for (shown,) in audit.read(r"g is drawn at the height of γ; its true peak is #\."):
        audit.figure("peak of g", shown, np.abs(model.g).max() / math.sqrt(step))
    for _ in audit.read(r"This grid is too coarse or too short to measure the spreads\."):
        areas = [_area(vector) for vector in (model.g, gamma)]
        audit.holds("an area under the least", min(areas) < 1, areas)
    for (listed,) in audit.read(r"Area ÷ a Gaussian's: (.*?)\.(?!\d)"):
        for shown, which in (entry.split(" for ") for entry in listed.split(", ")):
            area = _area({"g": model.g, name: gamma}[which])
            # Where energy lies all round the circle, its centre is a matter of choice.
            is_clear = "in time" not in case.scene.drawings["spreads"].finding
            audit.figure("area", shown, area if is_clear else None, 3, 0.01 * area)
    pattern = r"The grid cuts off the spread of (.*?) in (time and frequency|time|frequency)\."
    for names, axes in audit.read(pattern):
        for which, axis in itertools.product(names.split(" and "), axes.split(" and ")):
            vector = {"g": model.g, name: gamma}[which]
            share = _outer_share(vector if axis == "time" else np.fft.fft(vector))
            audit.holds("a spread is cut off", share > 0.1, which, axis, share)


def _outer_share(vector):
    """The share of the variance that lies over a quarter of the circle from the mean."""
    energy, turns = np.abs(vector) ** 2, np.exp(2j * np.pi * np.arange(len(vector)) / len(vector))
    angles = np.angle(turns * np.conj(energy @ turns))
    parts = energy * angles**2
    return parts[np.abs(angles) > np.pi / 2].sum() / parts.sum()


def _area(vector):
    return 4 * np.pi * _spread(vector) * _spread(np.fft.fft(vector), 0) / len(vector)


def _spread(vector, centre=None):
    """In samples, round the circle; by default about the sample that makes it least."""
    energy, K = np.abs(vector) ** 2 / np.linalg.norm(vector) ** 2, len(vector)
    places = (np.arange(K) + K // 2) % K - K // 2
    if centre is None:
        moments = np.fft.ifft(np.fft.fft(energy) * np.fft.fft(places**2)).real
        centre = moments.argmin()
    energy = np.roll(energy, -centre)
    return math.sqrt(energy @ (places - energy @ places) ** 2)
