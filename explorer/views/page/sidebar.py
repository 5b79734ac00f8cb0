"""The controls that every tab shares, and the readouts under them."""

import html

from explorer.results.scene import Readouts
from explorer.session import Session
from explorer.state.lessons import preset_for, presets, presets_by_reader
from explorer.state.resources import help_tables
from explorer.state.settings import APPEARANCE, Settings
from explorer.views.controls.inputs import (
    Control,
    Dial,
    Pick,
    labelled,
    options_html,
)
from explorer.views.controls.weights import WindowControls
from explorer.views.markup import rich
from explorer.views.nodes import Node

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
        untouched = preset is not None and not settings.differences(preset.settings) - _IGNORED
        self._select.set(value=preset.title if preset and untouched else "")


class Sidebar:
    def __init__(self, session: Session) -> None:
        self._controls = [
            _Presets(session),
            WindowControls(session),
            *(Dial(session, name) for name in ("alpha", "beta", "L", "K")),
            Pick(session, "signal"),
        ]
        self._readouts = Node("div.results", data_control="readouts")
        views = (control.view for control in self._controls)
        self.view = Node("div.sidebar", *views, self._readouts)

    def show(self, settings: Settings) -> None:
        for control in self._controls:
            control.show(settings)

    def show_readouts(self, live: Readouts | None, pinned: Readouts | None, pin_text: str) -> None:
        """Figures that could not be computed are dashes, never those of older settings."""
        columns = [live, pinned] if pin_text else [live]
        rows = ["<tr><th></th><th>Live</th><th>Pinned</th></tr>"] if pin_text else []
        for key, words in help_tables()["readouts"].items():
            if live and not any(column and key in column.values for column in columns):
                continue
            cells = "".join(
                f"<td>{rich(column.values.get(key, '–')) if column else '–'}</td>"
                for column in columns
            )
            title = words["help"].replace("'", "’")
            rows.append(
                f"<tr title='{title}'><th scope='row'>{rich(words['label'])}</th>{cells}</tr>"
            )
        notes = [*(live.notes if live else ()), *([pin_text] if pin_text else ())]
        paragraphs = "".join(f"<p class='note'>{rich(note)}</p>" for note in notes)
        self._readouts.set(html=f"<table class='readouts'>{''.join(rows)}</table>{paragraphs}")
