import csv
import io
import re
import runpy
from urllib.parse import parse_qsl
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.image import imread
from scipy.io import loadmat

from explorer.export import EXPORTS_BY_KIND
from explorer.export.caption import caption
from explorer.results.frameset import scene as frame_map
from explorer.results.readouts import readouts_for
from explorer.results.scene import readable
from explorer.state.lessons import opened
from explorer.state.link import from_link
from explorer.tabs import TABS
from numerics import GaborError, dgt, idgt
from tests.explorer.scenes import scene, settings_of, snapshot

MOVED = "family=eb&weights=-1,1/3,2&alpha=3/4&beta=0.83&L=1"
NO_FRAME = "beta=2"
VECTORS = ("x", "g", "gamma_L", "gamma_canonical", "error_by_L", "weights")


def exported(link, ending):
    kind = "script" if ending == ".py" else ending[1:]
    return EXPORTS_BY_KIND[kind].write(snapshot(link))


def arrays(link):
    return np.load(io.BytesIO(exported(link, ".npz")), allow_pickle=False)


def test_the_arrays_are_those_of_the_papers_example():
    saved = arrays("")
    assert [saved[name] for name in ("format_version", "a", "M", "K", "L")] == [1, 20, 30, 900, 20]
    distance = np.linalg.norm(saved["gamma_L"] - saved["gamma_canonical"])
    assert [distance, saved["error_by_L"][20]] == pytest.approx([4.0102e-9] * 2, rel=1e-4)
    assert saved["x"][[0, 1, -1]] == pytest.approx([0, 1 / 30, -1 / 30])
    assert from_link(str(saved["link"])).settings == settings_of("")


def test_the_three_formats_hold_the_same_numbers():
    saved, matlab = arrays(MOVED), loadmat(io.BytesIO(exported(MOVED, ".mat")))
    rows = list(csv.DictReader(io.StringIO(exported(MOVED, ".csv").decode("utf-8-sig"))))
    for name in VECTORS:
        assert matlab[name].tolist() == saved[name][:, None].tolist()
        assert [float(row[name]) for row in rows if row[name]] == saved[name].tolist()
    parameters = {row["parameter"]: row["value"] for row in rows}
    for name in ("alpha", "beta", "a", "M", "K", "L", "A", "B", "support_end"):
        assert float(parameters[name]) == matlab[name].item() == saved[name]
    assert not any(value.startswith(("=", "+", "@")) for value in parameters.values())


@pytest.mark.parametrize("library", ["numerics", "ltfatpy"])
def test_the_matlab_arrays_reconstruct_unchanged(library):
    saved = loadmat(io.BytesIO(exported(MOVED, ".mat")), squeeze_me=True)
    g, gamma, a, M = saved["g"], saved["gamma_L"], int(saved["a"]), int(saved["M"])
    f = np.random.default_rng(0).standard_normal(len(g))
    if library == "numerics":
        back = idgt(dgt(f, g, a, M), gamma, a)
    else:
        ltfat = pytest.importorskip("ltfatpy")
        back = ltfat.idgt(ltfat.dgt(f, g, a, M)[0], gamma, a)[0]
    np.testing.assert_allclose(back, f, atol=1e-13)


def test_what_does_not_exist_is_left_out_and_the_file_says_why():
    saved = arrays(NO_FRAME)
    assert set(VECTORS) & set(saved) == {"x", "g", "weights"}
    assert str(saved["problems"]) == " ".join(scene(NO_FRAME).problems) != ""


@pytest.mark.parametrize("link", ["", "section=ltfat", MOVED, NO_FRAME, "alpha=1&K=121"])
def test_the_script_rebuilds_the_numbers_on_screen(link, tmp_path):
    script = tmp_path / "script.py"
    script.write_bytes(exported(link, ".py"))
    rebuilt, shown = runpy.run_path(str(script)), readouts_for(settings_of(link), None).values
    for name, digits in (("A", 4), ("B", 4), ("distance", 2), ("defect", 2)):
        assert shown.get(name) == (readable(rebuilt[name], digits) if name in rebuilt else None)
    drawn = scene(link).drawings["decay"].layers.get("periodic", {"y": []})["y"]
    np.testing.assert_array_equal(rebuilt.get("errors", []), drawn)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("tab", TABS)
