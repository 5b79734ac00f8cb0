"""Films: slides of a tab's plots while one setting moves, as GIF or MP4."""

import io
import pickle
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from explorer.export import Export, Snapshot
from explorer.export.caption import Drawn, caption
from explorer.export.figures import provenance
from explorer.results.motion import MOST_SECONDS, run_of
from explorer.results.redraw import Result
from explorer.runtime.scheduler import checkpoint, report_progress
from explorer.specs import spec_of
from explorer.specs.plot import Plot
from explorer.state.lessons import tour_step
from explorer.state.motion import Motion
from explorer.state.settings import Settings
from explorer.state.sliders import sliders, window_sliders
from numerics import GaborError
from numerics.checks import Array

FILM_KINDS = ("gif", "mp4")
#: In pixels; the height is 9/16 of it.
_WIDTHS = {"gif": 1280, "mp4": 1920}
#: Pictures a second. A GIF counts time in hundredths of a second, so each divides 100.
_RATES = (2, 4, 5, 10, 20)
#: A film takes the lowest rate at which it ends within this many seconds.
_SECONDS = 6
#: Hundredths of a second for which a GIF holds its last picture, before it starts again.
_LAST_DELAY = 150
_LOOP_FOR_EVER = b"NETSCAPE2.0\x03\x01\0\0\0"


def film_export(kind: str, motion: Motion, seconds: float = MOST_SECONDS) -> Export:
    """`kind` is one of FILM_KINDS, and `seconds` limits the processor time of the scenes."""
    return Export(f"gabor-{{tab}}.{kind}", partial(_film, kind, motion, seconds), kind)


def _film(kind: str, motion: Motion, seconds: float, snapshot: Snapshot) -> bytes:
    from explorer.export.printed import Picture, filmed

    plots = _plots(snapshot, motion)
    run = run_of(motion, snapshot.request, snapshot.scenes, [plot.key for plot in plots], seconds)
    plots = [plot for plot in plots if any(each.drawing(plot.key).layers for each in run)]
    _check_moves(run, plots, motion)

    def picture(at: Result) -> Picture:
        drawn: list[Drawn] = [(p, at.drawing(p.key), at.pinned_drawing(p.key)) for p in plots]
        return Picture(at.label, drawn, caption(at.settings, at.scene, drawn, motion.setting))

    pixels = _counted(filmed(list(map(picture, run)), _WIDTHS[kind]), len(run))
    rate = next((rate for rate in _RATES if len(run) <= _SECONDS * rate), _RATES[-1])
    values = ",".join(map(motion.text, motion.values))
    comment = f"{provenance(snapshot, 'film')} along {motion.name}={values}"
    return (_gif if kind == "gif" else _mp4)(pixels, rate, comment)


def _plots(snapshot: Snapshot, motion: Motion) -> list[Plot]:
    """The plot in focus, else those of the tour's step, else the first two that can move."""
    settings, step = snapshot.settings, tour_step(snapshot.settings)
    plots = {plot.key: plot for plot in snapshot.plots if plot.layers}
    for keys in ((snapshot.focus,), step.plots if step else ()):
        if named := [plots[key] for key in keys if key in plots]:
            return named
    tab = spec_of(settings.tab)
    cards = [k for k in dict.fromkeys((*tab.first, *plots)) if k not in tab.strips.values()]
    cards = [key for key in cards if key in plots]
    moved = [key for key in cards if motion.setting in plots[key].depends_on(settings)]
    return [plots[key] for key in (moved or cards)[:2]]


def _check_moves(run: Sequence[Result], plots: Sequence[Plot], motion: Motion) -> None:
    if not plots:
        why = run[0].refusal or " ".join(run[0].scene.problems)
        raise GaborError(
            f"There is nothing to draw at any of these values of {motion.symbol}. {why} "
            "Choose another plot, or another range."
        )
    contents = ([each.drawing(plot.key).layers for plot in plots] for each in run)
    if len({zlib.crc32(pickle.dumps(layers)) for layers in contents}) == 1:
        titles = " or ".join(f"“{plot.title}”" for plot in plots)
        acting = ", ".join(_movable(plots[0], run[0].settings)[:3])
        raise GaborError(
            f"{motion.symbol} does not change {titles}, so nothing would move. "
            f"Choose another plot, or another setting, such as {acting}."
        )


