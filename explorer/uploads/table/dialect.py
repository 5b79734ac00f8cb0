"""Work out the delimiter and the decimal mark of a table, and refuse to guess."""

import re
from collections.abc import Sequence
from itertools import pairwise

from explorer.state.entry import EntryError, quoted
from explorer.uploads.table.cells import (
    NO_DELIMITER,
    SPACES,
    CellKind,
    is_number,
    kind_of,
    split_line,
)
from explorer.uploads.table.text import Line

_DECLARED_DELIMITER = re.compile(r'"?sep=([,;|\t])"?', re.I)
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
_BELOW_A_THOUSAND = re.compile(r"[-+]?\d{1,3}(?:[.,]\d+)?")
_PAIR_OF_INTEGERS = re.compile(r"[-+]?\d+,(?:\s+[-+]?|[-+])\d+")
_POINT_THEN_COMMA = re.compile(r"\s*[-+]?\d*\.\d+,")
# No program writes the integers "-0" and "05", or one with an exponent.
_NOT_TWO_INTEGERS = re.compile(r"-0,|.*,0\d|.*[eE]")


def find_delimiter(sample: Sequence[Line]) -> str:
    """Give the delimiter that the lines with numbers agree on."""
    if declared := _DECLARED_DELIMITER.fullmatch(sample[0].text.strip(" ")):
        return declared[1]
    # Titles and instrument settings sit at the top, so the lower half is the better witness.
    texts = [line.text for line in sample if re.search(r"\d", line.text)]
    texts = texts[len(texts) // 2 :]

    def splits(delimiter: str) -> bool:
        rows = (split_line(text, delimiter) for text in texts)
        return 2 * sum(len(row) > 1 and any(map(is_number, row)) for row in rows) > len(texts)

    for delimiter in ("\t", ";", "|"):
        if splits(delimiter):
            return delimiter
    has_point_and_comma = any(_POINT_THEN_COMMA.match(line.text) for line in sample)
    if 2 * sum(map(_is_spaced, texts)) > len(texts) and not has_point_and_comma:
        _refuse_spaced_thousands(sample)
        return SPACES
    if splits(","):
        return "," if _commas_separate(sample) else NO_DELIMITER
    if splits(SPACES):
        _refuse_spaced_thousands(sample)
        return SPACES
    # Commas on a few lines only, as in "0", "0", "0,5", are decimal marks.
    return NO_DELIMITER


def _is_spaced(text: str) -> bool:
    """Tell "0,5 0,25" and "0,5 V" from cells that commas separate."""
    words = text.split()
    if len(words) < 2 or not is_number(words[0]) or any(w[0] == "," or w[-1] == "," for w in words):
        return False
    return all(map(is_number, words)) or (len(words) == 2 and "," not in words[1])


def _refuse_spaced_thousands(sample: Sequence[Line]) -> None:
    lines = [line for line in sample if is_number(line.text.strip().partition(" ")[0])]
    grouped = [line for line in lines if _SPACED_THOUSANDS.fullmatch(line.text.strip())]
    small = [line for line in lines if _BELOW_A_THOUSAND.fullmatch(line.text.strip())]
    if grouped and len(grouped) + len(small) == len(lines):
        raise EntryError(
            f"Line {grouped[0].number:,}: {quoted(grouped[0].text)} could be one number or "
            "several. Save the file without thousands separators, or with semicolons between "
            "the columns."
        )


def _commas_separate(sample: Sequence[Line]) -> bool:
    """Tell whether a line such as "1,5" is two integers, not one number."""
    if any(_PAIR_OF_INTEGERS.fullmatch(line.text.strip()) for line in sample):
        return True
    lines = [line for line in sample if any(map(is_number, split_line(line.text, ",")))]
    numbers = [line for line in lines if is_number(line.text.strip())]
    others = [line for line in lines if not is_number(line.text.strip())]
    with_comma = [line for line in numbers if "," in line.text]
    # Settings such as "Rate,8000" say nothing about the numbers under them.
    others = [line for line in others if is_number(split_line(line.text, ",")[0])]
    if len(others) >= len(with_comma) or any("." in line.text for line in others):
        return True
    if all(line.text.rstrip().endswith(",") for line in with_comma):
        return True

    texts = [line.text.strip() for line in numbers]
    above = [line.text for line in sample if line.number < numbers[0].number]
    names = split_line(above[-1], ",") if above else []
    # "Voltage, mV" may well be a single name.
    if len(names) == 2 and ", " not in above[-1]:
        return not any(text.startswith("-0,") for text in texts)
    if any(_NOT_TWO_INTEGERS.match(text) for text in texts):
        return False
    wholes = [float(text.partition(",")[0] or 0) for text in texts if text[:2] not in ("-,", "+,")]
    counts_up = len(wholes) > 2 and all(a < b for a, b in pairwise(wholes))
    has_one_name = len(names) == 1 and kind_of(names[0]) is CellKind.WORD
    if not counts_up and (has_one_name or any("," not in text for text in texts[:-1])):
        return False
    raise EntryError(
        f"Line {with_comma[0].number:,}: {quoted(with_comma[0].text)} could be one number with a "
        "decimal comma, or two columns. For one number, replace the commas with points. For two "
        "columns, put a header such as “time,value” above them."
    )


def find_decimal_mark(
    numbers: Sequence[tuple[int, str]], delimiter: str
) -> tuple[str, tuple[str, ...]]:
    """Give the decimal mark of some (line number, cell) pairs, and notes on the choice."""
    marked = [(number, cell) for number, cell in numbers if "." in cell or "," in cell]
    if not marked:
        return ".", ()
    certain = [pair for pair in marked if not _COULD_BE_THOUSANDS.fullmatch(pair[1])]
    witnesses = certain or marked
    mark = "," if 2 * sum("," in cell for _, cell in witnesses) > len(witnesses) else "."
    number, cell = next(pair for pair in witnesses if mark in pair[1])
    as_decimal, as_thousands = cell.replace(",", "."), cell.replace(mark, "")
    if not certain:
        # Semicolons come from countries that group with points, and "987" beside
        # "1.234" is how a column of grouped integers looks.
        has_hundreds = any(re.fullmatch(r"[-+]?\d{3}", other) for _, other in numbers)
        if mark == "," or delimiter == ";" or (has_hundreds and delimiter != ","):
            raise EntryError(
                f"Line {number:,}: {quoted(cell)} could mean {as_decimal} or {as_thousands}. "
                "Save the file without thousands separators, or with four decimal places."
            )
    if mark == "," or not certain:
        name = "Commas" if mark == "," else "Points"
        return mark, (
            f"{name} are read as decimal marks: {quoted(cell)} on line {number:,} is {as_decimal}.",
        )
    return mark, ()
