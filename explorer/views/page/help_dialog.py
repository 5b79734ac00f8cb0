"""The help page: the formulas, and the sentence on every control and readout."""

from collections.abc import Iterator

from explorer.state.resources import help_tables
from explorer.views.controls.inputs import icon
from explorer.views.markup import rich
from explorer.views.nodes import Node

_TITLES = {
    "formulas": "The ideas",
    "readouts": "Readouts",
    "further_readouts": "Readouts for tuning",
    "bank": "The filter bank",
    "controls": "Controls",
    "keys": "Keys",
}


def help_dialog() -> Node:
    close = Node("button.button.bare", icon("close"), Node("span", "Close"))
    top = Node("form", Node("h2", "Help"), close, method="dialog")
    body = Node("div.help", *_sections(), Node("p", help_tables()["source"]), tabindex="0")
    return Node("dialog", top, body, aria_label="Help")


def _sections() -> Iterator[Node]:
    for group, title in _TITLES.items():
        entries = []
        for entry in help_tables()[group].values():
            formula = [Node("div.formula", tex=entry["tex"])] if "tex" in entry else []
            entries.append(Node("dt", html=rich(entry["label"])))
            entries.append(Node("dd", Node("p", html=rich(entry["help"])), *formula))
        yield from (Node("h3", title), Node("dl", *entries))
