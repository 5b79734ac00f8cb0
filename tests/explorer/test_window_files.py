"""Window files in the layouts of source code, and the files that can be read in several ways."""

import json
import random
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from explorer.state.entry import EntryError
from explorer.uploads.window import open_window

HANN = [0, 0.04, 0.15, 0.31, 0.5, 0.69, 0.85, 0.96, 1, 0.96, 0.85, 0.69, 0.5, 0.31, 0.15, 0.04]
FIVE = [0.08, 0.54, 1, 0.54, 0.08]
TAPS = [-56, 12, 90, 200, 90, 12, -56]


def block(form="{:.2f}", gap=", ", end=",\n", width=4, values=HANN):
    cells = [form.format(value) for value in values]
    return end.join(gap.join(cells[at : at + width]) for at in range(0, len(cells), width))


def opened(text, reading="", mirror=""):
    return open_window("w", text.encode(), reading, mirror)


B, F = block(), block("{:.2f}f")
LICENCE = '/* Version 2.1, (c) 2003, 2004 [1, 2]\n */\n#include "tables2.h"\n#include <a/b.h>\n'
LAYOUTS_OF_HANN = {
    "bare with commas": B + ",\n",
    "bare, no comma at the ends": block(end="\n"),
    "bare with spaces": block(gap="  ", end="\n"),
    "bare with tabs, wide": block(gap="\t", end="\r\n", width=8),
    "bare and ragged": block(gap=" ", end="\n", width=5),
    "bare with decimal commas": block(gap=";", end="\n").replace(".", ","),
    "bare under a title": "My window, version 2\n" + block(width=6),
    "bare with suffixes": F + "\n};\n",
    "bare with comments": block(end=", // 4 more, 5\n"),
    "one a line with commas": block(width=1),
    "one a line with indices": block("{:.2f}f", end=", /* 7 */\n", width=1),
    "count above a block": "16\n" + block(gap=" ", end="\n"),
    "count above a column": "16\n" + block(end="\n", width=1),
    "header of pandas": "0\n" + block("{:.2f}", end="\n", width=1).replace("0.00", "0.0"),
    "C": f"{LICENCE}static const float hann16[16] = {{\n{F},\n}};\n",
    "C with a defined length": f"#define N (16)\nconst float w[N] PROGMEM =\n{{\n{F}\n}};",
    "C with a guard": f"#ifndef W_H\n#define W_H 1\nfloat w[] = {{{F}}}; // 16 of them\n#endif\n",
    "C aligned": f"DECLARE_ALIGNED(32, const float, w)[16] = {{{F}}};",
    "C with an attribute": f"float w[16] __attribute__((aligned(16))) = {{{F}}};",
    "C in a function": f"void f(int a) {{\n  int n = 3;\n  T w[16] = {{{B}}};\n  g(1, 2);\n}}",
    "C with a macro": f"const val w[16] = {{{block('Q15({})')}}};",
    "C with a macro of two": f"const val w[16] = {{{block('QCONST({:.2f}f, 15)')}}};",
    "C with casts": f"const T w[16] = {{{block('(const T) {:.3E}')}}};",
    "C with hexadecimal floats": "double w[] = {" + ", ".join(float(v).hex() for v in HANN) + "};",
    "C with leading commas": "float w[] = {" + block(end="\n, ") + "};",
    "C in rows": "float w[4][4] = {{" + block(end="},\n{") + "}};",
    "C as a macro": "#define W { \\\n" + block(end=", \\\n") + " }\n",
    "C as a macro without braces": "#define W " + block(end=", \\\n") + "\n",
    "C beside another table": f"short order[3] = {{2, 0, 1}};\nfloat window[16] = {{{F}}};",
    "C beside a struct": f"float window[16] = {{{F}}};\nMode m = {{48000, 16, window, 2 * 8}};",
    "C++": f"constexpr std::array<float, 16> w{{{{{F}}}}};",
    "C++ with casts": f"std::vector<float> w = {{{block('static_cast<float>({})')}}};",
    "Java": f"static final float[] W = new float[] {{{block('{}F')}}};",
    "Rust": f"pub const W: [f32; 16] = [\n{block('{:.2f}_f32')},\n];",
    "Go": f"var w = [16]float32{{\n{B},\n}}",
    "Python": f'"""Made in 2020, [1, 2]."""\nN = 16\nw: list[float] = [  # 16, 17\n{B},\n]\n',
    "Python tuple": f"W = (\n{B}\n)",
    "NumPy": f"import numpy as np\nw = np.array([{B}], dtype=np.float32)\n",
    "NumPy's print": str(np.array(HANN)),
    "NumPy's repr": repr(np.array(HANN, np.float32)),
    "NumPy's column": str(np.array(HANN)[:, None]),
    "NumPy's scalars": repr(list(np.array(HANN))),
    "JSON": json.dumps({"n": 16, "name": "a [1, 2]", "window": HANN}, indent=1),
    "YAML": f"n: 16\nwindow: [{B}]\n",
    "YAML items": block("- {}", end="\n", width=1),
    "MATLAB": "% Made by fir1(15, 0.5)\nw = [" + block(gap=" ", end=" ...\n") + "];",
    "MATLAB with commas": "w = [ ...\n" + block(end=", ... % 4, 5\n") + "].';",
    "MATLAB's column": "w = [" + block(gap="; ", end=";\n") + "];",
    "MATLAB's display": "w =\n\n  Columns 1 through 9\n\n"
    + block(gap="   ", end="\n\n  Columns 10 through 16\n\n", width=9),
    "Octave's row": "# name: w\n# rows: 1\n# columns: 16\n " + block(gap=" ", width=16),
    "count from savetxt": block("{:.18e}", end="\n", width=1, values=[16, *HANN]),
    "count before a row": "16, " + block(width=16),
    "C beside its sizes": f"int window_sizes[] = {{8, 16}};\nfloat h[] = {{{F}}};",
    "R": f"w <- c({B})",
    "R's print": "[1] " + block(gap=" ", end="\n[10] ", width=9),
    "assembler": "window:\n  .float " + block(end="\n  .float "),
}


