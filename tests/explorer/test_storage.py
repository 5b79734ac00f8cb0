"""Links and settings files. Those in stored/ were saved by a release, and are never edited."""

import json
import re
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

from explorer.state.entry import EntryError
from explorer.state.link import from_link, to_link
from explorer.state.settings import Design, Settings
from explorer.state.storage import from_json, to_json

STORED = Path(__file__).with_name("stored")
EVERYTHING = Settings(
    **{"family": "eb", "weights": (-1, F(1, 3), F(1, 4)), "alpha": F(3, 4), "beta": F(6, 5)},
    **{"L": 7, "K": 1200, "section": "ltfat", "tab": "sound", "theme": "dark", "mode": "present"},
    **{"pin": Design("tp", (-1, 1), F(2, 3), F(1), 3, 600), "tour": 2, "signal": "noise"},
    **{"axis": "period", "tolerance": F(1, 10**9), "x": F(1, 4), "source": "monster", "steps": 50},
    **{"relax": F(6, 5), "method": "cg", "step": 9, "scale": 20, "edit": "quantise", "level": -30},
    **{"hear": "cut", "start": F(1, 2), "duration": F(3, 2), "column": 2, "rate": 8000},
)


def test_a_link_and_a_file_of_version_1_open_whole():
    assert from_link((STORED / "link-1.txt").read_text().strip()) == (EVERYTHING, ())
    assert from_json((STORED / "settings-1.json").read_bytes()) == (EVERYTHING, ())


def test_a_link_and_a_file_of_the_second_release_open_whole():
    file, link = (
        (STORED / "settings-2.json").read_bytes(),
        (STORED / "link-2.txt").read_text().strip(),
    )
    settings, problems = from_json(file)
    assert from_link(link) == (settings, problems) == (settings, ())
    assert json.loads(file)["settings"].items() <= json.loads(to_json(settings))["settings"].items()
    assert to_link(settings) == link


def test_a_link_and_a_file_of_the_third_release_open_whole():
    link, file = (STORED / "link-3.txt").read_text().strip(), STORED / "settings-3.json"
    settings, problems = from_link(link)
    assert (to_link(settings), problems) == (link, ())
    settings, problems = from_json(file.read_bytes())
    released, now = json.loads(file.read_bytes()), json.loads(to_json(settings))
    assert problems == ()
    assert released.pop("settings").items() <= now.pop("settings").items()
    assert released == now
    assert released.keys() >= {"window", "pinned_window"}


@pytest.mark.parametrize("name", ["defaults-1.json", "defaults-2.json", "defaults-3.json"])
def test_the_defaults_that_released_links_leave_out_have_not_changed(name):
    assert from_json((STORED / name).read_bytes()) == from_link("v=1")


@pytest.mark.parametrize("settings", [Settings(), EVERYTHING])
def test_what_is_saved_comes_back(settings):
    assert from_link(to_link(settings)) == (settings, ())
    assert from_json(to_json(settings).encode()) == (settings, ())


def test_a_link_is_short_and_readable():
    link = "v=1&family=tp&weights=-1,1,1/3,1/5&alpha=2/3&beta=1&L=20&K=900&section=paper"
    assert to_link(Settings()) == link


def test_a_damaged_link_keeps_the_good_values_on_both_sides_of_a_bad_one():
    settings, problems = from_link("v=7&L=3&K=12.5&alpha=-1&what=1&beta=1/2&L=4&pin=tp:1")
    assert settings == replace(Settings(), L=3, beta=F(1, 2))
    for name, problem in zip(("“7”", "K", "alpha", "what", "L", "pin"), problems, strict=True):
        assert name in problem


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_saved_again_by_an_editor_opens(encoding):
    text = to_json(EVERYTHING).replace("\n", "\r\n")
    assert from_json(text.encode(encoding)) == (EVERYTHING, ())


def test_numbers_and_lists_written_by_hand_are_read_exactly():
    content = json.loads(to_json(Settings())) | {
        "settings": {"weights": [-1, 0.1], "L": 3, "tab": " Inside"}
    }
    expected = replace(Settings(), weights=(-1, F(1, 10)), L=3, tab="inside")
    assert from_json(json.dumps(content).encode()) == (expected, ())


@pytest.mark.parametrize(
    "data",
    [b"", b"\xff\xfe\x00", b"[1]", b'{"format": "other"}', b"[" * 50_000, b" " * 2**23],
    ids=range(6),
)
def test_other_files_are_refused_with_a_way_out(data):
    with pytest.raises(EntryError, match="Choose a file saved with Share"):
        from_json(data)


def test_the_manual_lists_every_setting_with_its_default():
    manual = (STORED.parents[2] / "docs" / "formats.md").read_text("utf-8")
    links = manual[: manual.index("## Settings files")]
    listed = dict(re.findall(r"(?m)^\| `(\w+)` \| `?([^`|]*)`? ?\|", links))
    assert listed == json.loads(to_json(Settings()))["settings"]
    assert from_json(re.search(r"```json\n(.*)", manual)[1].encode()).problems == ()


def test_parameters_that_do_not_suit_the_family_are_named_and_the_rest_is_kept():
    settings, problems = from_link("weights=1,2,3&family=kaiser&L=3&pin=sech:-1:1/2:1:3:900:paper")
    assert settings == from_link("family=kaiser&L=3").settings
    assert sorted(problem.split()[0] for problem in problems) == ["pin", "weights"]
    assert from_link("family=kaiser&weights=3,8").settings.window().weights == (3, 8)
