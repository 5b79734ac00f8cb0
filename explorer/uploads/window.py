"""Read a window's samples from source code, or from any file that a signal can be read from.

A file may allow several readings. They are kept by key, with the most likely one first.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from explorer.state.entry import EntryError, quoted
from explorer.state.own_window import OwnWindow, Reading
from explorer.uploads.base import ColumnFile
from explorer.uploads.number_list import NumberList, read_list
from explorer.uploads.recognise import open_upload
from explorer.uploads.source_code import Listed, find_lists, read_listed, without_comments
from explorer.uploads.table.text import decode, text_encoding
from numerics.checks import Floats
from numerics.limits import MAX_HEIGHTS

#: Room for the most samples as text, with a few columns beside them.
MAX_WINDOW_BYTES = 2**24

_FIRST_VALUE = re.compile(r"^[ \t]*+(?:\(?\w++[()] ?)?[-+]?\.?\d", re.MULTILINE)
_ONLY_IN_CODE = re.compile(r"[\d.]f\b|\b0x[\da-f]|\w\( ?[-+]?[\d.]|^ ?\(\w+\) ?-?\d", re.I | re.M)
_NAMED_ROW = re.compile(r"\s*+\w++ *+= *+(?=[-+.\d][-+.,\deE]*+ *+; *+[-+.\d][^=]*+\Z)")
_ZERO_ON_TOP = re.compile(r'\s*+"?0"?[ \t]*+\n\s*+(\S*)')
_WINDOW_NAME = re.compile("win(?!.*(?:size|len|shape|type))", re.IGNORECASE)
_IN_ORDER = "all numbers in order"

Readings = dict[str, Reading]


def open_window(
    name: str, content: bytes, reading: str = "", mirror: str = ""
) -> tuple[OwnWindow, str]:
    """Give the window, and a note on how the file was read."""
    try:
        # Steps between huge values may overflow; such a window is refused below.
        with np.errstate(all="ignore"):
            readings = _readings(content, reading)
    except EntryError as refusal:
        raise EntryError(f"{quoted(name)} was not loaded as a window. {refusal}") from None
    return OwnWindow.from_readings(name, readings, reading, mirror)


def _readings(content: bytes, wanted: str) -> Readings:
    encoding = None if content.startswith(b"\x93NUMPY") else text_encoding(content)
    if encoding is None:
        return _of_upload(content)
    code = without_comments(text := decode(content, encoding))
    if named := _NAMED_ROW.match(code):
        # As code it would end at the first semicolon, and as a table lose its first number.
        return _of_upload(code[named.end() :].encode())
    if lists := find_lists(code):
        return _of_code(lists, code, wanted)
    return _with_first_line(_of_bare_list(code, code != text) or _of_upload(content), code)


def _of_code(lists: Sequence[Listed], code: str, wanted: str) -> Readings:
    """A list that is named like a window comes first, and then the longest."""
    readings: Readings = {}
    names = [listed.name for listed in lists]
    ranked = sorted(lists, key=lambda one: (not _WINDOW_NAME.search(one.name), -len(one.text)))
    for listed in ranked:
        key = listed.name if names.count(listed.name) == 1 else ""
        key = key or f"line{listed.line}"
        key += f"-{len(readings) + 1}" * (key in readings)
        label = f"{quoted(listed.name) if listed.name else 'the list'} on line {listed.line:,}"
        try:
            numbers, notes = read_listed(listed, code)
        except EntryError as fault:
            if key == wanted or (listed is ranked[0] and not wanted):
                others = " If another list is the window, keep only that one." * (len(lists) > 1)
                raise EntryError(f"{fault}{others}") from None
            continue
        is_one = len(lists) == 1
        source = f"They are from {label}" + ("." if is_one else f", one of {len(lists)} lists.")
        for place, (way, one) in enumerate(_of_list(numbers).items()):
            one = one._replace(note=" ".join([source, *notes, one.note]))
            if not is_one:
                way = f"{key}-{way}" if place else key
                one = one._replace(label=f"{label}, {one.label}" if place else label)
            readings[way] = one
    return readings


def _of_bare_list(code: str, has_comments: bool) -> Readings:
    """Read numbers with no brackets or name, unless the table reader should have them."""
    if not (first := _FIRST_VALUE.search(code)):
        return {}
    title, text = code[: first.start()], code[first.start() :].rstrip(" \t\n};")
    # A table may have a few such cells, as in the header x(1).
    is_code = 3 * len(_ONLY_IN_CODE.findall(text[:1000])) > len(re.findall(r"[^,\s]+", text[:1000]))
    try:
        numbers = read_list(text, 1 + title.count("\n"))
    except EntryError:
        if is_code and not title.strip():
            raise
        return {}
    values, width = np.array(numbers.values), max(numbers.lines)
    if len(numbers.lines) > 1 and width > 1:
        is_joined = numbers.is_joined and not _is_clock(values[::width][:4])
        is_list = is_joined or _is_smooth(values, width) or _is_smooth(values[1:], width)
    else:
        # The table reader can take comments with numbers in them for rows.
        is_list = has_comments
    names = re.findall(r"[^,\s]+", title.strip().rpartition("\n")[2])
    has_header = len(set(numbers.lines)) == 1 and len(names) >= width
    if not is_code and (has_header or len(numbers.rows) > 1 or not is_list):
        return {}
    notes = [f"{quoted(title)}, above the numbers, is skipped."] * bool(title.strip())
    notes += [f"{quoted(numbers.macro)} round each value is not applied."] * bool(numbers.macro)
    return _noted(_of_list(numbers, is_bare=True), notes)


def _of_list(numbers: NumberList, *, is_bare: bool = False) -> Readings:
    """Read the values in order, unless their rows or lines are those of a table."""
    values = np.array(numbers.values)
    if numbers.is_bits and (readings := _of_bits(values)):
        return readings
    has_rows = len(numbers.rows) > 1
    counts = numbers.rows if has_rows else numbers.lines
    if len(counts) < 2 or len(set(counts)) > 1 or counts[0] == 1:
        note = f"Its {len(counts):,} rows differ in length, and are joined."
        return {"list": Reading(_IN_ORDER, values, note * (has_rows and len(set(counts)) > 1))}
    block = values.reshape(len(counts), -1)
    has_clock = _is_clock(first := block[:, 0])
    has_columns = has_rows or has_clock or (len(block) >= 8 and _is_smooth(first, 1))
    is_list = _is_one_curve(block) or not (has_columns or (is_bare and not numbers.is_joined))
    if is_list and not (is_bare or has_rows) and (numbers.is_joined or _is_one_curve(block)):
        return {"list": Reading(_IN_ORDER, values)}
    word, signals = ("row", block) if counts[0] > max(len(block), 3) else ("column", block.T)
    table = {
        f"{word}{place}": Reading(f"{word} {place}", signal, f"{word.title()} {place} is read.")
        for place, signal in enumerate(signals, 1)
    }
    if has_clock and word == "column" and not is_list:
        table = _with_first(table, "column2")
    return _list_or_table(block, table, is_list)


def _of_bits(values: Floats) -> Readings:
    """The top bit is a sign if that makes the window smoother, but never in 0x7FFF."""
    if not np.isfinite(values).all():
        return {}
    bits = int(values.max()).bit_length()
    signed = np.where(values >= 2.0 ** (bits - 1), values - 2.0**bits, values)
    is_signed = signed.max() > 0 and _variation(signed) < _variation(values)
    if not bits or bits % 4 == 3 or (bits % 4 and not is_signed):
        return {}
    readings = {
        key: Reading(label, samples, f"They are read as {label} of {bits} bits.")
        for key, label, samples in (
            ("unsigned", "unsigned integers", values),
            ("signed", "signed integers", signed),
        )
    }
    return _with_first(readings, "signed" if is_signed else "unsigned")


def _of_upload(content: bytes) -> Readings:
    upload = open_upload(content)
    if upload.length > MAX_HEIGHTS:
        raise EntryError(
            f"It has {upload.length:,} samples, and a window may have {MAX_HEIGHTS:,}. "
            "Use a shorter one."
        )
    is_table = isinstance(upload, ColumnFile)
    signal = upload.survey.signal if isinstance(upload, ColumnFile) else 0
    word = "row" if isinstance(upload, ColumnFile) and upload.is_sideways else "column"
    recording = upload.excerpt(0, upload.length, column=signal)
    names, signals = upload.columns, {signal: recording.samples}
    notes: tuple[str, ...] = ()
    is_named = any(not re.fullmatch(r"(?:Column|Row) \d+", name) for name in names)
    if not is_table or (len(names) == 1 and (word == "column" or not is_named)):
        if upload.length == 1 and recording.notes:
            raise EntryError(f"Only one number could be read. {' '.join(recording.notes)}")
        return {"list": Reading(_IN_ORDER, signals[0], " ".join(recording.notes))}
    for place in range(len(names) if len(names) * upload.length <= 4 * MAX_HEIGHTS else 0):
        try:
            signals[place] = upload.excerpt(0, upload.length, column=place).samples
        except EntryError as fault:
            if not is_named:
                notes = (f"A fault rules out reading all numbers as one list. {fault}",)
    table = {
        f"{word}{at + 1}": Reading(quoted(names[at]), one, f"They are from {quoted(names[at])}.")
        for at, one in signals.items()
    }
    if len(signals) == len(names) > 1:
        block = np.stack([signals[at] for at in sorted(signals)], axis=int(word == "column"))
        if (is_list := _is_one_curve(block)) or not is_named:
            table = _list_or_table(block, table, is_list and not is_named)
    return _noted(table, (*notes, *recording.notes))


def _list_or_table(block: Floats, table: Readings, is_list: bool) -> Readings:
    taken = f"The {len(block):,} rows of {block.shape[1]:,} numbers are taken as"
    as_list = Reading(_IN_ORDER, block.ravel(), f"{taken} one list, not as a table.")
    table = _noted(table, [f"{taken} a table, not as one list."])
    return {"list": as_list} | table if is_list else table | {"list": as_list}


def _with_first_line(readings: Readings, code: str) -> Readings:
    """Offer to skip a first number that may be a count, or the header 0 that pandas writes."""
    if (whole := readings.get("list")) is None or len(whole.samples) < 3:
        return readings
    first, rest = whole.samples[0], whole.samples[1:]
    if np.array_equal(whole.samples, whole.samples[::-1]):
        return readings
    if first == 0 and (zero := _ZERO_ON_TOP.match(code)):
        meaning, is_skipped = "a header", zero[1] == "0.0"
    elif first == len(rest):
        meaning, is_skipped = "their count", abs(first - rest[0]) > np.abs(np.diff(rest)).max()
    else:
        return readings
    taken = f"{whole.note} The first number, {first:g}, is taken as"
    both = {
        "list": whole._replace(note=f"{taken} a sample, not as {meaning}."),
        "rest": Reading("all but the first number", rest, f"{taken} {meaning}, not as a sample."),
    }
    return _with_first(readings | both, "rest" if is_skipped else next(iter(readings)))


def _is_clock(column: Floats) -> bool:
    steps = np.diff(column)
    return len(column) > 2 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.01)


def _is_one_curve(block: Floats) -> bool:
    """Tell whether the rows continue each other, and are not whole windows."""
    peaks, ends = block.max(axis=1), block[:, [0, -1]].max(axis=1)
    are_windows = (peaks > np.maximum(ends, peaks.max() / 2)).all()
    return _is_smooth(block.ravel(), block.shape[1]) and not are_windows


def _is_smooth(values: Floats, width: int) -> bool:
    """Tell a list from a table that is read along its rows, which zigzags or climbs in stairs."""
    steps, total = np.diff(values), _variation(values)
    if _variation(steps) < total:
        return True
    # A list with few digits climbs in stairs too, but not only where a row ends.
    at_ends = np.abs(steps[width - 1 :: width]).sum()
    is_direct = total <= 1.5 * _variation(values[::width])
    return len(values) >= 8 * width and is_direct and bool(at_ends < 0.75 * total)


def _variation(values: Floats) -> float:
    return float(np.abs(np.diff(values)).sum())


def _with_first(readings: Readings, key: str) -> Readings:
    return {key: readings[key]} | readings


def _noted(readings: Mapping[str, Reading], notes: Sequence[str]) -> Readings:
    return {key: one._replace(note=" ".join([one.note, *notes])) for key, one in readings.items()}
