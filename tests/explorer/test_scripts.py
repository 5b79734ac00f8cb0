"""The browser's modules, joined into one script."""

import re

import pytest

from explorer.state import scripts
from tests.harness import ROOT


def test_each_module_comes_once_in_its_own_scope_and_before_its_users(monkeypatch):
    files = {
        "scripts/top.js": 'import {b} from "./mid.js"\nimport {a} from "./low.js"\n'
        "export const c = a + b\n",
        "scripts/mid.js": 'import {a} from "./low.js"\nconst own = 2\nexport const b = own * a\n',
        "scripts/low.js": "const own = 1\nexport const a = own\n",
    }
    monkeypatch.setattr(scripts, "read_text", files.get)
    assert scripts.joined_script.__wrapped__("top") == (
        "const $low = (() => {\nconst own = 1\nconst a = own\nreturn {a}\n})();\n"
        "const $mid = (() => {\nconst {a} = $low;\nconst own = 2\nconst b = own * a\n"
        "return {b}\n})();\n"
        "const {b} = $mid;\nconst {a} = $low;\nexport const c = a + b\n"
    )


@pytest.mark.parametrize(("name", "left"), [("page", ["export function render"]), ("lesson", [])])
def test_no_module_uses_a_form_that_cannot_be_joined(name, left):
    assert re.findall(r"^(?:import|export)\b[^(\n]*", scripts.joined_script(name), re.M) == left


def test_every_module_is_used():
    joined = scripts.joined_script("page") + scripts.joined_script("lesson")
    used = {"page", "lesson", "connection", *re.findall(r"^const \$(\w+)", joined, re.M)}
    assert used == {path.stem for path in (ROOT / "assets/scripts").glob("*.js")}
