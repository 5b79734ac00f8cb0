"""Tokenise one list of numbers as code writes it. Nothing is evaluated, and nothing is skipped."""

import re
from typing import NamedTuple

from explorer.state.entry import EntryError, quoted
from explorer.uploads.table.cells import advice_on
from numerics.limits import MAX_HEIGHTS

#: Stands for a line break that `...` or a backslash continues.
CONTINUED = "\v"

# An integer with a leading 0 is left out: C reads it as octal, and other languages do not.
_DECIMAL = r"(?:(?:\d++\.\d*+|\.\d++|[1-9]\d*+|0++)(?:e[-+]?\d++)?)"
_LITERAL = rf"(?:0x[\da-f]++(?:\.?[\da-f]*+p[-+]?\d{{1,2}})?|0b[01]++|{_DECIMAL})"
_SUFFIX = r"(?:_?[fiu](?:8|16|32|64)|[fd]|u?l{0,2})"
_CAST = re.compile(r"(?<![\w>])\( *[A-Za-z_][\w ]*+\) *(?=[-+\w.(])")
_TOKEN = re.compile(
    r"(?P<mark>[,\n\v])|(?P<space>[ \t\f]++)|(?P<row>[][(){};])"
    r"|(?P<value>(?:(?P<outer>[-+]?)(?P<macro>[a-z_][\w.:<>]*+) ?\( *)?(?P<sign>[-+] *)?"
    rf"(?P<literal>{_LITERAL}){_SUFFIX}(?![\w.])(?(macro) *(?P<others>,[^()]*+)?\)))"
    r"|(?P<other>[^,\s]{1,80}|\s)",
    re.ASCII | re.IGNORECASE,
)
_FUNCTION = re.compile(r"(?:.*[.:])?(?:a?(?:sin|cos|tan)h?|sqrt|exp|log\d*|pow|abs)f?", re.I)
_MOST_VALUES = 4 * MAX_HEIGHTS


class NumberList(NamedTuple):
    values: list[float]
    #: The count of values in each row that inner brackets or semicolons make, and on each line.
    rows: list[int]
    lines: list[int]
    #: Whether commas join the lines.
    is_joined: bool
    #: The macro round each value, if there is one.
    macro: str
    #: Whether the values are unsigned hexadecimal or binary, which may be two's complement.
    is_bits: bool


def read_list(text: str, line: int) -> NumberList:
    """Read a list that has no comments and starts on this line, or name what is no number."""
    values: list[float] = []
    rows, lines, gap, macros, separators = [0], [0], "", set[str](), set[str]()
    has_bits = has_minus = False

    def refusal(token: re.Match[str], cause: str) -> EntryError:
        place = line + len(re.findall(r"[\n\v]", text[: token.start()]))
        return EntryError(f"Line {place:,}: {quoted(token[0])} {cause}")

    for token in _TOKEN.finditer(text := _CAST.sub("", text)):
        if token["other"]:
            raise refusal(token, _why_no_number(token[0]))
        if not token["value"]:
            gap += " " if token["space"] else token[0]
            rows += [0] * bool(token["row"] and rows[-1])
            lines += [0] * bool(token[0] == "\n" and lines[-1])
            continue
        macro, sign, literal = token["macro"] or "", token["sign"] or "", token["literal"].lower()
        if rows[-1]:
            separators.add(_separator(gap))
        is_expression = " " in sign and "," not in gap and (values or text[0] not in "[{(")
        if is_expression or "" in separators or _FUNCTION.fullmatch(macro):
            raise refusal(token, "belongs to an expression, and none is evaluated. Save its value.")
        if {",", " "} <= separators or {",\n", "\n"} <= separators or ",," in separators:
            raise refusal(
                token, "has too many or too few commas before it. Put one between values."
            )
        value = _value(literal)
        if value:
            macros.add(macro + (token["others"] or "").replace(" ", ""))
        if len(macros) > 1:
            raise refusal(token, "is not wrapped like the values before it. Write them all alike.")
        if len(values) == _MOST_VALUES:
            raise refusal(token, f"is past the {MAX_HEIGHTS:,} samples that a window may have.")
        minus_signs = (sign + (token["outer"] or "")).count("-")
        has_bits |= literal.startswith(("0x", "0b")) and "p" not in literal
        has_minus |= bool(minus_signs)
        values.append(value * (-1) ** minus_signs)
        rows[-1], lines[-1], gap = rows[-1] + 1, lines[-1] + 1, ""
    rows, lines = (list(filter(None, counts)) for counts in (rows, lines))
    macro = min(macros, default="").partition(",")[0]
    is_joined = ",\n" in separators
    return NumberList(values, rows, lines, is_joined, macro, has_bits and not has_minus)


def _separator(gap: str) -> str:
    """Reduce the text between two values to its commas and its kind of space."""
    if commas := "," * min(gap.count(","), 2):
        return commas + "\n" * (commas == "," and "\n" in gap)
    return next((space for space in (CONTINUED, "\n", " ") if space in gap), "")


def _value(literal: str) -> float:
    if not literal.startswith(("0x", "0b")):
        return float(literal)
    if len(literal) > 66:
        return float("inf")
    return float.fromhex(literal) if "p" in literal else float(int(literal, 0))


def _why_no_number(word: str) -> str:
    if word.startswith("..."):
        return "stands for samples that are left out. Save them all, as numpy.savetxt does."
    if word == "#":
        return "starts a preprocessor line inside the list. Keep only the values that you use."
    if re.fullmatch(r"[-+]?0\d+\W*", word):
        return "may be octal or decimal. Remove its leading zeros."
    return f"is not a plain number, and nothing is evaluated. {advice_on(word.rstrip(')]};'))}"
