"""Find the lists of numbers in C, Python, MATLAB, JSON or a .coe file, with their declarations."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from explorer.state.entry import EntryError, quoted
from explorer.uploads.number_list import CONTINUED, NumberList, read_list
from numerics.limits import MAX_HEIGHTS

_MOST_LISTS = 200

_NO_DATA = re.compile(
    r'(?P<string>"[^"\n]*+"(?!"))'
    r"|(?P<continued>\.\.\.[ \t]*+(?:%.*)?\n|\\\n)"
    r"|^[ \t]*+#[ \t]*+define[ \t]+(?P<defined>\w+)"
    r"|^[ \t]*+(?P<directive>#(?:if|ifn?def|include)\b|# *(?:ifn?def|elif|else|endif)\b).*"
    # Comments. A spreadsheet's #N/A and a percentage are none.
    r'|/\*(?s:.*?)(?:\*/|\Z)|"""(?s:.*?)"""|^%\{(?s:.*?)(?:^%\}|\Z)|//.*'
    r"|(?<!\d)(?:%|#(?!N/A|[A-Z/0]+[!?])).*"
    # What MATLAB, Octave and R print beside the values, and an assembler's word before them.
    r"|^ *Columns? \d+(?: (?:through|and) \d+)?:?$|^ *\[\d+\](?= +-?\d)"
    r"|^[ \t]*+(?i:\.(?:h?word|short|long|float)|d[wd]|dc\.?[wd])[ \t]",
    re.MULTILINE,
)
_COE_DATA = re.compile(r"((?:coefdata|memory_initialization_vector)\s*=)([^;]*)", re.IGNORECASE)
_NUMBER = re.compile(r"(?<![\w.])\.?\d[\w.]*+(?:(?<=[eE])[-+]\d++)?")
_STARTS_WITH_NUMBER = re.compile(r"^[ \t]*+[-+]?\.?\d", re.MULTILINE)


def _brackets(depth: int) -> str:
    inner = f"|{_brackets(depth - 1)}" if depth > 1 else ""
    return rf"[\[({{](?:[^][(){{}}=]++{inner})*+(?:[])}}]|\Z)"


_ROW = r"[-+]?\.?\d[^\n;=]*+"
_LIST = re.compile(
    rf"(?P<brackets>{_brackets(4)})"
    # Without brackets, a list runs on over lines only if it starts on one, or after commas.
    rf"|(?<==)(?:[ \t]*+\n\s*+{_ROW})++"
    r"|(?:(?<==)|(?<=[A-Za-z_\"]:))[ \t\v]*+"
    r"(?=[-+]?\.?\d[\w.+-]*+(?:[ \t]*+,\s*+|[ \t]++)[-+]?\.?\d)"
    rf"{_ROW}(?:(?:(?<=,)|(?<=, ))\s++{_ROW})*+"
)
# Round brackets after any other name hold a function's arguments, as in kaiser(64, 8).
_BEFORE_TUPLE = re.compile(r"(?:^|[=(]|\breturn|\bc|[aA]rrayOf)$")
_NAMES = (
    r"([A-Za-z_]\w*)[^\w:]?:(?!:)",
    r"(\w+)\)? *(?:\[[^]]*\][^=]*|\([\d:]+\) *)=",
    r"(\w+)\W*(?:=|<-)",
    r"(\w+)\W*$",
)
# What may stand round a list without changing its values.
_PLAIN_BEFORE = re.compile(r"(?:[\w.]*(?:array|tensor|single|double)\(|[\w\s.:,<>&![\]])*+", re.I)
_PLAIN_AFTER = re.compile(r"(?:[\s)}\]']|\.')*+(?:[;,].*)?")


class Listed(NamedTuple):
    """One list in the code. It is not read yet, since a fault in another list does no harm."""

    name: str
    line: int
    #: The statement up to the list, the list, and the rest of its last line.
    before: str
    text: str
    after: str


def without_comments(text: str) -> str:
    """Remove all that holds no data, and keep the lines. A .coe file's data become a C list."""
    if _COE_DATA.search(text):
        text = re.sub(r"(?m)(^[ \t]*+|;);*+[^\n=;]++$|^[ \t]*+;.+", _coe_comment, text)
        radix = re.search(r"(?i)radix\s*=\s*(\d+)", text)
        if (prefix := {"2": "0b", "10": "", "16": "0x"}.get(radix[1] if radix else "10")) is None:
            raise EntryError("Its radix is not 2, 10 or 16. Save it with one of these.")
        digits = r"(?<![\w.])(?:0[xX])?(?=\w)" if prefix else r"(?<![\w.])0+(?=\d)"
        text = _COE_DATA.sub(lambda data: f"{data[1]}[{re.sub(digits, prefix, data[2])}]", text)
    return _NO_DATA.sub(_replacement, text)


def _coe_comment(found: re.Match[str]) -> str:
    return found[0] if ";" not in found[0] else ";" * (found[1] == ";")


