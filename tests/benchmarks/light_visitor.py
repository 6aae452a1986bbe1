"""A visitor with no browser: it speaks Bokeh's protocol as the page's own scripts do."""

import asyncio
import json
import re
from urllib.parse import parse_qsl, urlsplit
from uuid import uuid4

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = 60  # seconds


async def open_socket(url, token, headers=None):
    parts = urlsplit(url)
    request = HTTPRequest(
        f"ws://{parts.netloc}{parts.path}ws",
        headers={"Origin": f"http://{parts.netloc}", **(headers or {})},
    )
    return await websocket_connect(request, subprotocols=["bokeh", token])


async def page_token(url, headers=None):
    page = await AsyncHTTPClient().fetch(url, headers=headers, request_timeout=PATIENCE)
    return re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]


class LightVisitor:
    """`shown` holds the link keys of the last frame."""

    async def arrive(self, url, headers=None):
        self.errors, self._sliders, self._framed = [], {}, asyncio.Event()
        self._socket = await open_socket(url, await page_token(url, headers), headers)
        await asyncio.wait_for(self._receive(), PATIENCE)
        self._send("PULL-DOC-REQ", {})
        kind = None
        while kind != "PULL-DOC-REPLY":
            kind, content = await asyncio.wait_for(self._receive(), PATIENCE)
        for model in _models(content):
            data = model["attributes"].get("data")
            name = data.get("name", "") if isinstance(data, dict) else ""
            if name.startswith("NumberInput"):
                self._sliders.setdefault(data["attributes"].get("link_key"), model["id"])
            elif name.startswith("Bridge"):
                self._bridge, self._bridge_data = model["id"], data["id"]
                self.shown = dict(parse_qsl(data["attributes"].get("query", "")))
        self._event("document_ready", {})
        self._listener = asyncio.create_task(self._listen())
        return self

    async def move(self, key, value):
        """Returns once a frame with this value has come."""
        self._event("data_event", {"model": {"id": self._sliders[key]}, "data": {"value": value}})
        while float(self.shown.get(key, "nan")) != value:
            self._framed.clear()
            await asyncio.wait_for(self._framed.wait(), PATIENCE)

    def leave(self):
        self._listener.cancel()
        self._socket.close()

    async def _listen(self):
        while True:
            kind, content = await self._receive()
            if kind == "ERROR":
                self.errors.append(content)
            changed = {
                event["attr"]: event["new"]
                for event in content.get("events", ())
                if event["kind"] == "ModelChanged" and event["model"]["id"] == self._bridge_data
            }
            if "query" in changed:
                self.shown = dict(parse_qsl(changed["query"]))
            if "frame" in changed:
                self._event("data_event", {"model": {"id": self._bridge}, "data": changed["frame"]})
            self._framed.set()

    async def _receive(self):
        header, _, content = [await self._read() for _ in range(3)]
        header = json.loads(header)
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._read()
        return header["msgtype"], json.loads(content)

    async def _read(self):
        if (part := await self._socket.read_message()) is None:
            self.errors.append("the server closed the websocket")
            raise ConnectionError(self.errors[-1])
        return part

    def _send(self, kind, content):
        for part in ({"msgid": uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _event(self, name, values):
        data = {"type": "event", "name": name, "values": _encoded(values)}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._send("PATCH-DOC", {"events": [event]})


def _encoded(value):
    if not isinstance(value, dict) or "id" in value:
        return value
    return {"type": "map", "entries": [[key, _encoded(one)] for key, one in value.items()]}


def _models(node):
    if isinstance(node, dict):
        if "id" in node and "attributes" in node:
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _models(child)
