"""Find the header, the rows of data and the numeric columns of a table from a sample of it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from explorer.state.entry import EntryError, quoted
from explorer.uploads.base import MAX_COLUMNS
from explorer.uploads.table.cells import (
    CellKind,
    Notation,
    advice_on,
    cells_as_written,
    check_quotes,
    is_misspelt_number,
    is_number,
    kind_of,
    split_line,
)
from explorer.uploads.table.dialect import find_delimiter, find_notation
from explorer.uploads.table.header import is_header_of_numbers, read_header, side_columns
from explorer.uploads.table.text import Line, TextRows

_SAMPLE_ROWS = 500
_SAMPLE_CHARACTERS = 2**18
_MAX_FOOTER_ROWS = 8
_MAX_NOTED_COLUMNS = 3
# A signal that starts with silence shows its decimal mark only later.
_TELLING_FRAGMENTS = (".", ",", ",-", "-0,", '"')
_SPLIT_THOUSANDS = re.compile(r"(?:^|,)[-+]?[1-9]\d{0,2},\d{3}(?:\.\d+)?(?:,|$)")
_DATE_OR_TIME = re.compile(r"\d:\d\d|\d([-/.])\w+\1\d")
_HAS_NUMBER = re.compile(r"\b\d")
_FOOTER = re.compile(r"# |\"?(?:total|sum|mean|average|end)\b", re.I)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    notation: Notation
    width: int  # cells in a row
    rows: range  # the rows that hold data
    positions: tuple[int, ...]  # of the numeric columns in a row
    labels: tuple[str, ...]
    notes: tuple[str, ...]
    dates: tuple[tuple[int, str], ...]  # the position and label of columns that may hold times
    #: Why a column after the numeric ones is left out, if it looks meant as numbers.
    unread_signal: str


def find_layout(rows: TextRows) -> Layout:
    """Describe a table. Every row is checked against this when it is read."""
    if not rows.count:
        raise EntryError("The file is empty apart from blank lines. Choose another file.")
    head = _take(rows, 0)
    sample = _add_telling_lines(rows, head)
    for line in sample:
        check_quotes(*line)
    delimiter = find_delimiter(sample)
    cells = {line.number: split_line(line.text, delimiter) for line in sample}
    side_notes = _clear_side_columns(cells, head)
    kinds = _column_kinds(list(cells.values()))
    positions = tuple(position for position, kind in enumerate(kinds) if kind is CellKind.NUMBER)
    if not positions:
        raise _no_numbers(sample, delimiter)

    above = head[: _count_rows_above([cells[line.number] for line in head], kinds)]
    if len(above) == len(head):
        raise _no_numbers(head, delimiter)
    tail = list(rows.lines(max(rows.count - _MAX_FOOTER_ROWS, len(above) + 1), rows.count))
    below = list(takewhile(lambda line: _is_footer(line, delimiter, kinds), reversed(tail)))[::-1]
    data_rows = range(len(above), rows.count - len(below))
    body = {line.number: cells[line.number] for line in sample[len(above) :] if line not in below}
    first = head[len(above)]
    if len(positions) > MAX_COLUMNS or (len(data_rows) == 1 and len(positions) > 1):
        raise EntryError(
            f"Line {first.number:,} has {len(positions):,} numbers side by side: "
            f"{quoted(first.text)}. Save the signal as a column, with one sample on each line."
        )
    if above and delimiter == ",":
        _refuse_split_decimals(above[-1], first, list(body.values()))

    written = {line.number: cells_as_written(line.text, delimiter) for line in sample}
    columns = [
        [(number, written[number][at]) for number, row in body.items() if at < len(row)]
        for at in positions
    ]
    notation, mark_notes = find_notation(columns, delimiter)
    labels, titles = read_header(above, delimiter, len(kinds))
    last = next(rows.lines(data_rows[-1], data_rows.stop))
    blanks = last.number - first.number + 1 - len(data_rows)

    notes = [*skipped_note(titles, "above"), *skipped_note(below, "below"), *side_notes]
    if above and above[-1] not in titles and _HAS_NUMBER.search(above[-1].text):
        notes.append(f"Line {above[-1].number:,} is read as a header: {quoted(above[-1].text)}.")
    if blanks:
        notes.append(f"Blank rows between the samples are skipped ({blanks:,} in all).")
    notes += [*mark_notes, *_left_out(body, kinds, labels)]
    return Layout(
        delimiter,
        notation,
        len(kinds),
        data_rows,
        positions,
        tuple(labels[position] for position in positions),
        tuple(notes),
        tuple((at, labels[at]) for at, kind in enumerate(kinds) if kind is CellKind.NUMBER_LIKE),
        _unread_signal(body, kinds, labels, positions[-1] + 1),
    )


def _take(rows: TextRows, start: int) -> list[Line]:
    lines, characters = [], 0
    for line in rows.lines(start, start + _SAMPLE_ROWS):
        lines.append(line)
        characters += len(line.text)
        if characters > _SAMPLE_CHARACTERS:
            break
    return lines


def _add_telling_lines(rows: TextRows, head: list[Line]) -> list[Line]:
    starts = {rows.find(fragment, len(head)) for fragment in _TELLING_FRAGMENTS}
    return sorted({*head, *(line for start in starts if start for line in _take(rows, start))})


def _clear_side_columns(cells: dict[int, list[str]], head: Sequence[Line]) -> list[str]:
    """Empty the cells with settings that stand beside the first samples, and give a note."""
    first_rows = [cells[line.number] for line in head]
    aside = side_columns(first_rows)
    words = (row[at] for row in first_rows for at in aside if at < len(row) and row[at])
    notes = [f"Text beside the samples is skipped, such as {quoted(word)}." for word in words]
    for row in cells.values():
        row[:] = ["" if position in aside else cell for position, cell in enumerate(row)]
    return notes[:1]


def _column_kinds(rows: Sequence[list[str]]) -> list[CellKind]:
    """Give what each column mostly holds. Ties go to numbers, and to the lower rows' width."""
    rows = [row for row in reversed(rows) if any(map(is_number, row))]
    if not rows:
        return []
    width = Counter(map(len, rows)).most_common(1)[0][0]
    kinds = []
    for column in zip(*(row for row in rows if len(row) == width), strict=True):
        counts = Counter(map(kind_of, column))
        del counts[CellKind.EMPTY]
        if CellKind.NUMBER in counts:
            counts[CellKind.NUMBER] += counts.pop(CellKind.MISSING, 0)
        kinds.append(max(CellKind, key=counts.__getitem__) if counts else CellKind.EMPTY)
    return kinds


