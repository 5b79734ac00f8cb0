"""`gabor-explorer --export`, and the options that end the command before it serves."""

import csv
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
from scipy.io import loadmat

import numerics as gabor
from explorer.command.cli import main
from explorer.export import EXPORTS_BY_KIND
from explorer.export.film import FILM_KINDS
from explorer.state.lessons import replace_tour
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
    yield tmp_path
    replace_tour(())


def test_version_and_help(capsys):
    main(["--version"])
    assert capsys.readouterr().out == f"gabor-explorer {gabor.__version__}\n"
    with pytest.raises(SystemExit):
        main(["--help"])
    words = capsys.readouterr().out.replace(",", " ").replace("-\n", "-").split()
    assert [kind for kind in (*EXPORTS_BY_KIND, *FILM_KINDS) if kind not in words] == []


@pytest.mark.parametrize(
    "link",
    ["L=5&alpha=1/2", "?L=5&alpha=1/2", " https://lecture.example/gabor/?L=5&alpha=1%2F2#top"],
)
def test_a_link_in_any_form_gives_its_settings(link, capsysbinary):
    main(["--link", link, "--export", "settings", "--output", "-"])
    settings = json.loads(capsysbinary.readouterr().out)["settings"]
    assert (settings["L"], settings["alpha"]) == ("5", "1/2")


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_figure_is_of_the_links_tab():
    main(["--link", "tab=inside&L=2", "--export", "SVG", "--output", "out.svg"])
    assert "tab=inside" in Path("out.svg").read_text(encoding="utf-8")


def test_an_input_comes_back_through_the_bank():
    soundfile.write("in.wav", TONE, 8000, "FLOAT")
    main(["--link", "upload=yes", "--input", "in.wav", "--export", "wav", "--output", "out.wav"])
    samples, rate = soundfile.read("out.wav")
    assert rate == 8000
    np.testing.assert_allclose(samples, TONE, atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("link", "column"), [("", 1), ("column=1", 0), ("upload=yes", 0)])
def test_a_table_opens_on_its_signal_unless_the_link_chose(link, column, capsysbinary):
    table = np.column_stack([np.arange(len(TONE)) / 8000, TONE])
    np.savetxt("in.csv", table, delimiter=",", header="time,value", comments="")
    main(["--link", link, "--input", "in.csv", "--export", "wav", "--output", "-"])
    samples, _ = soundfile.read(io.BytesIO(capsysbinary.readouterr().out))
    np.testing.assert_allclose(samples, table[:, column], atol=1e-4)


def test_a_clock_with_another_rate_is_named_with_what_to_add(capsys):
    table = np.column_stack([np.arange(1000) / 500, TONE[:1000]])
    np.savetxt("in.csv", table, delimiter=",", header="time,value", comments="")
    options = ["--input", "in.csv", "--export", "wav", "--output", "out.wav"]
    main(options)
    assert "add rate=500 to --link" in capsys.readouterr().err
    main(["--link", "rate=500", *options])
    assert "rate=" not in capsys.readouterr().err
    assert soundfile.info("out.wav").duration == 2


@pytest.mark.parametrize(
    ("link", "is_live"), [("L=1", True), ("pin=file:2:2/3:1:1:900:paper", False)]
)
def test_a_window_file_stands_for_the_links_window_or_for_its_pins(link, is_live, capsys):
    np.savetxt("w.txt", [0.5, 1, 0.25])
    main(["--link", link, "--window", "w.txt", "--export", "settings", "--output", "out.json"])
    saved = json.loads(Path("out.json").read_text())
    assert saved["window" if is_live else "pinned_window"]["samples"] == [0.5, 1, 0.25]
    assert (saved["settings"]["family"] == "file") == is_live
    assert "a window of 3 samples" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "warns"), [("a.png", True), ("a.JSON", False), ("a", False)])
