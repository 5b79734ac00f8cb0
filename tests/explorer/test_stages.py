import numpy as np
import pytest

import numerics
from explorer.results.cache import ByteCache, cache
from explorer.results.sound.upload import open_sound
from tests.explorer.scenes import scene


def test_the_cache_stays_within_its_bytes_and_drops_the_least_recently_used():
    small = ByteCache(3_500_000)
    for key in "abc":
        small.put(key, {"nested": (np.zeros(125_000),)})
    small.get("a")
    small.put("d", np.zeros(125_000))
    small.put("too large", np.zeros(10**6))
    kept = [key for key in (*"abcd", "too large") if small.get(key) is not None]
    assert kept == ["a", "c", "d"]
    assert 3_000_000 < small.size <= small.limit


def test_a_view_counts_as_the_array_it_keeps_alive():
    small = ByteCache(10**6)
    small.put("view", np.zeros(10**6)[:1])
    assert small.get("view") is None


def test_one_visitor_cannot_change_what_another_is_given():
    with pytest.raises(ValueError, match="read-only"):
        scene("").drawings["window"].layers["g"]["y"][0] = 1


def test_a_change_of_L_recomputes_only_what_depends_on_it(monkeypatch):
    cache.clear()
    before, calls = scene("L=20").drawings, []
    for name in numerics.__all__:
        if name[0].islower() and callable(function := getattr(numerics, name)):
            counted = lambda *a, n=name, f=function, **k: calls.append(n) or f(*a, **k)  # noqa: E731
            monkeypatch.setattr(numerics, name, counted)
    after = scene("L=21").drawings
    assert set(calls) == {"sample", "duality_defect", "idgt_real"}
    # A layer that is the same object is not sent to the browser again.
    unchanged = ["window.g", "spectrogram.image", "decay.periodic", "error.canonical"]
    for plot, layer in (name.split(".") for name in unchanged):
        assert after[plot].layers[layer] is before[plot].layers[layer]


def test_nothing_made_from_an_upload_enters_the_shared_cache():
    labs = [open_sound("a.txt", b"1\n2\n%d\n" % last)[0] for last in (3, 4)]
    scene("tab=sound", labs[0])
    size = cache.size
    assert list(scene("tab=sound", labs[1]).drawings["recording"].layers["signal"]["y"]) == [
        1,
        2,
        4,
    ]
    assert cache.size == size
