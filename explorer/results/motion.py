"""The run of scenes along a motion, with axes that hold them all.

The page plays a run, a film prints it, a notebook maps it and a lesson file stores it.
"""

import math
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import Field, dataclass, replace
from typing import Any, ClassVar, Protocol, Self, TypeVar

from explorer.results.readouts import readouts_for
from explorer.results.scene import Drawing, Readouts, Scene, Span
from explorer.runtime.scheduler import checkpoint, give_way, report_progress
from explorer.state.motion import Motion
from explorer.state.settings import Settings
from numerics import GaborError, LimitError

#: The processor time that one run may take on a shared server.
MOST_SECONDS = 30.0
# A run is not thinned to fewer pictures than this.
_FEWEST = 7


class _Request(Protocol):
    """What is used of `explorer.session.Request`, which lies in a higher layer."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    @property
    def settings(self) -> Settings: ...

    def pinned_scene(self, scenes: Callable[[Self], Iterator[Scene]]) -> Scene | None: ...


_AnyRequest = TypeVar("_AnyRequest", bound=_Request)


@dataclass(frozen=True)
class Position:
    """All that the page shows at one set of settings, such as one value of a motion."""

    settings: Settings
    #: The tab's scene. It has no drawings where the settings were refused.
    scene: Scene
    #: Why they were, if they were.
    refusal: str = ""
    pinned: Scene | None = None
    readouts: Readouts | None = None
    pinned_readouts: Readouts | None = None
    #: The value of what moves, and a text such as "α = 0.55".
    value: Any = None
    label: str = ""

    def drawing(self, key: str) -> Drawing:
        """At a refused position it is empty, and its finding is the reason."""
        return self.scene.drawings.get(key) or Drawing(finding=self.refusal)

    def pinned_drawing(self, key: str) -> Drawing | None:
        return self.pinned.drawings.get(key) if self.pinned else None


def run_of(
    motion: Motion,
    request: _AnyRequest,
    scenes: Callable[[_AnyRequest], Iterator[Scene]],
    keys: Collection[str] | None = None,
    seconds: float = MOST_SECONDS,
    *,
    ready_in: float = math.inf,
) -> tuple[Position, ...]:
    """One position for each value, in which a plot has the same ranges throughout.

    `scenes` is a tab's, and `keys` names the plots to keep. Past `seconds` of processor time the
    result is a LimitError that names a range that fits. A run that would not be done in
    `ready_in` seconds keeps only every second or fourth value.
    """
    give_way()
    count, done = len(motion.values), dict[int, Position]()
    began, worked = time.monotonic(), time.thread_time()
    strides = [1] if ready_in == math.inf else [s for s in (4, 2) if count > s * _FEWEST] + [1]
    for stride in strides:
        places = sorted({*range(0, count, stride), count - 1} - done.keys())
        if done and (time.monotonic() - began) * (1 + len(places) / len(done)) > ready_in:
            break
        for place in places:
            if time.thread_time() - worked > seconds:
                raise LimitError(_too_much(motion, len(done)))
            report_progress(f"picture {len(done) + 1} of {count}")
            checkpoint()
            value = motion.values[place]
            moved = replace(request, settings=motion.at(request.settings, value))
            position = position_of(moved, scenes, keys)
            done[place] = replace(position, value=value, label=motion.label(value))
    report_progress("")
    return with_steady_axes([done[place] for place in sorted(done)])


def position_of(
    request: _AnyRequest,
    scenes: Callable[[_AnyRequest], Iterator[Scene]],
    keys: Collection[str] | None = None,
) -> Position:
    *_, final = refinements(request, scenes)
    pinned = _only(final.pinned, keys) if final.pinned else None
    return replace(final, scene=_only(final.scene, keys), pinned=pinned)


def refinements(
    request: _AnyRequest, scenes: Callable[[_AnyRequest], Iterator[Scene]]
) -> Iterator[Position]:
    """The request's position with each of the tab's scenes, from rough to final."""
    settings, pinned = request.settings, request.pinned_scene(scenes)
    beside = readouts_for(settings.pin, pinned)
    try:
        for scene in scenes(request):
            readouts = readouts_for(settings.design, scene)
            yield Position(settings, scene, "", pinned, readouts, beside)
    except GaborError as refusal:
        readouts = readouts_for(settings.design, None)
        yield Position(settings, Scene({}), str(refusal), None, readouts, beside)


def with_steady_axes(positions: Sequence[Position]) -> tuple[Position, ...]:
    """Drawings of one plot share their ranges if they have the same quantities on their axes."""
    alike: dict[object, list[Drawing]] = {}
    for position in positions:
        for key, drawing in position.scene.drawings.items():
            if drawing.layers:
                alike.setdefault((key, drawing.axis_labels), []).append(drawing)
    ranges = {
        group: (_hull(d.x for d in drawings), _hull(d.y for d in drawings))
        for group, drawings in alike.items()
    }

    def steadied(key: str, drawing: Drawing) -> Drawing:
        return drawing.framed(*ranges.get((key, drawing.axis_labels), (drawing.x, drawing.y)))

    return tuple(
        replace(
            position,
            scene=replace(
                position.scene,
                drawings={key: steadied(key, d) for key, d in position.scene.drawings.items()},
            ),
        )
        for position in positions
    )


def _hull(spans: Iterable[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    return float(min(lows)), float(max(highs))


def _only(scene: Scene, keys: Collection[str] | None) -> Scene:
    if keys is None:
        return scene
    return replace(scene, drawings={key: d for key, d in scene.drawings.items() if key in keys})


def _too_much(motion: Motion, done: int) -> str:
    first, last = (motion.text(motion.values[place]) for place in (0, max(done - 1, 1)))
    return (
        f"{len(motion.values)} pictures along {motion.symbol} are more work than one request may "
        f"take; {done} were done. Use a smaller K, a larger step, or a shorter range such as "
        f"{motion.name}={first}:{last}."
    )
