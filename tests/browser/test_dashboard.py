"""The dashboard in a user's own Panel app, served beside the page."""

import sys

from playwright.sync_api import expect

from tests.browser.expected import shows
from tests.harness import App, Server

DASHBOARD = "import explorer\nexplorer.dashboard('L=3').servable()\n"
# Panel puts the folder explorer/ on the path, where its subfolders could hide other packages.
PROBE = """
import sys, explorer, panel
folder = explorer.__path__[0]
own = [name for name, m in list(sys.modules.items()) if folder in str(vars(m).get("__file__"))]
hiding = [name for name in own if not name.startswith(("explorer", "bokeh_app"))]
panel.pane.Str(f"hiding: {hiding}; HoloViews: {'holoviews' in sys.modules}").servable()
"""
CURRENT_L = """() => [...Bokeh.documents[0].all_models]
    .find((model) => model.name == "this L").data_source.data.x[0]"""


def test_the_page_needs_no_holoviews_and_the_dashboard_follows_a_slider(browser, tmp_path):
    (tmp_path / "dash.py").write_text(DASHBOARD)
    (tmp_path / "probe.py").write_text(PROBE)
    apps = ["explorer", tmp_path / "dash.py", tmp_path / "probe.py"]
    with Server([sys.executable, "-m", "panel", "serve", *apps]) as server:
        app = App(browser, f"{server.url}explorer?L=4")
        shows(app, L=4)
        page = app.page
        page.goto(f"{server.url}probe")
        expect(page.get_by_text("hiding:")).to_have_text("hiding: []; HoloViews: False")

        page.goto(f"{server.url}dash")
        page.get_by_role("slider").nth(2).press("ArrowRight")
        page.wait_for_function(f"({CURRENT_L})() == 4")
        app.type("δ", "1, x")
        expect(page.get_by_role("alert")).to_contain_text("is not a number")
        assert page.evaluate(CURRENT_L) == 4
        app.context.close()
        assert (app.faults, server.failures()) == ([], [])