def _replacement(found: re.Match[str]) -> str:
    if found["string"]:
        return re.sub(r'[^\w".+-]', "_", found[0])
    if found["defined"]:
        return f"{found['defined']} ="
    if found["continued"]:
        return CONTINUED
    return "#" if found["directive"] else " " + "\n" * found[0].count("\n")


def find_lists(code: str) -> list[Listed]:
    """Give the lists, or none if most numbers stand outside them, as under a table's title."""
    lists, line, end, outside = [], 1, 0, []
    for found, before in islice(_list_spans(code), MAX_HEIGHTS):
        line += len(re.findall(r"[\n\v]", code[end : found.start()]))
        outside.append(code[end : found.start()])
        name = next((match[1] for form in _NAMES if (match := re.search(form, before))), "")
        after = code[found.end() : found.end() + 200].partition("\n")[0]
        lists.append(Listed(name, line, before, found[0], after))
        line, end = line + len(re.findall(r"[\n\v]", found[0])), found.end()
    rest = "[]".join([*outside, code[end:]])
    loose = [row for row in rest.split("\n") if not re.search(r"[=(){}[\]]", row)]
    if sum(_count(one.text) for one in lists) <= sum(map(_count, loose)):
        return []
    if len(lists) > _MOST_LISTS:
        raise EntryError(f"It has over {_MOST_LISTS} lists of numbers. Keep only the window's.")
    if len(lists) == 1 and (stray := next(filter(_STARTS_WITH_NUMBER.match, loose), None)):
        raise EntryError(f"{quoted(stray)} stands outside the list. Move it in, or delete it.")
    return lists


def _list_spans(code: str) -> Iterator[tuple[re.Match[str], str]]:
    """Give each list, and the statement before it."""
    place = end = 0
    while found := _LIST.search(code, place):
        text, place = found[0], found.start() + 1
        lead = code[max(found.start() - 200, end) : found.start()]
        before = re.split(r"\n(?!\s*=)|;(?![^[]*\])", lead.rstrip())[-1].strip()
        is_index = text[0] == "[" and re.search(r"[\w\])]\Z", lead) and text.count(",") < 2
        is_call = text[0] == "(" and (
            not _BEFORE_TUPLE.search(before) or re.match(r".\s*[(\[]", text)
        )
        is_block = (text[0] == "{" and ";" in text) or re.search(r"[\"']\s*:", text)
        if _count(text) > 1 and not (is_index or is_call or is_block):
            yield found, before
            place = end = found.end()


def _count(text: str) -> int:
    return sum(1 for _ in _NUMBER.finditer(text))


def read_listed(listed: Listed, code: str) -> tuple[NumberList, list[str]]:
    """Read a list and check it against its declaration. Give notes on what was not applied."""
    text, before, where = listed.text, listed.before, f"The list on line {listed.line:,}"
    if sum(map(text.count, "[({")) != sum(map(text.count, "])}")):
        raise EntryError(f"{where} is never closed, so the file may be cut short. Copy all of it.")
    numbers, notes = read_list(text, listed.line), []
    # NumPy prints three values on either side of its "...", and no name.
    is_matlab = text[0] != "{" and before.endswith("=")
    if CONTINUED in text and len(numbers.values) == 6 and not is_matlab and not before.isupper():
        raise EntryError(f"{where} leaves samples out. Save them all, as numpy.savetxt does.")
    if numbers.macro:
        notes.append(f"{quoted(numbers.macro)} round each value is not applied.")
    call = re.split("=|<-|(?<!:):(?!:)", before)[-1].removesuffix("c").removesuffix("rrayOf")
    if not (_PLAIN_BEFORE.fullmatch(call) and _PLAIN_AFTER.fullmatch(listed.after)):
        notes.append(f"The code round the list is not applied: {quoted(f'{call}…{listed.after}')}.")
    in_c = re.findall(r"\[([^]]*[\dA-Z][^]]*)\]|array<.*,(.+)>", before) if text[0] == "{" else []
    sizes = [(a or b).strip() for a, b in in_c] or re.findall(r"\[\w+; *([^]]+)\]", before)
    known = [_constant(size, code) for size in sizes]
    if not all(known) or (sizes and "[]" in before.partition("=")[0]):
        notes.append(f"Its declared length, {quoted(' × '.join(sizes))}, is not checked.")
    elif sizes and (length := math.prod(known)) != len(numbers.values):
        raise EntryError(
            f"{where} has {len(numbers.values):,} values, but is declared with {length:,}. "
            "Add what is missing, or correct the declaration."
        )
    return numbers, notes


def _constant(size: str, code: str) -> int:
    """A length in digits, or under a name that the code sets once; otherwise 0."""
    setting = rf"\b{re.escape(size)}(?: *: *\w+)? *=(.*)"
    texts = [size] if size[:1].isdigit() else list(set(re.findall(setting, code)))
    digits = (
        re.fullmatch(r"[ \t(]*([1-9]\d{0,8})[uU]?[\s);]*", texts[0]) if len(texts) == 1 else None
    )
    return int(digits[1]) if digits else 0
