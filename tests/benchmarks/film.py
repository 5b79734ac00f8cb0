"""The processor time and the memory of a film, from the command's start to its end."""

import os
import subprocess
import sys

from tests.benchmarks.table import Row, amount
from tests.harness import ROOT


def used(*options):
    """The seconds and the peak bytes of one run of the command."""
    command = [sys.executable, "-m", "explorer", *options, "--output", "-"]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=ROOT, stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit


def run():
    slide, least = used("--link", "focus=decay", "--export", "png")
    for kind in ("gif", "mp4"):
        film, _ = used("--vary", "L=1:40", "--export", kind)
        figures = amount(film, "s"), amount(slide, "s"), f"{film / slide:.1f}×"
        work = f"{kind.upper()} of 40 pictures, two plots"
        yield Row(work, "one PNG slide", *figures, "≤ 20 s", film <= 20)
    _, peak = used("--link", "focus=window", "--vary", "weight2=0.5:1.5:0.005", "--export", "gif")
    yield Row.at_most("memory for a GIF of 201 pictures", "one PNG slide", peak, least, 2, "bytes")
