"""The table of readouts: the numbers that judge a design.

Their labels and help are in assets/help/, and `explorer.results.readouts.value_of` computes them.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

from explorer.state.entry import EntryError, quoted
from explorer.state.resources import help_tables

# Any two errors, or any two levels in dB, below these are both rounding.
_EXACT, _SILENT = 1e-11, -220


@dataclass(frozen=True)
class Readout:
    """What one number is called, how it is written, and how two of its values compare."""

    key: str
    unit: str = ""
    better: Literal["less", "more"] = "less"
    #: Whether values compare by their ratio, and so belong on a logarithmic axis.
    is_log: bool = False
    #: Whether the number is the Sound tab's filter bank's, rather than the design's in ℂ^K.
    of_bank: bool = False
    #: The significant digits, or the decimals of a level in dB. A whole number has 0.
    digits: int = 3
    #: The least difference in `cost` that counts. On a logarithmic scale, 0.02 is 2%.
    margin: float = 0.02
    #: The value past which all values are equally good, if there is one.
    ideal: float | None = None
    #: What a sentence calls it, if that is not its label.
    symbol: str = ""
    #: Whether it means anything where the system is no frame.
    needs_frame: bool = True
    #: The key of the readout that it is usually traded against.
    rival: str = "condition"

    @property
    def label(self) -> str:
        words = help_tables()
        rows = words["bank"] if self.of_bank else words["readouts"] | words["further_readouts"]
        return str(rows[self.key]["label"])

    @property
    def name(self) -> str:
        """The label as it stands inside a sentence."""
        return self.symbol or self.label[0].lower() + self.label[1:]

    def cost(self, value: float) -> float:
        """Put a value on a scale on which less is better, and `margin` is a real difference."""
        if self.ideal is not None:
            value = (max if self.better == "less" else min)(value, self.ideal)
        if self.is_log:
            value = math.log(value) if value > 0 else -math.inf
        return value if self.better == "less" else -value


def _level(key: str, rival: str = "noise_gain", *, needs_frame: bool = True) -> Readout:
    level = Readout(key, "dB", of_bank=True, digits=1, margin=1, ideal=_SILENT)
    return replace(level, rival=rival, needs_frame=needs_frame)


def _samples(key: str) -> Readout:
    count = Readout(key, "samples", is_log=True, of_bank=True, digits=0, ideal=0.5)
    return replace(count, rival="noise_gain")


def _by_key(*readouts: Readout) -> dict[str, Readout]:
    return {readout.key: readout for readout in readouts}


READOUTS = _by_key(
    Readout("redundancy", is_log=True, digits=4, needs_frame=False),
    Readout("A", better="more", is_log=True, digits=4, symbol="A"),
    Readout("B", is_log=True, digits=4, symbol="B", needs_frame=False),
    Readout("condition", is_log=True, digits=4, symbol="B/A", rival="rho"),
    Readout("support", is_log=True, digits=4, symbol="support", rival="distance"),
    Readout("distance", is_log=True, digits=2, ideal=1e-14, symbol="distance", rival="support"),
    Readout("defect", is_log=True, digits=2, margin=math.log(10), ideal=_EXACT),
    Readout("rho", better="more", is_log=True, symbol="ρ"),
    Readout("needed_L", digits=0, margin=0.5),
    Readout("spread", is_log=True, digits=4, needs_frame=False),
    Readout("dual_spread", is_log=True, digits=4),
    _samples("delay"),
    Readout("noise_gain", "dB", of_bank=True, digits=2, margin=0.05, rival="erased_band"),
    _level("erased_band"),
    _level("leakage", "lobe", needs_frame=False),
    _level("dual_leakage"),
    Readout("lobe", "Hz", is_log=True, of_bank=True, needs_frame=False, rival="leakage"),
)
#: The readouts, and the further rows of the Sound table, which no goal can name.
BANK_ROWS = READOUTS | _by_key(
    *map(_samples, ("hop", "M", "g", "gamma")),
    Readout("delay_ms", "ms", of_bank=True),
    Readout("sdr", "dB", "more", of_bank=True, digits=2, margin=0.05, ideal=-_SILENT),
    _level("sidelobe"),
)


def readout_named(name: str) -> Readout:
    """Find a readout by its key or by its label on the page, in any case."""
    for readout in READOUTS.values():
        if name.strip().casefold() in map(str.casefold, (readout.key, readout.label, readout.name)):
            return readout
    raise EntryError(f"{quoted(name.strip())} names no readout. Use one of {', '.join(READOUTS)}.")
