"""Data flows one way: nothing lower imports anything higher."""

import ast
import sys

import pytest

from explorer.released import MOVED
from numerics.released import MOVED as MOVED_IN_NUMERICS
from tests.harness import ROOT

#: From the lowest to the highest. A part may import its own row and those before it.
LAYERS = [
    {"numerics"},
    {"released", "state"},
    {"uploads", "runtime"},
    {"results"},
    {"specs", "session"},
    {"internals"},
    {"views"},
    {"tabs", "export"},
    {"app"},
    {"serving", "main"},
    {"command", "notebook", "__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
INTERFACE = {"panel", "bokeh", "param"}
SOURCES = [
    path.relative_to(ROOT)
    for package in ("numerics", "explorer")
    for path in sorted((ROOT / package).rglob("*.py"))
]


def imports(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def level(parts):
    if tuple(parts[:3]) == ("explorer", "serving", "internals"):
        return LEVEL["internals"]
    return LEVEL[parts[1] if parts[0] == "explorer" else parts[0]]


@pytest.mark.parametrize("path", SOURCES, ids=str)
def test_imports_point_downward(path):
    own = level(path.with_suffix("").parts)
    for module in imports(path):
        if module[0] in ("numerics", "explorer"):
            assert level(module) <= own, module
        elif own == LEVEL["numerics"]:
            assert module[0] in {"numpy", "scipy", *sys.stdlib_module_names}
        elif own < LEVEL["internals"] and path.stem != "loop_callbacks":
            assert module[0] not in INTERFACE


@pytest.mark.slow
def test_no_source_imports_an_old_path():
    """The warning would go unseen in a server's process, or in a function that no test calls."""
    found = [
        (path, module)
        for path in SOURCES
        for module in imports(path)
        if {".".join(module), ".".join(module[:-1])} & {*MOVED, *MOVED_IN_NUMERICS}
    ]
    assert found == []
