"""The interface that the libsndfile and PyAV readers share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

#: Samples by channels, with full scale at ±1.
Block = NDArray[np.float64]

NO_LENGTH = (
    "The header gives no length that fits, so the file is read to its end. It may be cut short."
)


class Unreadable(Exception):
    """The library cannot make sense of the file."""


class Track(ABC):
    rate: int
    channels: int
    length: int
    notes: list[str]
    #: Whether the format is lossless. Damage is then refused, not replaced by silence.
    is_exact = True
    is_cut = False

    @abstractmethod
    def blocks(self, start: int, stop: int) -> Iterator[tuple[int, Block]]:
        """Give the samples of that range, each block with its start. Damage is left out."""

    def _note_cut(self) -> None:
        self.is_cut = True
        self.notes.append(
            f"The file is cut short. It ends after {self.length:,} samples "
            f"({self.length / self.rate:,.2f} s)."
        )
