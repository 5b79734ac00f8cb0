import io
import pickle
import struct
import tracemalloc
import wave
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import savemat

from explorer.state.entry import EntryError
from explorer.uploads import open_upload

SIGNAL = [0.5, -0.25, 3.0]


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def zipped(*names):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, bytes(20_000))
    return buffer.getvalue()


def mat(version):
    buffer = io.BytesIO()
    savemat(buffer, {"x": SIGNAL}, format=version)
    return buffer.getvalue()


def read(data):
    upload = open_upload(data.encode() if isinstance(data, str) else data)
    return {
        label: upload.excerpt(0, upload.length, column=column).samples.tolist()
        for column, label in enumerate(upload.columns)
    }


def test_recording_keeps_its_own_rate():
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((2, 2, 8000, 0, "NONE", ""))
        file.writeframes(struct.pack("<6h", 0, 0, 16384, 0, 8192, -24576))
    upload = open_upload(buffer.getvalue())
    assert (upload.length, upload.rate, upload.columns) == (3, 8000, ())
    recording = upload.excerpt(1, 99, rate=100)
    assert (recording.samples.tolist(), recording.rate) == ([0.25, -0.25], 8000)
    assert recording.notes == upload.notes == ("The 2 channels are mixed down to mono.",)


@pytest.mark.parametrize("data", [npy([1, 20, 300]), b"1\n20\n300"], ids=["npy", "text"])
def test_columns_take_the_given_rate_and_are_not_rescaled(data):
    upload = open_upload(data)
    assert (upload.length, upload.rate, upload.columns) == (3, None, ("Column 1",))
    recording = upload.excerpt(1, 99, rate=100)
    assert (recording.samples.tolist(), recording.rate, recording.notes) == ([20, 300], 100, ())
    assert not recording.samples.flags.writeable
    for options, message in [({"column": 1}, "no column"), ({"rate": 0}, "0 Hz")]:
        with pytest.raises(EntryError, match=message):
            upload.excerpt(0, 1, **options)


@pytest.mark.parametrize("dtype", ["<f8", ">f4", "f2", ">i2", "u1", "g"])
def test_npy_types(dtype):
    assert read(npy(np.array([1, 0, 100], dtype))) == {"Column 1": [1, 0, 100]}


@pytest.mark.parametrize("order", "CF")
def test_npy_time_runs_along_the_longer_axis(order):
    wide = np.array([[1, 2, 3], [4, 5, 6]])
    assert read(npy(wide.copy(order))) == {"Row 1": [1, 2, 3], "Row 2": [4, 5, 6]}
    assert read(npy(wide.T.copy(order))) == {"Column 1": [1, 2, 3], "Column 2": [4, 5, 6]}
    assert read(npy(wide[None, :1].copy(order))) == {"Column 1": [1, 2, 3]}


@pytest.mark.parametrize("order", "CF")
def test_npy_cut_short(order):
    data = npy(np.array([[1.0, 4], [2, 5], [3, 6]], order=order))[:-3]
    assert read(data) == {"Column 1": [1, 2], "Column 2": [4, 5]}
    assert "cut short" in open_upload(data).notes[-1]


