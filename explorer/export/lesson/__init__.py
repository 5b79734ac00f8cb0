"""The lesson file: the tour, or a lecturer's own lesson, as one HTML file that needs no server.

It holds the page's own elements, styles and scripts, and a reel of recorded pictures for each
step. assets/scripts/lesson.js answers the page in place of the server.
"""

import base64
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from bokeh.document import Document
from bokeh.resources import Resources

from explorer.export.lesson.steps import Recorder
from explorer.export.snapshot import Snapshot
from explorer.runtime.runner import Errands
from explorer.runtime.scheduler import checkpoint, give_way, progress_to, report_progress
from explorer.session import Session
from explorer.state.entry import EntryError, quoted
from explorer.state.lessons import Lesson, tour
from explorer.state.link import Loaded
from explorer.state.resources import help_text, read_text
from explorer.state.scripts import joined_script
from explorer.state.settings import Settings
from explorer.tabs.page import Page
from explorer.views.controls.inputs import options_html
from explorer.views.nodes import Figure, Node
from explorer.views.page.header import Header
from explorer.views.plots.reel import Reel
from numerics import GaborError, LimitError

#: The version of the file's layout.
VERSION = 1
MOST_PICTURES = 2000
MOST_BYTES = 50 * 10**6


def to_lesson(snapshot: Snapshot) -> bytes:
    """The lesson file. The snapshot gives its theme, and any sound or window that a step needs."""
    give_way()
    steps = tour()
    looks = Settings(theme=snapshot.settings.theme, mode="present")
    views, parts = _views(steps, looks)
    recorder = Recorder(views, looks, snapshot.request)
    _check_steps(recorder, steps)
    reels: list[bytes] = []
    for place, step in enumerate(steps, 1):
        try:
            with progress_to(partial(_report, f"step {place} of {len(steps)}")):
                reels.append(recorder.reel_of(step))
            if sum(map(len, reels)) > MOST_BYTES * 3 / 4:
                raise LimitError(
                    f"With it the file would pass {MOST_BYTES // 10**6} MB. Split the lesson "
                    "before this step, or give its steps fewer plots and a shorter play."
                )
        except GaborError as error:
            raise type(error)(f"{_named(place, step)} cannot be stored. {error}") from None
    report_progress("")
    checkpoint()
    pane = views.layout.pane
    pane.sync()
    parts |= {node.tag: node for node in pane.nodes if node.tag == "audio"}
    index = Reel().packed(
        9,
        version=VERSION,
        tree=pane.tree,
        state=pane.state,
        steps=[{"id": step.id, "title": step.title, "tab": step.settings.tab} for step in steps],
        figures={tab: _figures(views, tab, keys) for tab, keys in recorder.plots.items()},
        nodes={name: node.id for name, node in parts.items()},
        words=help_text("lesson", "in_file"),
    )
    return _html(views, [index, *reels], looks.theme).encode()


def _views(steps: Sequence[Lesson], looks: Settings) -> tuple[Page, dict[str, Node]]:
    """The page's views, with a list of the steps and a line on what the file holds."""
    errands = Errands(lambda function: None, lambda doing: None)
    session = Session(Loaded(steps[0].applied_to(looks), ()), errands)
    titles = {str(place): f"{place + 1}. {step.title}" for place, step in enumerate(steps)}
    parts = {
        "contents": Node("select.contents", html=options_html(titles), aria_label="Step", on=id),
        "note": Node("p.stored", role="status"),
    }
    header = Header(session, {}, lambda label: None, lambda: None)
    header.view.children += (parts["contents"],)
    views = Page(session, header)
    pane = views.layout.pane
    pane.add(next(n for n in pane.nodes if n.fixed.get("class") == "dock"), parts["note"])
    return views, parts


def _check_steps(recorder: Recorder, steps: Sequence[Lesson]) -> None:
    """Refuse a lesson that lacks a file or has too many pictures, before any step is computed."""
    pictures = 0
    for place, step in enumerate(steps, 1):
        checkpoint()
        if missing := recorder.missing_file(step):
            raise EntryError(f"{_named(place, step)} {help_text('lesson', missing)}")
        pictures += recorder.most_pictures(step)
        if pictures > MOST_PICTURES:
            raise LimitError(
                f"{_named(place, step)} takes the lesson to {pictures} pictures, and a file holds "
                f"{MOST_PICTURES}. Split the lesson before this step, or give its steps a play "
                "with fewer values."
            )


def _named(place: int, step: Lesson) -> str:
    return f"Step {place}, {quoted(step.title)},"


def _report(step: str, progress: str) -> None:
    report_progress(f"{step}, {progress}" if progress else step)


def _figures(views: Page, key: str, plots: Collection[str]) -> dict[str, Any]:
    """These figures of a tab as Bokeh documents with no data, and the nodes that hold them."""
    tab, document = views.tabs[key], Document()
    holders = {node.plot: node.id for node in tab.view.walk() if isinstance(node, Figure)}
    used = [live for name, live in tab.live.items() if name in plots]
    with document.models.freeze():
        for live in used:
            if live.is_drawing_boxes:
                live.draws_boxes(False)
            document.add_root(live.figure)
    stored: dict[str, Any] = {
        "roots": {live.figure.id: holders[live.figure] for live in used},
        "clickable": [live.plot.key for live in used if live.click],
    }
    for size in ("large", "small"):
        for live in used:
            live.present(size == "large")
        stored[size] = document.to_json(deferred=False)
    return stored


def _html(views: Page, reels: Sequence[bytes], theme: str) -> str:
    """A lesson's words are all inside the reels, so none of them is ever read as markup here."""
    pane = views.layout.pane
    styles = "\n".join([*pane.stylesheets, read_text("styles/lesson.css")])
    texts = (base64.b64encode(reel).decode() for reel in reels)
    opening, blocked = (help_text("lesson", key) for key in ("opening", "blocked"))
    library = Resources("inline", components=["bokeh"]).js_raw
    return "".join(
        [
            f"<!DOCTYPE html>\n<html lang='en' data-theme='{theme}'><head><meta charset='utf-8'>",
            f"<meta name='generator' content='Gabor Explorer lesson, format {VERSION}'>",
            "<meta name='viewport' content='width=device-width, initial-scale=1'>",
            "<title>Gabor Explorer</title><link rel='icon' href='data:,'>",
            f"<style>{styles}</style></head><body>",
            f"<p id='opening'>{opening} <span>{blocked}</span></p><div id='lesson'></div>\n",
            *(f"<script type='text/plain' class='reel'>{text}</script>\n" for text in texts),
            *(f"<script>{code}</script>\n" for code in library),
            f"<script type='module'>{joined_script('lesson')}</script></body></html>\n",
        ]
    )
