"""The files in assets/, which a wheel carries inside the package."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
_FOLDER = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


@cache
def read_text(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


@cache
def read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads(read_text(name))


def help_text(group: str, key: str) -> Any:
    return read_toml("help.toml")[group][key]
