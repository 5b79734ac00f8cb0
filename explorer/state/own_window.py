"""A window that one visitor brought: the samples of a file, or a `Window` from their program."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.state.entry import EntryError, quoted
from numerics import GaborError, Polyline, Window
from numerics.checks import Floats

#: The family whose window is the design's `own`.
FILE = "file"
NO_FILE = (
    "There is no window file here. A link does not hold one, so if you came by a link, its file "
    "is gone. Load the file with “Window file” or --window, or choose another family."
)
#: The ways to complete half a window, by the parity of the whole one's length.
MIRRORS = {"even": "the middle sample twice", "odd": "the middle sample once"}


class Reading(NamedTuple):
    """One way to take a window's samples from a file."""

    label: str
    samples: Floats
    #: What was assumed.
    note: str = ""

    @property
    def half(self) -> str:
        """The word rising or falling if one end is low and the other near the peak, or nothing."""
        sizes = np.abs(self.samples)
        low, high = sorted([sizes[0], sizes[-1]])
        if not (low <= 0.5 * high and high >= 0.9 * sizes.max()):
            return ""
        return "rising" if sizes[0] < sizes[-1] else "falling"

    def mirrored(self, mirror: str) -> Floats:
        """The samples and their mirror image, joined at the higher end."""
        rising = self.samples[:: 1 if abs(self.samples[0]) <= abs(self.samples[-1]) else -1]
        return np.concatenate([rising, rising[::-1][mirror == "odd" :]])


class Private:
    """Marks a window whose results go to its owner's cache, never to the shared one."""

    __slots__ = ()
    owner: "OwnWindow"


@dataclass(eq=False)
class OwnWindow:
    name: str
    #: A file's values as they were read. None for a `Window` from a program.
    samples: Floats | None = field(default=None, repr=False)
    #: What `explorer.results.cache` keeps for this window.
    results: Any = field(default=None, repr=False)
    #: Every reading of the file by its key, the key in use, and the key in `MIRRORS` if any.
    readings: Mapping[str, Reading] = field(default_factory=dict, repr=False)
    reading: str = ""
    mirror: str = ""
    _windows: dict[Fraction | None, Window] = field(default_factory=dict, repr=False)

    @classmethod
    def from_samples(cls, name: str, samples: ArrayLike) -> "OwnWindow":
        try:
            values = np.array(Polyline(samples, 1).heights)
        except GaborError as refusal:
            raise EntryError(f"{quoted(name)} is not a window. {refusal}") from None
        values.flags.writeable = False
        return cls(name, values)

    @classmethod
    def from_readings(
        cls, name: str, readings: Mapping[str, Reading], key: str = "", mirror: str = ""
    ) -> tuple["OwnWindow", str]:
        """The window in one reading of a file, by default the first, and a note on it."""
        key = key or next(iter(readings))
        if (reading := readings.get(key)) is None:
            keys = ", ".join(readings)
            raise EntryError(f"{quoted(name)} has no reading {quoted(key)}. It has: {keys}.")
        if not reading.samples.any():
            raise EntryError(
                f"{quoted(name)} was not loaded as a window. All its samples are 0. "
                f"{reading.note.strip() or 'Choose a file with a window in it.'}"
            )
        samples, notes = reading.samples, [reading.note]
        if mirror:
            samples = reading.mirrored(mirror)
            notes.append(
                f"The file’s {len(reading.samples):,} are mirrored, with {MIRRORS[mirror]}."
            )
        elif reading.half:
            notes.append(f"They may be only the {reading.half} half of a window, to be mirrored.")
        own = cls.from_samples(name, samples)
        own.readings, own.reading, own.mirror = readings, key, mirror
        note = " ".join([f"a window of {len(samples):,} samples.", *notes])
        return own, f"{quoted(name)}: {' '.join(note.split())}"

    @classmethod
    def from_window(cls, window: Window) -> "OwnWindow":
        own = cls(type(window).__name__)
        own._windows[None] = own._marked(window)
        return own

    def window(self, length: Fraction) -> Window:
        """A file's samples, spread over `length`. A program's window has its own size."""
        if self.samples is None:
            return self._windows[None]
        if (window := self._windows.get(length)) is None:
            window = self._marked(Polyline(self.samples, length))
            # One for the live design and one for a pin. Each holds a copy of the samples.
            self._windows = dict([*self._windows.items(), (length, window)][-2:])
        return window

    def fresh(self) -> "OwnWindow":
        """A file's window for another visitor, who shares none of its results."""
        return replace(self, results=None, _windows={})

    def release(self) -> None:
        """Free the results. Undo may bring the window back, and they are then computed again."""
        self.results = None
        if self.samples is not None:
            self._windows = {}

    def _marked(self, window: Window) -> Window:
        """A private copy. It compares by identity, so the original need not be hashable."""
        marked, kind = copy.copy(window), type(window)
        identity = {"__eq__": object.__eq__, "__hash__": object.__hash__}
        # The class keeps its name, which sentences and scripts show.
        object.__setattr__(marked, "__class__", type(kind.__name__, (kind, Private), identity))
        object.__setattr__(marked, "owner", self)
        return marked
