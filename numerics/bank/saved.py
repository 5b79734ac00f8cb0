"""Write and read a bank's NPZ file, which is also the explorer's bank export."""

import os
import zipfile
import zlib
from typing import IO, Any, TypeAlias

import numpy as np

from numerics.checks import Array
from numerics.errors import GaborError
from numerics.limits import MAX_VALUES
from numerics.sampling import Samples

File: TypeAlias = str | os.PathLike[str] | IO[bytes]

#: The newest version of the format that can be read.
VERSION = 1
_KEYS = ("format_version", "g", "g_first", "gamma", "gamma_first", "a", "M")
_HOW = "Make one with FilterBank.save, on the Sound tab, or with gabor-explorer --export bank."


def bank_entries(
    g: Samples, gamma: Samples, a: int, M: int
) -> tuple[dict[str, Array], dict[str, Any]]:
    """The vectors and the numbers that a bank's file holds, by name."""
    numbers = {"g_first": g.first, "gamma_first": gamma.first, "a": a, "M": M}
    return {"g": g.values, "gamma": gamma.values}, {"format_version": VERSION} | numbers


def write_bank(path: File, g: Samples, gamma: Samples, a: int, M: int) -> None:
    """Write to exactly this path; `np.savez` would add .npz to a name without it."""
    vectors, numbers = bank_entries(g, gamma, a, M)
    if isinstance(path, str | os.PathLike):
        with open(path, "wb") as file:
            np.savez(file, allow_pickle=False, **vectors | numbers)
    else:
        np.savez(path, allow_pickle=False, **vectors | numbers)


def read_bank(path: File) -> tuple[Samples, Samples, Any, Any]:
    """g, γ, a and M as they are stored, for `FilterBank` to check. Nothing is unpickled."""
    name = name_of(path)
    try:
        with zipfile.ZipFile(path) as archive:
            entries = {entry.filename.removesuffix(".npy"): entry for entry in archive.infolist()}
            found = {key: _array(archive, entries[key]) for key in _KEYS if key in entries}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, MemoryError):
        raise GaborError(
            f"{name} is not a bank export, or is damaged: it must be an NPZ file of plain "
            f"numbers. {_HOW}"
        ) from None
    if "format_version" in found and (version := found["format_version"].tolist()) != VERSION:
        raise GaborError(
            f"{name} has format version {version!r:.20}, but this release reads version "
            f"{VERSION}. Upgrade gabor-explorer."
        )
    if missing := [key for key in _KEYS if key not in found]:
        raise GaborError(f"{name} is not a bank export: it lacks {', '.join(missing)}. {_HOW}")
    g, gamma = (Samples(found[key], found[f"{key}_first"]) for key in ("g", "gamma"))
    return g, gamma, found["a"], found["M"]


def name_of(path: File) -> str:
    return os.fsdecode(path) if isinstance(path, str | bytes | os.PathLike) else "The file"


def _array(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Any:
    if entry.file_size > 8 * MAX_VALUES + 2**16:
        raise ValueError("larger than any window")
    with archive.open(entry) as member:
        return np.lib.format.read_array(member, allow_pickle=False)
