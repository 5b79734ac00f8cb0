"""Programs written against a release keep working. The records in stored/ are never edited.

Those that end in 1 are of commit ece8db9, in 2 of 1b763af, and in 3 of 0e14e2d. interface-3.txt has
only what the earlier two lack. moved-3.txt has each old path, with the names defined there,
and interface-3-moved.txt their arguments.
"""

import importlib
import inspect
import io
import json
import pkgutil
import re
import subprocess
import sys

import pytest
from PIL import Image

from explorer.app import use_lesson
from explorer.command.cli import main
from explorer.export import EXPORTS
from explorer.export.film import FILM_KINDS, film_export
from explorer.released import MOVED
from explorer.state.lessons import replace_tour, tour
from explorer.state.motion import read_motion
from numerics.released import MOVED as MOVED_IN_NUMERICS
from tests.explorer.lessons import lesson_file
from tests.explorer.scenes import snapshot
from tests.harness import ROOT

STORED = ROOT / "tests/explorer/stored"
OFFERED = sorted(
    {
        line
        for file in STORED.glob("interface-*.txt")
        for line in file.read_text("utf-8").splitlines()
    }
)
MODULES = (STORED / "modules-2.txt").read_text().split()
COMMANDS = {n: json.loads((STORED / f"command-{n}.json").read_text("utf-8")) for n in (2, 3)}
NAMES_AT = {
    path: names
    for path, *names in map(str.split, (STORED / "moved-3.txt").read_text().splitlines())
}
OLD_PATHS = MOVED | MOVED_IN_NUMERICS
uses_old_paths = pytest.mark.filterwarnings("ignore:.* has moved:DeprecationWarning")
each_release = pytest.mark.parametrize("release", COMMANDS)


@uses_old_paths
@pytest.mark.parametrize("entry", OFFERED, ids=lambda entry: entry.partition("(")[0])
def test_a_released_name_is_where_it_was_and_takes_the_same_arguments(entry):
    path, called, arguments = entry.partition("(")
    found = pkgutil.resolve_name(re.sub(r"\.(?=[A-Z]|\w+$)", ":", path, count=1))
    assert found is not None
    if called:
        released = re.findall(r"\w+", arguments)
        now = [p for p in inspect.signature(found).parameters.values() if p.name != "self"]
        added = [p for p in now if p.name not in released]
        assert [p.name for p in now if p not in added] == released
        assert all(p.default is not p.empty for p in added)
        by_place = [p in added for p in now if p.kind is not p.KEYWORD_ONLY]
        assert by_place == sorted(by_place)


@pytest.mark.slow
@pytest.mark.parametrize("package", ["numerics", "explorer"])
def test_every_released_module_imports_and_numerics_needs_no_explorer_for_it(package):
    names = [name for name in MODULES if name.startswith(package)]
    program = f"""
import sys, numerics
assert numerics.transform.dgt is numerics.dgt and numerics.dual.fir.fir_dual is numerics.fir_dual
for name in {names}:
    exec(f"import {{name}}; from {{name}} import *", {{}})
print("explorer" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.strip() == str(package == "explorer"), run.stderr


@uses_old_paths
def test_an_old_path_gives_the_very_same_objects():
    import explorer.audio
    from numerics.theorems import Verdict

    import explorer.uploads.audio
    import numerics.frame_set.theorems
    from numerics.frame_set import lattice_bounds
    from numerics.frames import canonical_dual

    assert explorer.audio is explorer.uploads.audio
    assert numerics.theorems is numerics.frame_set.theorems
    assert Verdict is numerics.Verdict
    assert (canonical_dual, lattice_bounds) == (numerics.canonical_dual, numerics.lattice_bounds)


@uses_old_paths
@pytest.mark.parametrize("path", NAMES_AT)
def test_an_old_path_gives_the_names_that_it_had(path):
    module = importlib.import_module(path)
    assert [name for name in NAMES_AT[path] if not hasattr(module, name)] == []


@pytest.mark.parametrize("path", OLD_PATHS)
def test_an_old_path_warns_on_the_importing_line_and_names_the_new_one(path, monkeypatch):
    parent, _, name = path.rpartition(".")
    package = importlib.import_module(parent)
    for line in (f"import {path}", f"from {parent} import {name}", f"import_module({path!r})"):
        # Python runs an import hook only for a module that it has not yet imported.
        monkeypatch.delitem(sys.modules, path, raising=False)
        monkeypatch.delitem(vars(package), name, raising=False)
        program = compile(f"from importlib import import_module\n\n{line}", "program.py", "exec")
        with pytest.warns(DeprecationWarning, match="has moved") as caught:
            exec(program, {})
        [warning] = caught
        assert (warning.filename, warning.lineno) == ("program.py", 3)
        assert f"Import {OLD_PATHS[path]} instead" in str(warning.message)
    del sys.modules[path], vars(package)[name]


def test_an_old_path_fails_any_other_test(monkeypatch):
    monkeypatch.delitem(sys.modules, "numerics.span", raising=False)
    with pytest.raises(DeprecationWarning):
        importlib.import_module("numerics.span")


@each_release
def test_the_exports_keep_their_labels_kinds_and_file_names(release):
    released = COMMANDS[release]["exports"]
    now = {label: [export.kind, export.file_name] for label, export in EXPORTS.items()}
    assert {label: now.get(label) for label in released} == released


@each_release
def test_the_command_keeps_its_flags(release, capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    assert set(COMMANDS[release]["flags"]) <= set(re.findall(r"-[\w-]+", capsys.readouterr().out))


@each_release
def test_the_tour_keeps_its_ids_and_the_released_one_opens_as_a_lesson_file(release):
    released = COMMANDS[release]
    assert set(released["tour"]) <= {str(step.id) for step in tour()}
    try:
        use_lesson(STORED / f"lesson-{release}.toml")
        assert {str(step.id): step.settings.tab for step in tour()} == released["tour"]
        assert set(released.get("clicks", ())) <= {step.id for step in tour() if step.click}
    finally:
        replace_tour(())


def test_a_film_says_its_version_link_and_values_as_released():
    assert set(COMMANDS[3]["films"]) <= set(FILM_KINDS)
    shot = snapshot("focus=difference")
    gif = film_export("gif", read_motion("L=0:1", shot.settings)).write(shot)
    assert Image.open(io.BytesIO(gif)).info["comment"].decode() == COMMANDS[3]["film_comment"]


def test_a_lesson_file_says_its_version_as_released():
    page = lesson_file([{"link": "v=1", "plot": "window"}])
    [generator] = re.findall(r"""<meta name=.generator. content=.([^'"]*)""", page)
    assert generator == COMMANDS[3]["lesson_generator"]
