"""`gabor-explorer --export`, and the options that end the command before it serves."""

import io
import json
import os
import stat
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import soundfile

import numerics as gabor
from explorer.command.cli import main
from explorer.export import EXPORTS_BY_KIND
from tests.harness import ROOT

TONE = 0.5 * np.sin(np.arange(4000) / 5)


def refusal(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    assert stop.value.code not in (0, None)
    return str(stop.value.code)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_version_and_help(capsys):
    main(["--version"])
    assert capsys.readouterr().out == f"gabor-explorer {gabor.__version__}\n"
    with pytest.raises(SystemExit):
        main(["--help"])
    words = capsys.readouterr().out.replace(",", " ").replace("-\n", "-").split()
    assert [kind for kind in EXPORTS_BY_KIND if kind not in words] == []


@pytest.mark.parametrize(
    "link",
    ["L=5&alpha=1/2", "?L=5&alpha=1/2", " https://lecture.example/gabor/?L=5&alpha=1%2F2#top"],
)
def test_a_link_in_any_form_gives_its_settings(link, capsysbinary):
    main(["--link", link, "--export", "settings", "--output", "-"])
    settings = json.loads(capsysbinary.readouterr().out)["settings"]
    assert (settings["L"], settings["alpha"]) == ("5", "1/2")


def test_a_fresh_command_writes_the_links_arrays_and_opens_nothing(folder):
    spy = (
        "import sys; from explorer.command.cli import main;"
        "sys.addaudithook(lambda event, _: event in ('socket.bind', 'webbrowser.open') and 1 / 0);"
        "main()"
    )
    options = ["--link", "weights=-1,1&L=5", "--export", "npz", "--output", folder / "out.npz"]
    subprocess.run([sys.executable, "-c", spy, *options], cwd=ROOT, check=True)
    arrays = np.load("out.npz")
    grid = gabor.Grid.nearest(Fraction(2, 3), 1, 900)
    expected = gabor.dual_decay(gabor.TotallyPositive([-1, 1]), grid, 5)
    np.testing.assert_allclose(arrays["error_by_L"][:6], expected, rtol=1e-9)
    assert os.listdir() == ["out.npz"]


def test_a_figure_is_of_the_links_tab():
    main(["--link", "tab=inside&L=2", "--export", "SVG", "--output", "out.svg"])
    assert "tab=inside" in Path("out.svg").read_text(encoding="utf-8")


def test_an_input_comes_back_through_the_bank():
    soundfile.write("in.wav", TONE, 8000, "FLOAT")
    main(["--link", "upload=yes", "--input", "in.wav", "--export", "wav", "--output", "out.wav"])
    samples, rate = soundfile.read("out.wav")
    assert rate == 8000
    np.testing.assert_allclose(samples, TONE, atol=1e-4)


@pytest.mark.parametrize(("link", "column"), [("", 1), ("column=1", 0), ("upload=yes", 0)])
def test_a_table_opens_on_its_signal_unless_the_link_chose(link, column, capsysbinary):
    table = np.column_stack([np.arange(len(TONE)) / 8000, TONE])
    np.savetxt("in.csv", table, delimiter=",", header="time,value", comments="")
    main(["--link", link, "--input", "in.csv", "--export", "wav", "--output", "-"])
    samples, _ = soundfile.read(io.BytesIO(capsysbinary.readouterr().out))
    np.testing.assert_allclose(samples, table[:, column], atol=1e-4)


def test_what_the_page_warns_of_goes_to_standard_error(capsys):
    main(["--link", "alpha=2", "--export", "npz", "--output", "out.npz"])
    printed = capsys.readouterr()
    assert printed.out == ""
    assert f"Warning: {np.load('out.npz')['problems']}" in printed.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--link", "L=5&alpha=x"], "alpha"),
        (["--link", "v=9"], "version"),
        (["--link", "notes.txt"], "not a setting"),
        (["--lesson", "absent.toml"], "absent.toml"),
        (["--export", "docx"], "npz"),
        (["--link", "upload=yes"], "--input"),
        (["--link", "alpha=2"], "no "),
        (["--input", "absent.wav"], "Cannot read absent.wav"),
        (["--input", "."], "Cannot read"),
        (["--input", "empty.wav"], "empty.wav"),
        (["--input", "old.wav"], "it is the input"),
        (["--output", "absent/out.wav"], "no folder"),
        (["--output", "."], "is a folder"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_the_files_alone(options, cause, folder):
    soundfile.write("old.wav", TONE, 8000)
    Path("empty.wav").touch()
    before = {file: file.read_bytes() for file in folder.iterdir()}
    assert cause in refusal("--export", "wav", "--output", "old.wav", *options)
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_a_write_that_fails_halfway_leaves_the_older_file(monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    Path("out.json").write_text("older")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space left" in refusal("--export", "settings", "--output", "out.json")
    assert (os.listdir(), Path("out.json").read_text()) == (["out.json"], "older")


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes")
def test_a_file_that_is_replaced_keeps_its_mode_and_its_links():
    Path("real.json").touch(0o600)
    Path("link.json").symlink_to("real.json")
    main(["--export", "settings", "--output", "link.json"])
    assert json.loads(Path("real.json").read_text())["version"] == 1
    assert stat.S_IMODE(os.stat("real.json").st_mode) == 0o600


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--export", "npz"], "go together"),
        (["--output", "out.npz"], "go together"),
        (["--port", "70000"], "not a port"),
        (["--processes", "0"], "Use 1"),
        (["--allow-origin", "host:http"], "HOST:PORT"),
        (["--allow-origin", ":5006"], "HOST:PORT"),
        (["--link", "L=-1"], "damaged"),
    ],
)
def test_bad_options_end_the_command_before_it_serves(options, cause, capsys):
    assert cause in refusal(*options) + capsys.readouterr().err
