"""The page's layout: where the header, the banner, the controls and the plots go."""

from bokeh.document import Document

from explorer.released import renamed
from explorer.state.lessons import tour_step
from explorer.state.resources import help_text, read_text
from explorer.state.settings import Settings
from explorer.views.nodes import HtmlPane, Node
from explorer.views.page.help_dialog import help_dialog


class PageLayout:
    """assets/styles/layout.css and layout.js arrange these elements for each kind of screen."""

    def __init__(self, header: Node, banner: Node, sidebar: Node, tools: Node, plots: Node) -> None:
        self._toolbox, self._stage = Node("div.toolbox", tools), Node("main.stage", plots)
        words = help_text("controls", "all_controls")
        all_controls = Node("button.button.all-controls", words["label"], title=words["help"])
        dock = Node("div.dock", self._toolbox, sidebar, all_controls)
        self._page = Node("div.page", header, banner, dock, self._stage)
        self._help: Node | None = None
        self.pane = HtmlPane(self._page)

    def add_tab(self, tools: Node, plots: Node) -> None:
        self.pane.add(self._toolbox, tools)
        self.pane.add(self._stage, plots)

    def show(self, settings: Settings, visits: int, *, focused: bool) -> None:
        step = tour_step(settings)
        is_guided = step is not None and bool(step.plots) and step.settings.tab == settings.tab
        self._page.set(
            data_mode=settings.mode,
            data_theme=settings.theme,
            data_focus=str(focused).lower(),
            data_tour=str(step is not None).lower(),
            data_guided=str(is_guided and not focused).lower(),
            # When this changes, the browser scrolls to the start and to what is marked.
            data_scene=f"{visits} {settings.tab} {settings.tour} {settings.focus}",
        )

    def open_help(self) -> None:
        if self._help is None:
            self._help = help_dialog()
            self.pane.add(self._page, self._help)
        self._help.set(modal=self._help.live.get("modal", 0) + 1)


def set_template(document: Document, settings: Settings) -> None:
    document.template = read_text("page.html")  # type: ignore[assignment]
    document.template_variables["connection_script"] = read_text("scripts/connection.js")
    # connection.js does both, and says why.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.template_variables["html_attrs"] = f"data-theme={settings.theme}"


__getattr__ = renamed(__name__, Frame="PageLayout")