def _movable(plot: Plot, settings: Settings) -> list[str]:
    """The names of the sliders that change the plot."""
    depends, own = plot.depends_on(settings), window_sliders(settings)
    names = [name for name in sliders(settings) if name in depends and name not in own]
    return [*names, *(own if "weights" in depends else ())]


def _counted(pictures: Iterable[Array], count: int) -> Iterator[Array]:
    for done, pixels in enumerate(pictures, 1):
        report_progress(f"printing picture {done} of {count}")
        yield pixels
    report_progress("")


def _mp4(pictures: Iterable[Array], rate: int, comment: str) -> bytes:
    """H.264 in yuv420p, which slide programs play."""
    import av

    file = io.BytesIO()
    with av.open(file, "w", "mp4") as film:
        film.metadata["comment"] = comment
        stream = film.add_stream("libx264", rate, {"crf": "18", "preset": "veryfast"})
        stream.width, stream.height = _WIDTHS["mp4"], _WIDTHS["mp4"] * 9 // 16
        stream.pix_fmt = "yuv420p"
        # Players take a film of this size for BT.709, which FFmpeg numbers 1.
        codec = stream.codec_context
        codec.colorspace = codec.color_primaries = codec.color_trc = codec.thread_count = 1
        for pixels in pictures:
            frame = av.VideoFrame.from_ndarray(pixels, "rgba")
            film.mux(stream.encode(frame.reformat(format="yuv420p", dst_colorspace="ITU709")))
        film.mux(stream.encode())
    return file.getvalue()


def _gif(pictures: Iterable[Array], rate: int, comment: str) -> bytes:
    """With one palette for the whole film, nothing flickers and only changed pixels are stored."""
    import av

    width, height = _WIDTHS["gif"], _WIDTHS["gif"] * 9 // 16
    # The palette needs a first pass. Until the second, the pictures are kept compressed.
    kept = [zlib.compress(pixels.tobytes(), 1) for pixels in pictures]

    def frames() -> Iterator[Any]:
        for place, packed in enumerate(kept):
            checkpoint()
            pixels = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(height, width, 4)
            frame = av.VideoFrame.from_ndarray(pixels, "rgba")
            frame.pts, frame.time_base = place, Fraction(1, rate)
            yield frame

    def source(graph: Any, width: int, height: int) -> Any:
        return graph.add_buffer(None, width, height, "rgba", time_base=Fraction(1, rate))

    first, second = av.filter.Graph(), av.filter.Graph()
    first.link_nodes(source(first, width, height), first.add("palettegen"), first.add("buffersink"))
    first.configure()
    for frame in frames():
        first.push(frame)
        # A graph holds what is pushed until it is asked for output, which it has only at the end.
        with suppress(BlockingIOError):
            first.pull()
    first.push(None)
    palette: Any = first.pull()
    palette = palette.reformat(format="rgba")
    palette.pts = 0

    inputs = source(second, width, height), source(second, palette.width, palette.height)
    mapping = second.add("paletteuse", "dither=none")
    for place, node in enumerate(inputs):
        node.link_to(mapping, 0, place)
    second.link_nodes(mapping, second.add("buffersink")).configure()
    inputs[1].push(palette)
    inputs[1].push(None)

    file = io.BytesIO()
    with av.open(file, "w", "gif", {"final_delay": str(_LAST_DELAY)}) as film:
        stream: Any = film.add_stream("gif", rate)
        stream.width, stream.height, stream.pix_fmt = width, height, "pal8"
        for frame in frames():
            inputs[0].push(frame)
            film.mux(stream.encode(second.pull()))
        film.mux(stream.encode())
    return _with_comment(file.getvalue(), comment.encode())


def _with_comment(gif: bytes, text: bytes) -> bytes:
    """FFmpeg writes none. A comment is a run of counted blocks, here put after the loop count."""
    blocks = (text[start : start + 255] for start in range(0, len(text), 255))
    counted = b"".join(bytes([len(block)]) + block for block in blocks)
    return gif.replace(_LOOP_FOR_EVER, _LOOP_FOR_EVER + b"\x21\xfe" + counted + b"\0", 1)
