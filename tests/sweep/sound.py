"""Checks of the Sound tab, by direct sums on ℓ²(ℤ)."""

import io
import math
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import soundfile

from explorer.results.sound.edits import added_noise
from explorer.results.sound.grid import frames_of
from explorer.results.sound.lab import SoundLab
from numerics import Samples
from numerics.bank import FilterBank
from tests.sweep import dense, on_line, sound_advice
from tests.sweep.audit import NUMBER, number
from tests.sweep.dense import EPS, between

_MOST_PRODUCTS = 10**7
_RIVALS = {
    "the sine pair": ["Sine"],
    "mauler–martin": ["Mauler–Martin"],
    "each textbook pair": ["Sine", "Mauler–Martin"],
}
#: By merit: its rows, whether the margin is a share, and the margin with the table's rounding.
_MERITS = {
    "SDR": (["sdr"], False, 0.07),
    "latency": (["delay"], True, 0.021),
    "noise gain": (["noise_gain"], False, 0.07),
    "erased band": (["erased_band"], False, 1.2),
    "g's leakage": (["leakage"], False, 1.2),
    "γ's leakage": (["dual_leakage"], False, 1.2),
    "main lobe": (["lobe"], True, 0.04),
    "length": (["g", "gamma"], True, 0.021),
    "exactness": (["defect"], True, 1e9),
}
UNCHECKED = {
    "It says what a plot shows or what to do, and is the same at all settings.": (
        r"The result, analysed again(, after added noise and an ideal Wiener gain)?",
        r"The analysis window, scaled to its peak",
        r"Drag a box over what you want to erase",
    ),
    "It reports a limit of the program. The advice that follows it is tried.": (
        r"No (finite dual within 0\.1 dB of γ°|smooth dual that is exact to rounding) was found .*",
        r"No finite dual was found that is exact to rounding, so there is no curve",
        r"The sampled window has no γ° that dies away within reach",
    ),
}


def varied(settings, rng):
    """Set the sample rate, and most of the time a box, which may miss the excerpt."""
    start, low = Fraction(int(rng.integers(48, 57)), 100), int(rng.integers(5000))
    box = (start, start + Fraction(1, 50), low, low + 2000) if rng.random() < 0.8 else ()
    rates = {"fs": [44100, 44100, 16000, 8000], "rate": [44100] * 5 + [16000]}
    return replace(settings, box=box, **{name: int(rng.choice(rates[name])) for name in rates})


def refused(settings, message, audit):
    for _, length, limit in audit.read(
        r"At a hop of # the window is # samples long, past the limit of #\."
    ):
        audit.holds("past the limit", int(length) > int(limit), length)
    for (hop,) in audit.read(r"At a hop of # every sample misses the window, so [^.]*\."):
        g = dense.sampled(settings.window(), settings.alpha / int(hop))
        audit.holds("no sample", not g[0].any())
    for start, end in audit.read(r"The excerpt starts at # s, but the sound ends at # s\."):
        audit.holds("past the end", number(start) == settings.start >= number(end) == 3, start, end)
    sound_advice.check(settings, audit)


