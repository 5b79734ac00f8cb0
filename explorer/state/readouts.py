"""The table of readouts: the numbers that judge a design.

Their labels and help are in assets/help/, and `explorer.results.readouts.value_of` computes them.
"""

import math
from dataclasses import dataclass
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

    @property
    def label(self) -> str:
        words = help_tables()
        rows = words["bank"] if self.of_bank else words["readouts"] | words["further_readouts"]
        return str(rows[self.key]["label"])

    def cost(self, value: float) -> float:
        """Put a value on a scale on which less is better, and `margin` is a real difference."""
        if self.ideal is not None:
            value = (max if self.better == "less" else min)(value, self.ideal)
        if self.is_log:
            value = math.log(value) if value > 0 else -math.inf
        return value if self.better == "less" else -value


def _level(key: str) -> Readout:
    return Readout(key, "dB", of_bank=True, digits=1, margin=1, ideal=_SILENT)


def _samples(key: str) -> Readout:
    return Readout(key, "samples", is_log=True, of_bank=True, digits=0, ideal=0.5)


def _by_key(*readouts: Readout) -> dict[str, Readout]:
    return {readout.key: readout for readout in readouts}


READOUTS = _by_key(
    Readout("redundancy", is_log=True, digits=4),
    Readout("A", better="more", is_log=True, digits=4),
    Readout("B", is_log=True, digits=4),
    Readout("condition", is_log=True, digits=4),
    Readout("support", is_log=True, digits=4),
    Readout("distance", is_log=True, digits=2),
    Readout("defect", is_log=True, digits=2, margin=math.log(10), ideal=_EXACT),
    Readout("rho", better="more", is_log=True),
    Readout("needed_L", digits=0, margin=0.5),
    Readout("spread", is_log=True),
    Readout("dual_spread", is_log=True),
    _samples("delay"),
    Readout("noise_gain", "dB", of_bank=True, digits=2, margin=0.05),
    _level("erased_band"),
    _level("leakage"),
    _level("dual_leakage"),
    Readout("lobe", "Hz", is_log=True, of_bank=True),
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
        if name.strip().casefold() in (readout.key.casefold(), readout.label.casefold()):
            return readout
    raise EntryError(f"{quoted(name.strip())} names no readout. Use one of {', '.join(READOUTS)}.")
