"""Origins, compression, and how the server shares a machine. Every connection is to loopback."""

import gzip
import http.client
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import bokeh
import psutil
import pytest
from bokeh.server.util import check_allowlist
from tornado.httputil import HTTPHeaders

from explorer.serving.addresses import allowed_origins, own_addresses
from explorer.serving.compression import _CachedGzip
from tests.harness import FROM_CHECKOUT, PATIENCE, ROOT, Server

needs_fork = pytest.mark.skipif(sys.platform == "win32", reason="several processes need fork")
SCRIPT = "/static/js/bokeh.min.js"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
    "Sec-WebSocket-Version": "13",
}


def get(server, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
    connection.request("GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    response = connection.getresponse()
    body = response.read()
    connection.close()
    return response, body


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize(
    ("option", "let_in", "kept_out"),
    [
        ("Lecture.Example:5006", ["lecture.example:5006"], ["lecture.example"]),
        ("lecture.example", ["lecture.example:7000", "lecture.example"], ["lecture.example:1"]),
        ("https://lecture.example:443/gabor/", ["lecture.example"], ["lecture.example:7000"]),
        ("hörsaal.example", ["xn--hrsaal-wxa.example:7000"], ["horsaal.example:7000"]),
        ("*.example", ["a.example:7000"], ["a.test:7000"]),
        ("[2001:DB8::1]", ["[2001:db8::1]:7000"], ["[2001:db8::2]:7000"]),
        ("*", ["a.test:1"], []),
    ],
)
def test_an_origin_is_allowed_as_the_browser_writes_it(option, let_in, kept_out):
    allowed = allowed_origins("127.0.0.1", 7000, [option])
    assert all(check_allowlist(host, allowed) for host in [*let_in, "localhost:7000"])
    assert not any(check_allowlist(host, allowed) for host in kept_out)


def test_listening_everywhere_allows_this_machines_addresses_and_no_others(monkeypatch):
    cards = {"lo": "127.0.0.1", "docker0": "192.0.2.1", "eth0": "192.0.2.2", "wlan0": "192.0.2.3"}
    entries = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in cards.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(socket, "gethostname", lambda: "Desk.Example")
    assert own_addresses("0.0.0.0") == ["192.0.2.3", "192.0.2.1"]
    more = set(allowed_origins("0.0.0.0", 7)) - set(allowed_origins("127.0.0.1", 7))
    names = ("192.0.2.3", "192.0.2.1", "0.0.0.0", "desk", "desk.local", "desk.example")
    assert more == {f"{name}:7" for name in names}


def test_a_download_that_was_broken_off_is_not_kept():
    def download(*chunks):
        asked = SimpleNamespace(
            method="GET", path="/static/a.js", headers={"Accept-Encoding": "gzip"}
        )
        transform = _CachedGzip(asked)
        headers = HTTPHeaders({"Content-Type": "text/javascript", "Content-Length": "6"})
        headers["Etag"] = "test"
        body = transform.transform_first_chunk(200, headers, chunks[0], False)[2]
        body += b"".join(transform.transform_chunk(chunk, False) for chunk in chunks[1:])
        return gzip.decompress(body + transform.transform_chunk(b"", True))

    assert download(b"abc") == b"abc"
    assert download(b"abc", b"def") == b"abcdef"
    assert download(b"---", b"---") == b"abcdef"


@pytest.mark.slow
@needs_fork
def test_a_class_server_from_start_to_sigterm(tmp_path):
    """One server for all of it, since each takes seconds to start."""
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >> {opened}\nexec sleep 600\n')
    browser.chmod(0o700)
    command = [*FROM_CHECKOUT[:-1], "--processes", 2, "--link", "L=7"]
    command += ["--allow-origin", "Lecture.Example"]
    with Server(command, environment={"BROWSER": str(browser)}) as server:
        eventually(lambda: opened.exists() and opened.read_text().endswith("\n"))
        (url,) = opened.read_text().split()
        assert url in server.log()
        assert url.endswith("/?L=7")

        for host, status in (("lecture.example", 101), ("other.example", 403)):
            answer, _ = get(server, "/ws", Origin=f"http://{host}:{server.port}", **UPGRADE)
            assert answer.status == status
        assert f"--allow-origin other.example:{server.port}" in server.log()

        script = (Path(bokeh.__file__).parent / f"server{SCRIPT}").read_bytes()
        assert get(server, SCRIPT)[1] == script
        for _ in range(4):
            assert gzip.decompress(get(server, SCRIPT, Accept_Encoding="gzip")[1]) == script
        assert get(server, SCRIPT, Accept_Encoding="gzip", Range="bytes=0-1999")[1] == script[:2000]

        workers = psutil.Process(server.process.pid).children()
        assert len(workers) == 2
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(PATIENCE) == 0
        assert not any(worker.is_running() for worker in workers)


#: Another app. The title of its page lists the settings of the process.
OTHER_APP = """
import gc, sys
import bokeh.model.util, panel as pn, scipy.linalg, threadpoolctl
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.settings import settings

def process_settings():
    pools = threadpoolctl.threadpool_info()
    return (
        sorted({pool["num_threads"] for pool in pools if pool["user_api"] == "blas"}),
        sys.getswitchinterval(),
        gc.get_freeze_count(),
        PropertyDescriptor._get_default.__module__,
        bokeh.model.util.visit_immediate_value_references.__module__,
        settings.perform_document_validation(),
        {name: getattr(pn.config, name) for name in ("reconnect", "nthreads", "sizing_mode")},
    )

pn.Row().servable(title=repr(process_settings()))
"""


@pytest.mark.slow
def test_panel_serve_leaves_a_process_with_another_app_as_it_was(tmp_path):
    (other := tmp_path / "other.py").write_text(OTHER_APP)

    def seen_by_the_other_app():
        page, body = get(server, "/other", Accept_Encoding="gzip")
        script, _ = get(server, SCRIPT, Accept_Encoding="gzip")
        assert page.headers["Content-Encoding"] is script.headers["Content-Encoding"] is None
        return re.search(b"<title>(.*reconnect.*)</title>", body)[1]

    command = [sys.executable, "-m", "panel", "serve", "explorer", other]
    with Server(command, environment={"OPENBLAS_NUM_THREADS": "2"}) as server:
        before = seen_by_the_other_app()
        assert b"<title>Gabor Explorer" in get(server, "/explorer")[1]
        assert seen_by_the_other_app() == before


@pytest.mark.slow
def test_a_notebook_and_a_users_own_server_keep_their_settings():
    script = """
import urllib.request, matplotlib

def everything():
    return process_settings(), matplotlib.get_backend(), repr(matplotlib.rcParams)

def fetch(url):
    request = urllib.request.Request(url, headers={"Accept-Encoding": "gzip"})
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)

matplotlib.use("template")
threadpoolctl.threadpool_limits(3)
before = everything()
import explorer
fetch(explorer.show("L=3").url).read()
assert everything() == before

from explorer.serving.addresses import free_port
from tornado.ioloop import IOLoop
port = free_port()
server = pn.serve({"/": "explorer/main.py"}, port, "127.0.0.1", start=False, show=False)
server.start()
loop = IOLoop.current()
page = loop.run_sync(lambda: loop.run_in_executor(None, fetch, f"http://127.0.0.1:{port}/"))
assert page.headers["Content-Encoding"] is None and b"Loading Gabor Explorer" in page.read()
assert everything() == before
"""
    command = [sys.executable, "-c", OTHER_APP + script]
    subprocess.run(command, cwd=ROOT, check=True, timeout=3 * PATIENCE)
