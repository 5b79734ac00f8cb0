"""A drawing's table as HTML."""

from html import escape

from explorer.results.scene import Drawing
from explorer.specs.plot import Plot
from explorer.views.markup import rich


def table_html(plot: Plot, drawing: Drawing) -> str:
    if not drawing.table:
        return ""
    headings = "".join(f"<th>{rich(heading)}</th>" for heading in drawing.table)
    rows = [f"<tr><th></th>{headings}</tr>"]
    for label, meaning, texts in plot.rows(drawing):
        cells = "".join(f"<td>{rich(text)}</td>" for text in texts)
        rows.append(f"<tr title='{escape(meaning)}'><th scope='row'>{rich(label)}</th>{cells}</tr>")
    return f"<table class='readouts'>{''.join(rows)}</table>"