def _count_rows_above(rows: Sequence[list[str]], kinds: Sequence[CellKind]) -> int:
    """Count the titles, settings and headers before the data."""
    above = list(takewhile(lambda row: not _is_data(row, kinds), rows))
    # Under a line of names, a row of numbers is data.
    names = [cell for cell in above[-1] if kind_of(cell) is CellKind.WORD] if above else []
    is_named = len(names) >= kinds.count(CellKind.NUMBER)
    if len(above) < len(rows) and not is_named and is_header_of_numbers(rows[len(above) :]):
        return len(above) + 1
    # Right under a header, a row with numbers is data with a fault, not a second header.
    if len(above) > 1 and len(above[-2]) == len(above[-1]) == len(kinds):
        has_numbers = [any(map(is_number, row)) for row in above[-2:]]
        if has_numbers == [False, True]:
            return len(above) - 1
    return len(above)


def _is_labelled(row: list[str], kinds: Sequence[CellKind]) -> bool:
    """Tell a row such as "Rate,8000" or "Total,12.5" from the data."""
    return kind_of(row[0]) is CellKind.WORD and kinds[0] is not CellKind.WORD


def _is_data(row: list[str], kinds: Sequence[CellKind]) -> bool:
    """Tell whether a row is meant as data, even if it has a fault to report later."""
    found = list(map(kind_of, row))
    if _is_labelled(row, kinds):
        return False
    if len(row) != len(kinds):
        fits = all(a is b or a is CellKind.EMPTY for a, b in zip(found, kinds, strict=False))
        return CellKind.NUMBER in found and (fits or CellKind.WORD not in found)
    pairs = set(zip(found, kinds, strict=True))
    if pairs & {(CellKind.NUMBER, CellKind.NUMBER), (CellKind.NUMBER_LIKE, CellKind.NUMBER_LIKE)}:
        return True
    # Without a number, a word in a numeric column marks a title or a row of units.
    return (CellKind.WORD, CellKind.NUMBER) not in pairs and (
        (CellKind.MISSING, CellKind.NUMBER) in pairs or any(map(is_misspelt_number, row))
    )


