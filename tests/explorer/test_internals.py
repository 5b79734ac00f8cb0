"""After an upgrade of Panel, Bokeh or Tornado, a failure here names what the app has lost."""

import ast
import inspect
import json
import re
from concurrent.futures import ThreadPoolExecutor
from threading import current_thread

import bokeh.model.util
import panel as pn
import panel.io.document
import pytest
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.document import Document
from bokeh.models import Line
from bokeh.server.server import BaseServer
from bokeh.themes import Theme
from panel.custom import JSComponent
from panel.models.esm import DataEvent
from tornado.http1connection import HTTP1Connection

from explorer.serving import internals
from explorer.tabs import TABS
from explorer.views.plots.live_plot import LivePlot
from tests.harness import ROOT

#: Each private name's owner, with the parameters of a method or None for an attribute.
RELIED_ON = {
    "_esm": (JSComponent, None),
    "_render_policy": (JSComponent, None),
    "_send_msg": (JSComponent, ["self", "data"]),
    "_comm_event": (JSComponent, ["self", "doc", "event"]),
    "_event_coroutine": (JSComponent, ["self", "doc", "event"]),
    "_process_event": (JSComponent, ["self", "event"]),
    "_patch_datamodel_ref": (JSComponent, ["props", "ref"]),
    "_get_default": (PropertyDescriptor, ["self", "obj"]),
    "_property_values": (Line(), None),
    "_unstable_default_values": (Line(), None),
    "_tornado": (BaseServer, None),
    "_close_callback": (HTTP1Connection, None),
}
# What Python's named tuples and Jupyter define for all to use.
PUBLIC = {"_asdict", "_fields", "_make", "_replace", "_repr_html_"}


def private_names(path):
    """Those used on an object, or set or defined in a class."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            yield node.attr, getattr(node.value, "id", "") in ("self", "cls")
        for line in node.body if isinstance(node, ast.ClassDef) else ():
            for target in getattr(line, "targets", [getattr(line, "target", line)]):
                yield getattr(target, "name", getattr(target, "id", "")), True


def is_private(name):
    return re.match(r"_[a-z]", name) and name not in PUBLIC


@pytest.mark.parametrize("name", RELIED_ON)
def test_the_private_name_is_still_there(name):
    owner, parameters = RELIED_ON[name]
    if parameters:
        assert list(inspect.signature(getattr(owner, name)).parameters) == parameters
    else:
        assert hasattr(owner, name) or f"self.{name} =" in inspect.getsource(owner)


def test_one_file_holds_them_all():
    home = ROOT / "explorer/serving/internals.py"
    assert {name for name, _ in private_names(home) if is_private(name)} == set(RELIED_ON)
    for path in set((ROOT / "explorer").rglob("*.py")) - {home}:
        text = path.read_text(encoding="utf-8")
        if re.search(r"^(from|import) (panel|bokeh)|import.* (internals|Component)", text, re.M):
            names = {(name, own) for name, own in private_names(path) if is_private(name)}
            ours = {name for name, own in names if own}
            theirs = set(dir(JSComponent)) if "Component)" in text else set()
            assert {name for name, _ in names if name not in ours or name in theirs} == set(), path


def test_events_stay_off_panels_thread_pool(monkeypatch):
    class Probe(internals.Component):
        script = "page"

    probe, threads, document = Probe(), [], Document()
    probe.on_msg(lambda event: threads.append(current_thread()))
    model = probe.get_root(document)
    with ThreadPoolExecutor(1) as pool:
        monkeypatch.setattr(pn.state, "_thread_pool", pool)
        model._trigger_event(DataEvent(model, {}))
    assert threads == [current_thread()]


def test_skipping_bokehs_defaults_changes_nothing_that_is_sent(monkeypatch):
    def sent():
        figures = [LivePlot(plot).figure for plot in TABS["duals"].plots[3:5]]
        document = Document(theme=Theme(json={"attrs": {"Grid": {"grid_line_color": "red"}}}))
        before = [figure.xgrid[0].grid_line_color for figure in figures]
        for figure in figures:
            document.add_root(figure)
        after = [figure.xgrid[0].grid_line_color for figure in figures]
        text = json.dumps(document.to_json(deferred=False))
        return before, after, len(document.models), re.sub(r'"p\d+"', "", text)

    expected = sent()
    for owner, name in (
        (PropertyDescriptor, "_get_default"),
        (bokeh.model.util, "visit_immediate_value_references"),
    ):
        # So that it is put back afterwards.
        monkeypatch.setattr(owner, name, getattr(owner, name))
    internals.skip_bokehs_defaults()
    assert sent() == sent() == expected
