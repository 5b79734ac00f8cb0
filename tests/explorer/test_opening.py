"""A table opens on its signal, shows how it was read, and offers the rate of its clock."""

import io
import math
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from explorer.results.sound.upload import open_sound, preview_of, rate_offer
from explorer.state.settings import Settings

X = np.round(np.random.default_rng(0).uniform(-1, 1, 200), 2)
N = np.arange(200)


def table(header, pattern, *columns):
    rows = (pattern.format(*row) for row in zip(*columns, strict=True))
    return "\n".join([*filter(None, [header]), *rows])


def lines(*rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows)


def scope(settings, pattern, blank):
    return table("", pattern, [*settings, *[blank] * (200 - len(settings))], N / 1e6 - 1e-4, X)


def opened(content):
    lab, column = open_sound("a", content.encode() if isinstance(content, str) else content)
    return lab.upload, column


SETTINGS = ["Record Length,2.0e+02", "Sample Interval,1e-06", ",", "Source,CH1", "Yzero,0.0"]
WITH_UNITS = ['"Record Length",200,"Points"', '"Sample Interval",1e-6,s', '"",,', '"Offset",0,s']
STAMPS = np.datetime64("2024-01-05T12:59:59") + N * np.timedelta64(20, "ms")
#: The text, and the rate that it implies.
TABLES = {
    "pandas": (table(",time,value", "{},{:.3f},{}", N, N / 1000, X), 1000),
    "pandas twice": (table(",Unnamed: 0,t,v", "{},{},{},{}", N, N, N / 50, X), 50),
    "pandas with no names": (table(",0,1", "{},{},{}", N, N / 1000, X), 1000),
    "repeated stamps": (table("t,v", "{:.2f},{}", N / 250, X), None),
    "rounded stamps": (table("t,v", "{:.5f},{}", N / 44100, X), 44100),
    "header of numbers": (table("0,1", "{:.3f},{}", N / 1000, X), 1000),
    "header of numbers, late start": (table("0,1", "{:.3f},{}", 5 + N / 1000, X), 1000),
    "header of numbers, repeats": (table("0,1", "{:.2f},{}", N / 250, X), None),
    "header of numbers under a title": (table("Run 7\n0,1,", "{:.3f},{},", N / 1000, X), 1000),
    "padded with NUL": (table("t\0,v\0", "{},{}", N / 1000, X) + "\n" + "\0" * 900, 1000),
    "indented rows": (lines(["", *N / 500], ["", *X]), 500),
    "header of channels": (table("450;550", "{};{}", X, X[::-1]), None),
    "no header": (table("", "{} {}", N / 8000, X), 8000),
    "signal first": (table("v,t", "{},{}", X, N / 8000), 8000),
    "newest first": (table("t,v", "{},{}", 1 - N / 200, X), None),
    "uneven times": (table("t,v", "{:.4f},{}", np.cumsum(X + 1.1), X), None),
    "a lost second": (table("t,v", "{},{}", N / 100 + (N > 90), X), 100),
    "stamps out of order": (table("Time,v", "{},{}", np.r_[0.1, N[1:] / 100], X), 100),
    "counter that wraps": (table("", "{},{}", N % 64, X), None),
    "device number": (table("dev,t,v", "7,{},{}", N / 10, X), 10),
    "calendar": (table("year,month,v", "{},{},{}", 1990 + N // 12, N % 12 + 1, X), None),
    "index alone": (table("n,v", "{},{}", N, X), None),
    "milliseconds": (table("time_ms,v", "{},{}", 1_700_000_000_000 + 4 * N, X), 250),
    "epoch": (table("timestamp,v", "{:.3f},{}", 1.7e9 + N / 200, X), 200),
    "row of units": (table("Time,Channel A\n(us),(V)\n", "{},{}", 20 * N, X), 50000),
    "time of day": (table("when,v", "{},{}", STAMPS, X), 50),
    "2.5 Hz": (table("t,v", "{:.1f},{}", N * 0.4, X), None),
    "two rows": (lines(N / 1000, X), 1000),
    "named rows": (lines(["time", *N / 500], ["v", *X], delimiter="\t"), 500),
    "rows under a title": ("Run 7\nRate,8000\n" + lines(N, X), None),
    "rows from pandas": (lines(["", *N], ["t", *N / 20], ["v", *X]), 20),
    "rows with decimal commas": (lines(N / 16, X, delimiter=";").replace(".", ","), 16),
    "quoted row": (",".join(f'"{x}"'.replace(".", ",") for x in X), None),
    "a Python list": (str(X.tolist()), None),
    "oscilloscope": (scope(SETTINGS, "{},,{:.9f},{:9.5f},", ","), 10**6),
    "oscilloscope with units": (scope(WITH_UNITS, "{},{:.8e},{}", ",,"), 10**6),
    "settings on the right": (scope([",,Gain,2", ",,Probe,10"], "{1:.6f},{2}{0}", ""), 10**6),
    "oscilloscope with a start": (
        table("X,CH1,Start,Increment,\nSequence,Volt,-1e-4,1e-6", "{},{},", N, X),
        None,
    ),
}
UNEVEN = ("uneven times", "a lost second", "stamps out of order")


@pytest.mark.parametrize("name", TABLES)
def test_a_table_opens_on_its_signal_and_offers_its_rate(name):
    text, rate = TABLES[name]
    upload, column = opened(text)
    assert_array_equal(upload.excerpt(0, 999, column=column - 1).samples, X)
    offer = rate_offer(upload, Settings(rate=1))
    assert (offer and offer[0]) == rate
    assert bool(clock_note(upload)) == (name in UNEVEN)


def clock_note(upload):
    return next((note for note in upload.excerpt(0, 1).notes if note.startswith("The clock")), "")


def with_times(times, pattern="{}", header="t,v"):
    return table(header, pattern + ",{}", times, np.resize(X, len(times)))


def as_npy(*columns):
    np.save(buffer := io.BytesIO(), np.transpose(columns))
    return buffer.getvalue()


MIDNIGHT = np.datetime64("2024-01-05T23:59:58") + N * np.timedelta64(20, "ms")
DAYS = np.datetime64("2024-01-05") + N


@pytest.mark.parametrize(
    ("content", "where"),
    [
        (with_times([0.398, 0.399, 0.7, 0.701]), "jumps from 0.399 to 0.7 at line 4, .* 0.001\\."),
        (with_times([1, 2, 3, 4, 6]), "jumps from 4 to 6 at line 6, where its usual step is 1\\."),
        (with_times(np.delete(N, 100) / 1000), "from 0.099 to 0.101 at line 102"),
        (with_times(np.delete(N, [20, 31, 150])), "from 19 to 21 at line 22.*other places too"),
        (with_times(np.insert(N, 50, 50) / 100), "stands still at line 53"),
        (with_times(np.r_[N[:150], N[:50]] / 100), "from 1.49 to 0 at line 152"),
        (with_times(np.r_[N[:150], N[:50]] / 100, header=""), "from 1.49 to 0 at line 151"),
        (with_times(-N / 100 - (N > 9)), "from −0.09 to −1.1 at line 12"),
        (with_times(N / 250 + (N > 99), "{:.2f}"), "from 0.4 to 1.4 at line 102"),
        (with_times(np.r_[0:100, 100:220:1.2] / 100, "{:.3f}"), "is uneven: at line 102"),
        (with_times(np.delete(N, 70) % 64), "from 5 to 7 at line 72"),
        (with_times(np.delete(STAMPS, [7, 8])), "jumps by 0.06 s at line 9, .* 0.02 s"),
        (with_times(np.delete(DAYS, 7)), "jumps by 172800 s at line 9"),
        (table(",time,v", "{},{},{}", N, N / 100 + (N > 9), X), "“time” jumps .* line 12"),
        (lines(N / 100 + (N > 9), X), "from 0.09 to 1.1 at cell 11"),
        (as_npy(N / 100 + (N > 9), X), "from 0.09 to 1.1 at sample 10"),
        (as_npy(np.delete(np.arange(200_001), 77_777), np.resize(X, 200_000)), "at sample 77,777"),
    ],
    ids=lambda value: value if len(value) < 80 and "\n" not in str(value) else "",
)
def test_an_uneven_clock_gets_a_note_that_says_where(content, where):
    assert re.search(where, clock_note(opened(content)[0]))


@pytest.mark.parametrize(
    "content",
    [
        with_times(MIDNIGHT),
        with_times([str(stamp)[11:] for stamp in MIDNIGHT]),
        with_times([str(stamp)[14:] for stamp in STAMPS[60:]]),
        with_times(np.datetime64("2000-01") + N, "{}-01"),
        with_times(10 * N + np.rint(X), header="time_ms,v"),
        with_times(9.95 + np.arange(9000) / 44100, "{:g}"),
        as_npy(*np.float32([200 + N / 44100, X])),
        table(",time,v", "{},{},{}", np.cumsum(1 + (X > 0)), N / 100, X),
    ],
    ids=lambda value: "",
)
def test_midnight_months_jitter_and_lost_digits_get_no_note(content):
    assert clock_note(opened(content)[0]) == ""


@pytest.mark.slow
def test_a_rounded_clock_gets_a_note_only_if_rows_are_lost():
    rng = np.random.default_rng(0)
    for _ in range(60):
        rate, digits = int(10 ** rng.uniform(0.5, 4.7)), int(rng.integers(1, 7))
        times, pattern = rng.uniform(0, 50) + np.arange(400) / rate, f"{{:.{digits}f}}"
        assert clock_note(opened(with_times(times, pattern, "time,v"))[0]) == "", (rate, digits)
        # As many rows as the digits can show.
        first, lost = rng.integers(5, 300), math.ceil(3 * rate / 10**digits)
        if lost < 50:
            text = with_times(np.delete(times, slice(first, first + lost)), pattern, "time,v")
            assert f"at line {first + 2}," in clock_note(opened(text)[0]), (rate, digits)


@pytest.mark.parametrize(
    ("text", "signal"),
    [
        (",time,value\n0,0.000,0.12\n1,0.001,0.31", [0.12, 0.31]),
        ("t,v\n0.00,0.12\n0.00,0.31\n0.01,-0.2", [0.12, 0.31, -0.2]),
        ("0,1\n0.000,0.12\n0.001,0.31", [0.12, 0.31]),
        ("0,1\n0.001,0.99\n0.002,0.96\n0.003,0.97", [1, 0.99, 0.96, 0.97]),
        ("0,1\n1,0.5\n2,0.25\n3,0.5", [1, 0.5, 0.25, 0.5]),
        ("t,distance,noise\n0,0,5\n0.1,1,2\n0.2,9,7\n0.3,10,1", [0, 1, 9, 10]),
        ("a,b\n0,1\n0.5,0.25\n0.5,0.75", [1, 0.25, 0.75]),
        ("t,silence\n0,0\n0.1,0\n0.2,0", [0, 0, 0]),
        ("ramp,time\n0,0\n2,0.1\n4,0.2", [0, 2, 4]),
        ("response time,score\n0.5,1\n0.2,2\n0.6,1\n0.1,0", [0.5, 0.2, 0.6, 0.1]),
    ],
)
def test_short_tables_and_signals_that_resemble_clocks(text, signal):
    upload, column = opened(text)
    assert upload.excerpt(0, 99, column=column - 1).samples.tolist() == signal


def test_a_slow_signal_is_not_taken_for_a_clock():
    buffer, time = io.BytesIO(), np.arange(50_000) / 48000
    np.save(buffer, [np.sin(3 * time), np.cos(900 * time), time])
    upload, column = opened(buffer.getvalue())
    assert (column, rate_offer(upload, Settings())[0]) == (1, 48000)


def test_repeated_stamps_give_the_rate_once_there_are_enough():
    count = np.arange(5000)
    upload, _ = opened(table("t,v", "{:.2f},{}", count / 360, count % 7))
    assert rate_offer(upload, Settings()) == (360, "if “t” is in seconds")
    assert rate_offer(upload, Settings(rate=360)) is None


def test_a_rate_past_the_limit_is_not_offered():
    assert rate_offer(opened(table("t (ns),v", "{},{}", 2 * N, X))[0], Settings()) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rows_longer_than_a_block(encoding):
    values = np.random.default_rng(1).standard_normal((2, 9000))
    upload, _ = opened(lines(*values.tolist(), delimiter=" ").encode(encoding))
    assert (upload.columns, upload.length) == (("Row 1", "Row 2"), 9000)
    assert_array_equal(upload.excerpt(0, 9000).samples, values[0])
    assert_array_equal(upload.excerpt(5000, 9000, column=1).samples, values[1, 5000:])


def test_the_preview_shows_values_as_they_are_understood():
    upload, column = opened("Run 7\nt;v\n0;-0,5\n0,5;#N/A\n1;2e1\n1,5;4")
    preview = preview_of(upload, column)
    assert (preview.labels, preview.chosen) == (("t", "v"), 1)
    assert preview.rows == (("0", "−0.5"), ("0.5", "?"), ("1", "20"))
    assert "The signal is “v”" in preview.summary
    assert "“t” looks like a clock" in preview_of(upload, 1).summary


def test_the_preview_of_a_wide_table_holds_the_chosen_column():
    upload, _ = opened(lines(*(np.arange(20) + 0.5 + x for x in X)))
    preview = preview_of(upload, 15)
    assert preview.labels[preview.chosen] == "Column 15"
    assert float(preview.rows[0][preview.chosen]) == pytest.approx(14.5 + X[0])
    assert "8 of 20" in preview.summary