@pytest.mark.parametrize("layout", LAYOUTS_OF_HANN)
def test_every_sample_is_read_in_order(layout):
    own, note = opened(LAYOUTS_OF_HANN[layout])
    assert own.samples.tolist() == HANN
    assert "code round" not in note
    assert "not checked" not in note
    assert "half" not in note


@pytest.mark.parametrize(
    ("text", "samples"),
    [
        ("w = [0.08, 0.54, 1, 0.54, 0.08]", FIVE),
        ("w = 0.08 0.54 1 0.54 0.08", FIVE),
        ("window: 0.08, 0.54, 1, 0.54, 0.08", FIVE),
        ("0.08, 0.54, 1,\n0.54, 0.08", FIVE),
        ("w = [1 2 3 ...\n 3 2 1];", [1, 2, 3, 3, 2, 1]),
        ("w = [-56 12 90 200 90 12 -56]", TAPS),
        ("CoefData = -56, 12, 90, 200, 90, 12, -56", TAPS),
        ("; 7 taps, 2 of 3\nradix=10;\ncoefdata=\n-56,\n012,\n90,200,90,12,\n-56; the end 1", TAPS),
        ("Radix = 16;\nCoefficient_Width = 16;\nCoefData = ffc8,\n000c,5a,c8,5a,c,ffc8;", TAPS),
        ("radix=16; 18 bits\ncoefdata=3FFC8 0000C 0005A 000C8 0005A 0000C 3FFC8;", TAPS),
        ("memory_initialization_radix=2;\nmemory_initialization_vector=001,110,001;", [1, 6, 1]),
        ("short w[7] = {0xFFC8, 0x000C, 0x005A, 0x00C8, 0x005A, 0x000C, 0xFFC8};", TAPS),
        ("int w[] = {-0x38, 0xC, (int)0x5A, 0xC8u, 0x5AL, 0xC, - 0x38};", TAPS),
        ("int w[] = {-W(56), W(12), W(90), W(200), W(90), W(12), W(-56)};", TAPS),
        ("q15_t w[] = {0x0000, 0x4000, 0x7FFF, 0x4000};", [0, 16384, 32767, 16384]),
        ("0x0000, 0x4000, 0x8000, 0x4000", [0, 16384, 32768, 16384]),
        ("0x7FFF\n0x7FFF\n0x7FFF\n", [32767] * 3),
        ("{0, 0xFFFF, 0xFFFF, 0}", [0, 65535, 65535, 0]),
        ("4\n8\n10\n8\n4\n", [4, 8, 10, 8, 4]),
    ],
)
def test_short_lists_and_integers_keep_their_values(text, samples):
    assert opened(text)[0].samples.tolist() == samples