def test_npy_with_a_false_shape():
    data = npy(SIGNAL).replace(b"(3,), }" + b" " * 12, b"(3000000000000,), }")
    assert read(data) == {"Column 1": SIGNAL}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (npy(np.array([1, None])), "pickled"),
        (npy([1j]), "complex"),
        (npy(["a"]), "not numbers"),
        (npy(np.zeros(2, "f4,f4")), "named fields"),
        (npy([]), "no signal"),
        (npy(1.0), "no signal"),
        (npy(np.zeros((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (npy([0, np.nan]), "Sample 1 .* is nan"),
        (npy(SIGNAL)[:40], "broken"),
        (npy(SIGNAL)[:130], "cut short"),
        (pickle.dumps(SIGNAL), "unknown kind"),
        (np.random.default_rng(0).bytes(5000), "unknown kind"),
        (b"PK\3\4" + bytes(30), "Save the sheet as CSV"),
        (b"\0\0\0\x20ftypM4A ", "M4A"),
        (zipped("[Content_Types].xml", "xl/workbook.xml"), r"Excel file \(.xlsx\).*as CSV"),
        (b"\xd0\xcf\x11\xe0" + bytes(30), r"Excel file \(.xls\).*as CSV"),
        (b'<?xml?><Workbook xmlns="urn:schemas-microsoft-com:office">\n1', "Excel.*as CSV"),
        (zipped("mimetype"), "OpenDocument.*as CSV"),
        (zipped("arr_0.npy"), "npz.*numpy.save"),
        (mat("4"), "MATLAB.*writematrix"),
        (mat("5"), "MATLAB.*writematrix"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF", "MATLAB.*writematrix"),
        (b"", "empty"),
        (b" \r\n;;\n", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_files(data, message):
    with pytest.raises(EntryError, match=message):
        read(data)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(mark, name) for mark in ("", "\ufeff") for name in ("utf-8", "utf-16-le", "utf-16-be")]
    + [("\ufeff", "utf-32-le"), ("", "cp1252")],
)
def test_encodings(mark, encoding, line_end):
    text = mark + line_end.join(["µV", "0.5", "-0.25", "3"])
    assert read(text.encode(encoding)) == {"µV": SIGNAL}


@pytest.mark.parametrize(
    "text",
    [
        "t,x\n0,0.5\n1,-0.25\n2,3\n",
        "t, x\n0, .5\n1, −2.5E-1\n2, +3.\n",
        "t;x\n0;0,5\n1;-0,25\n2;3\n",
        "t\tx\n0\t0,5\n1\t-0,25\n2\t3\n",
        "# t x\n 0   0.5\n 1 -0.25\n 2     3\n# done\n",
        "t x\n0 0,5\n1 -0,25\n2 3\n",
        '"t","x"\n"0","0,5"\n"1","-0,25"\n"2","3"\n',
        "sep=;\nt;x\n0;0,5\n1;-0,25\n2;3\n",
        "Run 7, left side;;\n;;\nt;x;\n0;0,5;\n;;\n1;-0,25;\n\n2;3;\n;;\n",
        "Rate,8000\nGain,2\nt,x\n0,0.5\n1,-0.25\n2,3\nTotal,3.25\n",
        'day,t,note,x\n2024-01-05,0,"a, b",0.5\n2024-01-06,1,,-0.25\n2024-01-07,2,c,3\n',
        "t,x,note\n0,0.5\n1,-0.25,loud\n2,3,soft\n",
    ],
)
def test_spellings_of_one_table(text):
    assert read(text) == {"t": [0, 1, 2], "x": SIGNAL}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,5\n-0,25\n3", {"Column 1": SIGNAL}),
        ("0,5\n0,05", {"Column 1": [0.5, 0.05]}),
        ("Volt\n1,5\n0,25", {"Volt": [1.5, 0.25]}),
        ("Voltage, mV\n0,5\n-0,25\n3", {"Voltage, mV": SIGNAL}),
        ("0,5 V\n-0,25 V\n3 V", {"Column 1": SIGNAL}),
        ("a,b\n1,5\n2,25", {"a": [1, 2], "b": [5, 25]}),
        ("1,5\n2,-25", {"Column 1": [1, 2], "Column 2": [5, -25]}),
        ("0,0.5\n2,3", {"Column 1": [0, 2], "Column 2": [0.5, 3]}),
        ("12,\n-3,", {"Column 1": [12, -3]}),
        ("1,234;0,5\n2,345;1", {"Column 1": [1.234, 2.345], "Column 2": [0.5, 1]}),
        (",0\n0,0.5\n1,3", {"Column 1": [0, 1], "0": [0.5, 3]}),
        ("x,x\n0,0.5\n1,3", {"Column 1: x": [0, 1], "Column 2: x": [0.5, 3]}),
        ("0\n" * 900 + "0,5", {"Column 1": [0] * 900 + [0.5]}),
        ("0;0\n" * 900 + "1;0,5", {"Column 1": [0] * 900 + [1], "Column 2": [0] * 900 + [0.5]}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_commas_and_labels(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        'time (s),voltage (mV)\n0.006,"1,174.50"\n0.007,"-2,000,000.00"\n0.008,987.00',
        't,v\n0.006,"1,174.5"\n0.007,"-2,000,000"\n0.008,987',
        "t;v\n0,006;1.174,50\n0,007;-2.000.000\n0,008;987",
        "t\tv\n0,006\t1\N{NO-BREAK SPACE}174,50\n0,007\t-2 000 000\n0,008\t987",
        "t;v\n0.006;1'174.50\n0.007;-2’000’000\n0.008;987",
        "t v\n0.006 1,174.50\n0.007 -20,00,000\n0.008 987",
        "v\n1,174.50\n-2,000,000.00\n987.00",
        "1.174,50\n-2.000.000,00\n987,00",
        '"1,174.50"\n"-2,000,000.00"\n987',
        '"1,174.50","-2,000,000.00",987',
    ],
)
def test_grouped_thousands_are_read(text):
    assert list(read(text).values())[-1] == [1174.5, -2_000_000, 987]
    assert any("grouped in thousands" in note for note in open_upload(text.encode()).notes)


@pytest.mark.parametrize(
    ("text", "signal"),
    [
        ('t,v\n0.006,"1,174"\n0.007,987\n0.008,"2,000"', [1174, 987, 2000]),
        ('v\n"1,174"\n"1,000,000"\n5', [1174, 10**6, 5]),
        ("t,v\n" + "0.5,7\n" * 900 + '0.5,"1,174"', [7] * 900 + [1174]),
        ("v\n" + "7\n" * 900 + '"1.174,5"', [7] * 900 + [1174.5]),
        ("1,174.50\n2,180.25\n3,103.5", [174.5, 180.25, 103.5]),
        ("n,v\n1,174.50\n1,180.25\n1,103.5", [174.5, 180.25, 103.5]),
        ("1,174,500\n2,180,250\n1,103,500\n1,200,100", [500, 250, 500, 100]),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_the_rest_of_the_file_decides_whether_a_comma_groups(text, signal):
    assert list(read(text).values())[-1] == signal


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Run 7\nt,x\n0,0.5\n1,2", "Line 1, above the data, is skipped: “Run 7”."),
        ("t,x\n0,0.5\n1,2\nSum,2.5", "Line 4, below the data, is skipped: “Sum,2.5”."),
        ("0.5x\n1\n2", "Line 1 is read as a header: “0.5x”."),
        ("1\n\n\n2\n\n", "Blank rows between the samples are skipped (2 in all)."),
        ("x\n-0,5\n2,5", "Commas are read as decimal marks: “-0,5” on line 2 is -0.5."),
        ("1.234\n2.345", "Points are read as decimal marks: “1.234” on line 1 is 1.234."),
        (
            "t,v,x\n0.5,1,2 V\n1,0,3 V\n1.5,2,1 V",
            "“x” is not offered: “2 V” on line 2 is not a plain number.",
        ),
        (
            'v\n3\n"1,174.50"\n2',
            "Digits are grouped in thousands: “1,174.50” on line 3 is 1174.50.",
        ),
    ],
)
def test_every_liberty_is_noted(text, note):
    assert open_upload(text.encode()).excerpt(0, 1).notes == (note,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,25", "Line 1: “1,5” could be one number .* or two columns.*header"),
        ("My run\n0,12\n1,15\n2,18", "Line 2: “0,12” could be one number"),
        ('x\n987\n"1,234"', "Line 3: “1,234” could mean 1.234 or 1234.*thousands"),
        ("a;b\n1;1.234\n2;2.345", "Line 2: “1.234” could mean"),
        ("987\n1.234\n2.345", "Line 2: “1.234” could mean"),
        ("1 234\n2 345", "Line 1: “1 234” could be one number or several"),
        ("t,x\n0,0,0,5\n0,1,0,25", "Line 2: “0,0,0,5” has more cells"),
        ("0.5\n0.75\n0,25\n1.5", "Line 3: “0,25” has a comma"),
        ("0;0,5\n1;0,7\n2;1.234", "Line 3, “Column 2”: “1.234” has a point"),
        ('"1,23.5"\n0.5\n2', "Line 1: “1,23.5” is not a finite number"),
        ("0.5\n1 234\n2\n0.25", "Line 2: “1 234” is not a finite number"),
        ('0,25\n0,5\n"1,234.5"\n0,75', "Line 3: .* has a point"),
        ("1,174.50\n1,180.25\n1,103.5", "Line 1: “1,174.50”.* one number or two columns"),
        ("t,v\n0.001,1,174.50\n0.002,1,180.25", "more cells than the header's 2.*thousands"),
        (
            "time (s),v\n0,2 V\n0.1,3 V\n0.2,1 V",
            "Only “time .* is a clock.*“v” has “2 V” on line 2",
        ),
        ("0,$1.50\n0.1,$2.25\n0.3,$1.75", "Only “Column 1” .* is a clock.*“.1.50” on line 1"),
        ("dev,t,v\n7,0,NaN\n7,1,NaN\n7,2,NaN", "Only “t” .* is a clock.*“NaN” on line 2"),
        ("t,v\n0,\n0.1,\n0.2,", "Only “t” .* is a clock.*“v” is empty"),
        ("time\n0\n0.1\n0.2", "Only “time” .* is a clock.*Add a column"),
        ("time,0,0.1,0.2,0.3", "Only “time” .* is a clock"),
        ("1+2i\n3-1i", "complex.*real"),
        (" (5.0e-01+1.0e+00j)\n (2.5e-01+1.0e+00j)", "complex.*real"),
        ("n,z\n0,1+2i\n1,3-1i\n2,1i", "is a clock.*complex"),
        ("NaN\n1\n2", "Line 1: “NaN” is not a finite number. Replace it"),
        ("1\n(35)\n2", "Line 2: .* minus sign"),
        ("x\n０．５\n1\n2", "Line 2: “０．５”"),
        ("x\n#DIV/0!\n1\n2", "Line 2: “#DIV/0!”"),
        ("1\n\n1e999\n2", "Line 3: “1e999”"),
        ("1\n1_000\n2", "Line 2: “1_000”"),
        ("1\n2\noops", "Line 3: “oops”"),
        ("t,x\nca. 0,0.5\n1,1.5\n2,3", "Line 2, “t”: “ca. 0”"),
        ("t,x\n0,0.5\n1,\n2,3", "Line 3, “x”: the cell is empty"),
        ("0,0.5\n1,1.5,7\n2,3", "Line 2: “1,1.5,7” does not have the 2 cells"),
        ('0.5,"a\nb"\n1,c', "Line 1: .* ends inside quotes"),
        ("a,b,c\n0.5,1,2", "Line 2 has 3 numbers side by side"),
        ("0.5\n" * 600 + "0.5," * 40_000, "Line 601 is longer.*column"),
        ("0.5," * 50 + "\n" + "0.5," * 49, "Line 2 has 49 values, but line 1 has 50"),
        ("0.5,1,,2,3,4", "Line 1 has an empty cell"),
        ("0.5,1,oops,2,3,4", "Line 1, cell 3: “oops”"),
        ("just\nwords", "No column of numbers"),
    ],
    ids=lambda value: value[:20],
)
def test_ambiguous_or_faulty_text(text, message):
    with pytest.raises(EntryError, match=message):
        read(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_excerpts_and_line_numbers_across_blocks(encoding):
    values = np.random.default_rng(1).standard_normal(30_000)
    # In UTF-16 the bytes of this pair of characters contain those of a line feed.
    lines = [
        f"{value!r};\u0a15\u4e00" + "\r\n" * (i % 2) for i, value in enumerate(values.tolist())
    ]
    lines[29_000] = "oops;a"
    upload = open_upload("\r\n".join(["x;note", *lines]).encode(encoding))
    assert upload.length == 30_000
    assert_array_equal(upload.excerpt(4321, 20_000).samples, values[4321:24_321])
    assert_array_equal(upload.excerpt(29_001, 5000).samples, values[29_001:])
    with pytest.raises(EntryError, match="Line 43,502: “oops”"):
        upload.excerpt(28_000, 2000)


def test_long_text_is_read_in_bounded_memory():
    data = b"0.125\n" * 3_000_000 + b"7\n"
    tracemalloc.start()
    samples = open_upload(data).excerpt(2_999_999, 10).samples
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert samples.tolist() == [0.125, 7]
    assert peak < len(data) / 3
