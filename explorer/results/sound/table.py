"""The table that sets a filter bank beside the textbook pairs and a pin, and its verdict."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from explorer.results.scene import Drawing, readable
from explorer.results.sound.baselines import MAULER_MARTIN, SINE
from explorer.results.sound.duals import PERIODIC, Pairs
from explorer.results.sound.measures import Measures
from explorer.results.sound.units import hertz, in_decibels, milliseconds

OURS, PINNED = "This bank", "Pinned"
_SIZES = ("hop", "M", "redundancy")
_RIVALS = {PINNED: "the pin", MAULER_MARTIN: "Mauler–Martin", SINE: "the sine pair"}
# Any two errors or levels below these are both rounding, and neither is the better one.
_EXACT, _SILENT = 1e-11, -220


class _Merit(NamedTuple):
    """One thing that a bank can be better in."""

    name: str
    #: The rows whose sum measures it.
    keys: tuple[str, ...]
    #: From that sum to a cost, of which less is better.
    cost: Callable[[float], float]
    #: The least difference in cost that counts. It is 2% where the cost is a logarithm.
    margin: float


def _level(decibels: float) -> float:
    return max(decibels, _SILENT)


_MERITS = (
    _Merit("SDR", ("sdr",), lambda sdr: _level(-sdr), 0.05),
    _Merit("latency", ("latency",), lambda samples: math.log(max(samples, 0.5)), 0.02),
    _Merit("noise gain", ("noise_gain",), float, 0.05),
    _Merit("erased band", ("erased_band",), _level, 1),
    _Merit("g's leakage", ("leakage",), _level, 1),
    _Merit("γ's leakage", ("dual_leakage",), _level, 1),
    _Merit("main lobe", ("lobe",), math.log, 0.02),
    _Merit("redundancy", ("redundancy",), math.log, 0.02),
    _Merit("length", ("g", "gamma"), math.log, 0.02),
    _Merit("exactness", ("defect",), lambda defect: math.log10(max(defect, _EXACT)), 1),
)


def bank_table(
    pairs: Pairs, columns: Mapping[str, Measures], rate: int, *, is_final: bool, pin_refusal: str
) -> Drawing:
    """`columns` are by heading. Until the table `is_final`, they lack the erased band."""
    ours = columns[OURS]
    # The caption gives the sizes that all columns share.
    rows = set(ours) - {
        key for key in _SIZES if all(column[key] == ours[key] for column in columns.values())
    }
    table = {
        heading: _cells({key: column[key] for key in column if key in rows}, rate)
        for heading, column in columns.items()
    }
    if pairs.heard == PERIODIC:
        finding = "A periodic dual needs the whole excerpt at once, so there is no bank to compare."
    elif pairs.heard not in pairs.duals:
        finding = Drawing.lacking("There is no such dual").finding
    elif is_final:
        finding = verdict(columns)
        if "erased_band" not in ours:
            finding += " The erased band is too much work to measure, and is not counted."
    else:
        finding = "The erased band is being measured."
        table = {heading: cells | {"erased_band": "…"} for heading, cells in table.items()}
    if pin_refusal:
        finding += f" The pin cannot be compared. {pin_refusal}"
    title = f"Filter bank: g with {pairs.name()}" if pairs.heard in pairs.duals else "The window g"
    return Drawing(
        finding=finding, title=title, caption=_caption(pairs, columns, rate), table=table
    )


def _caption(pairs: Pairs, columns: Mapping[str, Measures], rate: int) -> str:
    a, M = pairs.sampling.a, pairs.sampling.M
    grid = (
        f"Hop {milliseconds(a, rate)}, channels {hertz(1 / M, rate)} apart, "
        f"redundancy {readable(M / a, 4)}."
    )
    if SINE not in columns:
        return grid
    shared = "hop, M and latency" if columns[SINE]["latency"] == pairs.latency else "hop and M"
    textbook = "textbook pairs have" if MAULER_MARTIN in columns else "sine pair has"
    return f"{grid} The {textbook} the same {shared}."


def _cells(column: Measures, rate: int) -> dict[str, str]:
    def cell(key: str, value: float) -> str:
        if key in ("hop", "M", "g", "gamma", "latency"):
            return f"{value:.0f}".replace("-", "−")
        if key in ("redundancy", "defect"):
            return readable(value, 4 if key == "redundancy" else 2)
        if key == "lobe":
            return hertz(value, rate)
        return in_decibels(value, 2 if key in ("noise_gain", "sdr") else 1)

    cells = {key: cell(key, value) for key, value in column.items()}
    # A pin that adds rows for its sizes takes the room of this one.
    if "latency" in column and column.keys().isdisjoint(_SIZES):
        cells["delay"] = milliseconds(column["latency"], rate).removesuffix(" ms")
    return cells


def verdict(columns: Mapping[str, Measures]) -> str:
    """One sentence for each other column, on what it and this bank are better in."""
    outcomes = {
        name: _outcome(columns[OURS], columns[heading])
        for heading, name in _RIVALS.items()
        if heading in columns
    }
    if outcomes.get(_RIVALS[MAULER_MARTIN], ()) == outcomes.get(_RIVALS[SINE]):
        del outcomes[_RIVALS[MAULER_MARTIN]]
        outcomes["each textbook pair"] = outcomes.pop(_RIVALS[SINE])
    return " ".join(_sentence(name, outcome) for name, outcome in outcomes.items())


def _outcome(ours: Measures, theirs: Measures) -> tuple[list[str], list[str]] | None:
    """The merits in which ours wins, and those in which it loses; None if theirs has no dual."""
    if "latency" not in theirs:
        return None
    wins: list[str] = []
    losses: list[str] = []
    for merit in _MERITS:
        if all(key in column for key in merit.keys for column in (ours, theirs)):
            mine, other = (merit.cost(sum(c[key] for key in merit.keys)) for c in (ours, theirs))
            if abs(mine - other) > merit.margin:
                (wins if mine < other else losses).append(merit.name)
    return wins, losses


def _sentence(name: str, outcome: tuple[list[str], list[str]] | None) -> str:
    subject = name[0].upper() + name[1:]
    if outcome is None:
        return f"{subject} has no such dual."
    wins, losses = outcome
    if wins:
        but = f", and loses in {_listed(losses)}" if losses else ""
        return f"This bank beats {name} in {_listed(wins)}{but}."
    if losses:
        return f"{subject} is better: it wins in {_listed(losses)}."
    return f"{subject} and this bank are about as good as each other."


def _listed(merits: list[str]) -> str:
    if "g's leakage" in merits and "γ's leakage" in merits:
        merits = [merit.removeprefix("g's ") for merit in merits if merit != "γ's leakage"]
    return " and ".join(filter(None, (", ".join(merits[:-1]), merits[-1])))