@pytest.mark.parametrize("width", [2, 3, 8, 10])
@pytest.mark.parametrize("end", ["\n", ",\n"])
def test_a_bare_block_with_few_digits_is_a_list(width, end):
    values = np.round(127 * np.hanning(1024)).astype(int)
    assert_array_equal(opened(block("{}", ", ", end, width, values))[0].samples, values)


def table(form):
    return "".join(form.format(n=n, t=n / 8000, w=w, v=w * w) + "\n" for n, w in enumerate(HANN))


@pytest.mark.parametrize(
    "text",
    [
        table("{n},{w}"),
        table("{n},{w},"),
        table("{t:.6f} {w} {v}"),
        table("{w},{v}"),
        table("{w} {w}"),
        table("{w},{v},"),
        "x(1),x(2)\n" + table("{n},{w}"),
        table("{n},{w},ab3f"),
        table("{w}").replace(".", ","),
        table("{n};{w}").replace(".", ","),
        table('"{n}","{w}"'),
        table("12:30:{n:02},{w}"),
        "time [s],w[n]\n" + table("{t},{w}"),
        "# range = [0, 1], shape (16, 2)\n" + table("{n} {w}"),
        "Range = [0, 1]\nN = 16\nn,w\n" + table("{n},{w}"),
        "N = 16\n" + table("{w}"),
        "Samples:\n" + table("{w}").replace(".", ","),
        "label,w\n" + table("a,{w}"),
        "hann," + block(gap=",", width=16),
        "w = [\n" + table("{n} {w}") + "];",
        "{" + table("{{{n}, {w}}},") + "}",
        str(list(enumerate(HANN))),
        json.dumps([HANN, HANN[::-1]]),
        block(gap=" ", end="\n", width=16, values=HANN + HANN[::-1]),
    ],
    ids=range(24),
)
def test_a_table_gives_its_signal(text):
    assert opened(text)[0].samples.tolist() == HANN