def test_a_suffix_that_contradicts_the_kind_is_written_with_a_warning(name, warns, capsys):
    main(["--export", "settings", "--output", name])
    assert json.loads(Path(name).read_text())["version"] == 1
    assert ("is a .json file" in capsys.readouterr().err) == warns


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [("cp1252", "R at alpha = 2, γ° “é”"), ("ascii", 'R at alpha = 2, γ^o "\\xe9"')],
)
def test_symbols_that_the_terminal_lacks_are_spelled_out(encoding, expected, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, "backslashreplace", write_through=True)
    monkeypatch.setattr(sys, "stderr", stream)
    main(["--link", "alpha=2", "--export", "npz", "--output", "out.npz"])
    warnings = stream.buffer.getvalue().decode(encoding)
    assert "alpha*beta = 2" in warnings
    assert "\\" not in warnings
    stream.write("ℝ at α = 2, γ° “é”")
    assert stream.buffer.getvalue().decode(encoding).endswith(expected.replace("γ", "gamma"))


def test_progress_is_one_line_in_a_terminal_and_is_cleared(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["--link", "focus=duals", "--vary", "L=0:1", "--export", "gif", "--output", "out.gif"])
    *updates, blank, last = capsys.readouterr().err.split("\r")
    assert "picture 2 of 2" in updates
    assert (blank.strip(), last) == ("", "")


@pytest.mark.skipif(sys.platform == "win32", reason="signals")
@pytest.mark.parametrize("module", ["numpy", "scipy"])
def test_ctrl_c_during_the_imports_prints_nothing(module):
    """The second import hides the interrupt behind another error, as compiled modules do."""
    program = f"""
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, details):
    if event == "import" and details[0] == "{module}":
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt as error:
            raise error if "{module}" == "numpy" else ImportError() from None
sys.addaudithook(interrupt)
runpy.run_module("explorer", run_name="__main__")
"""
    run = subprocess.run(
        [sys.executable, "-c", program, "--version"], cwd=ROOT, capture_output=True
    )
    assert (run.returncode, run.stdout, run.stderr) == (130, b"", b"")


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
        (["--output", "new/"], "such as new"),
        (["--output", ""], "is a folder"),
        (["--lesson", "lesson.toml", "--output", "./lesson.toml"], "input given with --lesson"),
        (["--window", "old.wav"], "input given with --window"),
        (["--window", "empty.wav"], "not loaded as a window"),
        (["--link", "family=file", "--export", "npz"], "--window"),
        (["--export", "gif"], "--vary L=0:20"),
        (["--export", "gif", "--vary", "L=0:900"], "A good range is L=0:20"),
        (["--export", "mp4", "--vary", "L=1:3", "--link", "focus=window"], "nothing would move"),
        (["--export", "mp4", "--vary", "beta=2:3:1", "--link", "focus=duals"], "above 1"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_the_files_alone(options, cause, folder):
    soundfile.write("old.wav", TONE, 8000)
    Path("empty.wav").touch()
    Path("lesson.toml").write_text('[[step]]\ntitle = "A"\ntext = "B"\nlink = "L=3"\n')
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
        (["--vary", "L=0:20"], "--export gif"),
        (["--vary", "L=0:20", "--export", "png", "--output", "out.png"], "--export gif"),
        (["--mirror", "even"], "Add --window"),
        (["--port", "70000"], "not a port"),
        (["--processes", "0"], "Use 1"),
        (["--allow-origin", "host:http"], "HOST:PORT"),
        (["--allow-origin", ":5006"], "HOST:PORT"),
        (["--link", "L=-1"], "damaged"),
    ],
)
def test_bad_options_end_the_command_before_it_serves(options, cause, capsys):
    assert cause in refusal(*options) + capsys.readouterr().err


def test_the_note_on_a_window_is_printed_before_a_refusal(capsys):
    np.savetxt("w.txt", [0.5, 1, 0.25])
    options = ["--link", "hop=8&M=16", "--window", "w.txt", "--export", "bank", "--output", "b.npz"]
    assert "nothing to hear or export" in refusal(*options)
    assert "a window of 3 samples" in capsys.readouterr().err


TYPED = "tab=sound&family=hann&alpha=1/2&hop=16&M=40&L=1"


@pytest.mark.parametrize(
    ("more", "rate"), [("&start=60&duration=3", 44100), ("&rate=16000", 16000), ("&fs=8000", 8000)]
)
def test_a_bank_with_typed_sizes_needs_no_upload(more, rate, capsys):
    soundfile.write("in.wav", TONE, 8000)
    main(["--link", TYPED, "--input", "in.wav", "--export", "bank", "--output", "with.npz"])
    main(["--link", f"{TYPED}&upload=yes{more}", "--export", "bank", "--output", "without.npz"])
    assert f"The export states {rate} Hz" in capsys.readouterr().err
    one, other = np.load("with.npz"), np.load("without.npz")
    assert other["rate"] == rate
    for key in ("g", "gamma", "g_first", "gamma_first", "a", "M"):
        np.testing.assert_array_equal(one[key], other[key])


