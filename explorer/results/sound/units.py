"""Readouts, times, frequencies and levels as text."""

from explorer.results.scene import readable
from explorer.state.readouts import Readout


def written(readout: Readout, value: float) -> str:
    """Write a value for a table's cell. Of the units, only dB and Hz are shown."""
    if readout.unit == "dB":
        return in_decibels(value, readout.digits)
    text = _signed(readable(value, readout.digits) if readout.digits else f"{value:.0f}")
    return f"{text} Hz" if readout.unit == "Hz" else text


def milliseconds(samples: float, rate: int) -> str:
    return f"{_signed(readable(1000 * samples / rate, 3))} ms"


def hertz(cycles_per_sample: float, rate: int) -> str:
    return f"{readable(cycles_per_sample * rate, 3)} Hz"


def in_decibels(level: float, decimals: int = 1) -> str:
    return _signed(f"{level:z.{decimals}f} dB")


def _signed(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
