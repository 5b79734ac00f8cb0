"""The run of scenes along a motion, with axes that hold still.

The page plays a run, a film prints it, a notebook maps it and a lesson file stores it.
"""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import replace

from explorer.results.redraw import Request, Result, Scenes, result_of
from explorer.results.scene import Drawing, Scene, Span, hull
from explorer.runtime.scheduler import checkpoint, give_way, report_progress
from explorer.state.motion import Motion
from numerics import LimitError

#: The processor time that one run may take on a shared server.
MOST_SECONDS = 30.0
# A run is not thinned to fewer pictures than this.
_FEWEST = 7
# The least share of a shared axis that a picture's own range takes.
_LEAST_SHARE, _LEAST_LOG_SHARE = 1 / 2, 1 / 4


def run_of(
    motion: Motion,
    request: Request,
    scenes: Scenes,
    keys: Collection[str] | None = None,
    seconds: float = MOST_SECONDS,
    *,
    ready_in: float = math.inf,
) -> tuple[Result, ...]:
    """One result for each value, with the ranges of `with_steady_axes`.

    `scenes` is a tab's, and `keys` names the plots to keep. Past `seconds` of processor time the
    result is a LimitError that names a range that fits. A run that would not be done in
    `ready_in` seconds keeps only every second or fourth value.
    """
    give_way()
    count, done = len(motion.values), dict[int, Result]()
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
            result = result_of(moved, scenes, keys)
            done[place] = replace(result, value=value, label=motion.label(value))
    report_progress("")
    return with_steady_axes([done[place] for place in sorted(done)])


def with_steady_axes(results: Sequence[Result]) -> tuple[Result, ...]:
    """Drawings of one plot share their ranges, as far as each can still be read on them.

    The ranges depend on the set of results, and not on their order.
    """
    alike: dict[object, list[Drawing]] = {}
    for result in results:
        for key, drawing in result.scene.drawings.items():
            if drawing.layers:
                alike.setdefault((key, drawing.axis_labels), []).append(drawing)
    ranges = {
        group: (_shared({d.x for d in drawings}), _shared({d.y for d in drawings}))
        for group, drawings in alike.items()
    }

    def steadied(scene: Scene) -> Scene:
        drawings = dict(scene.drawings)
        for key, own in scene.drawings.items():
            if shared := ranges.get((key, own.axis_labels)):
                x, y = shared
                # An empty drawing has no ranges of its own.
                drawings[key] = own.framed(x.get(own.x) or hull(x), y.get(own.y) or hull(y))
        return replace(scene, drawings=drawings)

    return tuple(replace(result, scene=steadied(result.scene)) for result in results)


def _shared(spans: Collection[Span]) -> dict[Span, Span]:
    """For each span, a range that holds it and as many of the others as leave it readable."""
    # A linear axis of values holds zero, so spans that are all positive are measured in decades.
    is_log = min(low for low, _ in spans) > 0
    least = _LEAST_LOG_SHARE if is_log else _LEAST_SHARE

    def width(span: Span) -> float:
        return math.log(span[1] / span[0]) if is_log else span[1] - span[0]

    groups: list[list[Span]] = []
    for span in sorted(spans, key=lambda span: (width(span), span)):
        fitting = (each for each in groups if width(each[0]) >= least * width(hull([*each, span])))
        if (group := next(fitting, None)) is None:
            groups.append(group := [])
        group.append(span)
    return {span: hull(group) for group in groups for span in group}


def _too_much(motion: Motion, done: int) -> str:
    first, last = (motion.text(motion.values[place]) for place in (0, max(done - 1, 1)))
    return (
        f"{len(motion.values)} pictures along {motion.symbol} are more work than one request may "
        f"take; {done} were done. Use a smaller K, a larger step, or a shorter range such as "
        f"{motion.name}={first}:{last}."
    )
