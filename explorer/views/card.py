"""Plots with their title, caption, legend and finding, and the grid that holds them."""

from collections.abc import Sequence

import panel as pn
from bokeh.models import Plot as BokehPlot

from explorer.plots import Layer, Plot
from explorer.views.markup import html_pane, rich

_DASHES = {"solid": "none", "dashed": "5 3", "dotted": "2 2"}
_MARKS = {"circle": "●", "square": "■", "triangle": "▲", "diamond": "◆", "x": "✕"}


class Card:
    """`plot` gives the words. Figures before the last are thin strips above it."""

    def __init__(self, plot: Plot, *figures: BokehPlot, area: str = "auto") -> None:
        self.key = plot.key
        self._finding = html_pane()
        self.say("")
        panes = []
        for figure in figures:
            share = 4 if figure is figures[-1] else 1
            figure.styles = {
                "font-size": "var(--plot-text)",
                "flex": f"{share} 1 0",
                "min-height": "0",
            }
            panes.append(
                pn.pane.Bokeh(
                    figure, sizing_mode="stretch_both", margin=0, styles=dict(figure.styles)
                )
            )
        self.view = pn.Column(
            html_pane(heading(plot)),
            *panes,
            self._finding,
            sizing_mode="stretch_both",
            margin=0,
            styles={"grid-area": area, "min-width": "0", "min-height": "0"},
        )

    def say(self, finding: str) -> None:
        self._finding.object = f"<p class='finding'>{rich(finding)}</p>"


def card_grid(cards: Sequence[Card], columns: int) -> pn.Column:
    """That many columns where there is room, and fewer on a narrow screen."""
    narrowest = f"min(100%, max(var(--card-width), {100 // columns - 3}%))"
    return pn.Column(
        *(card.view for card in cards),
        sizing_mode="stretch_both",
        margin=0,
        styles={
            "display": "grid",
            "grid-template-columns": f"repeat(auto-fit, minmax({narrowest}, 1fr))",
            "grid-auto-rows": "minmax(var(--card-height), 1fr)",
            "gap": "6px 14px",
            "flex": "1 0 0",
            "min-height": "0",
            "overflow": "hidden auto",
        },
    )


def heading(plot: Plot) -> str:
    legend = "".join(_legend_entry(layer) for layer in plot.layers if layer.label)
    return (
        f"<h3>{rich(plot.title)}</h3><p class='caption'>{rich(plot.caption)}</p>"
        f"<p class='legend'>{legend}</p>"
    )


def _legend_entry(layer: Layer) -> str:
    if layer.kind == "dots":
        swatch = _MARKS[layer.marker or "circle"]
    elif layer.kind in ("band", "area", "cells"):
        opacity = 1 if layer.kind == "cells" else 0.25
        swatch = (
            f"<svg><rect width='100%' height='100%' fill='currentColor' opacity='{opacity}'/></svg>"
        )
    else:
        swatch = (
            "<svg><line x1='0' x2='100%' y1='50%' y2='50%' stroke='currentColor' "
            f"stroke-width='3' stroke-dasharray='{_DASHES[layer.dash]}'/></svg>"
        )
    on_image = " class='on-image'" if layer.colour == "mark" else ""
    return f"<span><i{on_image} style='color:{layer.hex}'>{swatch}</i>{rich(layer.label)}</span> "
