"""Debian's Firefox and WebKitGTK, which Playwright cannot drive, through WebDriver's commands."""

import base64
import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

from tests.harness import PATIENCE, free_port

KEYS = {"Enter": "\ue007", "PageUp": "\ue00e", "PageDown": "\ue00f"}


def eventually(check):
    """Repeat `check` until it gives something true without failing."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            result = check()
            assert result, "The page never came to this state."
            return result
        except (AssertionError, OSError):
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


class Browser:
    """A subclass gives its `program`, and can `connect` to it and `send` it a command."""

    def __enter__(self):
        self._folder, self.port = tempfile.TemporaryDirectory(), free_port()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        program = self.program(Path(self._folder.name))
        self._process = subprocess.Popen(program, start_new_session=True, **quiet)
        try:
            eventually(self.connect)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGTERM)
        self._process.wait()
        with contextlib.suppress(OSError):
            self._folder.cleanup()

    def evaluate(self, script, *arguments):
        return self.send("script", script=script, args=arguments)

    def resize(self, width, height):
        """Give the page this size, whatever the window's frame takes."""
        self.send("size", width=width, height=height)
        time.sleep(1)
        inner = self.evaluate("return [innerWidth, innerHeight]")
        self.send("size", width=2 * width - inner[0], height=2 * height - inner[1])

    def press(self, *keys):
        moves = [{"type": t, "value": KEYS.get(k, k)} for k in keys for t in ("keyDown", "keyUp")]
        self.send("actions", actions=[{"type": "key", "id": "keys", "actions": moves}])

    def drag(self, *points):
        """With one point, this is a click."""
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in points)
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [first, down, *rest, up]}
        self.send("actions", actions=[mouse])

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self.send("screenshot", full=False)))


class Firefox(Browser):
    """Debian has no geckodriver, so this speaks Marionette: JSON, after its length and a colon."""

    def program(self, folder):
        (folder / "user.js").write_text(f'user_pref("marionette.port", {self.port});')
        return ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", folder]

    def connect(self):
        self._stream = socket.create_connection(("127.0.0.1", self.port)).makefile("rwb")
        self._read()
        return self.send("session")

    def send(self, command, **parameters):
        name = {
            "session": "NewSession",
            "open": "Navigate",
            "script": "ExecuteScript",
            "size": "SetWindowRect",
            "actions": "PerformActions",
            "screenshot": "TakeScreenshot",
        }[command]
        text = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(text), text))
        self._stream.flush()
        *_, error, result = self._read()
        assert error is None, error["message"]
        return result.get("value", result) if result else None

    def _read(self):
        digits = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(digits)))


class WebKit(Browser):
    def program(self, folder):
        screen = "--server-args=-screen 0 1920x1200x24"
        return ["xvfb-run", "--auto-servernum", screen, "WebKitWebDriver", f"--port={self.port}"]

    def connect(self):
        self._session = f"/session/{self._ask('/session', {'capabilities': {}})['sessionId']}"
        return True

    def send(self, command, **parameters):
        path = {"open": "url", "script": "execute/sync", "size": "window/rect"}.get(command)
        body = None if command == "screenshot" else parameters
        return self._ask(f"{self._session}/{path or command}", body)

    def _ask(self, path, body):
        data = None if body is None else json.dumps(body).encode()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(f"http://127.0.0.1:{self.port}{path}", data) as answer:
                return json.load(answer)["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(json.load(error)["value"]["message"]) from None


BROWSERS = {"firefox": Firefox, "webkit": WebKit}
