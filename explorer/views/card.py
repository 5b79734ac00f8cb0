"""A plot with its title, caption, legend and finding."""

from bokeh.models import Plot as BokehPlot

from explorer.plots import Layer, Plot
from explorer.views.markup import rich
from explorer.views.sheet import Figure, Node

_DASHES = {"solid": "none", "dashed": "5 3", "dotted": "2 2"}
_MARKS = {"circle": "●", "square": "■", "triangle": "▲", "diamond": "◆", "x": "✕"}


class Card(Node):
    """`plot` gives the words. Figures before the last are thin strips above it."""

    def __init__(self, plot: Plot, *figures: BokehPlot, area: str = "auto") -> None:
        self.key = plot.key
        self._finding = Node("p.finding")
        super().__init__(
            "section.card",
            Node("div", html=heading(plot)),
            Node("div.figures", *map(Figure, figures)),
            self._finding,
            style=f"grid-area: {area}",
            aria_label=plot.title,
        )

    def say(self, finding: str) -> None:
        self._finding.set(html=rich(finding))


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
