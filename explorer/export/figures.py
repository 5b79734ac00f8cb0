"""The open tab, or its plot in focus: as a figure, or as one HTML file that needs no network."""

from dataclasses import replace

from bokeh.embed import components
from bokeh.model import Model
from bokeh.resources import Resources

from explorer.export.caption import Drawn, caption
from explorer.export.snapshot import VERSION, Snapshot
from explorer.results.scene import Drawing, Scene
from explorer.state.link import to_link
from explorer.state.resources import read_text
from explorer.views.markup import rich
from explorer.views.plots.legend import legend
from explorer.views.plots.live_plot import LivePlot
from explorer.views.plots.table import table_html
from numerics import GaborError


def to_svg(snapshot: Snapshot) -> bytes:
    return _printed(snapshot, "svg")


def to_pdf(snapshot: Snapshot) -> bytes:
    return _printed(snapshot, "pdf")


def to_png(snapshot: Snapshot) -> bytes:
    return _printed(snapshot, "png")


def to_html(snapshot: Snapshot) -> bytes:
    scene, drawn = _drawn(snapshot)
    summary = caption(snapshot.settings, scene, drawn)
    figures: dict[str, Model] = {}
    for plot, drawing, pinned in drawn:
        if plot.layers:
            figure = figures[plot.key] = LivePlot.standalone(plot, drawing, pinned)
            figure.update(height=320 if len(drawn) > 1 else 600, sizing_mode="stretch_width")
    script, places = components(figures) if figures else ("", {})
    cards = "".join(
        f"<section><h3>{rich(drawing.title or plot.title)}</h3>"
        f"<p>{rich(drawing.caption or plot.caption)}</p>"
        f"<p class='legend'>{legend(plot, drawing)}</p>"
        f"{places.get(plot.key, '')}{table_html(plot, drawing)}"
        f"<p><b>{rich(drawing.finding)}</b></p></section>"
        for plot, drawing, _ in drawn
    )
    library = "".join(
        f"<script>{code}</script>" for code in Resources("inline", components=["bokeh"]).js_raw
    )
    page = (
        "<!DOCTYPE html><html lang='en'><head><meta charset='utf-8'><title>Gabor Explorer</title>"
        f"<meta name='generator' content='{rich(provenance(snapshot))}'>"
        f"<link rel='icon' href='data:,'><style>{read_text('styles/style.css')}</style>"
        f"{library}</head><body class='export'>"
        f"<h2>Gabor Explorer</h2><p>{rich(summary)}</p>"
        f"<main>{cards}</main>{script}</body></html>"
    )
    return page.encode()


def _printed(snapshot: Snapshot, kind: str) -> bytes:
    from explorer.export.printed import printed

    if any(plot.key == snapshot.focus and not plot.layers for plot in snapshot.plots):
        # A table is not printed, so its tab's plots are.
        settings = replace(snapshot.settings, focus="")
        snapshot = replace(snapshot, request=replace(snapshot.request, settings=settings))
    scene, drawn = _drawn(snapshot)
    drawn = [entry for entry in drawn if entry[0].layers]
    summary = caption(snapshot.settings, scene, drawn)
    return printed(drawn, summary, kind, figure_metadata(kind, f"?{to_link(snapshot.settings)}"))


def _drawn(snapshot: Snapshot) -> tuple[Scene, list[Drawn]]:
    """The plots that have something in them, each with its data and the pinned design's."""
    scene, pinned = snapshot.final_scene(), snapshot.pinned_scene()
    drawn = [
        (plot, scene.drawings[plot.key], pinned.drawings.get(plot.key) if pinned else None)
        for plot in snapshot.plots
        if not scene.drawings.get(plot.key, Drawing()).is_empty and snapshot.focus in ("", plot.key)
    ]
    if not drawn and snapshot.focus:
        why = scene.problems or [scene.drawings.get(snapshot.focus, Drawing()).finding]
        raise GaborError(f"This plot is empty. {' '.join(why)} Choose another, or other settings.")
    if not drawn:
        raise GaborError("This tab has no plot to export. Choose settings that give a frame.")
    return scene, drawn


def figure_metadata(kind: str, source: str) -> dict[str, str]:
    """Name the links that make a printed figure again, where its format keeps a description."""
    field = "Subject" if kind == "pdf" else "Description"
    return {field: _stamp("figure", source)}


def provenance(snapshot: Snapshot, what: str = "figure") -> str:
    """For a file's metadata: its format's version, and the link that makes it again."""
    return _stamp(what, f"?{to_link(snapshot.settings)}")


def _stamp(what: str, source: str) -> str:
    return f"Gabor Explorer {what}, format {VERSION}: {source}"