def _is_footer(line: Line, delimiter: str, kinds: Sequence[CellKind]) -> bool:
    row = split_line(line.text, delimiter)
    if _FOOTER.match(line.text):
        return True
    return len(kinds) > 1 and _is_labelled(row, kinds)


def _refuse_split_decimals(header: Line, first: Line, body: Sequence[list[str]]) -> None:
    names = len(split_line(header.text, ","))
    only_integers = not any("." in cell for row in body for cell in row)
    wider = all(names < len(row) <= 2 * names for row in body)
    if names > 1 and ", " not in header.text and only_integers and wider:
        raise EntryError(
            f"Line {first.number:,}: {quoted(first.text)} has more cells than the header's "
            f"{names}, so some commas may be decimal marks. Save the file with semicolons "
            "between the columns, or name every column."
        )
    wide = [row for row in body if len(list(filter(None, row))) > names]
    are_split = all(_SPLIT_THOUSANDS.search(",".join(row[1:])) for row in wide)
    if names > 1 and 2 * len(wide) > len(body) and are_split:
        raise EntryError(
            f"{quoted(','.join(wide[0]))} has more cells than the header's {names}, so a comma "
            "may group thousands. Save the file without such commas, or name every column."
        )


def skipped_note(lines: Sequence[Line], where: str) -> list[str]:
    if not lines:
        return []
    first, last = lines[0], lines[-1]
    if len(lines) == 1:
        return [f"Line {first.number:,}, {where} the data, is skipped: {quoted(first.text)}."]
    return [
        f"Lines {first.number:,} to {last.number:,}, {where} the data, are skipped: "
        f"{quoted(first.text)} to {quoted(last.text)}."
    ]


def _left_out(
    body: dict[int, list[str]], kinds: Sequence[CellKind], labels: Sequence[str]
) -> list[str]:
    notes = []
    for position, kind in enumerate(kinds):
        if kind is CellKind.EMPTY and labels[position] != f"Column {position + 1}":
            notes.append(f"{quoted(labels[position])} is not offered: its first rows are empty.")
        if kind in (CellKind.NUMBER, CellKind.EMPTY):
            continue
        for number, row in body.items():
            if position < len(row) and kind_of(row[position]) is kind:
                notes.append(
                    f"{quoted(labels[position])} is not offered: {quoted(row[position])} on "
                    f"line {number:,} is not a plain number."
                )
                break
    if len(notes) > _MAX_NOTED_COLUMNS:
        more = len(notes) - _MAX_NOTED_COLUMNS
        notes[_MAX_NOTED_COLUMNS:] = [f"Further columns without plain numbers: {more}."]
    return notes


def _unread_signal(
    body: dict[int, list[str]], kinds: Sequence[CellKind], labels: Sequence[str], start: int
) -> str:
    for position, kind in list(enumerate(kinds))[start:]:
        label = quoted(labels[position])
        if kind is CellKind.EMPTY and labels[position] != f"Column {position + 1}":
            return f"{label} is empty in its first rows. Delete the rows that have no sample."
        for number, row in body.items() if kind in (CellKind.NUMBER_LIKE, CellKind.MISSING) else ():
            cell = "".join(row[position : position + 1])
            if kind_of(cell) is kind and not _DATE_OR_TIME.search(cell):
                return f"{label} has {quoted(cell)} on line {number:,}. {advice_on(cell)}"
    return ""


def _no_numbers(sample: Sequence[Line], delimiter: str) -> EntryError:
    wordy = [line for line in sample if not any(map(is_number, split_line(line.text, delimiter)))]
    sample = wordy or sample
    like_numbers = (line for line in sample if kind_of(line.text.strip(' "')) is not CellKind.WORD)
    line = next(like_numbers, sample[-1])
    return EntryError(
        f"No column of numbers was found: line {line.number:,} is {quoted(line.text)}. "
        + advice_on(line.text)
    )
