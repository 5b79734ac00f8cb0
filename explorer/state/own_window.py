"""A window that one visitor brought: the samples of a file, or a `Window` from their program."""

import copy
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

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
