"""The server's half of Play. assets/scripts/player.js is the browser's.

The browser asks with a token, gets a reel, plays it by itself, and says at which picture it has
stopped. Only then do the session's settings change.
"""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from explorer.results.motion import run_of
from explorer.results.redraw import Request, Result
from explorer.results.scene import Scene, Zoom
from explorer.runtime.runner import Runner
from explorer.runtime.scheduler import checkpoint
from explorer.specs.plot import Plot
from explorer.state.entry import EntryError
from explorer.state.motion import Motion
from explorer.tabs import TABS
from explorer.tabs.page import Page
from explorer.tabs.recording import recorded, with_linked
from explorer.views.plots.reel import Attributes, Reel
from numerics import LimitError

#: Of a reel before it is deflated. The browser holds it all.
MOST_BYTES = 48 * 2**20
#: A run along a slider has fewer pictures if it would otherwise take more seconds to compute.
READY_IN = 0.7


@dataclass(frozen=True)
class _Picture:
    #: Without its drawings, which only the browser keeps.
    result: Result
    nodes: Attributes
    spans: dict[str, Zoom]


class Player:
    def __init__(self, page: Page, runner: Runner) -> None:
        """`runner` is the one that redraws, so that a run and a redraw replace each other."""
        self._page, self._session, self._runner = page, page.session, runner
        self._node = page.play.view
        page.play.on_message = self._heard
        #: The browser's name for the run that it waits for or plays.
        self._token = ""
        self._has_sent = self._is_stopping = False
        #: The reel that the browser holds, and the place at which it was paused.
        self._pictures: list[_Picture] = []
        self._paused_at: int | None = None
        self._has_undo_step = False

    def interrupt(self) -> None:
        """Call it at every change of the session, which ends a run and outdates its reel."""
        if self._is_stopping:
            return
        if self._has_sent:
            # The change did not come from the browser, so it is unknown which picture it shows.
            self._adopt(self._pictures[0])
            self._page.drawn = None
        self._pictures, self._paused_at, self._has_undo_step = [], None, False
        self._end()

    def _heard(self, message: dict[str, Any]) -> None:
        if "play" in message:
            self._play(str(message["play"]), is_cue=bool(message.get("cue")))
        elif message.get("stop") == self._token:
            self._stop(message.get("at"))

    def _play(self, token: str, *, is_cue: bool) -> None:
        self._token, self._has_sent = token, False
        if is_cue:
            self._page.play.forget_touch()
            self._page.play.show(self._session.settings)
        elif self._paused_at is not None:
            # Through the runner all the same, to drop a redraw that is still under way.
            start = partial(self._start, token, self._paused_at)
            self._runner.submit(lambda: [None], start, self._refuse)
            return
        try:
            motion = self._page.play.motion(from_start=is_cue)
            if motion is None or len(motion.values) < 2:
                raise EntryError("There is nothing to play. Move a slider first.")
        except EntryError as error:
            self._refuse(str(error))
            return
        request, plots = (
            self._session.request(),
            with_linked(self._page, self._page.plots_in_view()),
        )
        # A step's author has chosen its values, so none of them is left out or shown rough.
        ready_in = math.inf if self._page.play.step_play() else READY_IN
        work = partial(_run, motion, request, plots, ready_in)
        self._runner.submit(work, partial(self._send, token), self._refuse, "Preparing to play")

    def _send(self, token: str, run: tuple[Sequence[Result], bytes]) -> None:
        if token != self._token:
            return
        results, reel = run
        self._pictures = [
            _Picture(_without_drawings(result), nodes, self._spans(result))
            for result, nodes in zip(results, recorded(self._page, results), strict=True)
        ]
        self._start(token, 0, reel)

    def _spans(self, result: Result) -> dict[str, Zoom]:
        return {
            key: drawing.spans_with(live.plot.comparable(drawing, result.pinned_drawing(key)))
            for key, live in self._page.tab.live.items()
            if (drawing := result.drawing(key)).layers
        }

    def _start(self, token: str, first: int, reel: bytes | None) -> None:
        if token != self._token:
            return
        self._has_sent = True
        message: dict[str, Any] = {"token": token, "first": first}
        if reel is not None:
            message |= {"reel": reel, "nodes": json.dumps([p.nodes for p in self._pictures])}
        self._node.tell(**message)

    def _stop(self, place: object) -> None:
        has_sent = self._has_sent
        self._end()
        if not (has_sent and isinstance(place, int) and 0 <= place < len(self._pictures)):
            # Nothing was shown. The redraw replaces the run, if that is still being computed.
            self._session.on_change()
            return
        picture = self._pictures[place]
        self._adopt(picture)
        for key, attributes in picture.nodes.items():
            self._page.layout.pane.nodes[int(key)].set(**attributes)
        history, self._page.drawn = self._session.history, picture.result
        if self._has_undo_step:
            history.settings = picture.result.settings
        elif picture.result.settings != history.settings:
            history.go(picture.result.settings)
            self._has_undo_step = True
        self._is_stopping = True
        try:
            self._session.enter(dict, dragging=True)
        finally:
            self._is_stopping = False
        self._paused_at = place
        if place == len(self._pictures) - 1:
            self.interrupt()

    def _adopt(self, picture: _Picture) -> None:
        for key, live in self._page.tabs[picture.result.settings.tab].live.items():
            live.adopt(picture.spans.get(key))

    def _refuse(self, reason: str) -> None:
        self._end()
        # A redraw may have been dropped for the run.
        self._session.on_change()
        self._session.notify(reason)

    def _end(self) -> None:
        if self._token:
            self._node.set(data_ended=self._token)
        self._token, self._has_sent = "", False


def _run(
    motion: Motion, request: Request, plots: Sequence[Plot], ready_in: float
) -> Iterator[tuple[Sequence[Result], bytes]]:
    """This runs off the event loop."""
    spec = TABS[request.settings.tab].spec
    count = 1 if spec.plays_rough and ready_in < math.inf else None
    results = run_of(motion, request, lambda at: islice(spec.scenes(at), count), ready_in=ready_in)
    reel, sources = Reel(), []
    for result in results:
        checkpoint()
        sources.append(reel.sources_at(result, plots))
        if reel.size > MOST_BYTES:
            raise LimitError(
                f"The pictures along {motion.symbol} are too large to play. "
                "Click a plot's title to show it alone, or use a smaller K."
            )
    yield results, reel.packed(1, pictures=sources, has_pin=request.settings.pin is not None)


def _without_drawings(result: Result) -> Result:
    scene = Scene({}, result.scene.problems, result.scene.notes)
    return replace(result, scene=scene, pinned=None)
