"""Serves the page from the command: prints its address, opens a browser, and runs until stopped."""

import logging
import threading
import webbrowser
from collections.abc import Sequence
from typing import Any

from tornado.process import task_id

from explorer.app import create_page
from explorer.command.start import Start
from explorer.results.sound.lab import SoundLab
from explorer.serving import process
from explorer.serving.addresses import LOOPBACK, free_port, is_everywhere, own_addresses, url_of
from explorer.serving.server import listen
from explorer.state.entry import EntryError


def serve(
    start: Start,
    port: int,
    address: str,
    origins: Sequence[str],
    *,
    processes: int,
    opens_browser: bool,
) -> None:
    def page() -> Any:
        # The file is shared, but each visitor has a lab that keeps their own results.
        return create_page(
            lab=lambda: SoundLab(start.lab.upload, start.lab.name), window=start.window
        )

    process.tune()
    logging.getLogger("bokeh.server.views.ws").addFilter(_reword_refused_origin)
    follow_parent = process.tie_children() if processes > 1 else None
    port = port or free_port()
    try:
        server = listen(port, address, origins, page=page, num_procs=processes)
    except OSError as error:
        raise EntryError(
            f"Cannot listen on {address}, port {port}: {error.strerror or error}. "
            "Choose another with --port or --address."
        ) from None
    if follow_parent:
        follow_parent(server.io_loop)
    if not task_id():
        url = url_of("localhost" if is_everywhere(address) else address, port, start.query)
        lines = [f"Gabor Explorer is at {url} (Ctrl+C stops it)"]
        if is_everywhere(address):
            lines += _class_addresses(own_addresses(address), port, start.query)
        if start.file and address != LOOPBACK:
            lines.append(f"Every visitor can hear and export {start.file}.")
        if start.window and address != LOOPBACK:
            lines.append(f"Every visitor can see and export {start.inputs['--window']}.")
        print(*lines, sep="\n", flush=True)
        if opens_browser:
            # A BROWSER command may stay in the foreground, and `open` then waits for its end.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run_until_shutdown()


def _class_addresses(hosts: Sequence[str], port: int, query: str) -> list[str]:
    if not hosts:
        return ["This machine is on no network. Join the class's, then start again."]
    first, *others = (url_of(host, port, query) for host in hosts)
    return [f"Give the class {first}", *(f"On another of its networks: {url}" for url in others)]


def _reword_refused_origin(record: logging.LogRecord) -> bool:
    """Bokeh's advice on a refused page names an option that this command does not have."""
    if str(record.msg).startswith("Refusing websocket") and isinstance(record.args, tuple):
        record.msg = "A page at %s was refused. To let it in, start again with --allow-origin %s"
        record.args = record.args[:2]
    return True
