"""The processor time of a film of forty pictures, from the command's start to its end."""

import resource
import subprocess
import sys

from tests.benchmarks.table import Row, amount
from tests.harness import ROOT


def seconds(*options):
    command = [sys.executable, "-m", "explorer", *options, "--output", "-"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run():
    slide = seconds("--link", "focus=decay", "--export", "png")
    for kind in ("gif", "mp4"):
        film = seconds("--vary", "L=1:40", "--export", kind)
        figures = amount(film, "s"), amount(slide, "s"), f"{film / slide:.1f}×"
        work = f"{kind.upper()} of 40 pictures, two plots"
        yield Row(work, "one PNG slide", *figures, "≤ 20 s", film <= 20)
