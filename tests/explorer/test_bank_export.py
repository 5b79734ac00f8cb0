import io
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from explorer.export.bank import to_bank, to_bank_script
from numerics import GaborError
from numerics.bank import FilterBank
from tests.explorer.scenes import scene, snapshot
from tests.explorer.test_sound import BANK, ONE_SIDED, lab_for, noise
from tests.harness import ROOT

THRESHOLD = "edit=threshold&level=-10"
# Any import but of NumPy and the standard library fails, as where nothing else is installed.
RUN = """
import runpy, sys
class Only:
    def find_spec(self, name, *rest):
        if name.partition(".")[0] not in {"numpy", *sys.stdlib_module_names}:
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Only())
import numpy as np
bank, x = runpy.run_path("bank.py"), np.load("x.npy")
analyse, synthesise = bank["analyse"], bank["synthesise"]
c = analyse(x)
rms = np.linalg.norm(c) / np.sqrt(len(c) * -(-len(x) // bank["a"]))
y = synthesise(np.where(abs(c) >= rms * 10 ** (-10 / 20), c, 0), len(x))
stereo = synthesise(analyse([x[:99], -x[:99]]), 99)
short = [synthesise(analyse(x[:n]), n) for n in (0, 1)]
gains = np.linspace(0, 1, len(c))[:, None]
live, padded = bank["stream"](lambda c: c * gains), np.pad([x, -x], ((0, 0), (0, bank["latency"])))
played = np.hstack([live.push(block) for block in np.split(padded, [1, 1, 90, 700, 701], axis=1)])
np.savez("out.npz", *short, played=played, c=c, y=y, stereo=stereo, rate=bank["rate"])
"""


@pytest.mark.parametrize(
    "link",
    [
        f"{BANK}&family=gaussian&hear=shortest",
        f"{BANK}&{ONE_SIDED}&hear=latency&latency=200",
        "tab=sound&rate=16000&family=eb&alpha=0.7&hop=79&M=135&L=1",
    ],
)
def test_both_exports_give_what_the_tab_plays(link, tmp_path):
    x = noise(5000) - 0.5
    lab = lab_for(x)
    shot = snapshot(f"{link}&{THRESHOLD}", lab)
    heard = lab.samples(shot.settings, "result")
    assert np.abs(heard - x).max() > 1e-3

    (tmp_path / "bank.py").write_bytes(to_bank_script(shot))
    np.save(tmp_path / "x.npy", x)
    subprocess.run([sys.executable, "-I", "-W", "error", "-c", RUN], cwd=tmp_path, check=True)
    with np.load(tmp_path / "out.npz") as file:
        ran = dict(file)
    assert_allclose(ran["y"], heard, rtol=0, atol=1e-12)
    for key, back in (("stereo", [x[:99], -x[:99]]), ("arr_0", x[:0]), ("arr_1", x[:1])):
        assert_allclose(ran[key], back, rtol=0, atol=1e-12, strict=True)

    saved = np.load(io.BytesIO(to_bank(shot)))
    bank = FilterBank.load(io.BytesIO(to_bank(shot)))
    assert np.array_equal(saved["g"], bank.g.values)
    y = bank.synthesise(ran["c"] * np.linspace(0, 1, len(ran["c"]))[:, None], len(x))
    delayed = np.pad([y, -y], ((0, 0), (bank.latency, 0)))
    assert_allclose(ran["played"], delayed, rtol=0, atol=1e-12, strict=True)
    assert_allclose(bank.analyse(x), ran["c"], rtol=0, atol=1e-12, strict=True)
    assert np.array_equal(bank.gamma.values, lab.pairs(shot.settings).bank().gamma.values)
    assert saved["rate"] == ran["rate"] == 16000
    assert saved["format_version"] == 1
    cells = scene(str(saved["link"]), lab).table["This bank"]
    assert cells["delay"] == str(bank.latency)


@pytest.mark.parametrize("export", [to_bank, to_bank_script])
def test_without_a_dual_nothing_is_exported(export):
    with pytest.raises(GaborError, match="no frame"):
        export(snapshot("hop=600&M=512"))


def test_a_released_bank_export_opens_whole():
    path = ROOT / "tests/explorer/stored/bank-2.npz"
    bank = FilterBank.load(path)
    with np.load(path) as saved:
        assert (bank.a, bank.M) == (saved["a"], saved["M"])
        for key, window in (("g", bank.g), ("gamma", bank.gamma)):
            assert np.array_equal(window.values, saved[key])
            assert window.first == saved[f"{key}_first"]
    assert bank.defect < 1e-12


def test_a_hop_near_M_gets_the_latency_that_a_long_future_allows():
    link = "family=hamming&weights=3&alpha=7/4&beta=1/2&tab=sound&hop=448&M=512&hear=latency"
    banks = [
        FilterBank.load(io.BytesIO(to_bank(snapshot(f"{link}&latency={latency}"))))
        for latency in (450, 512, 960)
    ]
    assert [bank.latency for bank in banks] == [450, 511, 960]
    assert banks[1].noise_gain - banks[2].noise_gain < 0.3


@pytest.mark.filterwarnings("error::numerics.bank.BankWarning")
@pytest.mark.parametrize("hear", ["cut", "canonical"])
def test_the_page_gives_no_bank_warning_for_a_textbook_window(hear):
    link = f"tab=sound&family=sine&weights=1&alpha=1/2&beta=1&hop=64&M=128&L=0&hear={hear}"
    assert scene(link).table["This bank"]["delay"]