@pytest.mark.parametrize(
    ("link", "kind", "way_out"),
    [("tab=sound", "bank", "add hop= and M="), (TYPED, "wav", "with --input.")],
)
def test_an_export_that_depends_on_the_upload_still_needs_it(link, kind, way_out):
    assert way_out in refusal("--link", f"{link}&upload=yes", "--export", kind, "--output", "out")


@pytest.mark.parametrize("kind", ["csv", "mat", "npz", "script"])
def test_arrays_from_a_sound_link_warn_that_they_are_not_the_bank(kind, capsys):
    for tab, warns in (("sound", True), ("duals", False)):
        main(["--link", f"tab={tab}&L=1&K=60", "--export", kind, "--output", "out"])
        assert ("use --export bank" in capsys.readouterr().err) == warns


def test_the_suffix_makes_a_bank_mat_or_csv(capsys):
    for name in ("b.npz", "b.MAT", "b.csv"):
        main(["--link", TYPED, "--export", "bank", "--output", name])
    assert "Warning" not in capsys.readouterr().err
    arrays, mat = np.load("b.npz"), loadmat("b.MAT", squeeze_me=True)
    with open("b.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    table = {row["parameter"]: row["value"] for row in rows}
    for key, value in arrays.items():
        np.testing.assert_array_equal(mat[key], value)
        if value.ndim:
            assert [float(row[key]) for row in rows if row[key]] == value.tolist()
        else:
            assert table[key] == str(value)
    assert (mat["a"], mat["M"], mat["format_version"]) == (16, 40, 1)


@pytest.mark.parametrize(("link", "rate"), [("", 500), ("rate=1000", 1000)])
def test_a_clock_that_names_its_unit_gives_the_rate_unless_the_link_does(link, rate):
    table = np.column_stack([2 * np.arange(1000), TONE[:1000]])
    np.savetxt("in.csv", table, delimiter=",", header="time (ms),value", comments="")
    main(["--link", link, "--input", "in.csv", "--export", "wav", "--output", "out.wav"])
    assert soundfile.info("out.wav").samplerate == rate


def test_a_rate_that_has_no_effect_is_named(capsys):
    main(["--link", f"{TYPED}&rate=16000", "--export", "bank", "--output", "b.npz"])
    assert "rate = 16000 has no effect" in capsys.readouterr().err


def test_the_options_that_the_note_offers_read_a_window_in_another_way(capsys):
    Path("w.h").write_text("int window[] = {1, 2, 1};\nint rise[] = {1, 3, 4};")

    def read(*more):
        main(["--window", "w.h", *more, "--export", "settings", "--output", "out.json"])
        return json.loads(Path("out.json").read_text())["window"]["samples"]

    assert read() == [1, 2, 1]
    assert "--window-as with one of: rise." in capsys.readouterr().err
    assert read("--window-as", "rise") == [1, 3, 4]
    assert "--mirror odd" in capsys.readouterr().err
    assert read("--window-as", "rise", "--mirror", "odd") == [1, 3, 4, 3, 1]


def test_a_goal_out_of_reach_is_a_warning_and_the_lesson_still_opens(capsys):
    step = 'title = "A"\ntext = "B"\nlink = "v=1"\ncontrol = "L"\ngoal = "B/A < 2"\n'
    Path("lesson.toml").write_text(f"[[step]]\n{step}")
    main(["--lesson", "lesson.toml", "--export", "settings", "--output", "out.json"])
    assert "Warning: Step 1, “A”, has the goal" in capsys.readouterr().err
    assert Path("out.json").exists()


def test_a_lesson_export_is_handed_the_window(monkeypatch):
    def samples(shot):
        return shot.settings.own.samples.tobytes()

    monkeypatch.setitem(
        EXPORTS_BY_KIND, "lesson", EXPORTS_BY_KIND["lesson"]._replace(write=samples)
    )
    Path("w.m").write_text("w = [0.5 1 0.25];")
    main(["--window", "w.m", "--export", "lesson", "--output", "out.html"])
    assert np.fromfile("out.html").tolist() == [0.5, 1, 0.25]
