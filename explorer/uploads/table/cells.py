"""Split lines of a table into cells, and tell what a cell holds."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto

from explorer.state.entry import EntryError, quoted

NO_DELIMITER = "\uffff"  # a noncharacter, so every line is one cell
SPACES = " "

_MARK_NAMES = {".": "point", ",": "comma"}
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_MISSING = re.compile(r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|#[a-z/0]+[!?]|#n/[av]", re.I)
_STARTS_LIKE_NUMBER = re.compile(r"[-+–(']?[$€£.]?\d")
_MISSPELT_NUMBER = re.compile(r"[-+–(']?[$€£]?\d[\d.,．，' ]*[-)%]?")
_OPEN_QUOTE = re.compile(r'(?:^|[,;|\t])"[^"]*$')


class CellKind(Enum):
    NUMBER = auto()
    MISSING = auto()  # stands for a number: NaN, #N/A
    NUMBER_LIKE = auto()  # a date, a time, or a number with a unit or a typo
    WORD = auto()
    EMPTY = auto()


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def is_misspelt_number(cell: str) -> bool:
    """Tell whether a cell is meant as a number, like "1,234.5" or "(35)"."""
    return _MISSPELT_NUMBER.fullmatch(cell) is not None


def kind_of(cell: str) -> CellKind:
    if not cell:
        return CellKind.EMPTY
    if is_number(cell):
        return CellKind.NUMBER
    if _MISSING.fullmatch(cell):
        return CellKind.MISSING
    return CellKind.NUMBER_LIKE if _STARTS_LIKE_NUMBER.match(cell) else CellKind.WORD


def parse_or_nan(cell: str, mark: str) -> float:
    """Give the finite number in a cell whose decimal mark is `mark`, or else NaN."""
    if not is_number(cell) or _OTHER_MARK[mark] in cell:
        return math.nan
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) else math.nan


def parse_cell(cell: str, mark: str, place: str) -> float:
    """Give the number in a cell, or say what is wrong at that place."""
    if not math.isnan(value := parse_or_nan(cell, mark)):
        return value
    if not cell:
        raise EntryError(f"{place}: the cell is empty. Fill it in, or delete the line.")
    if is_number(cell) and _OTHER_MARK[mark] in cell:
        raise EntryError(
            f"{place}: {quoted(cell)} has a {_MARK_NAMES[_OTHER_MARK[mark]]}, but the file's "
            f"decimal mark is a {_MARK_NAMES[mark]}. Use one mark throughout, "
            "and no thousands separators."
        )
    raise EntryError(
        f"{place}: {quoted(cell)} is not a finite number. Write a plain number, with no "
        "unit and no thousands separator, or delete it."
    )


def parse_cells(cells: list[str], mark: str) -> list[float] | None:
    """Parse many cells fast, or give None if any needs the closer look of `parse_cell`."""
    joined = "\n".join(cells)
    # float() would also take "1_000" and the digits of other scripts.
    if _OTHER_MARK[mark] in joined or "_" in joined or not joined.isascii():
        return None
    try:
        values = list(map(float, joined.replace(",", ".").split("\n")))
    except ValueError:
        return None
    return values if len(values) == len(cells) and all(map(math.isfinite, values)) else None


def split_lines(texts: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """Split many lines fast. Cells keep their trailing spaces."""
    if delimiter == SPACES:
        texts = (text.replace("\t", " ").strip() for text in texts)
    return csv.reader(texts, delimiter=delimiter, skipinitialspace=True)


def split_line(text: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(split_lines([text], delimiter), [""])] or [""]


def check_quotes(number: int, text: str) -> None:
    """Refuse a cell that runs over several lines, since rows are counted by lines."""
    if text.count('"') % 2 and _OPEN_QUOTE.search(text.replace('""', "")):
        raise EntryError(
            f"Line {number:,}: {quoted(text)} ends inside quotes. "
            "Remove the line break from that cell, or close the quotes."
        )
