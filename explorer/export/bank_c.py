"""The filter bank that the Sound tab plays, as one C99 header."""

import math
import textwrap
from collections.abc import Iterable
from string import Template
from urllib.parse import quote

import numpy as np

from explorer.export.snapshot import VERSION, Snapshot
from explorer.state.families import FAMILIES
from explorer.state.link import to_link
from explorer.state.resources import read_text
from numerics import FilterBank, LimitError, Samples
from numerics.bank.inputs import nonzero_part
from numerics.bank.measures import defect

_FULL_SCALE = 32767


def to_bank_c(shot: Snapshot) -> bytes:
    lab, settings = shot.request.lab, shot.settings
    own = settings.design.own
    window = own.name if own else FAMILIES[settings.family].label
    bank = lab.pairs(settings).bank()
    return header(bank, lab.rate(settings), window, to_link(settings)).encode("ascii")


def header(bank: FilterBank, rate: int, window: str, link: str) -> str:
    """Fill in the template. Both texts are percent-encoded, so neither can end its comment."""
    a, M = bank.a, bank.M
    g, gamma = nonzero_part("g", bank.g), nonzero_part("gamma", bank.gamma)
    # The C code shifts each buffer by a hop, so neither may be shorter.
    g = g.between(min(g.first, g.last + 1 - a), g.last)
    gamma = gamma.between(gamma.first, max(gamma.last, gamma.first + a - 1))
    fields: dict[str, str] = {}
    floats, rounded = [], []
    for name, part, factor in (("g", g, 1), ("gamma", gamma, M)):
        values = factor * part.values
        if not 1e-30 < (peak := np.abs(values).max()) < 1e30:
            raise LimitError(
                f"The peak of {name} is {peak:.1e}, which C's float cannot work with. "
                "Use --export bank, or a window with a peak nearer to 1."
            )
        # Subnormal numbers are slow on many processors, and some compilers warn of them.
        single = np.where(np.abs(values) < np.finfo(np.float32).tiny, 0, values).astype(np.float32)
        scale = float(np.float32(peak / _FULL_SCALE))
        integers = np.round(values / scale).astype(int)
        floats.append(Samples(single.astype(float) / factor, part.first))
        rounded.append(Samples(integers * scale / factor, part.first))
        fields |= {
            name: _rows(f"{value:.8e}f" for value in single),
            f"{name}_q15": _rows(map(str, integers)),
            f"{name}_scale": f"{scale:.8e}f",
            f"{name}_length": str(len(values)),
            f"{name}_turn": str((part.first - bank.g.first) % M),
        }
    # Raised a little, so that each is still a bound when it is printed with three digits.
    float_error, q15_error = (1.005 * defect(one, dual, a, M) for one, dual in (floats, rounded))
    wait, entries = a - 1 - g.last % a, len(g.values) + len(gamma.values)
    delay = bank.latency - (a - 1) + wait
    return Template(read_text("templates/bank.h.txt")).substitute(
        fields,
        version=VERSION,
        a=a,
        M=M,
        rate=rate,
        wait=wait,
        delay=delay,
        delay_ms=f"{1000 * delay / rate:.2f}",
        least_delay=delay - wait,
        buffering=a - 1,
        total=bank.latency + wait,
        latency=bank.latency,
        column=-(g.last // a) - bank.first_frame,
        state_bytes=4 * (entries + wait),
        frame_bytes=4 * M,
        float_bytes=4 * entries,
        q15_bytes=2 * entries,
        float_error=_with_decibels(float_error),
        q15_error=_with_decibels(q15_error),
        q15_bound=f"{q15_error:.2e}",
        noise_gain=f"{bank.noise_gain:z.2f}",
        window=quote(window, safe=" ", errors="replace"),
        link=quote(link, safe="%&=+,/:"),
    )


def _rows(entries: Iterable[str]) -> str:
    return textwrap.indent(textwrap.fill(", ".join(entries), 96, break_on_hyphens=False), "    ")


def _with_decibels(error: float) -> str:
    return f"{error:.2e} ({20 * math.log10(error):.0f} dB)" if error else "0"
