"""Films, decoded again."""

import io

import av
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image, ImageSequence

from explorer.export.film import film_export
from explorer.specs.plot import COLOURS
from explorer.state.motion import read_motion
from tests.explorer.scenes import snapshot


def film(kind, link, vary):
    shot = snapshot(link)
    return film_export(kind, read_motion(vary, shot.settings)).write(shot)


def coloured(picture, name, within):
    colour = 255 * np.array(to_rgb(COLOURS[name]))
    return np.abs(picture - colour).max(axis=2) <= within


def frame_of(picture):
    """The rows and columns that hold a long black line."""
    black = picture.max(axis=2) < 90
    return [np.flatnonzero(black.mean(axis=axis) > (0.35, 0.7)[axis]).tolist() for axis in (1, 0)]


def assert_L_moves_on_steady_axes(pictures, within):
    """The marker of the current L advances in the ratio of L = 0, 5, 15."""
    top, *_, bottom = frame_of(pictures[0])[0]
    places = [np.nonzero(coloured(each[top:bottom], "compact", within))[1] for each in pictures]
    first, second, third = (np.median(columns) for columns in places)
    assert (second - first) / (third - first) == pytest.approx(1 / 3, abs=0.01)
    assert all(frame_of(each) == frame_of(pictures[0]) for each in pictures)
    headings = [each[: len(each) // 12, : each.shape[1] * 2 // 5] < 128 for each in pictures]
    assert len({heading.tobytes() for heading in headings}) == 3


@pytest.mark.slow
def test_a_gif_loops_with_the_pages_colours_and_holds_its_last_picture():
    gif = Image.open(io.BytesIO(film("gif", "focus=decay", "L=0,5,15")))
    assert (gif.size, gif.info["loop"]) == ((1280, 720), 0)
    pictures, times = zip(
        *(
            (np.array(f.convert("RGB"), int), f.info["duration"])
            for f in ImageSequence.Iterator(gif)
        ),
        strict=True,
    )
    assert times == (500, 500, 1500)
    assert pictures[0][0, 0].tolist() == [255, 255, 255]
    assert_L_moves_on_steady_axes(pictures, within=3)
    gif.seek(0)
    assert b"film, format 1: ?v=1" in gif.info["comment"]


@pytest.mark.slow
def test_an_mp4_is_h264_in_yuv420p_with_the_pages_colours():
    with av.open(io.BytesIO(film("mp4", "focus=decay", "L=0,5,15"))) as file:
        codec = file.streams.video[0].codec_context
        assert (codec.name, codec.pix_fmt) == ("h264", "yuv420p")
        assert (codec.width, codec.height) == (1920, 1080)
        assert file.metadata["comment"].endswith("along L=0,5,15")
        pictures = [frame.to_ndarray(format="rgb24").astype(int) for frame in file.decode(video=0)]
    assert_L_moves_on_steady_axes(pictures, within=6)


@pytest.mark.slow
def test_a_refused_value_keeps_its_place_in_a_film_of_two_plots():
    gif = Image.open(io.BytesIO(film("gif", "L=2", "beta=1,1.499,2")))
    pictures = [np.array(each.convert("RGB"), int) for each in ImageSequence.Iterator(gif)]
    assert [coloured(each, "compact", 3).any() for each in pictures] == [True, False, False]
    columns = frame_of(pictures[0])[1]
    assert np.count_nonzero(np.diff(columns) > 5) == 3
    assert all(frame_of(each)[1] == columns for each in pictures)