def check(case):
    audit, scene, settings, lab = case.audit, case.scene, case.settings, SoundLab()
    pairs, signal = lab.pairs(settings), lab.samples(settings, "original")
    a, M = scene.sampling.a, scene.sampling.M
    _sampling(case, pairs.g)
    gamma = pairs.duals.get(pairs.heard) if "delay" in scene.table["This bank"] else None
    latency = None if gamma is None else _ends(pairs.g)[1] - _ends(gamma)[0]
    banks = {"This bank": (pairs.g, gamma), **_textbook(a, M, latency)}
    audit.holds("columns", list(scene.table) == list(banks), list(scene.table), latency)
    for heading, pair in banks.items():
        _column(case, scene.table[heading], signal, pair[0], None if gamma is None else pair[1])
    _verdicts(audit, scene.table)
    _pair_sentences(case, latency)
    _other_duals(case, pairs)
    _sound_notes(case, lab)
    _edit(case, signal, lab, pairs)
    _refusals(case, pairs)
    sound_advice.check(settings, audit)
    duals = {pairs.name(key): dual for key, dual in pairs.duals.items()}
    for (period,) in audit.read(
        r"What plays is the periodic γ°, .*? one period of # samples\. It is exact, [^.]*\."
    ):
        K = len(pairs.periodic)
        audit.holds("period", int(period) == K >= len(signal) and K % math.lcm(a, M) == 0, K)
        reach = K * (len(pairs.g.values) // K + 2)
        duals[pairs.name()] = np.tile(pairs.periodic, 2 * reach // K), -reach
        back = _result(
            replace(case, settings=replace(settings, edit="none")),
            signal,
            pairs.g,
            duals[pairs.name()],
        )
        audit.holds(
            "periodic γ° is exact", None if back is None else np.allclose(back, signal, 0, 1e-7)
        )
    for _ in audit.read(r"A periodic dual needs the whole excerpt at once[^.]*\."):
        audit.holds("periodic γ° is heard", pairs.periodic is not None)
    for _ in audit.read(r"There is no γ_L here, so γ° is heard\."):
        audit.holds("γ° stands in", "compact" not in pairs.duals and pairs.heard == "canonical")
    for (listed,) in audit.read(r"Overall: (.*)\.$"):
        for shown, name in (entry.split(" dB for ") for entry in listed.split(", ")):
            dual = next(iter(duals.values())) if name == "each dual" else duals[name]
            _error(case, "residual", number(shown), signal, pairs.g, dual)
    for before, after in audit.read(r"The gain takes the SDR from # dB to # dB\."):
        noise = lab.samples(settings, "noisy") - signal
        audit.figure("SDR", before, 10 * math.log10(signal @ signal / (noise @ noise)), 9, 0.051)
        _error(case, "SDR", -number(after), signal, pairs.g, duals[pairs.name()])


def _sound_notes(case, lab):
    audit, settings = case.audit, case.settings
    for length, rate in audit.read(r"Built-in sound: # samples at # Hz(?:, an excerpt of 3 s)?\."):
        expected = round((settings.duration or 3 - settings.start) * settings.fs), settings.fs
        audit.holds("excerpt", (int(length), int(rate)) == expected, length, rate)
    unused = audit.read(r"rate = # has no effect, since the built-in sound follows fs\.")
    is_unused = settings.rate not in (44100, settings.fs)
    audit.holds("an idle rate is told", unused == [(str(settings.rate),)] * is_unused, unused)
    for (shown,) in audit.read(r"Played and exported sound is turned down by # dB, or [^.]*\."):
        original = lab.samples(settings, "original")
        played = soundfile.read(io.BytesIO(lab.wav(settings, "original")))[0]
        gain = 10 ** (-number(shown) / 20)
        audit.holds("gain", np.allclose(played, gain * original, 0.006, 2**-15), shown)


def _edit(case, signal, lab, pairs):
    audit, settings, (a, M) = case.audit, case.settings, (pairs.sampling.a, pairs.sampling.M)
    for edit, level in audit.read(r"Coefficients: (\w+) at # dB\."):
        audit.holds("edit", (edit, number(level)) == (settings.edit, settings.level), edit, level)
    if settings.edit != "erase" or not settings.box or pairs.heard not in pairs.playable:
        return
    shifts = _shifts(pairs.g, a, len(signal))
    inside = _in_box(case, pairs.g, shifts)
    for _ in audit.read(r"The box holds no coefficient, so nothing is erased\."):
        audit.holds("an empty box", not inside.any())
    for _ in audit.read(r"Dots mark the loudest of what was erased from the box\."):
        dots, (start, end, low, high) = (
            case.scene.drawings["sonogram"].layers["erased"],
            settings.box,
        )
        is_inside = (abs(dots["x"] - float(start + end) / 2) <= float(end - start) / 2 + 1e-9) & (
            abs(dots["y"] - float(low + high) / 2) <= float(high - low) / 2 + 1e-6
        )
        audit.holds("dots in the box", len(is_inside) > 0 and is_inside.all())
    for shown, way in audit.read(r"In the box, the result is # dB (\w+) than the sound\."):
        change = None
        if len(shifts) * len(signal) <= _MOST_PRODUCTS:
            result = lab.samples(settings, "result")
            was, left = (_analysed(x, pairs.g, shifts, M)[inside] for x in (signal, result))
            change = 20 * math.log10(np.linalg.norm(was) / max(np.linalg.norm(left), 1e-300))
            change = None if change > 200 else change if way == "quieter" else -change
        audit.figure("erased level", shown, change, 9, 0.051)


def _refusals(case, pairs):
    audit, a, M = case.audit, pairs.sampling.a, pairs.sampling.M
    for _ in audit.read(r"With a hop of # and M = #, γ° does not die away within [^.]*\."):
        audit.holds("no γ°", "canonical" not in pairs.duals)
    for _ in audit.read(r"The sampled window still gives one, and its γ° is shown\."):
        defect = _defect(pairs.g, pairs.duals["canonical"], a, M)[0]
        audit.holds("γ° is a dual", None if defect is None else defect < 1e-7, defect)
    for hop, channels in audit.read(
        r"This is (?:no frame, or too nearly none to tell|a frame, but too nearly singular for γ°)"
        r": with a hop of # and M = #, its lower bound is lost in rounding\."
    ):
        audit.holds("hop and M", (int(hop), int(channels)) == (a, M), hop, channels)
        ratio = _bounds_ratio(pairs.g, a, M)
        is_lost = None if ratio is None or 1e-12 < ratio < 1e-3 else ratio < 1e-3
        if is_lost is not None and not is_lost:
            # One period can step over a narrow valley.
            is_lost = on_line.is_as_bad_as(pairs.sampling.window, pairs.sampling.lattice, 1e9, 0.01)
        audit.holds("A is lost", is_lost, ratio)
    for (beta,) in audit.read(r"There is no γ_L at the integer β = #: [^.]*\."):
        is_whole = a == int(beta) * pairs.sampling.alpha * M
        audit.holds("a whole β", is_whole and "compact" not in pairs.duals, beta)
    for _ in audit.read(r"This window has a finite dual only because it is cut at rounding\."):
        audit.holds(
            "g is cut", np.ptp(case.window.support) == math.inf and pairs.heard in pairs.duals
        )
    for (length,) in audit.read(r"With # samples, [^.]* is too long to run over this sound\."):
        lengths = [len(dual.values) for dual in pairs.duals.values()]
        audit.holds("samples", int(length) in lengths, length, lengths)
    for (latency,) in audit.read(r"No dual of g with [^.]* was found for a latency of # samples\."):
        audit.holds("latency", number(latency) == case.settings.latency, latency)
    for sizes in audit.read(r"At a = # and M = #, rounding spoils the finite duals .*?\.(?= )"):
        is_lacking = sizes == (str(a), str(pairs.sampling.M)) and pairs.heard not in pairs.duals
        audit.holds("no finite dual", is_lacking, sizes)
    for hop, least in audit.read(r"At a hop of #, no window has a latency under #\."):
        # g and γ must overlap on a sample of each of the hop's combs.
        is_true = int(hop) == a and int(least) == a - 1 > case.settings.latency
        audit.holds("least latency", is_true, hop, least)
    for _ in audit.read(r"The window has an endless tail, which counts towards the latency\."):
        last = _ends(pairs.g)[1] + np.arange(1, 9)
        audit.holds("endless tail", case.window(last * float(pairs.sampling.step)).any())


def _bounds_ratio(g, a, M):
    """An upper bound of A/B on ℓ²(ℤ): that of the window wrapped round one period."""
    K = 2 * math.lcm(a, M)
    if dense.Dense.work(a, M, K) > dense.MOST_WORK:
        return None
    model = dense.Dense(dense.wrapped(*g, K), a, M)
    return model.A / model.B


def _sampling(case, found):
    audit, settings, rate = case.audit, case.settings, case.scene.rate
    a, M, alpha = case.scene.sampling.a, case.scene.sampling.M, settings.alpha
    if (given := settings.own and settings.own.samples) is not None and settings.family == "file":
        alpha = a * settings.weights[0] / (len(given) + 1)
        audit.holds("samples of g", np.array_equal(found.values, given))
    else:
        g = dense.sampled(case.window, alpha / a)
        gap = np.abs(between(found, g[1], g[1] + len(g[0]) - 1) - g[0]).max()
        audit.holds("samples of g", gap <= 1e-13 * np.abs(g[0]).max(), gap)
    for hop, channels in audit.read(r"With a hop of # and M = #: "):
        audit.holds("hop and M", (int(hop), int(channels)) == (a, M), hop, channels)
    lattice = {"α": (settings.alpha, alpha), "β": (settings.beta, a / (alpha * M))}
    for symbol, asked, used in audit.read(r"([αβ]) = # asked, # used[.;]"):
        audit.figure(f"{symbol} asked", asked, float(lattice[symbol][0]), 9)
        audit.figure(f"{symbol} used", used, float(lattice[symbol][1]), 6)
    for (beta,) in audit.read(r"the grid's β = #"):
        audit.figure("β used", beta, float(lattice["β"][1]), 6)
    for hop, channels in audit.read(r"This is no frame: a hop of # with M = # gives[^.]*\."):
        audit.holds("no frame on ℓ²(ℤ)", int(hop) == a > M == int(channels), hop, channels)
    for hop, spacing, redundancy in audit.read(r"Hop # ms, channels # Hz apart, redundancy #\."):
        audit.figure("milliseconds", hop, 1000 * a / rate, 3)
        audit.figure("hertz", spacing, rate / M, 3)
        audit.figure("redundancy", redundancy, M / a, 4)


def _other_duals(case, pairs):
    audit, a, M = case.audit, pairs.sampling.a, pairs.sampling.M
    if (least := pairs.duals.get("canonical")) is not None:
        gain = _noise_gain(pairs.g, least, a, M)
        for (shown,) in audit.read(
            r"This frame is nearly singular: even γ° raises noise by # dB\."
        ):
            audit.figure("noise gain", shown, gain)
        for _, _, shown in audit.read(r"From # ms on, a dual is within # dB of the # dB of γ°\."):
            audit.figure("noise gain", shown, gain, 9, 0.0051)
        others = (dual for key, dual in pairs.duals.items() if key != "cut")
        lowest = min(_noise_gain(pairs.g, dual, a, M) for dual in others)
        audit.holds("γ° has least norm", gain <= lowest + 1e-4, gain, lowest)
    if "defect" in case.values:
        compact = pairs.duals["compact"]
        audit.figure("defect", case.values["defect"], *_defect(pairs.g, compact, a, M))
        for condition, digits in audit.read(
            r"The section is ill-conditioned \(about #\), .*? only # digits\. It is still a dual\."
        ):
            audit.figure("digits left", digits, -math.log10(EPS * number(condition)), 9, 1.2)
            audit.holds("γ_L is a dual", number(case.values["defect"]) <= 2e-8, case.values)
        if least is not None:
            ends = min(least.first, compact.first), max(least.last, compact.last)
            distance = np.linalg.norm(between(least, *ends) - between(compact, *ends))
            audit.figure("distance", case.values["distance"], distance)
            for _ in audit.read(r"γ_L equals γ° to rounding\."):
                audit.holds(
                    "duals agree", distance < 1e-14 * np.linalg.norm(least.values), distance
                )


def _pair_sentences(case, latency):
    """Against the table, which has been checked."""
    audit, table, rate = case.audit, case.scene.table, case.scene.rate
    for (shown,) in audit.read(r"The latency, # ms, runs from γ's start to g's end[^.]*\."):
        audit.figure("milliseconds", shown, 1000 * latency / rate, 3)
    for hertz, *levels in audit.read(
        r"From two channels \(# Hz\) on, g is at most # dB(?:, and γ at most # dB)?\."
    ):
        audit.figure("hertz", hertz, 2 * rate / case.scene.sampling.M, 3)
        cells = [table["This bank"].get(key) for key in ("leakage", "dual_leakage")]
        audit.holds("leakage", [level and f"{level} dB" for level in levels] == cells, levels)
    for _ in audit.read(r"The (?:sine pair has|textbook pairs have) the same hop and M\."):
        audit.holds("equal sizes", not any({"hop", "M"} & set(column) for column in table.values()))
    for _ in audit.read(r"The (?:sine pair has|textbook pairs have) the same hop, M and latency\."):
        # Mauler and Martin's latency is always odd.
        gaps = {latency - number(column["delay"]) for column in table.values()}
        audit.holds("equal latency", gaps <= {0, (latency + 1) % 2}, gaps)


def _textbook(a, M, latency):
    """Each γ is the one dual for which gγ has the textbook's shape on every hop."""

    def hann(n):
        return np.sin(np.pi * (np.arange(n) + 0.5) / n) ** 2

    def pair(g, product):
        sums = np.array([product[place % a :: a].sum() for place in range(len(product))])
        return (g, 0), (product / g[-len(product) :] / (M * sums), len(g) - len(product))

    length = M if latency is None else min(max(latency + 1, a), M)
    pairs, m = {"Sine": pair(np.sqrt(hann(length)), hann(length))} if a <= M else {}, length // 2
    if length < M and 2 * m >= a:
        squares = np.r_[hann(2 * (M - m))[: M - m], hann(2 * m)[m:]]
        pairs["Mauler–Martin"] = pair(np.sqrt(squares), hann(2 * m))
    return pairs


def _ends(sequence):
    return sequence[1] + np.flatnonzero(sequence[0])[[0, -1]]


def _noise_gain(g, gamma, a, M):
    return 20 * math.log10(np.linalg.norm(g[0]) * np.linalg.norm(gamma[0]) * M / a)


def _defect(g, gamma, a, M):
    """Σ_k max_r |M Σ_j γ[r + aj] g[r + aj − kM] − δ_k|, its digits and its rounding."""
    (first, last), (start, end) = _ends(gamma), _ends(g)
    shifts = range(min((first - end) // M, 0), max((last - start) // M, 0) + 1)
    if len(shifts) * (last - first) > _MOST_PRODUCTS:
        return None, 2, 0
    combs, values = np.arange(first, last + 1) % a, between(gamma, first, last)
    total = size = 0
    for k in shifts:
        products = M * values * between(g, first - k * M, last - k * M)
        total += np.abs(np.bincount(combs, products, a) - (k == 0)).max()
        size += np.bincount(combs, np.abs(products), a).max()
    return total, 2, 10 * EPS * size


def _column(case, column, signal, g, gamma):
    audit, rate, a, M = case.audit, case.scene.rate, case.scene.sampling.a, case.scene.sampling.M
    shown = {key: re.fullmatch(rf"({NUMBER})(?: dB| Hz)?", text)[1] for key, text in column.items()}
    counts = {"g": np.ptp(_ends(g)) + 1}
    audit.holds("a dual is listed", ("gamma" in shown) == (gamma is not None), column)
    if gamma is not None:
        counts |= {"gamma": np.ptp(_ends(gamma)) + 1, "delay": _ends(g)[1] - _ends(gamma)[0]}
        audit.figure("milliseconds", shown["delay_ms"], 1000 * counts["delay"] / rate, 3)
        audit.figure("noise gain", shown["noise_gain"], _noise_gain(g, gamma, a, M), 9, 0.0051)
        audit.figure("defect", shown["defect"], *_defect(g, gamma, a, M))
        _leakage(audit, shown.get("dual_leakage"), _levels(gamma, M), M)
    if "erased_band" in shown:
        audit.figure("erased band", shown["erased_band"], _erased_band(g, gamma, a, M), 9, 0.3)
    if "sdr" in shown:
        _error(case, "SDR", -number(shown["sdr"]), signal, g, gamma)
    for key, count in counts.items():
        audit.holds("samples", number(shown[key]) == count, key, shown[key], count)
    _leakage(audit, shown.get("leakage"), levels := _levels(g, M), M)
    if levels is not None and "lobe" in shown:
        _lobes(audit, shown, levels, rate)


def _levels(window, M):
    """In dB from the peak, from 0 to ½ cycle a sample."""
    size = M * 2 ** math.ceil(math.log2(max(64 * len(window[0]) / M, 256)))
    if size > 2**20:
        return None
    levels = np.abs(np.fft.rfft(window[0], size))
    return 20 * np.log10(np.maximum(levels / levels.max(), EPS))


def _leakage(audit, shown, levels, M):
    if M >= 4:
        level = None if levels is None else levels[4 * (len(levels) - 1) // M :].max()
        audit.figure("leakage", shown, level if level is None or level > -220 else None, 9, 0.12)


def _lobes(audit, shown, levels, rate):
    half, size = (levels < -3.0103).argmax(), 2 * (len(levels) - 1)
    audit.holds("a low-pass window", levels[0] > -3.02 and (not half or levels.argmax() < half))
    width = 2 * np.interp(-3.0103, levels[[half, half - 1]], [half, half - 1]) / size if half else 1
    audit.figure("main lobe", shown["lobe"], width * rate, 3, 0.003 * width * rate)
    rises = np.flatnonzero(np.diff(10 ** (levels[half:] / 20)) > 1e-15)
    if "sidelobe" in shown and number(shown["sidelobe"]) > -220:
        audit.figure("sidelobe", shown["sidelobe"], levels[half + rises[0] :].max(), 9, 0.12)


def _erased_band(g, gamma, a, M):
    """From an impulse at each sample of one hop, run through the bank and the edit."""
    reach = max(_ends(g)[1], _ends(gamma)[1]) - min(_ends(g)[0], _ends(gamma)[0]) + a
    if a * reach > 10**6 or reach * reach > 10**8 or reach * M > 10**7:
        return None
    bank, channels = FilterBank(Samples(*g), Samples(*gamma), a, M), np.arange(M // 2 + 1) / M
    c = bank.analyse(np.eye(a, 2 * reach, reach - a // 2))
    c[:, (channels >= 1 / 8) & (channels <= 3 / 8)] = 0
    size = 16 * max(reach // 4, 256)
    band = np.fft.rfft(bank.synthesise(c, 2 * reach), size)[:, 3 * size // 16 : 5 * size // 16 + 1]
    level = 10 * math.log10(np.trapezoid(np.abs(band) ** 2).mean() / (size // 8) + 1e-99)
    return level if level > _noise_gain(g, gamma, a, M) - 240 else None


def _verdicts(audit, table):
    """Against the table, which has been checked: each merit named, and no clear one left out."""
    rival, merits = f"((?i:{'|'.join(_RIVALS)}))", r"([^.]*?)"
    told = [
        *audit.read(rf"This bank beats {rival} in {merits}(?:, and loses in {merits})?\."),
        *audit.read(rf"{rival} is better: it wins in (){merits}\."),
        *audit.read(rf"{rival} and this bank are about as good as each other()()\."),
    ]
    told = [(heading, *lists) for name, *lists in told for heading in _RIVALS[name.lower()]]
    ours = table["This bank"]
    unmeasured = audit.read(r"The erased band is too much work to measure, and is not counted\.")
    audit.holds("erased band", bool(unmeasured) == ("delay" in ours and "erased_band" not in ours))
    audit.holds("a verdict for each column", len(told) == (len(table) - 1) * ("delay" in ours))
    for heading, *lists in told:
        theirs = table[heading]
        wins, losses = (
            re.split(", | and ", re.sub("(?<!s )leakage", "g's leakage, γ's leakage", text or ""))
            for text in lists
        )
        audit.holds("known merits", {*wins, *losses} <= {*_MERITS, ""}, wins, losses)
        for merit, (keys, is_share, margin) in _MERITS.items():
            if not all(key in column for key in keys for column in (ours, theirs)):
                audit.holds("the better bank", merit not in wins + losses, merit)
                continue
            mine, other = (sum(number(c[key].split()[0]) for key in keys) for c in (ours, theirs))
            gap = (other - mine) * (-1 if merit == "SDR" else 1)
            if merit in wins + losses:
                audit.holds("the better bank", (gap > 0) == (merit in wins), merit, mine, other)
            elif max(mine, other) > -220:
                allowed = margin * min(mine, other) + 1e-10 if is_share else margin
                audit.holds("no merit is left out", abs(gap) <= allowed, merit, mine, other)


def _error(case, name, decibels, signal, g, gamma):
    """The level of the result minus the sound, against the sound's."""
    a, M, result = case.scene.sampling.a, case.scene.sampling.M, _result(case, signal, g, gamma)
    if result is None:
        case.audit.holds(name, None)
        return
    error = np.linalg.norm(result - signal) / np.linalg.norm(signal)
    slack = 100 * EPS * 10 ** (_noise_gain(g, gamma, a, M) / 20) + 0.007 * error
    case.audit.figure(name, f"{10 ** (decibels / 20):.6g}", error, 6, slack)


def _shifts(g, a, length):
    start, end = _ends(g)
    return range(-(end // a) * a, length - start, a)


def _analysed(x, g, shifts, M):
    places = np.arange(len(x)) % M
    return np.fft.rfft([np.bincount(places, x * between(g, -n, len(x) - 1 - n), M) for n in shifts])


def _in_box(case, g, shifts):
    """By frame and channel. A frame's time is the middle of its window's energy."""
    rate, M, (start, end, low, high) = case.scene.rate, case.scene.sampling.M, case.settings.box
    centre = g[1] + np.average(np.arange(len(g[0])), weights=g[0] ** 2)
    times = (round(case.settings.start * rate) + np.array(shifts) + centre) / rate
    hertz = np.arange(M // 2 + 1) * rate / M
    during = (times > float(start) - 1e-12) & (times < float(end) + 1e-12)
    return np.outer(during, (hertz > float(low) - 1e-9) & (hertz < float(high) + 1e-9))


def _result(case, signal, g, gamma):
    settings, a, M = case.settings, case.scene.sampling.a, case.scene.sampling.M
    shifts, places = _shifts(g, a, len(signal)), np.arange(len(signal))
    if settings.edit == "noise" or len(shifts) * len(signal) > _MOST_PRODUCTS:
        return None
    c = _analysed(signal, g, shifts, M)
    size = np.linalg.norm(c) / math.sqrt(
        c.shape[1] * frames_of(settings, case.scene.rate, len(signal))
    )
    size *= 10 ** (float(settings.level) / 20)
    if settings.edit == "threshold":
        c = c * (np.abs(c) >= size)
    if settings.edit == "erase" and settings.box:
        c = c * ~_in_box(case, g, shifts)
    if settings.edit == "quantise":
        c = np.round(c / size) * size
    if settings.edit == "wiener":
        power = np.mean(signal**2) * 10 ** (float(settings.level) / 10) * (g[0] @ g[0])
        noisy = _analysed(signal + added_noise(signal, float(settings.level)), g, shifts, M)
        c = noisy * np.abs(c) ** 2 / (np.abs(c) ** 2 + power)
    pairs = zip(shifts, M * np.fft.irfft(c, M), strict=True)
    return sum(frame[places % M] * between(gamma, -n, len(signal) - 1 - n) for n, frame in pairs)
