"""The filter bank that the Sound tab plays: as arrays, and as a script that needs only NumPy."""

import base64
from collections.abc import Callable
from string import Template

from explorer.export.arrays import as_npz
from explorer.export.snapshot import VERSION, Snapshot
from explorer.state.link import to_link
from explorer.state.resources import read_text
from numerics import Samples
from numerics.bank.saved import bank_entries


def to_bank(shot: Snapshot, write: Callable[..., bytes] = as_npz) -> bytes:
    """`write` is the format: `as_npz`, `as_mat` or `as_csv`."""
    lab, settings = shot.request.lab, shot.settings
    bank = lab.pairs(settings).bank()
    vectors, parameters = bank_entries(bank.g, bank.gamma, bank.a, bank.M)
    return write(vectors, parameters | {"rate": lab.rate(settings), "link": to_link(settings)})


def to_bank_script(shot: Snapshot) -> bytes:
    """Only numbers and the link, which is percent-encoded, go into it."""
    lab, settings = shot.request.lab, shot.settings
    bank = lab.pairs(settings).bank()
    template = Template(read_text("templates/bank.py.txt"))
    return template.substitute(
        version=VERSION,
        latency=bank.latency,
        noise_gain=f"{bank.noise_gain:z.2f}",
        defect=f"{bank.defect:.1e}",
        link=to_link(settings),
        a=bank.a,
        M=bank.M,
        rate=lab.rate(settings),
        g_first=bank.g.first,
        gamma_first=bank.gamma.first,
        first_frame=bank.first_frame,
        g=_encoded(bank.g),
        gamma=_encoded(bank.gamma),
    ).encode("ascii")


def _encoded(window: Samples) -> str:
    return base64.b64encode(window.values.astype("<f8").tobytes()).decode()
