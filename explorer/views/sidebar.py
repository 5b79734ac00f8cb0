"""The controls that every tab shares, and the readouts under them."""

from functools import partial

from explorer.resources import read_toml
from explorer.results.scene import Readouts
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
    button,
    labelled,
    options_html,
)
from explorer.views.markup import rich
from explorer.views.sheet import Node, Sheet
from numerics.limits import MAX_WEIGHTS

_OWN = "Your own settings"


class _Presets(Control):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._by_title = {preset.title: preset for preset in presets()}
        options = options_html({title: title for title in self._by_title})
        own = f"<option value='' disabled>{_OWN}</option>"
        self._select = Node("select", html=options + own, on=self._chosen)
        self.view = labelled("preset", self._select)

    def _chosen(self, title: str) -> None:
        if title in self._by_title:
            self.session.start_afresh(self._by_title[title].applied_to(self.session.settings))

    def show(self, settings: Settings) -> None:
        preset = preset_for(settings)
        # A preset that has been changed must be open to choosing again.
        untouched = preset is not None and preset.applied_to(settings) == settings
        self._select.set(value=preset.title if preset and untouched else "")


class _Weights(Control):
    """The whole list in one field, and a row for each weight."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._list = Field(session, "weights")
        self._add = button("add", self._append, "add", "bare")
        self._dials = [
            WeightDial(session, place, partial(self._remove, place)) for place in range(MAX_WEIGHTS)
        ]
        top = Node("div.row", self._list.view, self._add)
        self.view = Node("div.weights", top, *(dial.view for dial in self._dials))

    def _append(self) -> None:
        settings = self.session.settings
        self.session.change(weights=(*settings.weights, FAMILIES[settings.family].added_weight))

    def _remove(self, place: int) -> None:
        weights = self.session.settings.weights
        self.session.change(weights=weights[:place] + weights[place + 1 :])

    def show(self, settings: Settings) -> None:
        family, count = FAMILIES[settings.family], len(settings.weights)
        self._list.show(settings)
        self._add.set(disabled=count >= MAX_WEIGHTS)
        for place, dial in enumerate(self._dials, 1):
            dial.view.set(hidden=place > count)
            if place <= count:
                dial.span = (-family.reach, family.reach, family.slider_step)
                dial.symbol.set(html=f"{family.symbol}<sub>{place}</sub>")
                dial.remove.set(disabled=count == 1)
                dial.show(settings)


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
        self._readouts = Node("div")
        views = (control.view for control in self._controls)
        self.sheet = Sheet(Node("div.sidebar", *views, self._readouts))

    def show(self, settings: Settings) -> None:
        for control in self._controls:
            control.show(settings)

    def show_readouts(self, live: Readouts | None, pinned: Readouts | None, pin_text: str) -> None:
        """Figures that could not be computed are dashes, never those of older settings."""
        columns = [live, pinned] if pin_text else [live]
        rows = ["<tr><th></th><th>Live</th><th>Pinned</th></tr>"] if pin_text else []
        for key, words in read_toml("help.toml")["readouts"].items():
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
