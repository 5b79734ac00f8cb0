"""The Sound tab's advice at settings that random seeds seldom reach."""

from urllib.parse import parse_qsl, urlencode

import pytest

from tests.explorer.scenes import settings_of
from tests.sweep import run


def audited(link):
    usual = {"tab": "sound", "fs": "8000", "start": "0.5", "duration": "0.05", "L": "2"}
    return run.audit_screen(settings_of(urlencode(usual | dict(parse_qsl(link)))))


@pytest.mark.parametrize(
    "link",
    [
        "hear=latency&latency=128",
        "hear=latency&latency=20&smooth=yes",
        "hear=latency&latency=60&family=hann&weights=3",
        "hear=latency&latency=10&family=file&hop=16&M=48",
    ],
)
def test_a_latency_that_g_cannot_keep_gets_a_design_that_does(link):
    tally = audited(link)
    assert tally.faults == []
    assert tally.checked["an advised design keeps to the latency"] == 1


@pytest.mark.parametrize(
    "link",
    [
        "hop=64&M=32",
        "hop=64&M=32&family=hann&alpha=1",
        "start=4",
        "family=hermite&weights=1,3.72&alpha=1.69&hop=26&M=27",
        "family=eb&weights=1,2&alpha=1/8&beta=2&hop=8&M=32",
        "family=hann&weights=1/2&hop=40&M=64",
        "family=eb&weights=0,0&alpha=1/4&hop=16&M=32",
        "family=gaussian&weights=8&hop=16&M=32&alpha=1/2",
        "family=gaussian&weights=0.05&hop=24&M=32&alpha=3/4",
        "weights=100,100&hop=512&M=1024&alpha=1/2",
        "family=drawn&weights=0.1,1,0,1&hop=2&M=4&alpha=1",
        "family=hann&hop=1&M=4096&alpha=0.01&duration=2",
    ],
)
def test_each_way_out_of_a_refusal_helps(link):
    tally = audited(link)
    assert tally.faults == []
    assert tally.checked["an advised way helps"]


@pytest.mark.parametrize(
    ("box", "check"), [("0.51,0.53,300,900", "erased level"), ("2,3,0,900", "an empty box")]
)
def test_the_words_on_an_erased_box_are_true(box, check):
    tally = audited(f"family=hann&edit=erase&box={box}")
    assert tally.faults == []
    assert tally.checked[check] == 1
