"""A plot's legend and colour bar as HTML, so that they take the page's type and theme."""

from functools import lru_cache

from explorer.results.scene import Drawing
from explorer.specs.plot import SHADES, ColourScale, Layer, Plot
from explorer.views.markup import rich

_MARKS = {"circle": "●○", "square": "■□", "triangle": "▲△", "diamond": "◆◇", "x": "✕✕"}
_HATCHES = {
    "": "",
    "/": "<path d='M0 12L8 0M7 12L15 0M14 12L22 0' stroke='currentColor'/>",
    "x": "<path d='M0 12L12 0M8 12L20 0M0 0L12 12M8 0L20 12' stroke='currentColor'/>",
    ".": "<path d='M3 3H22M6 8H22' stroke='currentColor' stroke-width='2' stroke-dasharray='2 4'/>",
}


def legend(plot: Plot, drawing: Drawing) -> str:
    plot = plot.fitted(drawing)
    entries = "".join(map(_entry, plot.named_layers(drawing)))
    is_coloured = any(layer.is_scaled and drawing.has(layer.key) for layer in plot.layers)
    return (colour_bar(plot.scale) if plot.scale and is_coloured else "") + entries


@lru_cache(maxsize=256)
def _entry(layer: Layer) -> str:
    paint = layer.paint()
    if layer.kind == "dots":
        swatch = _MARKS[layer.marker or "circle"][paint.fill == 0]
        if layer.outline:
            swatch = f"<b style='-webkit-text-stroke:1px {paint.outline}'>{swatch}</b>"
    elif layer.is_filled:
        rim = f"stroke='{paint.outline}' stroke-opacity='{paint.stroke:g}' stroke-width='2'"
        swatch = (
            f"<svg><rect width='100%' height='100%' fill='currentColor' {rim} "
            f"fill-opacity='{paint.fill:g}'/>{_HATCHES[layer.hatch]}</svg>"
        )
    else:
        dashes = " ".join(f"{length * 0.7:g}" for length in paint.dashes) or "none"
        swatch = (
            "<svg><line x1='0' x2='100%' y1='50%' y2='50%' stroke='currentColor' "
            f"stroke-width='3' stroke-dasharray='{dashes}'/></svg>"
        )
    label = rich(layer.label)
    return f"<span><i class='{layer.colour}' style='color:{layer.hex}'>{swatch}</i>{label}</span> "


@lru_cache(maxsize=64)
def colour_bar(scale: ColourScale) -> str:
    palette, labels = scale.palette(), scale.tick_labels()

    def evenly(count: int) -> list[str]:
        return [palette[place * (SHADES - 1) // (count - 1)] for place in range(count)]

    ticks = "".join(
        f"<b style='color:{_readable_on(colour)}'>{rich(label)}</b>"
        for label, colour in zip(labels, evenly(len(labels)), strict=True)
    )
    style = (
        "display:inline-flex;justify-content:space-between;box-sizing:border-box;margin:0;"
        "min-width:12em;gap:0.5em;padding:0 0.2em;"
        f"background:linear-gradient(90deg,{','.join(evenly(9))})"
    )
    return f"<span><span class='scale' style='{style}'>{ticks}</span> {rich(scale.label)}</span> "


def _readable_on(colour: str) -> str:
    red, green, blue, *opacity = bytes.fromhex(colour[1:])
    if opacity and opacity[0] < 255:
        return "inherit"
    return "#000" if 0.3 * red + 0.59 * green + 0.11 * blue > 125 else "#fff"
