"""Pictures of the page, packed for assets/scripts/player.js, which shows them without the server.

A picture is the attributes of the nodes that it changes, and the data of its plots' sources. A
packed reel is one zlib stream: the length of a JSON text in four bytes, that text, and the bytes
of the arrays that it refers to. Equal arrays and equal sources are stored once.
"""

import json
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from explorer.results.redraw import Result
from explorer.results.scene import Columns
from explorer.specs.plot import Layer, Plot
from explorer.views.plots.glyphs import packed
from explorer.views.plots.live_plot import layer_columns
from explorer.views.plots.ranges import axes_columns

#: By a node's id, its attributes.
Attributes = dict[str, dict[str, Any]]


class Reel:
    def __init__(self) -> None:
        self._data = bytearray()
        self._offsets: dict[tuple[bytes, int], int] = {}
        self._sources: dict[str, int] = {}
        #: By the identity of a layer's columns, which are kept so that it stays theirs.
        self._seen: dict[tuple[str, int], tuple[Columns | None, int]] = {}

    @property
    def size(self) -> int:
        """In bytes, before it is deflated."""
        return len(self._data) + sum(map(len, self._sources))

    def sources_at(self, result: Result, plots: Iterable[Plot]) -> dict[str, int]:
        """Store what these plots show. Gives the number of each source's data, by its name."""
        numbers = {}
        for plot in plots:
            drawing, pinned = result.drawing(plot.key), result.pinned_drawing(plot.key)
            spans = drawing.spans_with(plot.comparable(drawing, pinned))
            numbers[f"{plot.key}.axes"] = self._source(axes_columns(plot, drawing, spans))
            for name, layer, columns in layer_columns(plot, drawing, pinned, spans):
                numbers[f"{plot.key}.{name}"] = self._layer(plot.fitted(drawing), layer, columns)
        return numbers

    def array(self, values: Any) -> dict[str, Any]:
        """Store an array's bytes, and say where they are."""
        array = np.ascontiguousarray(values)
        if array.dtype not in (np.uint8, np.float32):
            array = array.astype("<f8")
        # The first bytes of all numbers, then the second bytes, and so on: that deflates better.
        planes = array.reshape(-1, 1).view(np.uint8).T.tobytes()
        offset = self._offsets.setdefault((planes, array.itemsize), len(self._data))
        if offset == len(self._data):
            self._data += planes
        return {"at": offset, "dtype": array.dtype.name, "shape": array.shape}

    def packed(self, level: int, **contents: Any) -> bytes:
        """`level` is zlib's. The contents go into the JSON text, beside "sources"."""
        text = f'{{"sources":[{",".join(self._sources)}],{_json(contents)[1:]}'.encode()
        return zlib.compress(len(text).to_bytes(4, "little") + text + self._data, level)

    def _layer(self, plot: Plot, layer: Layer, columns: Columns | None) -> int:
        key = f"{plot.key}.{layer.key}", id(columns)
        if key not in self._seen:
            self._seen[key] = columns, self._source(packed(plot, layer, columns))
        return self._seen[key][1]

    def _source(self, data: dict[str, Any]) -> int:
        text = _json({name: self._column(values) for name, values in data.items()})
        return self._sources.setdefault(text, len(self._sources))

    def _column(self, values: Any) -> Any:
        if len(values) == 0 or isinstance(values[0], str):
            return [str(text) for text in values]
        if np.ndim(values[0]):
            return [self.array(part) for part in values]
        return self.array(values)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
