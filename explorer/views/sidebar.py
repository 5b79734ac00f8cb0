"""The controls that every tab shares, and the readouts under them."""

from functools import partial

import panel as pn

from explorer.resources import read_toml
from explorer.results.readouts import Readouts
from explorer.session import Session
from explorer.state.families import FAMILIES
from explorer.state.lessons import preset_for, presets
from explorer.state.settings import Settings
from explorer.views.controls import (
    Control,
    Dial,
    Field,
    Pick,
    WeightDial,
    dropdown,
    icon_button,
)
from explorer.views.markup import html_pane, rich
from numerics.limits import MAX_WEIGHTS

_OWN = "Your own settings"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class _Presets(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._by_title = {preset.title: preset for preset in presets()}
        titles = {title: title for title in (*self._by_title, _OWN)}
        self.view = self._select = dropdown("preset", titles)
        self._select.disabled_options = [_OWN]
        self._on_input(self._select, self._chosen)

    def _chosen(self, title: str) -> None:
        if title in self._by_title:
            self.session.go(self._by_title[title].applied_to(self.session.settings))

    def _show(self, settings: Settings) -> None:
        preset = preset_for(settings)
        # A preset that has been changed must be open to choosing again.
        untouched = preset is not None and preset.applied_to(settings) == settings
        self._select.value = preset.title if preset and untouched else _OWN


class _Weights(Control):
    """The whole list in one field, and a row for each weight."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._list = Field(session, "weights", sizing_mode="stretch_width")
        self._add = icon_button("add", "add", self._append)
        self._dials: list[WeightDial] = []
        self._rows = pn.Column(sizing_mode="stretch_width", margin=0)
        top = pn.Row(self._list.view, self._add, sizing_mode="stretch_width", margin=0)
        self.view = pn.Column(top, self._rows, sizing_mode="stretch_width", margin=(0, 0, 6, 0))

    def _append(self) -> None:
        settings = self.session.settings
        self.session.change(weights=(*settings.weights, FAMILIES[settings.family].added_weight))

    def _remove(self, place: int) -> None:
        weights = self.session.settings.weights
        self.session.change(weights=weights[:place] + weights[place + 1 :])

    def _show(self, settings: Settings) -> None:
        family, count = FAMILIES[settings.family], len(settings.weights)
        self._list.show(settings)
        self._add.disabled = count >= MAX_WEIGHTS
        for place in range(len(self._dials), count):
            self._dials.append(WeightDial(self.session, place, partial(self._remove, place)))
        for place, dial in enumerate(self._dials[:count], 1):
            dial.span = (-family.reach, family.reach, family.slider_step)
            dial.slider.step = family.slider_step
            dial.field.label = family.symbol + str(place).translate(_SUBSCRIPTS)
            dial.remove.disabled = count == 1
            dial.show(settings)
        if len(self._rows) != count:
            self._rows.objects = [dial.view for dial in self._dials[:count]]


class Sidebar:
    def __init__(self, session: Session) -> None:
        self._controls = [
            _Presets(session),
            Pick(session, "family", also=lambda key: {"weights": FAMILIES[key].start}),
            _Weights(session),
            Dial(session, "alpha", (0.05, 3, 0.01)),
            Dial(session, "beta", (0.05, 4, 0.01)),
            Dial(session, "L", (0, 40, 1)),
            Dial(session, "K", (60, 4200, 60)),
            Pick(session, "signal"),
        ]
        self._readouts = html_pane(margin=(6, 6, 0, 6))
        self.view = pn.Column(
            *(control.view for control in self._controls),
            self._readouts,
            sizing_mode="stretch_width",
            margin=(4, 6),
        )

    def show(self, settings: Settings) -> None:
        for control in self._controls:
            control.show(settings)

    def show_readouts(self, live: Readouts | None, pinned: Readouts | None, pin_text: str) -> None:
        """Figures that could not be computed are dashes, never those of older settings."""
        columns = [live, pinned] if pin_text else [live]
        rows = ["<tr><th></th><th>Live</th><th>Pinned</th></tr>"] if pin_text else []
        for key, words in read_toml("help.toml")["readouts"].items():
            cells = "".join(
                f"<td>{rich(column.values[key]) if column else '–'}</td>" for column in columns
            )
            title = words["help"].replace("'", "’")
            rows.append(
                f"<tr title='{title}'><th scope='row'>{rich(words['label'])}</th>{cells}</tr>"
            )
        notes = [*(live.notes if live else ()), *([pin_text] if pin_text else ())]
        self._readouts.object = f"<table class='readouts'>{''.join(rows)}</table>" + "".join(
            f"<p class='note'>{rich(note)}</p>" for note in notes
        )
