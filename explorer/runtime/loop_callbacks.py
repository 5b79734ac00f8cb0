"""Runs functions on the event loop, at moments when the page may be changed."""

import logging
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import panel as pn
from bokeh.document import Document

from explorer.released import renamed

_log = logging.getLogger(__name__)


class LoopCallbacks:
    """Panel drops what changes after a browser has fetched the page and before it has drawn it.

    So a function posted in that time waits until the page is drawn. All waiting functions run
    inside one `updating()`, and their changes reach the browser as one message.
    """

    def __init__(
        self, document: Document, updating: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._document, self._updating = document, updating
        self._is_drawn = self._is_scheduled = False
        self._waiting: deque[Callable[[], None]] = deque()
        pn.state.onload(self._drawn)

    def post(self, function: Callable[[], None]) -> None:
        self._waiting.append(function)
        self._schedule()

    def _drawn(self) -> None:
        self._is_drawn = True
        self._schedule()

    def _schedule(self) -> None:
        if not self._is_scheduled:
            self._is_scheduled = True
            self._document.add_next_tick_callback(self._run)

    def _run(self) -> None:
        self._is_scheduled = False
        context: Any = self._document.session_context
        if self._is_drawn or not context.session.connection_count:
            with self._updating():
                while self._waiting:
                    try:
                        self._waiting.popleft()()
                    except Exception:
                        # The rest must still run: one may end a job that others queue behind.
                        _log.exception("The page could not be updated")


__getattr__ = renamed(__name__, Postbox="LoopCallbacks")
