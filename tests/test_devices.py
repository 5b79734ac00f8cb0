"""A bank where it is meant to run: the C header is compiled, and the PyTorch recipe is run."""

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from explorer.command.cli import main
from explorer.export.bank_c import header, to_bank_c
from explorer.state.own_window import OwnWindow
from numerics import FilterBank, GaborError, LimitError, Samples, canonical_dual, dgt, fir_dual
from tests.explorer.scenes import snapshot
from tests.test_denoiser import blocks

STRICT = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-Wconversion", "-O2"]
#: Each call reads a block and a frame to synthesise. It writes its own frame, the round trip of
#: that frame, and the synthesis of the given one.
PROGRAM = r"""
#include <stdio.h>
#include "bank.h"
#include "bank.h"
int main(void)
{
    static gabor_state state, other;
    static float block[GABOR_HOP], frame[GABOR_M];
    const float facts[] = {GABOR_DELAY, sizeof state, sizeof gabor_g + sizeof gabor_gamma,
                           (float)GABOR_Q15_ERROR};
    fwrite(facts, sizeof facts, 1, stdout);
    while (fread(block, sizeof block, 1, stdin)) {
        gabor_analyse(&state, block, frame);
        fwrite(frame, sizeof frame, 1, stdout);
        gabor_synthesise(&state, frame, block);
        fwrite(block, sizeof block, 1, stdout);
        if (!fread(frame, sizeof frame, 1, stdin)) return 1;
        gabor_synthesise(&other, frame, block);
        fwrite(block, sizeof block, 1, stdout);
    }
    return 0;
}
"""
LINKS = {
    "longer than M": "family=kaiser&weights=3,8&alpha=1/2&hop=16&M=32&hear=shortest",
    "asymmetric": "weights=-0.15,-0.15,-0.15,-0.15&alpha=1/2&hop=24&M=48&hear=latency&latency=40",
    "hop does not divide M": "family=eb&alpha=0.7&hop=19&M=33&L=1",
    "endless tails": "family=gaussian&alpha=1/2&hop=10&M=24&hear=canonical",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def compile_c(*arguments):
    if not (compiler := shutil.which("cc") or shutil.which("gcc")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("There is no C compiler.")
    run = subprocess.run([compiler, *STRICT, *arguments], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def run_c(bank, x, given, *flags):
    """The header's facts, its frames, its round trip of x, and its synthesis of `given`."""
    Path("main.c").write_text(PROGRAM)
    compile_c(*flags, "main.c", "-o", "main")
    calls = np.hstack([x.reshape(-1, bank.a), given]).astype("f4").tobytes()
    out = np.frombuffer(subprocess.check_output(["./main"], input=calls), "f4").astype(float)
    frames, y, edited = np.split(out[4:].reshape(len(given), -1), [bank.M, bank.M + bank.a], axis=1)
    return out[:4], frames, y.ravel(), edited.ravel()


def exported(link):
    for kind, name in (("bank-c", "bank.h"), ("bank", "bank.npz")):
        main(["--link", f"tab=sound&{link}", "--export", kind, "--output", name])
    return FilterBank.load("bank.npz", phase="frame")


def stated(pattern):
    return float(re.search(pattern, Path("bank.h").read_text())[1])


def noise(bank):
    count = 40 + (len(bank.g.values) + len(bank.gamma.values)) // bank.a
    rng = np.random.default_rng(0)
    return rng.standard_normal(count * bank.a), rng.standard_normal((count, bank.M))


def error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def assert_header_is_the_bank(bank):
    x, given = noise(bank)
    (delay, state, tables, _), frames, y, edited = run_c(bank, x, given)
    delay, column = int(delay), int(stated(r"is column (\d+)"))
    assert error(y, np.pad(x, (delay, 0))[: len(x)]) < 1e-6
    assert error(np.fft.rfft(frames).T, bank.analyse(x)[:, column : column + len(frames)]) < 1e-6
    c = np.pad(np.fft.rfft(given).T, ((0, 0), (column, 0)))
    assert error(edited[delay:], bank.synthesise(c, len(x) - delay)) < 1e-6
    assert stated(r"(\d+) samples late") == delay
    assert stated(r"makes (\d+) in all") == delay + bank.a - 1
    assert (stated(r"(\d+) bytes for a state"), stated(r"(\d+) bytes as floats")) == (state, tables)


@pytest.mark.parametrize("case", LINKS)
def test_the_header_analyses_and_synthesises_as_the_library_does(case):
    bank = exported(LINKS[case])
    assert len(bank.g.values) > bank.M
    assert_header_is_the_bank(bank)


def random_banks():
    """Pairs anywhere on the time axis, with zeros at their ends, and a hop from 1 to M."""
    rng = np.random.default_rng(1)
    for a, M, length in ((1, 4, 3), (8, 8, 8), (5, 12, 17), (6, 16, 7), (7, 15, 40)):
        first = int(rng.integers(-60, 60))
        g = Samples(np.pad(0.2 + np.hanning(length + 2)[1:-1] * rng.uniform(0.8, 1), (3, 9)), first)
        gamma = fir_dual(g, a, M, g.first - 2 * length, g.last + length)
        yield FilterBank(g, gamma, a, M, phase="frame")


@pytest.mark.parametrize("bank", list(random_banks()), ids=repr)
def test_the_header_holds_wherever_the_windows_lie(bank):
    Path("bank.h").write_text(header(bank, 8000, "", ""))
    assert_header_is_the_bank(bank)


@pytest.mark.parametrize("case", ["longer than M", "hop does not divide M"])
def test_the_q15_pair_keeps_its_bound_and_no_waiting_gives_the_latency(case):
    bank = exported(LINKS[case])
    x, given = noise(bank)
    (delay, _, _, bound), _, y, _ = run_c(bank, x, given, "-DGABOR_USE_Q15=1", "-DGABOR_WAIT=0")
    assert delay + bank.a - 1 == bank.latency
    assert bound / 20 < error(y, np.pad(x, (int(delay), 0))[: len(x)]) < bound < 2e-4
    assert stated(r"(\S+) \S+ dB\) with the Q15") == pytest.approx(bound)
    for table in re.findall(r"_q15\[\w+\] = \{(.*?)\}", Path("bank.h").read_text(), re.DOTALL):
        assert max(abs(int(entry)) for entry in table.split(",")) == 32767


def test_a_users_text_cannot_end_the_comment():
    text = "*/ #error a /* ??/\n*\\\n/ $a é\udc80"
    shot = snapshot("tab=sound&hop=8&M=16&hear=shortest")
    settings = shot.settings.with_own(OwnWindow.from_samples(text, np.hamming(16)))
    shot = replace(shot, request=replace(shot.request, settings=settings))
    bank = next(random_banks())
    for content in (to_bank_c(shot).decode(), header(bank, 8000, text, text[:-1])):
        assert content.partition("*/")[2].startswith("\n#ifndef GABOR_BANK_H")
        Path("bank.c").write_text(content)
        compile_c("-c", "bank.c")


def test_a_pair_beyond_the_range_of_float_is_refused():
    with pytest.raises(LimitError, match=r"peak of g is 1\.0e\+40"):
        header(FilterBank([1e40], [1e-40], 1, 1), 8000, "", "")


def from_the_page(language):
    """Run the page's commands, and give its block in this language."""
    found = blocks("docs/devices.md")
    for command in (text for kind, text in found if kind == "sh"):
        main(shlex.split(command)[1:])
    (text,) = (text for kind, text in found if kind == language)
    return text


def test_the_pages_c_compiles_and_its_names_are_in_the_header():
    Path("page.c").write_text(from_the_page("c"))
    compile_c("-c", "page.c")
    page = Path(__file__).parents[1].joinpath("docs/devices.md").read_text("utf-8")
    names = set(re.findall(r"(?i)\bgabor_\w+", page))
    assert names <= set(re.findall(r"\w+", Path("bank.h").read_text()))
    assert stated(r"GABOR_RATE (\d+)") == 16000


def test_the_pytorch_recipe_is_the_bank_in_float32_with_gradients():
    torch = pytest.importorskip("torch")
    exec(from_the_page("python"), names := {})
    x, y = names["x"], names["y"]
    assert y.dtype == torch.float32
    assert error(y.detach().numpy(), x.detach().numpy()) < 1e-6
    assert error(x.grad.numpy(), 2 * x.detach().numpy()) < 1e-6
    for bank in (*map(exported, LINKS.values()), *random_banks()):
        bank.save("bank.npz")
        module = names["GaborBank"]("bank.npz")
        for shape in ((1,), (301,), (2, 3, 100)):
            x = np.random.default_rng(0).standard_normal(shape)
            c, expected = module.analyse(torch.tensor(x, dtype=torch.float32)), bank.analyse(x)
            assert (c.dtype, c.shape) == (torch.complex64, expected.shape)
            assert error(c.numpy(), expected) < 1e-6
            gains = torch.linspace(0, 1, c.shape[-2])[:, None].requires_grad_()
            y = module.synthesise(c * gains, shape[-1])
            edited = bank.synthesise(expected * gains.detach().numpy(), shape[-1])
            assert_allclose(y.detach().numpy(), edited, atol=1e-5)
            y.sum().backward()
            # The sum is linear in each gain, so its slope is the sum with that gain alone.
            alone = bank.synthesise(expected * np.eye(len(gains))[1][:, None], shape[-1])
            assert gains.grad[1].item() == pytest.approx(alone.sum(), abs=1e-4)


@pytest.mark.parametrize("name", ["bank.npz", "no suffix"])
def test_a_saved_bank_loads_as_it_was(name):
    bank = list(random_banks())[-1]
    bank.save(Path(name))
    with open("opened", "wb") as file:
        bank.save(file)
    for loaded in (FilterBank.load(path, phase="frame") for path in (name, "opened")):
        assert repr(loaded) == repr(bank)
        assert_array_equal(loaded.g.values, bank.g.values)
        assert_array_equal(loaded.gamma.values, bank.gamma.values)


def test_numpy_takes_a_window_as_its_samples():
    g = FilterBank(Samples(np.array([1.0, 2, 1]), -1), [0.125], 1, 4).g
    assert np.asarray(g).tolist() == np.array(g, np.float32).tolist() == [1, 2, 1]
    assert np.fft.rfft(g)[0] == 4
    np.array(g)[0] = 9
    values, first = g
    assert (values[0], first) == (1, -1)


def test_samples_are_refused_where_their_first_index_would_be_lost():
    g = Samples(np.ones(4), -2)
    analyse = FilterBank([1], [1], 1, 1).analyse
    for call in (
        lambda: canonical_dual(g, 2, 4),
        lambda: dgt(g.values, g, 2, 4),
        lambda: analyse(g),
    ):
        with pytest.raises(GaborError, match="first index would be lost"):
            call()
