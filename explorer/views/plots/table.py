"""A drawing's table, and a row of any table of readouts, as HTML."""

from collections.abc import Iterable
from html import escape

from explorer.results.scene import Drawing
from explorer.specs.plot import Plot
from explorer.state.readouts import READOUTS
from explorer.state.resources import help_tables
from explorer.views.markup import rich

#: By a row of the Sound table, the readout that a click on it makes the aim.
_AIMS = {key: key for key, readout in READOUTS.items() if readout.of_bank}
_AIMS |= {"delay_ms": "delay", "redundancy": "redundancy"}


def table_html(plot: Plot, drawing: Drawing, *, takes_clicks: bool = False) -> str:
    if not drawing.table:
        return ""
    headings = "".join(f"<th>{rich(heading)}</th>" for heading in drawing.table)
    rows = [f"<tr><th></th>{headings}</tr>"]
    for key, cells in plot.cells_by_row(drawing).items():
        aim = _AIMS.get(key, "") if takes_clicks and plot.key == "bank" else ""
        rows.append(row_html(help_tables()[plot.key][key], cells, aim))
    return f"<table class='readouts'>{''.join(rows)}</table>"


def row_html(words: dict[str, str], cells: Iterable[str], aim: str, *, is_aim: bool = False) -> str:
    """`words` are the row's label and help. A click on the row makes `aim` the aim, if given."""
    label, title, marks = rich(words["label"]), words["help"], ""
    if aim:
        # No button: the keyboard has the Tune tab's list, and is spared a stop on every row.
        title = f"{title} Click to tune it."
        marks = f" data-say='{aim}' aria-current='{str(is_aim).lower()}'"
    data = "".join(f"<td>{rich(cell)}</td>" for cell in cells)
    return f"<tr title='{escape(title)}'{marks}><th scope='row'>{label}</th>{data}</tr>"
