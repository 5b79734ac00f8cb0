"""What a lesson file holds. tests/browser/test_lesson_file.py opens one."""

import base64
import json
import re
import subprocess
import tomllib
import zlib
from pathlib import Path

import numpy as np
import pytest

from explorer.export import lesson
from explorer.runtime.scheduler import progress_to
from explorer.state.entry import EntryError
from numerics import LimitError
from tests.explorer.lessons import lesson_file
from tests.harness import FROM_CHECKOUT, ROOT

RELEASED = tomllib.loads((Path(__file__).with_name("stored") / "lesson-2.toml").read_text("utf-8"))


def reels(page):
    """The JSON text and the arrays' bytes of the lesson's own reel, then of each step's."""
    for text in re.findall(r"class='reel'>([^<]*)<", page):
        reel = zlib.decompress(base64.b64decode(text))
        end = 4 + int.from_bytes(reel[:4], "little")
        yield json.loads(reel[4:end]), reel[end:]


def contents(page):
    return [stored for stored, _ in reels(page)]


def column(page, step, source, name):
    """A column of the picture that this step opens on."""
    stored, planes = list(reels(page))[step]
    array = stored["sources"][stored["pictures"][stored["opening"]][source]][name]
    dtype, (count,) = np.dtype(array["dtype"]), array["shape"]
    data = np.frombuffer(planes, np.uint8, count * dtype.itemsize, array["at"])
    return data.reshape(-1, count).T.copy().view(dtype).ravel()


@pytest.mark.slow
def test_a_step_of_the_second_release_gets_its_first_control_as_a_slider():
    said = []
    with progress_to(said.append):
        page = lesson_file([step for step in RELEASED["step"] if step["id"] in (13, 4)])
    index, *steps = contents(page)
    assert "lesson, format 1'" in page
    assert (index["version"], [step["id"] for step in index["steps"]]) == (1, [13, 4])
    for step, opens_on in zip(steps, ("3", "0.25"), strict=True):
        slider = step["control"]["node"]
        assert 20 < len(step["pictures"]) <= 41
        assert step["nodes"][step["opening"]][slider]["aria-valuetext"] == opens_on
    assert "step 2 of 2, picture 1 of 21" in said
    assert said[-1] == ""


@pytest.mark.slow
def test_a_step_may_name_any_control_or_none():
    small = "K=120&L=1&weights=-1,1"
    _, plain, switch, idle, weight = contents(
        lesson_file(
            [
                {"link": small},
                {"link": small, "control": ["readouts", "preset", "tight"], "plot": "duals"},
                {"link": "tab=atoms", "control": "L", "plot": "sum"},
                {"link": f"{small}&tab=inside", "play": "weight2=2:1:0.5", "plot": "row"},
            ]
        )
    )
    assert (len(plain["pictures"]), len(idle["pictures"])) == (1, 1)
    assert switch["control"]["entered"] == [False, True]
    assert (weight["control"]["order"], weight["opening"]) == ([2, 1, 0], 0)


def test_a_lesson_that_is_too_long_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(lesson.Recorder, "reel_of", None)
    steps = [{"title": f"Part {n}", "link": "", "play": "L=0:200"} for n in range(1, 13)]
    with pytest.raises(LimitError, match="Step 10, “Part 10”, takes the lesson to 2010 pictures"):
        lesson_file(steps)


def test_a_file_that_grows_too_large_is_refused_at_that_step(monkeypatch):
    monkeypatch.setattr(lesson, "MOST_BYTES", 1000)
    with pytest.raises(LimitError, match=r"Step 1, “T”, cannot be stored.*Split the lesson"):
        lesson_file([{"link": "", "plot": "window"}])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "option"),
    [
        ({"link": "family=file&alpha=1/2"}, "--window"),
        ({"link": "pin=file:2:1/2:1:3:900:paper"}, "--window"),
        ({"link": "", "play": "family=hann,file"}, "--window"),
        ({"link": "tab=sound&upload=yes"}, "--input"),
        ({"link": "tab=tune&aim=noise_gain&upload=yes"}, "--input"),
    ],
)
def test_a_step_whose_file_is_missing_is_refused_before_any_work(monkeypatch, step, option):
    monkeypatch.setattr(lesson.Recorder, "reel_of", None)
    with pytest.raises(EntryError, match=f"Step 2, “Mine”, .* Name the file with {option}"):
        lesson_file([{"link": ""}, step | {"title": "Mine"}])


@pytest.mark.slow
def test_the_command_gives_its_window_to_the_steps_that_ask_for_it(tmp_path):
    step = '[[step]]\ntitle = "T"\ntext = "Look."\nlink = "{}&alpha=1/2&L=1"\nplot = "window"\n'
    steps = step.format("family=file&weights=2") + step.format("pin=file:2:1/2:1:1:900:paper")
    (tmp_path / "steps.toml").write_text(steps)
    (tmp_path / "w.txt").write_text("0 0.25 0.75 0.5 0")
    command = [*FROM_CHECKOUT[:3], "--export", "lesson", "--output", tmp_path / "out.html"]
    files = ["--lesson", tmp_path / "steps.toml", "--window", tmp_path / "w.txt"]
    subprocess.run([*command, *files], check=True, cwd=ROOT)
    page = (tmp_path / "out.html").read_text("utf-8")
    for place, source in ((1, "window.g"), (2, "window.g.pin")):
        assert max(column(page, place, source, "y")) == pytest.approx(0.75)
