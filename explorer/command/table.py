"""`--export table`: the readouts at every combination of the `--vary` values, as CSV."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from explorer.command.output import write_output
from explorer.command.start import Start
from explorer.results.tune.table import MOST_ROWS, rows, usual_keys
from explorer.state.link import to_link
from explorer.state.motion import read_motion

# A spreadsheet takes a text that starts with one of these for a formula.
_FORMULA_STARTS = tuple("=+-@\t\r")


def export_table(start: Start, output: str | Path, vary: Sequence[str]) -> None:
    """Write one row for each design. Its link, in the last column, holds the format's version."""
    motions = [read_motion(text, start.settings, MOST_ROWS) for text in vary]

    def make() -> tuple[bytes, list[str]]:
        found = list(rows(start.settings, start.lab, motions, usual_keys(start.settings)))
        file = io.StringIO(newline="")
        table = csv.writer(file)
        table.writerow([*found[0].cells, "link"])
        for cells, settings in found:
            table.writerow([*map(_cell, cells.values()), to_link(settings) if settings else ""])
        lacking = sum(bool(row.cells["problem"]) for row in found)
        note = f"Note: {lacking} of {len(found)} rows lack a readout; the column problem says why."
        # Without the byte order mark, Excel misreads the Greek letters.
        return file.getvalue().encode("utf-8-sig"), [note] * bool(lacking)

    write_output(output, start.inputs, "gabor-table.csv", make)


def _cell(value: float | str) -> str:
    if isinstance(value, str):
        return "'" * value.startswith(_FORMULA_STARTS) + value
    return "" if math.isnan(value) else repr(value)