@pytest.mark.parametrize(
    ("text", "assumed", "other", "samples"),
    [
        (B, "one list, not as a table", "column1", HANN[::4]),
        (table("{w},{v}"), "a table, not as one list", "column2", np.square(HANN)),
        ("1 9\n2 8\n1 7\n", "a table, not as one list", "list", [1, 9, 2, 8, 1, 7]),
        ("a,b,c,d\n" + block(end="\n"), "a table, not as one list", "list", HANN),
        ("5\n" + block(end="\n", width=1, values=FIVE), "their count", "list", [5, *FIVE]),
        ("0\n" + block(end="\n", width=1, values=FIVE), "not as a header", "rest", FIVE),
        ("{0xFFFE, 0x0005, 0xFFFE}", "as signed integers of 16", "unsigned", [65534, 5, 65534]),
        ("{0x4000, 0x8000, 0x4000}", "as unsigned", "signed", [16384, -32768, 16384]),
        (f"a = {FIVE}\nwin = {TAPS}", "“win” on line 2, one of 2 lists", "a", FIVE),
        (f"#if A\nw[] = {{{B}}};\n#else\nw[] = {{1, 2}};\n#endif", "2 lists", "line7", [1, 2]),
    ],
    ids=range(10),
)
def test_an_assumption_is_stated_and_the_other_reading_is_offered(text, assumed, other, samples):
    own, note = opened(text)
    assert assumed in note
    assert other in set(own.readings) - {own.reading}
    assert_array_equal(opened(text, other)[0].samples, samples)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"w = {FIVE} / 32768;", "not applied: “… / 32768;”"),
        (f"w = np.sqrt({FIVE})", "not applied: “np.sqrt(…)”"),
        (f"w = 2 * np.array({FIVE})", "not applied: “2 * np.array(…)”"),
        (f"w = {FIVE}[::-1]", "not applied"),
        (f"w = -{FIVE};", "not applied"),
        (block(end="\n")[:-1] + "x", "A fault rules out reading all numbers as one list. Line 4"),
        ("Window w = {3, {1, 2, 1}};", "2 rows differ in length"),
        ("w[] = {DB(1), DB(2), DB(1)};", "“DB” round each value is not applied"),
        ("float w[N / 2] = {1, 2, 1};", "“N / 2”, is not checked"),
        ("window 0.08,0.54,1,0.54,0.08", "from “window 0.08”"),
    ],
)
def test_code_that_is_not_applied_is_named(text, said):
    assert said in opened(text)[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"float w[32] = {{{F}}};", "has 16 values, but is declared with 32"),
        (f"#define N 15\nfloat w[N] = {{{F}}};", "declared with 15"),
        (f"const W: [f32; 17] = [{B}];", "declared with 17"),
        (f"std::array<float, 8> w = {{{F}}};", "declared with 8"),
        (f"float w[] = {{{F},\n", "never closed"),
        ("w = [0.5, 1/3, 0.5]", "“/3” is not a plain number"),
        ("w = [0.5, 1 - 0.5, 0.5]", "expression"),
        ("w = [0.5 1-0.5 0.5]", "expression"),
        ("w = [0.5, 1 -0.5, 0.5]", "commas"),
        ("w = [0.5,, 1, 0.5]", "commas"),
        ("w[] = {1, 2,\n3, 4\n-3, 2};", "Line 3: “-3” has too many or too few commas"),
        ("w[] = {sinf(0.1), sinf(0.2)};", "expression"),
        ("w[] = {1, 2, ONE, 2, 1};", "“ONE”"),
        ("w[] = {Q15(0.5), 32767, Q15(0.5)};", "not wrapped like"),
        ("w[] = {PAIR(1, 9), PAIR(2, 8)};", "not wrapped like"),
        ("w[] = {010, 020, 010};", "octal"),
        ("w[] = {\n#ifdef A\n1, 2, 1\n#else\n2, 4, 2\n#endif\n};", "Line 2.*preprocessor"),
        ("w = [0:0.1:1]", "not a plain number"),
        ("w = [1+2j, 3+0j]", "complex"),
        ("w = [1, nan, 2, 1]", "“nan”"),
        ("w = [1, 1e999, 1]", "finite|infinit"),
        ("w = np.kaiser(64, 8)", "No column of numbers"),
        ("w = 0.1 0.2 0.3 0.4\n0.5 0.6", "stands outside the list"),
        ("w =\n  1.0e+04 *\n 0.1 0.5 0.1", "“\\*”"),
        ("0.5f, 1.0f, x, 0.5f", "“x”"),
        ("0.1, 0.2, #N/A, 0.2, 0.1", "#N/A"),
        (str(np.hanning(2000)), "left out|leaves samples out"),
        (repr(np.hanning(2000)), "left out"),
        ("[0.1 0.2 0.3 ...\n 0.3 0.2 0.1]", "leaves samples out"),
        (table("{n},{w},") + "16,", "Line 17"),
        ("a = [1, 2, 1]\nb = [1, 2, 3, x, 1]", "Line 2.*If another list is the window"),
        ("<w>0.1 0.5 0.1</w>", "Only one number"),
        ("radix=8;\ncoefdata=1,7,1;", "radix"),
    ],
    ids=range(33),
)
def test_what_cannot_be_read_for_certain_is_refused(text, cause):
    with pytest.raises(EntryError, match=cause):
        opened(text)


