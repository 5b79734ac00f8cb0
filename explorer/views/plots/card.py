"""A plot with its title, caption, legend and finding."""

from collections.abc import Callable
from functools import partial

from bokeh.models import Plot as BokehPlot

from explorer.results.scene import Drawing
from explorer.specs.plot import Plot
from explorer.state.resources import help_text
from explorer.views.controls.inputs import menu, opener
from explorer.views.markup import rich
from explorer.views.nodes import Figure, Node
from explorer.views.plots.legend import legend
from explorer.views.plots.table import table_html

_FILM = "A film along the slider last touched"
#: With the note under each.
_FORMATS = {"svg": "", "pdf": "", "png": "", "gif": _FILM, "mp4": _FILM}


class Card(Node):
    """`plot` gives the words. Figures before the last are thin strips above it.

    Without figures it shows `body`, or else the drawing's table.
    """

    def __init__(
        self, plot: Plot, *figures: BokehPlot, area: str = "auto", body: Node | None = None
    ) -> None:
        self.plot, self._has_body = plot, body is not None
        #: Whether the caption says what a click does.
        self.shows_hint = True
        self.on_title: Callable[[], None] = lambda: None
        self.on_save: Callable[[str], None] = lambda kind: None
        self.on_aim: Callable[[str], None] = lambda key: None
        self._title = Node(
            "button.title",
            title=help_text("controls", "focus")["help"],
            on=lambda _: self.on_title(),
        )
        #: The button that opens the card while other plots take its place.
        self.chip = Node("button.button", on=lambda _: self.on_title())
        self._caption, self._legend = Node("p.caption"), Node("p.legend")
        self._finding = Node("p.finding")
        self._table = None if figures or body else Node("div", on=lambda key: self.on_aim(key))
        body = body or self._table
        saves = [(kind.upper(), note, partial(self._save, kind)) for kind, note in _FORMATS.items()]
        saving = (
            opener("save", f"save-{plot.key}", "download", "bare"),
            menu(f"save-{plot.key}", saves),
        )
        super().__init__(
            "section.card",
            Node("div.heading", Node("h3", self._title), *(() if body else saving)),
            self._caption,
            self._legend,
            Node("div.body", body) if body else Node("div.figures", *map(Figure, figures)),
            self._finding,
            style=f"--area: {area}",
            aria_label=plot.title,
            data_plot=plot.key,
        )
        self._word(Drawing())

    def describe(self, drawing: Drawing) -> None:
        self.set(data_empty=str(drawing.is_empty and not self._has_body).lower())
        if self._table:
            self._table.set(html=table_html(self.plot, drawing, takes_clicks=self.shows_hint))
        self._word(drawing)
        self._legend.set(html=legend(self.plot, drawing))
        self._finding.set(html=f"<span>{rich(drawing.finding)}</span>")

    def _word(self, drawing: Drawing) -> None:
        title = rich(drawing.title or self.plot.title)
        caption = rich(drawing.caption or self.plot.caption)
        self._title.set(html=title)
        self.chip.set(html=f"<span>{title}</span>")
        hint = self.plot.hint if drawing.layers and self.shows_hint else ""
        self._caption.set(html=f"{caption} {rich(hint)}")

    def _save(self, kind: str) -> None:
        self.on_save(kind)
