"""The processor time and memory to open a file of about 95 MB and read its last excerpt."""

import io
import time
import tracemalloc

import numpy as np
import soundfile

from explorer.results.sound.upload import open_sound
from explorer.uploads.audio.recording import MAX_SAMPLES
from tests.benchmarks.table import Row, amount


def recording(kind):
    noise = np.random.default_rng(0).integers(-(2**15), 2**15, (24_000_000, 2), np.int16)
    soundfile.write(file := io.BytesIO(), noise, 44100, format=kind)
    return file.getvalue()


def table():
    noise = np.random.default_rng(0).uniform(-1, 1, 5_000_000).tolist()
    return b"time,v\n" + b"".join(b"%.4f,%.6f\n" % (n / 1e4, x) for n, x in enumerate(noise))


def read(content):
    start = time.process_time()
    lab, column = open_sound("", content)
    lab.upload.excerpt(lab.upload.length - MAX_SAMPLES, MAX_SAMPLES, column=column - 1)
    return time.process_time() - start


def run():
    for name in ("WAV", "FLAC", "CSV with a clock"):
        content = table() if "CSV" in name else recording(name)
        seconds = read(content)
        tracemalloc.start()
        read(content)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        work = f"{name}, {amount(len(content), 'bytes')}"
        yield Row(work, "", amount(seconds, "s"), "", amount(peak, "bytes"), "", True)
