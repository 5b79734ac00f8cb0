"""The controls that every tab shares, and the readouts under them."""

import html
from functools import partial

from explorer.results.scene import Readouts
from explorer.session import Session
from explorer.state.lessons import preset_for, presets, presets_by_reader
from explorer.state.readouts import READOUTS
from explorer.state.resources import help_tables
from explorer.state.settings import APPEARANCE, Settings
from explorer.views.controls.inputs import (
    Control,
    Dial,
    Pick,
    Toggle,
    labelled,
    options_html,
)
from explorer.views.controls.strips import SliderStrips
from explorer.views.controls.weights import WindowControls
from explorer.views.markup import rich
from explorer.views.nodes import Node
from explorer.views.plots.table import row_html

#: The sidebar's controls that act on plots, the most important first.
SHARED = ("alpha", "beta", "L", "weights", "family", "signal", "K")
_OWN = "Your own settings"
#: A preset still counts as chosen when these differ from it.
_IGNORED = APPEARANCE | {"pin", "upload", "focus"}


class _Presets(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._by_title = {preset.title: preset for preset in presets()}
        options = "".join(
            f'<optgroup label="{html.escape(heading)}">'
            f"{options_html({preset.title: preset.title for preset in group})}</optgroup>"
            for heading, group in presets_by_reader().items()
        )
        own = f"<option value='' disabled>{_OWN}</option>"
        self._select = Node("select", html=own + options, on=self._chosen)
        self.view = labelled("preset", self._select)

    def _chosen(self, title: str) -> None:
        if title in self._by_title:
            self.session.start_afresh(self._by_title[title].applied_to(self.session.settings))

    def show(self, settings: Settings) -> None:
        preset = preset_for(settings)
        # A changed preset is deselected, so that choosing it again restores it.
        ignored = _IGNORED | ({"aim", "limits"} if settings.tab != "tune" else set())
        untouched = preset is not None and not settings.differences(preset.settings) - ignored
        self._select.set(value=preset.title if preset and untouched else "")


def choose_aim(session: Session, key: str) -> None:
    session.change(aim=key, tab="tune", focus="")


class Sidebar:
    def __init__(self, session: Session) -> None:
        self._hold = Toggle(session, "hold")
        self._controls = [
            _Presets(session),
            WindowControls(session),
            *(Dial(session, name) for name in ("alpha", "beta")),
            self._hold,
            *(Dial(session, name) for name in ("L", "K")),
            Pick(session, "signal"),
        ]
        self.strips = SliderStrips(session)
        self._readouts = Node(
            "div.results", data_control="readouts", on=partial(choose_aim, session)
        )
        views = (control.view for control in self._controls)
        self.view = Node("div.sidebar", *views, self.strips.view, self._readouts)

    def show(self, settings: Settings) -> None:
        for control in self._controls:
            control.show(settings)
        # While it is on, it acts on every tab.
        self._hold.view.set(hidden=settings.tab != "tune" and settings.hold != "density")

    def show_readouts(
        self, live: Readouts | None, pinned: Readouts | None, pin_text: str, aim: str = ""
    ) -> None:
        """Readouts that could not be computed are dashes, never those of older settings."""
        columns, words = [live, pinned] if pin_text else [live], help_tables()
        rows = ["<tr><th></th><th>Live</th><th>Pinned</th></tr>"] if pin_text else []
        further = {key: words["bank"][key] for key, each in READOUTS.items() if each.of_bank}
        for key, entry in (words["readouts"] | words["further_readouts"] | further).items():
            is_known = any(column and key in column.values for column in columns)
            if is_known or (not live and key in words["readouts"]):
                cells = (column.values.get(key, "–") if column else "–" for column in columns)
                rows.append(row_html(entry, cells, key * (key in READOUTS), is_aim=key == aim))
        notes = [*(live.notes if live else ()), *([pin_text] if pin_text else ())]
        paragraphs = "".join(f"<p class='note'>{rich(note)}</p>" for note in notes)
        self._readouts.set(html=f"<table class='readouts'>{''.join(rows)}</table>{paragraphs}")
