"""Work out the delimiter and the decimal mark of a table, and refuse to guess."""

import re
from collections.abc import Sequence
from itertools import pairwise

from explorer.state.entry import EntryError, quoted
from explorer.uploads.table.cells import (
    COULD_BE_THOUSANDS,
    NO_DELIMITER,
    SPACES,
    CellKind,
    Notation,
    grouping_sign,
    is_number,
    kind_of,
    split_line,
    ungrouped,
)
from explorer.uploads.table.text import Line

_DECLARED_DELIMITER = re.compile(r'"?sep=([,;|\t])"?', re.I)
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
    # Titles and instrument settings sit at the top, so only the lower half is used.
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
        return "," if not _commas_group(sample) and _commas_separate(sample) else NO_DELIMITER
    if splits(SPACES):
        _refuse_spaced_thousands(sample)
        return SPACES
    # Commas on a few lines only, as in "0", "0", "0,5", are decimal marks.
    return NO_DELIMITER


def _is_spaced(text: str) -> bool:
    """Tell "0,5 0,25" and "0,5 V" from cells that commas separate."""
    words = list(map(ungrouped, text.split()))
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


def _commas_group(sample: Sequence[Line]) -> bool:
    """Tell whether a line such as "1,174.50" is one number, not two."""
    lines = [line for line in sample if is_number(split_line(line.text, ",")[0])]
    texts = [line.text.strip() for line in lines]
    grouped = [line for line in lines if grouping_sign(line.text.strip())]
    if not any("." in line.text for line in grouped):
        return False
    if not all(grouping_sign(text) or _BELOW_A_THOUSAND.fullmatch(text) for text in texts):
        return False
    above = [line.text for line in sample if line.number < lines[0].number]
    names = split_line(above[-1], ",") if above else []
    # "1,174.50" and "1.174,50" start alike: with an index or a time, if they are two columns.
    firsts = [float(split_line(text, ",")[0]) for text in texts]
    is_clock = all("," in text for text in texts) and all(a < b for a, b in pairwise(firsts))
    if is_clock or (len(names) == 2 and ", " not in above[-1]):
        return False
    if names or any("," not in text or re.search(r",0\d", text) for text in texts):
        return True
    raise EntryError(
        f"Line {grouped[0].number:,}: {quoted(grouped[0].text)} could be one number or two "
        "columns. Put a header above the numbers, such as “value” or “time,value”."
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


def find_notation(
    columns: Sequence[Sequence[tuple[int, str]]], delimiter: str
) -> tuple[Notation, tuple[str, ...]]:
    """Give the notation, and notes on it. A column is pairs of a line number and a raw cell."""
    written = sorted((pair for column in columns for pair in column), key=lambda pair: pair[0])
    numbers = [(number, plain) for number, cell in written if is_number(plain := ungrouped(cell))]
    grouped = [pair for pair in written if grouping_sign(pair[1])]
    mark, notes = _decimal_mark(numbers, {grouping_sign(cell) for _, cell in grouped}, delimiter)
    other = "," if mark == "." else "."
    for column in columns:
        # With the decimal mark known from elsewhere, "1,174" among whole numbers is grouped too.
        marked = [pair for pair in column if is_number(pair[1]) and re.search("[.,]", pair[1])]
        if all(other in cell and COULD_BE_THOUSANDS.fullmatch(cell) for _, cell in marked):
            grouped += marked
    if not grouped:
        return Notation(mark), notes
    number, cell = grouped[0]
    value = cell.replace(grouping_sign(cell) or other, "").replace(",", ".")
    note = f"Digits are grouped in thousands: {quoted(cell)} on line {number:,} is {value}."
    return Notation(mark, any(other in cell for _, cell in grouped)), (note,)


def _decimal_mark(
    numbers: Sequence[tuple[int, str]], grouping_signs: set[str], delimiter: str
) -> tuple[str, tuple[str, ...]]:
    marked = [(number, cell) for number, cell in numbers if "." in cell or "," in cell]
    certain = [pair for pair in marked if not COULD_BE_THOUSANDS.fullmatch(pair[1])]
    if not certain and grouping_signs & {",", "."}:
        return "." if "," in grouping_signs else ",", ()
    if not marked:
        return ".", ()
    evidence = certain or marked
    mark = "," if 2 * sum("," in cell for _, cell in evidence) > len(evidence) else "."
    number, cell = next(pair for pair in evidence if mark in pair[1])
    as_decimal, as_thousands = cell.replace(",", "."), cell.replace(mark, "")
    if not certain:
        # Semicolons come from countries that group with points, and "987" beside
        # "1.234" is how a column of grouped integers looks.
        has_hundreds = any(re.fullmatch(r"[-+]?\d{3}", other) for _, other in numbers)
        has_both = any("," in other for _, other in marked)
        if has_both or delimiter == ";" or (has_hundreds and delimiter != ","):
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
