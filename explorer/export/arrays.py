"""The window, its duals, the error curve and the parameters, as NPZ, MAT and CSV."""

import csv
import io
from itertools import zip_longest
from typing import Any

import numpy as np
from scipy.io import savemat

from explorer.export.snapshot import VERSION
from explorer.results.cache import attempt
from explorer.results.duals import cut_error
from explorer.results.duals.decay import curve_end, error_curve
from explorer.results.on_line import warning_for
from explorer.results.system import system_of
from explorer.runtime.scheduler import checkpoint
from explorer.state.link import to_link
from explorer.state.settings import Settings
from numerics import GaborError, canonical_tight
from numerics.checks import Array


def to_npz(settings: Settings) -> bytes:
    return as_npz(*_contents(settings))


def to_mat(settings: Settings) -> bytes:
    return as_mat(*_contents(settings))


def to_csv(settings: Settings) -> bytes:
    return as_csv(*_contents(settings))


def as_npz(vectors: dict[str, Array], parameters: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **parameters | vectors)
    return file.getvalue()


def as_mat(vectors: dict[str, Array], parameters: dict[str, Any]) -> bytes:
    """Write column vectors and doubles throughout, as LTFAT's functions expect."""
    doubles = {name: float(v) if isinstance(v, int) else v for name, v in parameters.items()}
    file = io.BytesIO()
    savemat(file, vectors | doubles, oned_as="column")
    return file.getvalue()


def as_csv(vectors: dict[str, Array], parameters: dict[str, Any]) -> bytes:
    """Write one table: the vectors side by side, then the parameters as name and value.

    Every cell is a number or our own text, and none starts like a spreadsheet formula.
    """
    columns = {name: vector.tolist() for name, vector in vectors.items()}
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(["index", *columns, "parameter", "value"])
    for index, row in enumerate(zip_longest(*columns.values(), parameters, parameters.values())):
        if index % 50_000 == 0:
            checkpoint("the table")
        writer.writerow([index, *row])
    return file.getvalue().encode("utf-8-sig" if parameters.get("problems") else "ascii")


def _contents(settings: Settings) -> tuple[dict[str, Array], dict[str, Any]]:
    """What does not exist is left out, and `problems` says why."""
    system = system_of(settings.design)
    grid, compact, errors = system.grid, system.compact, attempt(error_curve, system)
    on_line = filter(None, [warning_for(settings.design, True)])
    problems = (*on_line, *system.problems, *(system.notes if system.only_cuts else ()))
    vectors = {
        "x": np.fft.ifftshift(np.arange(grid.K) - grid.K // 2) * float(grid.step),
        "g": system.g,
        "gamma_L": compact.periodised if compact else None,
        "gamma_canonical": system.canonical,
        "error_by_L": None if isinstance(errors, GaborError) else errors,
        "weights": np.array(settings.weights, float),
        "window_samples": own.samples if (own := settings.design.own) else None,
    }
    if system.only_cuts and system.cut() is not None:
        vectors["gamma_cut"] = system.duals()["cut"]
        vectors["cut_error_by_L"] = cut_error.error_curve(system, curve_end(settings.L))
    if settings.tight == "yes" and system.canonical is not None:
        vectors["g_tight"] = canonical_tight(system.g, grid.a, grid.M)
    parameters = {
        "format_version": VERSION,
        "family": settings.family,
        "section": settings.rule,
        "alpha": float(grid.alpha),
        "beta": float(grid.lattice.beta),
        "a": grid.a,
        "M": grid.M,
        "K": grid.K,
        "L": settings.L,
        "A": system.bounds.A,
        "B": system.bounds.B,
        "link": to_link(settings),
        "problems": " ".join(problems),
    }
    if compact:
        parameters |= dict(zip(("support_start", "support_end"), compact.support, strict=True))
    return {name: vector for name, vector in vectors.items() if vector is not None}, parameters