def test_an_unknown_reading_is_refused_with_the_known_ones():
    with pytest.raises(EntryError, match=r"no reading “row9”. It has: list, column1"):
        opened(B, "row9")


@pytest.mark.parametrize(("length", "mirror"), [(240, "even"), (241, "odd")])
@pytest.mark.parametrize("half", ["rising", "falling"])
def test_half_a_window_is_named_and_can_be_mirrored(length, mirror, half):
    whole = np.sin(np.pi / 2 * np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2)
    part = whole[: (length + 1) // 2] if half == "rising" else whole[length // 2 :]
    text = f"static const float overlap[] = {{\n{block('{:.9e}f', width=5, values=part)}\n}};"
    own, note = opened(text)
    assert f"only the {half} half" in note
    assert_allclose(own.samples, part, rtol=1e-9)
    own, note = opened(text, mirror=mirror)
    assert "are mirrored" in note
    assert_allclose(own.samples, whole, rtol=1e-9)


def random_source(rng):
    """A list in a random style, and its values. They need not be smooth."""
    values = [rng.randint(1, 9999) * rng.choice([1, 1, -1]) / 8 for _ in range(rng.randint(3, 40))]
    forms = ["{}", "{:.8e}", "{:+.3f}"]
    start, gap, end, close, more = rng.choice(
        [
            ("const float w[N] = {", ", ", ", /* 1, 2 */\n", "};", ["{}f", "F({})", "(float){}"]),
            ("/* [3] */ double w[] =\n{\n", ",", ", // 5\r\n\t", ",\n};\n", ["{}L"]),
            ("w = np.array([", ", ", ",  # 0.5\n", "])", ["np.float64({})"]),
            ("w = [", " ", " ...\n", "]';", []),
            ("[", "  ", "\n ", "]", []),
            ("coefdata = ", ",", ",\n", ";", []),
        ]
    )
    body = block(rng.choice(forms + more), gap, end, rng.randint(1, 9), values)
    return start.replace("N", str(len(values))) + body + close, values


def test_random_lists_in_random_styles_are_read_exactly():
    rng = random.Random(0)
    for _ in range(500):
        text, values = random_source(rng)
        assert opened(text)[0].samples.tolist() == values, text


def test_a_damaged_file_is_refused_or_has_only_numbers_that_stand_in_it():
    rng, loaded = random.Random(1), 0
    pieces = [*"[]{}(),;=#%\"'-.e0x\n\\*/ ", "...", "/*", "0x", "é", "1e999", "\0"]
    texts = [text for text in LAYOUTS_OF_HANN.values() if "0x" not in text and ";0" not in text]
    for _ in range(1000):
        text = rng.choice(texts) if rng.random() < 0.5 else random_source(rng)[0]
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 2) :]
        try:
            own, _ = opened(text)
        except EntryError:
            continue
        loaded += 1
        numbers = re.findall(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", text)
        if "0x" not in text:
            assert set(np.abs(own.samples)) <= set(map(float, numbers)), text
    assert 100 < loaded < 900


def test_a_list_in_cpp_is_named_by_its_variable_and_not_by_its_namespace():
    text = "std::array<float, 4> gains{{4, 3, 2, 1}};\nstd::vector<float> kWin = {1, 2, 1};"
    own, _ = opened(text)
    assert list(own.readings) == ["kWin", "gains"]
    assert_array_equal(own.samples, [1, 2, 1])
