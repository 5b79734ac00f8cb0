"""Random settings, links and typed text end in finite numbers or in a clear message."""

import random
from dataclasses import replace
from urllib.parse import urlencode

import pytest

from explorer.results.readouts import readouts_for
from explorer.state.entry import EntryError
from explorer.state.families import FAMILIES
from explorer.state.link import from_link, to_link
from explorer.state.settings import KINDS, Settings, labels
from numerics import GaborError
from tests.explorer.scenes import WINDOW_FILE, assert_drawable, scene

PIECES = [*"0112358-−+.,,;/ ^e[]()", "1e9", "e-9", "nan", "∞", "<b>", "%", "&", "\x00", "٣", "²"]
ODD = ["0", "1e-12", "1e-6", "1e6", "100", "0.01", "1", "2", "3/2", "0.999", "-1", "30", "-30"]


def typed(rng):
    return "".join(rng.choices(PIECES, k=rng.randint(0, 7)))


def number(rng, low, high):
    return rng.choice(ODD) if rng.random() < 0.12 else f"{rng.uniform(low, high):.2f}"


def random_link(rng):
    values = {name: rng.choice(list(labels(name))) for name in KINDS if labels(name)}
    named = len(FAMILIES[values["family"]].parameters)
    weights = (number(rng, 0.1 if named else -2, 2) for _ in range(named or rng.randint(1, 6)))
    values |= {
        "weights": ",".join(weights),
        "alpha": number(rng, 0.05, 1.4),
        "beta": number(rng, 0.05, 1.6),
        "L": rng.choice([0, 1, 2, 7, 41]),
        "K": rng.choice([16, 17, 100, 600]),
        "x": number(rng, 0, 1),
        "steps": rng.choice([1, 9, 70]),
        "step": rng.choice([0, 5, 200]),
        "relax": number(rng, 0.1, 2),
        "scale": number(rng, 0.5, 10),
        "level": number(rng, -80, 20),
        "start": number(rng, 0, 2),
        "duration": rng.choice(["0.00001", "0.05"]),
    }
    values[rng.choice([name for name in KINDS if name != "duration"])] = typed(rng)
    return urlencode(values)


def assert_clear(message):
    assert message.endswith(".")
    assert any(way in message for way in ("Use ", "use ", "Write ", "Try ", "Remove ", "Keep ")), (
        message
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_a_random_link(seed):
    settings = from_link(random_link(random.Random(seed))).settings
    assert from_link(to_link(settings)) == (settings, ())
    if settings.family == "file":
        settings = settings.with_own(WINDOW_FILE)
    try:
        found = scene(settings)
    except GaborError as refusal:
        assert_clear(str(refusal))
    else:
        assert_drawable(found)
        readouts = readouts_for(settings, found)
        assert readouts is None or "nan" not in " ".join(readouts.values.values())


@pytest.mark.parametrize("name", ["weights", "alpha", "beta", "L", "K"])
def test_random_typing(name):
    rng, accepted = random.Random(name), {}
    for text in (typed(rng) for _ in range(2000)):
        try:
            accepted[replace(Settings(K=100), **{name: KINDS[name].read_typed(text)})] = text
        except EntryError as refusal:
            assert_clear(str(refusal))
    assert len(accepted) > 10
    for settings in [settings for settings in accepted if settings.K < 10**4][:6]:
        try:
            assert_drawable(scene(settings))
        except GaborError as refusal:
            assert_clear(str(refusal))
