"""Controls tied to one setting each. They show the settings, and ask the session for changes."""

import html
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from explorer.released import renamed
from explorer.session import Session
from explorer.state.fields import SliderSpan
from explorer.state.resources import help_text, read_toml
from explorer.state.settings import KINDS, Settings, labels
from explorer.state.sliders import sliders, stretched
from explorer.views.markup import rich
from explorer.views.nodes import Node


class Control(ABC):
    view: Node

    def __init__(self, session: Session) -> None:
        self.session = session

    @abstractmethod
    def show(self, settings: Settings) -> None: ...


def labelled(name: str, entry: Node, kind: str = "field") -> Node:
    """An input with the label and the sentence of help that help.toml has for `name`."""
    words = help_text("controls", name)
    label = Node("span", words["label"])
    return Node(f"label.{kind}", label, entry, title=words["help"], data_control=name)


def icon(name: str) -> Node:
    """By its name in icons.toml."""
    path = read_toml("icons.toml").get(name, "")
    drawing = f"<svg viewBox='0 0 24 24'><path d='{path}'/></svg>"
    return Node("i.icon", html=drawing, aria_hidden="true")


def button(name: str, action: Callable[[], object], symbol: str = "", kind: str = "") -> Node:
    """A `kind` drops the border: "named" keeps the label, and "bare" shows the symbol alone."""
    words = help_text("controls", name)
    return Node(
        f"button.button.{kind}",
        *([icon(symbol)] if symbol else []),
        Node("span", words["label"]),
        title=f"{words['label']}: {words['help']}" if kind else words["help"],
        on=lambda _: action(),
        data_control=name,
    )


def opener(name: str, menu_id: str, symbol: str, kind: str) -> Node:
    """A button for a menu, which the browser opens and closes without the server."""
    node = button(name, lambda: None, symbol, kind)
    node.on, node.fixed["popovertarget"] = None, menu_id
    return node


def menu(menu_id: str, choices: Iterable[tuple[str, str, Callable[[], object]]]) -> Node:
    """Each choice is a label, a note under it, and what to do."""
    return Node("div.menu", *(menu_entry(*choice) for choice in choices), id=menu_id, popover="")


def menu_entry(label: str, note: str, action: Callable[[], object], symbol: str = "") -> Node:
    words = Node("span", label, *([Node("small", html=rich(note))] if note else []))
    return Node("button.button", *([icon(symbol)] if symbol else []), words, on=lambda _: action())


def options_html(options: Mapping[str, str]) -> str:
    # An option cannot hold markup, so the subscript is a small capital.
    texts = {key: label.replace("γ_L", "γ\u029f") for key, label in options.items()}
    return "".join(
        f'<option value="{html.escape(key)}">{html.escape(text)}</option>'
        for key, text in texts.items()
    )


class Pick(Control):
    """A choice from a list. `also` gives the other settings that change with it."""

    def __init__(
        self,
        session: Session,
        name: str,
        *,
        also: Callable[[str], dict[str, Any]] = lambda value: {},
    ) -> None:
        super().__init__(session)
        self._name = name
        self._select = Node(
            "select",
            html=options_html(labels(name)),
            on=lambda value: session.change(**{name: value}, **also(value)),
        )
        self.view = labelled(name, self._select)

    def show(self, settings: Settings) -> None:
        self._select.set(value=getattr(settings, self._name))


class Toggle(Control):
    """A switch between a setting's two values."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session)
        self._name, self._values = name, list(labels(name))
        self.switch = Node(
            "input",
            type="checkbox",
            role="switch",
            on=lambda on: session.change(**{name: self._values[on]}),
        )
        self.view = labelled(name, self.switch, "toggle")

    def show(self, settings: Settings) -> None:
        self.switch.set(checked=getattr(settings, self._name) == self._values[1])


class Field(Control):
    """A typed field. Text that is refused stays in it, marked, to be corrected."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session)
        self.name = name
        self.field = Node(
            "input", type="text", spellcheck="false", autocomplete="off", on=self._typed
        )
        if example := help_text("controls", name).get("example"):
            self.field.fixed["placeholder"] = example
        self.view = labelled(name, self.field)

    def show(self, settings: Settings) -> None:
        self.field.set(value=self._write(self._value(settings)), aria_invalid="false")

    def _typed(self, text: str) -> None:
        if not self.session.enter(lambda: self._values(self._read(text))):
            self.field.set(value=text, aria_invalid="true")

    def _read(self, text: str) -> Any:
        return KINDS[self.name].read_typed(text)

    def _write(self, value: Any) -> str:
        return KINDS[self.name].write_typed(value)

    def _value(self, settings: Settings) -> Any:
        return getattr(settings, self.name)

    def _values(self, value: Any) -> dict[str, Any]:
        return {self.name: value}


class Slider(Node):
    """A range input. `setting` is the name that a motion has for what it moves."""

    def __init__(self, setting: str, on: Callable[[str], None], help: str) -> None:
        super().__init__("input", type="range", aria_label=setting, on=on, title=help)
        self.setting, self.help = setting, help
        self.span: SliderSpan = (0, 1, 1)

    def stretch(self, span: SliderSpan) -> None:
        start, end, step = self.span = span
        self.set(min=f"{start:.10g}", max=f"{end:.10g}", step=step)


class Dial(Field):
    """A typed field and a slider. `span` is for a setting that states no slider of its own."""

    def __init__(self, session: Session, name: str, span: SliderSpan | None = None) -> None:
        super().__init__(session, name)
        self.span = span
        self.slider = Slider(name, self._slid, help_text("controls", name)["help"])
        self._sliding = False
        self.view = Node("div.dial", self.view, self.slider, data_control=name)

    def show(self, settings: Settings) -> None:
        super().show(settings)
        value = self._value(settings)
        self.slider.set(value=f"{float(value):.10g}", aria_valuetext=self._write(value))
        # Ends that moved during a drag would move the thumb.
        if not self._sliding:
            span = self.span or sliders(settings)[self.slider.setting]
            self.slider.stretch(stretched(span, value))

    def _slid(self, text: str) -> None:
        self._sliding = True
        try:
            self.session.enter(lambda: self._values(self._read(text)), dragging=True)
        finally:
            self._sliding = False


class Group(Control):
    """Tools that stay side by side."""

    def __init__(self, *tools: Control | Node) -> None:
        self._controls = [tool for tool in tools if isinstance(tool, Control)]
        views = (tool.view if isinstance(tool, Control) else tool for tool in tools)
        self.view = Node("div.group", *views)

    def show(self, settings: Settings) -> None:
        for control in self._controls:
            control.show(settings)


def fold(name: str, *tools: Control | Node) -> Control:
    """Rarely used tools, behind the label that help.toml has for `name`, such as "more"."""
    words, group = help_text("controls", name), Group(*tools)
    summary = Node("summary", words["label"], title=words["help"])
    group.view = Node("details.fold", summary, group.view)
    return group


__getattr__ = renamed(__name__, WeightDial="explorer.views.controls.weights.WeightDial")
