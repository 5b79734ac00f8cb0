"""What can be taken away from the page. A new format is one function and one entry in EXPORTS."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.export import arrays, figures, script
from explorer.export.snapshot import Snapshot
from explorer.state.storage import to_json


class Export(NamedTuple):
    #: "{tab}" stands for the open tab. No text of the user's goes into a file name.
    file_name: str
    write: Callable[[Snapshot], bytes]


EXPORTS = {
    "Arrays, NumPy (.npz)": Export("gabor-duals.npz", lambda shot: arrays.to_npz(shot.settings)),
    "Arrays, table (.csv)": Export("gabor-duals.csv", lambda shot: arrays.to_csv(shot.settings)),
    "Arrays, MATLAB (.mat)": Export("gabor-duals.mat", lambda shot: arrays.to_mat(shot.settings)),
    "Figures (.svg)": Export("gabor-{tab}.svg", figures.to_svg),
    "Figures (.pdf)": Export("gabor-{tab}.pdf", figures.to_pdf),
    "This tab, offline (.html)": Export("gabor-{tab}.html", figures.to_html),
    "Reconstructed sound (.wav)": Export(
        "gabor-reconstruction.wav", lambda shot: shot.request.lab.wav(shot.settings, "result")
    ),
    "Python script (.py)": Export(
        "gabor_duals.py", lambda shot: script.to_script(shot.settings).encode()
    ),
    "Settings (.json)": Export("gabor-settings.json", lambda shot: to_json(shot.settings).encode()),
}

__all__ = ["EXPORTS", "Export", "Snapshot"]
