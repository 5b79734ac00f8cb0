"""What a lesson file holds. tests/browser/test_lesson_file.py opens one."""

import base64
import json
import re
import tomllib
import zlib
from pathlib import Path

import pytest

from explorer.export import lesson
from explorer.runtime.scheduler import progress_to
from numerics import LimitError
from tests.explorer.lessons import lesson_file

RELEASED = tomllib.loads((Path(__file__).with_name("stored") / "lesson-2.toml").read_text("utf-8"))


def contents(page):
    """The JSON text of each reel: the lesson's own, then one for each step."""
    packed = re.findall(r"class='reel'>([^<]*)<", page)
    reels = (zlib.decompress(base64.b64decode(text)) for text in packed)
    return [json.loads(reel[4 : 4 + int.from_bytes(reel[:4], "little")]) for reel in reels]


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