def test_every_tab_becomes_a_vector_figure_and_a_page(tab, monkeypatch):
    monkeypatch.setattr(frame_map, "PASSES", (6,))
    link = f"tab={tab}&L=2&duration=0.2&pin=tp:-1,1:2/3:1:3:900:paper"
    svg = exported(link, ".svg")
    groups = [group.get("id", "") for group in ElementTree.fromstring(svg).iter()]
    plots = [plot for plot in TABS[tab].plots if plot.layers]
    bars = sum(plot.scale is not None for plot in plots)
    assert sum(name.startswith("axes_") for name in groups) == len(plots) + bars
    assert b"format 1: ?v=1" in svg
    page = exported(link, ".html").decode()
    assert page.count("<section>") == len(TABS[tab].plots)
    assert "<script src" not in page
    assert ("Noise gain</th>" in page) == (tab == "sound")


def test_a_plot_in_focus_is_exported_alone_at_the_size_of_a_slide():
    shot = snapshot("L=2&focus=decay")
    picture = imread(io.BytesIO(EXPORTS_BY_KIND["png"].write(shot)))
    assert picture.shape[:2] == (1080, 1920)
    assert EXPORTS_BY_KIND["png"].name_for(shot) == "gabor-decay.png"
    assert EXPORTS_BY_KIND["svg"].write(shot).count(b'id="axes_') == 1
    assert EXPORTS_BY_KIND["html"].write(shot).count(b"<section>") == 1
    with pytest.raises(GaborError, match="This plot is empty"):
        EXPORTS_BY_KIND["pdf"].write(snapshot(f"{NO_FRAME}&focus=duals"))


def test_a_pdf_embeds_real_fonts():
    pdf = exported("tab=iterations", ".pdf")
    assert pdf.startswith(b"%PDF")
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_a_figure_looks_the_same_under_any_style_and_leaves_it_alone():
    link = "L=2&focus=decay"
    plain = exported(link, ".png")
    style = {
        "text.usetex": True,
        "text.color": "white",
        "axes.facecolor": "black",
        "font.family": "serif",
        "savefig.bbox": "tight",
        "savefig.transparent": True,
    }
    with mpl.rc_context(style):
        before = mpl.rcParams.copy()
        assert exported(link, ".png") == plain
        assert [
            key for key in before if key != "backend" and before[key] != mpl.rcParams[key]
        ] == []


def caption_of(link, key):
    settings = opened(parse_qsl(link)).settings
    found = scene(settings)
    pinned = scene(settings.with_design(settings.pin)).drawings[key] if settings.pin else None
    (plot,) = (plot for plot in TABS[settings.tab].plots if plot.key == key)
    return caption(settings, found, [(plot, found.drawings[key], pinned)])


@pytest.mark.parametrize(
    ("link", "key", "named", "unnamed"),
    [
        ("tour=12", "dots", "α = 1, β = 4/5.", "L|K|γ"),
        ("tour=12", "sum", "β = 4/5.", "L|K|γ"),
        ("tab=atoms&rebuild=compact&L=3", "sum", "L = 3", "K ="),
        ("beta=2", "window", "δ = (-1, 1, 1/3, 1/5).", "α|β|L|K|frame"),
        ("beta=2", "spectrogram", "no frame", "L ="),
        ("beta=0.8317", "spectrogram", "β = 0.8317 asked", "L"),
        ("tab=sound&hop=160&M=240&L=2&duration=0.2", "sonogram", "hop = 160, M = 240", "K ="),
        ("L=3", "difference", "α = 2/3, β = 1, L = 3, K = 900", "Faint"),
        ("tab=inside", "modulus", "α = 2/3", "L"),
        (
            "family=eb&weights=0.8,0.2,1.9,1.8,0.8&alpha=1/4&beta=1.9&L=2",
            "duals",
            "digits",
            "Faint",
        ),
        ("pin=tp:-1,1:1/2:1:3:900:paper", "duals", "Faint: Totally positive", "Pinned"),
        ("pin=tp:-1,1:1/2:1:3:900:paper", "spectrogram", "K = 900", "Faint|Pinned"),
    ],
)
def test_a_caption_speaks_only_of_what_its_plot_shows(link, key, named, unnamed):
    text = caption_of(link, key)
    assert named in text
    assert not re.search(unnamed, text), text


def test_the_offline_page_has_the_slides_caption():
    page = exported("tab=atoms&focus=dots", ".html").decode()
    assert re.search("</h2><p>(.*?)</p>", page)[1].endswith("β\u00a0=\u00a01.")
