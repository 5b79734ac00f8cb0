"""The page as plain HTML elements and Bokeh figures, in one Panel component.

As Panel widgets, the forty controls of the first page tripled its loading time: each is built on
the server, mounted in the browser, and makes Bokeh measure every plot again.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn
import param
from bokeh.models import Plot as BokehPlot
from panel.custom import Children

from explorer.released import renamed
from explorer.serving.internals import Component
from explorer.state.resources import read_text

_STYLES = (
    "styles/style.css",
    "styles/controls.css",
    "styles/layout.css",
    "styles/handles.css",
    "styles/player.css",
    "styles/recovery.css",
)


class Node:
    """An element. Keywords are its attributes, with _ for -; `html` or `tex` is its content.

    A child that is a string is shown as text. `on` is called with what the user enters.
    """

    #: Where it is shown, once it has been put there.
    pane: "HtmlPane"

    def __init__(
        self,
        tag: str,
        *children: "Node | str",
        on: Callable[[Any], object] | None = None,
        **attributes: Any,
    ) -> None:
        self.tag, *classes = tag.split(".")
        self.children, self.on = children, on
        self.fixed = _named(attributes) | ({"class": " ".join(classes)} if classes else {})
        self.live: dict[str, Any] = {}
        self.id = ""

    def set(self, **attributes: Any) -> None:
        """Change attributes; the browser has them after the pane's next `sync`."""
        for name, value in _named(attributes).items():
            if name not in self.live or self.live[name] != value:
                self.live[name] = value
                if self.id:
                    self.pane.note(self, name)

    def tell(self, **message: Any) -> None:
        """Have the browser do something with the element, such as play a sound."""
        self.pane.send({"id": self.id, **message})

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            if isinstance(child, Node):
                yield from child.walk()


class Figure(Node):
    def __init__(self, plot: BokehPlot, **attributes: Any) -> None:
        super().__init__("figure", **attributes)
        self.plot = plot
        # The browser would report every size, range and theme colour back, and none is needed.
        for model in plot.references():
            model.syncable = False


class HtmlPane(Component):
    # Both are JSON text, since Bokeh searches every nested list and dict for models.
    tree = param.String()
    #: The changes that the browser has not confirmed, and the count of its last message.
    state = param.String()
    figures = Children()

    script = "page"

    def __init__(self, *roots: Node, **layout: Any) -> None:
        self.nodes: list[Node] = []
        self._new_figures: list[pn.pane.Bokeh] = []
        self._figure_count = self._seen = self._version = 0
        # Each with the version of `state` that first held it.
        self._changes: dict[tuple[Node, str], int] = {}
        self._parts: list[tuple[dict[str, Any], int]] = []
        self._is_synced = True
        tree = [self._adopt(root) for root in roots]
        figures, self._new_figures = self._new_figures, []
        super().__init__(
            tree=_compact(tree),
            state=self._state(),
            figures=figures,
            stylesheets=list(map(read_text, _STYLES)),
            **{"margin": 0, "sizing_mode": "stretch_width", **layout},
        )
        self.on_msg(self._entered)

    def add(self, parent: Node, part: Node) -> None:
        """Append a part that would have slowed the first load."""
        self._parts.append(({"parent": parent.id, "tree": self._adopt(part)}, self._version + 1))
        self._is_synced = False

    @contextmanager
    def draft(self) -> Iterator[list[tuple[Node, dict[str, Any]]]]:
        """What nodes are set to inside is undone, and never sent. Gives their real attributes."""
        real = [(node, node.live) for node in self.nodes]
        changes, is_synced, self._changes = self._changes, self._is_synced, {}
        for node, live in real:
            node.live = dict(live)
        try:
            yield real
        finally:
            self._changes, self._is_synced = changes, is_synced
            for node, live in real:
                node.live = live

    def note(self, node: Node, name: str) -> None:
        self._changes[node, name] = self._version + 1
        self._is_synced = False

    def sync(self) -> None:
        if not self._is_synced:
            self._version += 1
            self._is_synced, self.state = True, self._state()
        if self._new_figures:
            self.figures, self._new_figures = [*self.figures, *self._new_figures], []

    def play(self, player: Node, wav: bytes) -> None:
        player.tell(wav=wav)

    def _state(self) -> str:
        nodes: dict[str, dict[str, Any]] = {}
        for node, name in self._changes:
            nodes.setdefault(node.id, {})[name] = node.live[name]
        parts = [part for part, _ in self._parts]
        return _compact(
            {"version": self._version, "seen": self._seen, "parts": parts, "nodes": nodes}
        )

    def _adopt(self, node: Node) -> dict[str, Any]:
        node.pane, node.id = self, str(len(self.nodes))
        self.nodes.append(node)
        described: dict[str, Any] = {"id": node.id, "tag": node.tag, "fixed": node.fixed}
        if node.live:
            described["live"] = dict(node.live)
        if node.on:
            described["listens"] = True
        if isinstance(node, Figure):
            described["figure"] = self._figure_count
            self._figure_count += 1
            self._new_figures.append(pn.pane.Bokeh(node.plot, margin=0))
        if node.children:
            described["children"] = [
                child if isinstance(child, str) else self._adopt(child) for child in node.children
            ]
        return described

    def _entered(self, event: Any) -> None:
        # A state repeats all unconfirmed changes, since Bokeh may send only the last of two states.
        has = event.data.get("has", self._version)
        self._changes = {change: since for change, since in self._changes.items() if since > has}
        self._parts = [(part, since) for part, since in self._parts if since > has]
        self._seen, self._is_synced = event.data["count"], False
        try:
            # A message to no node is a ping.
            if (node := event.data["id"]) is not None and (handle := self.nodes[int(node)].on):
                handle(event.data.get("value"))
        finally:
            self.sync()


def _compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _named(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name.replace("_", "-"): value for name, value in attributes.items()}


__getattr__ = renamed(__name__, Sheet="HtmlPane")
