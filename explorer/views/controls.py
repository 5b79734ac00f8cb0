"""Widgets tied to one setting each. They show the settings, and ask the session for changes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.resources import help_text
from explorer.session import Session
from explorer.state.entry import format_number, parse_number
from explorer.state.settings import KINDS, Settings, labels

_FIELD_STYLE = {"& .MuiInputBase-input": {"padding": "6px 10px"}}
_SLIDER_STYLE = {"& .MuiFormLabel-root": {"display": "none"}}


class Control(ABC):
    view: pn.viewable.Viewable

    def __init__(self, session: Session) -> None:
        self.session = session
        self._showing = False

    def show(self, settings: Settings) -> None:
        self._showing = True
        try:
            self._show(settings)
        finally:
            self._showing = False

    @abstractmethod
    def _show(self, settings: Settings) -> None: ...

    def _on_input(self, widget: Any, handler: Callable[[Any], object], name: str = "value") -> None:
        """Call `handler` for the user's changes, but not for those of `show`."""

        def changed(event: Any) -> None:
            if not self._showing:
                handler(event.new)

        widget.param.watch(changed, name)


def described(name: str) -> dict[str, str]:
    """A control's label and its sentence of help, as widget options."""
    entry = help_text("controls", name)
    return {"label": entry["label"], "description": entry["help"]}


def button(name: str, action: Callable[[], object], **options: Any) -> pmui.Button:
    options = {
        "size": "small",
        "variant": "outlined",
        "margin": (5, 4),
        "align": "center",
        **options,
    }
    return pmui.Button(**described(name), on_click=lambda event: action(), **options)


def icon_button(
    name: str, icon: str, action: Callable[[], object], **options: Any
) -> pmui.IconButton:
    words = described(name)
    return pmui.IconButton(
        icon=icon,
        description=f"{words['label']}: {words['description']}",
        on_click=lambda event: action(),
        **{"size": "small", "margin": 2, "align": "center", **options},
    )


def dropdown(name: str, options: dict[str, Any], **layout: Any) -> pmui.Select:
    layout = layout or {"sizing_mode": "stretch_width"}
    return pmui.Select(
        **described(name), options=options, size="small", margin=(7, 4, 3, 4), **layout
    )


class Pick(Control):
    """A choice from a list. `also` gives the other settings that change with it."""

    def __init__(
        self,
        session: Session,
        name: str,
        *,
        also: Callable[[str], dict[str, Any]] = lambda value: {},
        **layout: Any,
    ) -> None:
        super().__init__(session)
        self._name = name
        options = {label.replace("γ_L", "γ\u029f"): key for key, label in labels(name).items()}
        self.view = self._select = dropdown(name, options, **layout)
        self._on_input(self._select, lambda value: session.change(**{name: value}, **also(value)))

    def _show(self, settings: Settings) -> None:
        self._select.value = getattr(settings, self._name)


class Toggle(Control):
    """A switch between a setting's two values."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session)
        self._name, self._values = name, list(labels(name))
        self.view = self.switch = pmui.Switch(
            **described(name), size="small", margin=(5, 8), align="center"
        )
        self._on_input(self.switch, lambda on: session.change(**{name: self._values[on]}))

    def _show(self, settings: Settings) -> None:
        self.switch.value = getattr(settings, self._name) == self._values[1]


class Field(Control):
    """A typed field. Text that is refused stays in it, marked, to be corrected."""

    def __init__(self, session: Session, name: str, **layout: Any) -> None:
        super().__init__(session)
        self.name = name
        self.view = self.field = pmui.TextInput(
            **described(name), size="small", sx=_FIELD_STYLE, margin=(7, 4, 3, 4), **layout
        )
        self._on_input(self.field, self._typed)

    def _typed(self, text: str) -> None:
        self.field.error_state = not self.session.enter(lambda: self._values(self._read(text)))

    def _read(self, text: str) -> Any:
        return KINDS[self.name].read_typed(text)

    def _write(self, value: Any) -> str:
        return KINDS[self.name].write_typed(value)

    def _value(self, settings: Settings) -> Any:
        return getattr(settings, self.name)

    def _values(self, value: Any) -> dict[str, Any]:
        return {self.name: value}

    def _show(self, settings: Settings) -> None:
        text = self._write(self._value(settings))
        if self.field.value != text or self.field.error_state:
            self.field.param.update(value=text, value_input=text, error_state=False)


class Dial(Field):
    """A typed field and a slider. The slider stretches to hold a typed value beyond its ends."""

    def __init__(
        self,
        session: Session,
        name: str,
        span: tuple[float, float, float],
        *,
        field_width: int = 124,
        **layout: Any,
    ) -> None:
        super().__init__(session, name, width=field_width)
        self.span = span
        start, end, step = span
        self.slider = pmui.FloatSlider(
            label=name,
            start=start,
            end=end,
            step=step,
            value=start,
            size="small",
            show_value=False,
            tooltips=False,
            track=False,
            sx=_SLIDER_STYLE,
            sizing_mode="stretch_width",
            margin=(4, 6, 0, 8),
            align="center",
        )
        self._on_input(self.slider, self._slid)
        self._sliding = False
        layout = layout or {"sizing_mode": "stretch_width"}
        self.view = self.row = pn.Row(self.field, self.slider, margin=0, **layout)

    def _slid(self, value: float) -> None:
        self._sliding = True
        try:
            self.session.enter(lambda: self._values(self._read(f"{value:.10g}")), dragging=True)
        finally:
            self._sliding = False

    def _show(self, settings: Settings) -> None:
        super()._show(settings)
        # Writing to the slider under the hand would pull it back to an older value.
        if not self._sliding:
            value, (start, end, step) = float(self._value(settings)), self.span
            if value < start:
                start = value if start >= 0 else step * math.floor(value / step)
            end = max(end, step * math.ceil(value / step))
            self.slider.param.update(start=start, end=end, value=value)


class WeightDial(Dial):
    """The dial of one weight."""

    def __init__(self, session: Session, place: int, remove: Callable[[], None]) -> None:
        super().__init__(session, "weights", (-1, 1, 1), field_width=84)
        self._place = place
        self.field.param.update(description="", margin=(5, 4, 1, 4))
        self.slider.label = f"weight {place + 1}"
        self.remove = icon_button("remove", "close", remove)
        self.row.append(self.remove)

    def _read(self, text: str) -> Fraction:
        return parse_number(text)

    def _write(self, value: Fraction) -> str:
        return format_number(value)

    def _value(self, settings: Settings) -> Fraction:
        return settings.weights[self._place]

    def _values(self, value: Fraction) -> dict[str, Any]:
        weights = self.session.settings.weights
        return {"weights": tuple(value if i == self._place else w for i, w in enumerate(weights))}
