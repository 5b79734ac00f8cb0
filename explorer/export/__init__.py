"""What can be taken away from the page. A new format is one function and one entry in EXPORTS."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from explorer.export import arrays, bank, bank_c, figures, script
from explorer.export.snapshot import Snapshot
from explorer.state.storage import to_json


class Export(NamedTuple):
    #: "{tab}" stands for the open tab or its plot. No text of the user's goes into a file name.
    file_name: str
    write: Callable[[Snapshot], bytes]
    #: What `--export` calls it.
    kind: str = ""
    #: What it holds, and on which grid.
    note: str = ""
    #: The tab whose results it holds: "" for none, None for whichever is open.
    tab: str | None = None

    def name_for(self, snapshot: Snapshot) -> str:
        return self.file_name.format(tab=snapshot.focus or snapshot.settings.tab)


def _lesson(snapshot: Snapshot) -> bytes:
    # Only this export holds the page's widgets, so the others do not load Panel.
    from explorer.export.lesson import to_lesson

    return to_lesson(snapshot)


_DUALS_GRID = "The sidebar's design on the Duals grid, wrapped round K samples"
_SOUND_GRID = "The pair that the Sound tab plays, at its hop, M and rate; not wrapped"
_PLOTS = "The open tab's plots, or the one in focus"

EXPORTS = {
    "Arrays, NumPy (.npz)": Export(
        "gabor-duals.npz", lambda shot: arrays.to_npz(shot.settings), "npz", _DUALS_GRID, "duals"
    ),
    "Arrays, table (.csv)": Export(
        "gabor-duals.csv", lambda shot: arrays.to_csv(shot.settings), "csv", _DUALS_GRID, "duals"
    ),
    "Arrays, MATLAB (.mat)": Export(
        "gabor-duals.mat", lambda shot: arrays.to_mat(shot.settings), "mat", _DUALS_GRID, "duals"
    ),
    "Python script (.py)": Export(
        "gabor_duals.py",
        lambda shot: script.to_script(shot.settings).encode(),
        "script",
        _DUALS_GRID,
        "duals",
    ),
    "Reconstructed sound (.wav)": Export(
        "gabor-reconstruction.wav",
        lambda shot: shot.request.lab.wav(shot.settings, "result"),
        "wav",
        "The Sound tab's result, at its hop, M and sample rate",
        "sound",
    ),
    "Filter bank, NumPy (.npz)": Export(
        "gabor-bank.npz", bank.to_bank, "bank", _SOUND_GRID, "sound"
    ),
    "Filter bank, script (.py)": Export(
        "gabor_bank.py", bank.to_bank_script, "bank-script", _SOUND_GRID, "sound"
    ),
    "Filter bank, C header (.h)": Export(
        "gabor_bank.h", bank_c.to_bank_c, "bank-c", _SOUND_GRID, "sound"
    ),
    "Figures (.svg)": Export("gabor-{tab}.svg", figures.to_svg, "svg", _PLOTS),
    "Figures (.pdf)": Export("gabor-{tab}.pdf", figures.to_pdf, "pdf", _PLOTS),
    "Figures (.png)": Export("gabor-{tab}.png", figures.to_png, "png", _PLOTS),
    "This tab, offline (.html)": Export("gabor-{tab}.html", figures.to_html, "html", _PLOTS),
    "Lesson, offline (.html)": Export(
        "gabor-lesson.html",
        _lesson,
        "lesson",
        "The whole tour or your lesson, with sliders and sound, for a course site",
        "",
    ),
    "Settings (.json)": Export(
        "gabor-settings.json",
        lambda shot: to_json(shot.settings).encode(),
        "settings",
        "Every setting, to load again",
        "",
    ),
}
EXPORTS_BY_KIND = {export.kind: export for export in EXPORTS.values()}
#: The exports that hold the Sound tab's pair and nothing of its sound.
BANK_KINDS = ("bank", "bank-script", "bank-c")
_BANK_BY_SUFFIX = {".mat": arrays.as_mat, ".csv": arrays.as_csv}


def export_for(kind: str, suffix: str) -> Export:
    """The export of this kind. For "bank", the output's suffix may ask for MAT or CSV."""
    export, suffix = EXPORTS_BY_KIND[kind], suffix.lower()
    if kind == "bank" and suffix in _BANK_BY_SUFFIX:
        write = partial(bank.to_bank, write=_BANK_BY_SUFFIX[suffix])
        return export._replace(file_name=f"gabor-bank{suffix}", write=write)
    return export


__all__ = ["EXPORTS", "EXPORTS_BY_KIND", "Export", "Snapshot"]
