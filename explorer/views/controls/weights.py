"""The controls that choose the window."""

import html
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from explorer.session import Session
from explorer.state.drawn import DRAWN
from explorer.state.entry import format_number, parse_number
from explorer.state.families import FAMILIES, Parameter
from explorer.state.settings import Settings
from explorer.state.sliders import window_sliders
from explorer.views.controls.inputs import Control, Dial, Field, Pick, button
from explorer.views.controls.own_window import OwnWindowControls
from explorer.views.nodes import Node
from numerics.limits import MAX_WEIGHTS


class _PlaceDial(Dial):
    """The dial of one number in `weights`."""

    def __init__(self, session: Session, place: int) -> None:
        super().__init__(session, "weights")
        self._place = place
        self.symbol = Node("span")

    def show(self, settings: Settings) -> None:
        self.slider.setting = list(window_sliders(settings))[self._place]
        super().show(settings)

    def _read(self, text: str) -> Fraction:
        return parse_number(text)

    def _write(self, value: Fraction) -> str:
        return format_number(value)

    def _value(self, settings: Settings) -> Fraction:
        return settings.weights[self._place]

    def _replaced(self, weights: tuple[Fraction, ...], value: Fraction) -> tuple[Fraction, ...]:
        return tuple(value if i == self._place else w for i, w in enumerate(weights))


class WeightDial(_PlaceDial):
    """The slider of one weight in a list of any length. Its value is typed in the list."""

    def __init__(self, session: Session, place: int, remove: Callable[[], None]) -> None:
        super().__init__(session, place)
        self.slider.set(aria_label=f"weight {place + 1}")
        self.remove = button("remove", remove, "close", "bare")
        self.remove.set(data_control="weights")
        self._reading = Node("span.reading")
        parts = self.symbol, self._reading, self.slider, self.remove
        self.view = Node("div.weight", *parts, data_control="weights")

    def show(self, settings: Settings) -> None:
        super().show(settings)
        self._reading.set(html=self._write(self._value(settings)).replace("-", "−"))

    def _values(self, value: Fraction) -> dict[str, Any]:
        settings = self.session.settings
        family = FAMILIES[settings.family]
        if (
            self._sliding
            and value == 0
            and family.skips_zero
            and self._place < len(settings.weights)
        ):
            step = Fraction(str(family.slider_step))
            value = -step if self._value(settings) > 0 else step
        return {"weights": self._replaced(settings.weights, value)}


class _ParameterDial(_PlaceDial):
    """The dial of a number that the family calls by name."""

    def __init__(self, session: Session, place: int) -> None:
        super().__init__(session, place)
        self._label = Node("label.field", self.symbol, self.field)
        self.view = Node("div.dial", self._label, self.slider, data_control="weights")

    def become(self, parameter: Parameter) -> None:
        self._parameter = parameter
        self.symbol.set(html=html.escape(parameter.name.capitalize()))
        self._label.set(title=parameter.help)
        if self.slider.help != parameter.help:
            self.slider.help = parameter.help
            self.slider.set(aria_label=parameter.name, title=parameter.help)

    def _write(self, value: Fraction) -> str:
        return self._parameter.limits.write(value)

    def _value(self, settings: Settings) -> Fraction:
        return _filled(settings)[self._place]

    def _values(self, value: Fraction) -> dict[str, Any]:
        settings = self.session.settings
        weights = self._replaced(_filled(settings), value)
        FAMILIES[settings.family].check(weights)
        return {"weights": weights}


def _filled(settings: Settings) -> tuple[Fraction, ...]:
    """The weights, or the family's own if there are too many or too few."""
    family = FAMILIES[settings.family]
    is_whole = family.has_heights or len(settings.weights) == len(family.start)
    return settings.weights if is_whole else family.start


class WindowControls(Control):
    """The family, then its named parameters, or its whole list and a row for each weight."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        #: The weights that each family had when it was last shown.
        self._last = {key: family.start for key, family in FAMILIES.items()}
        self._family = Pick(session, "family", also=self._weights_for)
        self._own = OwnWindowControls(session)
        self._list = Field(session, "weights")
        self._add = button("add", self._append, "add", "bare")
        self._add.set(data_control="weights")
        self._top = Node("div.row", self._list.view, self._add, data_control="weights")
        self._dials = [
            WeightDial(session, place, partial(self._remove, place)) for place in range(MAX_WEIGHTS)
        ]
        most = max(len(family.parameters) for family in FAMILIES.values())
        self._named = [_ParameterDial(session, place) for place in range(most)]
        rows = (dial.view for dial in (*self._dials, *self._named))
        self.view = Node("div.weights", self._family.view, self._top, *rows, self._own.view)

    def _weights_for(self, family: str) -> dict[str, Any]:
        settings = self.session.settings
        return {
            "weights": settings.starting_weights(family) if family == DRAWN else self._last[family]
        }

    def _append(self) -> None:
        settings = self.session.settings
        self.session.change(weights=(*settings.weights, FAMILIES[settings.family].added_weight))

    def _remove(self, place: int) -> None:
        weights = self.session.settings.weights
        self.session.change(weights=weights[:place] + weights[place + 1 :])

    def show(self, settings: Settings) -> None:
        family = FAMILIES[settings.family]
        count = 0 if family.parameters else len(settings.weights)
        self._last[settings.family] = settings.weights
        self._family.show(settings)
        self._list.show(settings)
        self._own.show(settings)
        self._top.set(hidden=count == 0)
        self._add.set(disabled=count >= MAX_WEIGHTS)
        for place, dial in enumerate(self._dials, 1):
            dial.view.set(hidden=place > count)
            if place <= count:
                dial.symbol.set(html=f"{family.symbol}<sub>{place}</sub>")
                dial.remove.set(disabled=count == 1)
                dial.show(settings)
        for place, named in enumerate(self._named):
            named.view.set(hidden=place >= len(family.parameters))
            if place < len(family.parameters):
                named.become(family.parameters[place])
                named.show(settings)
