"""Joins the modules of assets/scripts/ into one script, in which each keeps its own scope.

Panel takes a component's script as one text, and a lesson file may request nothing. A module
uses two forms only: `import {a, b} from "./name.js"`, and `export` before a function or a const.
"""

import re
from functools import cache

from explorer.state.resources import read_text

_IMPORT = re.compile(r'^import (\{[\w,\s]+\}) from "\./(\w+)\.js"$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|const) (\w+))", re.MULTILINE)


@cache
def joined_script(name: str) -> str:
    """The module of this name, after the modules that it needs. Its own exports stay exports."""
    needed: dict[str, str] = {}

    def with_imports(module: str) -> str:
        text = read_text(f"scripts/{module}.js")
        for _, other in _IMPORT.findall(text):
            if other not in needed:
                needed[other] = _in_own_scope(other, with_imports(other))
        return _IMPORT.sub(r"const \1 = $\2;", text)

    main = with_imports(name)
    return "".join([*needed.values(), main])


def _in_own_scope(module: str, text: str) -> str:
    names = ", ".join(name for _, name in _EXPORT.findall(text))
    body = _EXPORT.sub(r"\1", text)
    return f"const ${module} = (() => {{\n{body}return {{{names}}}\n}})();\n"
