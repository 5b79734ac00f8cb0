"""Runs functions on the event loop, at moments when the page may be changed."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import panel as pn
from bokeh.document import Document


class Postbox:
    """Panel drops what changes after a browser has fetched the page and before it has drawn it.

    So a function that comes up in that gap waits for its end. Each runs inside `updating`.
    """

    def __init__(
        self, document: Document, updating: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._document, self._updating = document, updating
        self._is_drawn = False
        self._waiting: list[Callable[[], None]] = []
        pn.state.onload(partial(self.post, self._drawn))

    def post(self, function: Callable[[], None]) -> None:
        self._document.add_next_tick_callback(partial(self._run, function))

    def _run(self, function: Callable[[], None]) -> None:
        context: Any = self._document.session_context
        if function == self._drawn or self._is_drawn or not context.session.connection_count:
            with self._updating():
                function()
        else:
            self._waiting.append(function)

    def _drawn(self) -> None:
        self._is_drawn = True
        while self._waiting:
            self._waiting.pop(0)()
