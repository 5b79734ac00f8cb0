"""A tab that was written from the last release's docs/extending.md, in every output."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.harness import ROOT, App, Server

STORED = ROOT / "tests/explorer/stored"
#: The hat's square has its peak at 1, and x raises it.
LINK = "tab=profile&family=eb&weights=0,0&x=0.25"
IN_A_NOTEBOOK = f"""
import explorer, holoviews as hv, panel as pn
def peaks(figure):
    curves = figure.traverse(lambda curve: curve.dimension_values(1).max(), [hv.Curve])
    return sorted({{round(float(peak), 9) for peak in curves}})
assert peaks(explorer.figure("profile", {LINK!r})) == [1.25]
assert peaks(explorer.figure("profile", {LINK!r}, over={{"x": [0, 0.5]}})) == [1, 1.5]
pn.panel(explorer.dashboard({LINK!r})).get_root()
"""


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of the source, with the tab added by the three steps of that page."""
    root = tmp_path_factory.mktemp("checkout")
    for folder in ("explorer", "numerics", "assets"):
        shutil.copytree(ROOT / folder, root / folder)
    shutil.copy(STORED / "tab-3.txt", root / "explorer/tabs/profile.py")
    shutil.copy(STORED / "help-3.toml", root / "assets/help/profile.toml")
    with (root / "explorer/state/tabs.py").open("a") as names:
        names.write('TAB_NAMES["profile"] = "Profile"\n')
    return root


def python(checkout, *arguments):
    run = subprocess.run([sys.executable, *arguments], cwd=checkout, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_it_works_on_the_page_and_in_a_lesson_file(browser, checkout):
    with Server(cwd=checkout) as server:
        app = App(browser, f"{server.url}?{LINK}")
        for text in ("The peak is 1.250.", "A plain problem.", "A plain note.", "Least value"):
            app.sees(text)
        assert not app.page.get_by_role("slider", name="alpha").count()
        app.slider("x").fill("0.5")
        app.sees("The peak is 1.500.")
        assert app.data("profile.square")["y"].max() == pytest.approx(1.5)
        assert b"The peak is 1.500." in app.export("This tab, offline")[1]
        app.slider("L").fill("13")
        app.sees("L = 13 is unlucky.")
        app.context.close()
        assert (app.faults, server.failures()) == ([], [])
    step = f'[[step]]\ntitle = "T"\ntext = "Look."\nlink = "{LINK}"\nplay = "x=0.25:0.5:0.25"\n'
    (checkout / "my.toml").write_text(step)
    options = "--lesson my.toml --export lesson --output my.html"
    python(checkout, "-m", "explorer", *options.split())
    file = App(browser, (checkout / "my.html").as_uri())
    file.sees("The peak is 1.250.")
    file.context.close()
    assert file.faults == []


def test_it_works_in_a_printed_figure(checkout):
    python(checkout, "-m", "explorer", "--link", LINK, "--export", "svg", "--output", "f.svg")
    # Matplotlib writes each line of text as a comment beside its outlines.
    figure = " ".join(re.findall("<!-- (.*) -->", (checkout / "f.svg").read_text("utf-8")))
    for text in ("The profile", "A plain problem.", "A plain note.", "The peak is 1.250."):
        assert text in figure


def test_it_works_in_a_notebook(checkout):
    python(checkout, "-c", IN_A_NOTEBOOK)
