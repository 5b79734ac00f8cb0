"""Split lines of a table into cells, and tell what a cell holds."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from explorer.state.entry import EntryError, quoted

NO_DELIMITER = "\uffff"  # a noncharacter, so every line is one cell
SPACES = " "

_MARK_NAMES = {".": "point", ",": "comma"}
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_MISSING = re.compile(r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|#[a-z/0]+[!?]|#n/[av]", re.I)
_STARTS_LIKE_NUMBER = re.compile(r"[-+–(']?[$€£.]?\d")
_MISSPELT_NUMBER = re.compile(r"[-+–(']?[$€£]?\d[\d.,．，' ]*[-)%]?")
# Digits in groups that no decimal mark explains. India groups by two above the first thousand.
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?:"
    r"(?P<comma>(?:(?:,\d\d)+|(?:,\d{3})+),\d{3}(?:\.\d*)?|,\d{3}\.\d*)"
    r"|(?P<point>(?:\.\d{3}){2,}(?:,\d*)?|\.\d{3},\d*)"
    r"|(?P<other>(?P<sign>['’ \N{THIN SPACE}])\d{3}(?:(?P=sign)\d{3})*(?:[.,]\d*)?))",
    re.ASCII,
)
#: One group, or three decimals.
COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_COMPLEX = re.compile(r"(?<![\w.])[\d.]*\d[\d.]*(?:[eE][-+]?\d+)?[ij](?![\w.])")
_OPEN_QUOTE = re.compile(r'(?:^|[,;|\t])"[^"]*$')


class CellKind(Enum):
    NUMBER = auto()
    MISSING = auto()  # stands for a number: NaN, #N/A
    NUMBER_LIKE = auto()  # a date, a time, or a number with a unit or a typo
    WORD = auto()
    EMPTY = auto()


class Notation(NamedTuple):
    """How a file writes its numbers."""

    decimal_mark: str
    #: Whether the other mark is known to group thousands, so that "1,174" can be read.
    groups_thousands: bool = False


def grouping_sign(cell: str) -> str:
    """Give the sign between the groups of a number such as "1,174.50", or nothing."""
    if not (found := _GROUPED.fullmatch(cell)):
        return ""
    return found["sign"] or ("," if found["comma"] else ".")


def ungrouped(cell: str) -> str:
    """Drop the grouping from a cell in which it cannot be anything else."""
    return cell.replace(sign, "") if (sign := grouping_sign(cell)) else cell


def advice_on(text: str) -> str:
    """Say how to make plain numbers of text like this."""
    if _COMPLEX.search(text):
        return "The numbers are complex. Save their real or their imaginary part."
    if _MISSING.fullmatch(text):
        return "Replace it with a number, or delete the line."
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):
        return "Write a negative number with a minus sign in front."
    return "Save each sample as a plain number, with no unit."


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


def parse_or_nan(cell: str, notation: Notation) -> float:
    """Give the finite number in a cell, or else NaN."""
    if not is_number(cell):
        return math.nan
    if (other := _OTHER_MARK[notation.decimal_mark]) in cell:
        if not (notation.groups_thousands and COULD_BE_THOUSANDS.fullmatch(cell)):
            return math.nan
        cell = cell.replace(other, "")
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) else math.nan


def parse_cell(cell: str, notation: Notation, place: str) -> float:
    """Give the number in a cell, or say what is wrong at that place."""
    if not math.isnan(value := parse_or_nan(cell, notation)):
        return value
    if not cell:
        raise EntryError(f"{place}: the cell is empty. Fill it in, or delete the line.")
    mark = notation.decimal_mark
    if is_number(cell) and _OTHER_MARK[mark] in cell:
        raise EntryError(
            f"{place}: {quoted(cell)} has a {_MARK_NAMES[_OTHER_MARK[mark]]}, but the file's "
            f"decimal mark is a {_MARK_NAMES[mark]}. Use one mark throughout, "
            "and no thousands separators."
        )
    raise EntryError(f"{place}: {quoted(cell)} is not a finite number. {advice_on(cell)}")


def parse_cells(cells: list[str], notation: Notation) -> list[float] | None:
    """Parse many cells fast, or give None if any needs the closer look of `parse_cell`."""
    joined, other = "\n".join(cells), _OTHER_MARK[notation.decimal_mark]
    if notation.groups_thousands and other in joined:
        joined = "\n".join(
            cell.replace(other, "")
            if other in cell
            and (grouping_sign(cell) == other or COULD_BE_THOUSANDS.fullmatch(cell))
            else cell
            for cell in cells
        )
    # float() would also take "1_000" and the digits of other scripts.
    if other in joined or "_" in joined or not joined.isascii():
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
    """Give a line's cells, with no grouping of thousands where that is unambiguous."""
    cells = cells_as_written(text, delimiter)
    # With no delimiter and no quotes, "1 234" may be two columns.
    if delimiter == NO_DELIMITER and " " in cells[0] and '"' not in text:
        return cells
    return list(map(ungrouped, cells))


def cells_as_written(text: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(split_lines([text], delimiter), [""])] or [""]


def check_quotes(number: int, text: str) -> None:
    """Refuse a cell that runs over several lines, since rows are counted by lines."""
    if text.count('"') % 2 and _OPEN_QUOTE.search(text.replace('""', "")):
        raise EntryError(
            f"Line {number:,}: {quoted(text)} ends inside quotes. "
            "Remove the line break from that cell, or close the quotes."
        )
