"""The table that sets a filter bank beside the textbook pairs and a pin, and its verdict."""

from collections.abc import Mapping

from explorer.results.scene import Drawing, readable
from explorer.results.sound.baselines import MAULER_MARTIN, SINE
from explorer.results.sound.duals import PERIODIC, Pairs
from explorer.results.sound.measures import Measures, in_units
from explorer.results.sound.units import hertz, milliseconds, written
from explorer.state.readouts import BANK_ROWS

OURS, PINNED = "This bank", "Pinned"
_SIZES = ("hop", "M", "redundancy")
_RIVALS = {PINNED: "the pin", MAULER_MARTIN: "Mauler–Martin", SINE: "the sine pair"}
#: What a bank can be better in, in the verdict's order. Each merit is the sum of these rows.
_MERITS = {
    ("sdr",): "SDR",
    ("delay",): "latency",
    ("noise_gain",): "noise gain",
    ("erased_band",): "erased band",
    ("leakage",): "g's leakage",
    ("dual_leakage",): "γ's leakage",
    ("lobe",): "main lobe",
    ("redundancy",): "redundancy",
    ("g", "gamma"): "length",
    ("defect",): "exactness",
}

_Merits = list[tuple[str, ...]]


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
    shared = "hop, M and latency" if columns[SINE]["delay"] == pairs.latency else "hop and M"
    textbook = "textbook pairs have" if MAULER_MARTIN in columns else "sine pair has"
    return f"{grid} The {textbook} the same {shared}."


def _cells(column: Measures, rate: int) -> dict[str, str]:
    numbers = in_units(column, rate)
    # A pin that adds rows for its sizes takes the room of this one.
    if "delay" in column and column.keys().isdisjoint(_SIZES):
        numbers["delay_ms"] = 1000 * column["delay"] / rate
    return {key: written(BANK_ROWS[key], number) for key, number in numbers.items()}


def verdict(columns: Mapping[str, Measures]) -> str:
    """Write one sentence for each other column, on what it and this bank are better in."""
    outcomes = {
        name: _outcome(columns[OURS], columns[heading])
        for heading, name in _RIVALS.items()
        if heading in columns
    }
    if outcomes.get(_RIVALS[MAULER_MARTIN], ()) == outcomes.get(_RIVALS[SINE]):
        del outcomes[_RIVALS[MAULER_MARTIN]]
        outcomes["each textbook pair"] = outcomes.pop(_RIVALS[SINE])
    return " ".join(_sentence(name, outcome) for name, outcome in outcomes.items())


def _outcome(ours: Measures, theirs: Measures) -> tuple[_Merits, _Merits] | None:
    """List the merits in which ours wins and loses, or return None if theirs has no dual."""
    if "delay" not in theirs:
        return None
    wins: _Merits = []
    losses: _Merits = []
    for keys in _MERITS:
        if all(key in column for key in keys for column in (ours, theirs)):
            row = BANK_ROWS[keys[0]]
            mine, other = (row.cost(sum(column[key] for key in keys)) for column in (ours, theirs))
            if abs(mine - other) > row.margin:
                (wins if mine < other else losses).append(keys)
    return wins, losses


def _sentence(name: str, outcome: tuple[_Merits, _Merits] | None) -> str:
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


def _listed(merits: _Merits) -> str:
    names = {keys: _MERITS[keys] for keys in merits}
    if ("leakage",) in names and ("dual_leakage",) in names:
        del names["dual_leakage",]
        names["leakage",] = "leakage"
    *others, last = names.values()
    return " and ".join(filter(None, (", ".join(others), last)))
