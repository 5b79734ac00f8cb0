"""Times, frequencies and levels as text."""

from explorer.results.scene import readable


def milliseconds(samples: float, rate: int) -> str:
    return f"{_signed(readable(1000 * samples / rate, 3))} ms"


def hertz(cycles_per_sample: float, rate: int) -> str:
    return f"{readable(cycles_per_sample * rate, 3)} Hz"


def in_decibels(level: float, decimals: int = 1) -> str:
    return _signed(f"{level:z.{decimals}f} dB")


def _signed(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
