"""A server on loopback and a browser page on it, for the browser tests and the benchmarks."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import parse_qs, urlsplit

import numpy as np

ROOT = Path(__file__).parents[1]
FROM_CHECKOUT = (sys.executable, "-m", "explorer", "--no-browser")
#: Seconds to wait for the page; it is generous because it is not a measure of speed.
PATIENCE = 60
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# The page uses no WebGL, and emulating a GPU takes time from the tests.
_NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]
#: True once every figure is painted and the page's loading cover is gone.
PAINTED = """() => window.Bokeh?.documents[0]?.is_idle && !document.getElementById("opening")
    && getComputedStyle(document.getElementById("loader") ?? document.head).display == "none" """
#: Opens the menu or the fold round the first of these controls that is in use.
_OPEN = """controls => {
    const control = controls.find(part => !part.closest("[hidden], [data-rank='-1']"))
    const menu = control?.closest("[popover]:not(:popover-open)")
    if (menu) menu.getRootNode().querySelector(`[popovertarget='${menu.id}']`).click()
    control?.closest("details:not([open])")?.querySelector("summary").click()
}"""


def find_chromium():
    # The headless shell comes first, since it opens a page with a third less work.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET + _NO_GPU)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def static_site(folder):
    """Serves a folder, and gives its address. A query's `policy` is sent as the page's policy."""

    class Handler(SimpleHTTPRequestHandler):
        def end_headers(self):
            for policy in parse_qs(urlsplit(self.path).query).get("policy", ()):
                self.send_header("Content-Security-Policy", policy)
            super().end_headers()

        def log_message(self, *entry):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        Thread(target=server.serve_forever).start()
        try:
            yield f"http://localhost:{server.server_port}"
        finally:
            server.shutdown()


class Server:
    """Runs `command --port N` until the block ends."""

    def __init__(self, command=FROM_CHECKOUT, *, cwd=ROOT, path="/", environment=()):
        self.port = free_port()
        self.url = f"http://localhost:{self.port}{path}"
        self._command, self._cwd = [*map(str, command), "--port", str(self.port)], cwd
        self._environment = os.environ | {"PYTHONPATH": ""} | dict(environment)

    def __enter__(self):
        self._output = tempfile.TemporaryFile("a+")
        self.process = subprocess.Popen(
            self._command,
            cwd=self._cwd,
            env=self._environment,
            stdout=self._output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        deadline = time.monotonic() + 90
        while self.process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return self
            time.sleep(0.1)
        log = self.log()
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{log}")

    def __exit__(self, *error):
        with contextlib.suppress(ProcessLookupError):
            if hasattr(os, "killpg"):
                os.killpg(self.process.pid, signal.SIGKILL)
            else:
                self.process.kill()
        self.process.wait()
        self._output.close()

    def log(self):
        self._output.seek(0)
        return self._output.read()

    def failures(self, since=0):
        """The exceptions in the log, but for writes to a tab that had just been closed."""
        ends = re.findall(r"^Traceback .*\n(?: .*\n)+(.*)", self.log()[since:], re.MULTILINE)
        return [end for end in ends if "ClosedError" not in end]


class App:
    """The page, driven by the names that a user sees."""

    def __init__(self, browser, url, size=(1440, 900), *, touch=False):
        phone = {"is_mobile": True, "has_touch": True} if touch else {}
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **phone)
        self.page = self.context.new_page()
        self.page.set_default_timeout(1000 * PATIENCE)
        self.faults = []
        origin = url.split("?")[0].rsplit("/", 1)[0]
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda note: note.type == "error" and self.faults.append(note.text))
        self.page.on(
            "request",
            lambda request: (
                request.url.startswith((origin, "blob:", "data:"))
                or self.faults.append(f"outside request: {request.url}")
            ),
        )
        self.page.goto(url)
        self.page.wait_for_function(PAINTED)

    def data(self, name):
        """The columns of a data source, as the browser holds them."""
        columns = self.page.evaluate(
            """name => Object.fromEntries(Object.entries(
                Bokeh.documents[0].get_model_by_name(name)?.data ?? {}
            ).map(([key, v]) => [key, Array.from(key == "image" && v.length ? v[0] : v)]))""",
            name,
        )
        return {key: np.array(values) for key, values in columns.items()}

    def eventually(self, check):
        """Repeat `check` until it stops failing: the server answers in its own time."""
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                return check()
            except (AssertionError, LookupError, ValueError):
                if time.monotonic() > deadline:
                    raise
                self.page.wait_for_timeout(50)

    def reach(self, role, name, **options):
        """The controls of that name. If a menu or a fold hides them, it is opened."""
        found = self.page.get_by_role(role, name=name, **options)
        if not found.count():
            self.page.get_by_role(role, name=name, include_hidden=True, **options).evaluate_all(
                _OPEN
            )
        return found

    def field(self, label):
        return self.reach("textbox", label)

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def slider(self, name):
        return self.reach("slider", name, exact=True)

    def choose(self, label, option):
        self.reach("combobox", label).select_option(label=option)

    def press(self, name):
        def button():
            found = self.reach("button", re.compile(rf"^\s*{re.escape(name)}"))
            assert found.count(), f"There is no button {name}."
            return found.first

        self.eventually(button).click()

    def open_tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def sees(self, text):
        self.page.get_by_text(text).locator("visible=true").first.wait_for()

    def readout(self, label):
        """The cells beside a readout's label: the live one, then any pinned one."""
        row = self.page.locator("tr").filter(has=self.page.get_by_role("rowheader", name=label))
        return row.locator("td").all_inner_texts()

    def export(self, label):
        with self.page.expect_download() as download:
            self.press(label)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def upload(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def pixel(self, figure, x, y):
        """Where the point (x, y) of a figure is on the screen."""
        return self.page.evaluate(
            """([name, x, y]) => {
                const view = Bokeh.index.find_one(Bokeh.documents.map(
                    (doc) => doc.get_model_by_name(name)).find(Boolean))
                const box = view.el.getBoundingClientRect()
                const {x_scale, y_scale} = view.frame
                return [box.x + x_scale.compute(x), box.y + y_scale.compute(y)]
            }""",
            [figure, x, y],
        )

    def swipe(self, start, end, steps=8):
        """Draw a finger across the screen, in a page opened with `touch`."""
        device = self.context.new_cdp_session(self.page)
        for place, (x, y) in enumerate(np.linspace(start, end, steps + 1)):
            kind = "touchMove" if place else "touchStart"
            device.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        device.detach()

    def x_range(self, figure):
        return self.page.evaluate(
            """name => {
                const range = Bokeh.documents[0].get_model_by_name(name).x_range
                return [range.start, range.end]
            }""",
            figure,
        )

    def zoom(self, figure, corner, opposite):
        """Drag a box. On a busy machine Bokeh can take the drag for a long press, so repeat it."""
        before = self.x_range(figure)

        def drag():
            if self.x_range(figure) == before:
                start, end = self.pixel(figure, *corner), self.pixel(figure, *opposite)
                self.page.mouse.move(*start)
                self.page.mouse.down()
                self.page.mouse.move(*end, steps=4)
                self.page.mouse.up()
            assert self.x_range(figure) != before

        self.eventually(drag)
