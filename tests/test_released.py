"""Programs written against a release keep working. The records in stored/ are never edited.

Those that end in 1 are of commit ece8db9, and those that end in 2 of commit 1b763af.
"""

import inspect
import json
import pkgutil
import re
import subprocess
import sys

import pytest
from explorer.cli import main

from explorer.app import use_lesson
from explorer.export import EXPORTS
from explorer.state.lessons import replace_tour, tour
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
COMMAND = json.loads((STORED / "command-2.json").read_text("utf-8"))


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


def test_the_exports_keep_their_labels_kinds_and_file_names():
    now = {label: [export.kind, export.file_name] for label, export in EXPORTS.items()}
    assert {label: now.get(label) for label in COMMAND["exports"]} == COMMAND["exports"]


def test_the_command_keeps_its_flags(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    assert set(COMMAND["flags"]) <= set(re.findall(r"-[\w-]+", capsys.readouterr().out))


def test_the_tour_keeps_its_ids_and_the_released_one_opens_as_a_lesson_file():
    assert set(COMMAND["tour"]) <= {str(step.id) for step in tour()}
    try:
        use_lesson(STORED / "lesson-2.toml")
        assert {str(step.id): step.settings.tab for step in tour()} == COMMAND["tour"]
    finally:
        replace_tour(())
