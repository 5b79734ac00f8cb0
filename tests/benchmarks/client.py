"""A visitor without a browser: it speaks Bokeh's websocket protocol to a server on loopback."""

import asyncio
import contextlib
import itertools
import json
import re

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from tests.harness import PATIENCE


class Client:
    """`await Client().open(url)`, then `enter` a value and `receive` a data source."""

    async def open(self, url, wait_for=None):
        """`wait_for` names a data source that must have been drawn."""
        page = await AsyncHTTPClient().fetch(url, request_timeout=PATIENCE)
        token = re.search(rb'"token":"([^"]+)"', page.body)[1].decode()
        address = HTTPRequest(f"ws{url.split('?')[0][4:]}ws", request_timeout=PATIENCE)
        self._socket = await websocket_connect(
            address, subprotocols=["bokeh", token], max_message_size=2**28, compression_options={}
        )
        self._serial, self._counts, self._next = itertools.count(), {}, None
        await self._read()
        self._send("PULL-DOC-REQ", {})
        # As in a browser, changes that come before the document are already part of it.
        while "doc" not in (content := (await self._read())[0]):
            pass
        self._sources, self._inputs, self.is_filled = {}, {}, {}
        self._index(content["doc"], None)
        self._event("document_ready", [])
        if wait_for and not self.is_filled[wait_for]:
            await self.receive(wait_for)
        return self

    def close(self):
        self._socket.close()

    def enter(self, name, value):
        """Move the slider of that accessible name."""
        pane, node = self._inputs[name]
        count = self._counts[pane] = self._counts.get(pane, 0) + 1
        data = {"type": "map", "entries": [["id", node], ["value", value], ["count", count]]}
        self._event("data_event", [["model", {"id": pane}], ["data", data]])

    async def receive(self, source):
        """The columns of the next change to that data source."""
        while True:
            changed, buffers = await self._changes()
            if source in changed:
                return {name: _values(column, buffers) for name, column in changed[source].items()}

    async def drain(self, seconds):
        """Take what comes, until nothing has for that long."""
        with contextlib.suppress(TimeoutError):
            while True:
                await self._changes(seconds)

    async def _changes(self, patience=PATIENCE):
        content, buffers = await self._read(patience)
        changed = {
            self._sources.get(event["model"]["id"]): dict(event["data"]["entries"])
            for event in content.get("events", ())
            if event["kind"] == "ColumnDataChanged"
        }
        for name, columns in changed.items():
            self.is_filled[name] = any(columns.values())
        return changed, buffers

    def _index(self, value, pane):
        """Note the data sources by name, and each slider's pane and node."""
        if isinstance(value, list):
            for item in value:
                self._index(item, pane)
        elif isinstance(value, dict):
            attributes = value.get("attributes", {})
            if value.get("name") == "ColumnDataSource":
                name = self._sources[value["id"]] = attributes.get("name")
                self.is_filled[name] = any(dict(attributes["data"].get("entries", ())).values())
            if attributes.get("class_name") in ("HtmlPane", "Sheet"):
                pane = value["id"]
            if "tree" in attributes:
                self._index(json.loads(attributes["tree"]), pane)
            if value.get("tag") == "input":
                named = value["fixed"] | value.get("live", {})
                if named.get("type") == "range":
                    self._inputs[named.get("aria-label")] = pane, value["id"]
            self._index(list(value.values()), pane)

    def _event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._send("PATCH-DOC", {"events": [sent]})

    def _send(self, kind, content):
        for part in ({"msgid": str(next(self._serial)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _read(self, patience=PATIENCE):
        # A wait that runs out leaves its read pending, so that no message is lost.
        self._next = self._next or asyncio.ensure_future(self._socket.read_message())
        header = json.loads(await asyncio.wait_for(asyncio.shield(self._next), patience))
        self._next = None
        async with asyncio.timeout(PATIENCE):
            _, content = [json.loads(await self._socket.read_message()) for _ in range(2)]
            buffers = {}
            for _ in range(header.get("num_buffers", 0)):
                key = json.loads(await self._socket.read_message())["id"]
                buffers[key] = await self._socket.read_message()
        if header["msgtype"] == "ERROR":
            raise RuntimeError(content["text"])
        return content, buffers


def _values(column, buffers):
    if isinstance(column, list):
        return column
    return np.frombuffer(buffers[column["array"]["data"]["id"]], column["dtype"])
