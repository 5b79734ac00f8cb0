"""Tell the names and settings in a table's first rows from its samples."""

import re
from collections.abc import Sequence
from itertools import pairwise

from explorer.uploads.base import distinct_labels
from explorer.uploads.table.cells import SPACES, CellKind, is_number, kind_of, split_line
from explorer.uploads.table.text import Line

_UNIT = re.compile(
    r"[(\[].{,12}[)\]]|[mµμunk]?(?:s|V|A|Pa|Hz|g|N|m)|(?i:seconds?|volts?|sec)|%|°C|dB|-|"
)


def read_header(above: Sequence[Line], delimiter: str, width: int) -> tuple[list[str], list[Line]]:
    """Give a distinct label for each column, and the lines that are not the header."""
    names, titles = [""] * width, list(above)
    for line in reversed(above):
        row = split_line(line.text.lstrip("#%"), delimiter)
        if delimiter == SPACES and len(row) != width:
            row = re.split(r"\s{2,}|\t", line.text.lstrip("#%").strip())
        if len(row) == width or (len(row) > 1 and not any(row[width:])):
            row = [*row, *[""] * width][:width]
            if any(names):
                if all(name for name, unit in zip(row, names, strict=True) if unit):
                    names = list(map(_with_unit, row, names))
                    titles.remove(line)
                break
            names = row
            titles.remove(line)
            # A row of units has the names above it.
            if not all(map(_UNIT.fullmatch, row)):
                break
    return distinct_labels(names), titles


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit.strip('()[]')})" if unit else name


def is_header_of_numbers(rows: Sequence[list[str]]) -> bool:
    """Tell whether a first row such as "0,1" names the columns, as pandas does by default."""
    first, *others = ([cell for cell in row if cell] for row in rows)
    is_indexed = not rows[0][0] and all(row[0] for row in rows[1:])
    if is_indexed and first and first == list(map(str, range(len(first)))):
        return True
    below = [row for row in others if len(row) == len(first) and all(map(is_number, row))]
    if len(first) < 2 or len(below) < 2 or not all(re.fullmatch("[0-9]{1,9}", c) for c in first):
        return False
    names = [int(cell) for cell in first]
    if any(a >= b for a, b in pairwise(names)):
        return False
    are_places = names[0] <= 1 and names[-1] - names[0] == len(names) - 1
    stand_out = not any(re.fullmatch(r"[-+]?\d+", cell) for row in below for cell in row)
    if not (are_places or stand_out):
        return False
    # A row that a clock in the first column leads up to is a sample like the others.
    times = [float(row[0].replace(",", ".")) for row in below]
    steps = [b - a for a, b in pairwise(times)]
    if min(steps) > 0:
        return not min(steps) / 2 <= times[0] - names[0] <= max(steps) * 1.5
    return stand_out


def side_columns(rows: Sequence[list[str]]) -> list[int]:
    """Give the columns that hold words in the first rows and then nothing, and their values.

    An oscilloscope writes its settings so, beside the first samples.
    """
    last = next((row for row in reversed(rows) if any(map(is_number, row))), [])
    numeric = [position for position, cell in enumerate(last) if is_number(cell)]
    samples = [row for row in rows if all(at < len(row) and is_number(row[at]) for at in numeric)]
    aside: list[int] = []
    # A value stands to the right of its name, and ends where the names end.
    named_rows = 0
    for position in range(max(map(len, samples)) if numeric else 0):
        cells = [row[position] if position < len(row) else "" for row in samples]
        filled_rows = max((count for count, cell in enumerate(cells, 1) if cell), default=0)
        has_words = any(kind_of(cell) is CellKind.WORD for cell in cells)
        mostly_numbers = 2 * sum(map(is_number, cells)) > sum(map(bool, cells))
        if not filled_rows or filled_rows == len(cells):
            named_rows = 0
        elif filled_rows <= named_rows or (has_words and not mostly_numbers):
            aside.append(position)
            named_rows = max(named_rows, filled_rows)
    return aside
