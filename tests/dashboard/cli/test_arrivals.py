import asyncio
import threading

import panel as pn
import pytest
from bokeh.server.session import ServerSession
from bokeh.server.views.ws import WSHandler
from bokeh.settings import settings
from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.io.server import Server

from dashboard.cli.arrivals import built_aside
from dashboard.cli.memory import Collector
from tests.benchmarks.light_visitor import open_socket

SCRIPT = """
import panel as pn
begun, go_on = pn.state.cache["gates"]
begun.set()
pn.pane.Str(f"released: {go_on.wait(10)}").servable()
"""


@pytest.fixture
def slow_page(tmp_path, monkeypatch):
    """Runs `visit(server, socket, go_on)` while the page is in the middle of being built."""
    for owner, name in ((ServerSession, "pull"), (WSHandler, "_async_open")):
        monkeypatch.setattr(owner, name, getattr(owner, name))
    begun, go_on = gates = threading.Event(), threading.Event()
    monkeypatch.setitem(pn.state.cache, "gates", gates)
    (script := tmp_path / "slow.py").write_text(SCRIPT)

    async def run(visit):
        pages = {"/": built_aside(str(script))}
        server = Server(pages, address="127.0.0.1", port=0, allow_websocket_origin=["*"])
        server.start()
        try:
            token = generate_jwt_token(generate_session_id())
            socket = await open_socket(f"http://127.0.0.1:{server.port}/", token)
            await asyncio.to_thread(begun.wait, 10)
            await asyncio.wait_for(visit(server, socket, go_on), 30)
        finally:
            server.unlisten()

    yield lambda visit: asyncio.run(run(visit))
    settings.perform_document_validation.unset_value()


def test_the_event_loop_runs_while_a_page_is_built(slow_page):
    async def visit(server, socket, go_on):
        go_on.set()
        assert "ACK" in await socket.read_message()
        for part in ('{"msgid": "1", "msgtype": "PULL-DOC-REQ"}', "{}", "{}"):
            socket.write_message(part)
        *_, document = [await socket.read_message() for _ in range(5)]
        assert "released: True" in document

    slow_page(visit)


def test_a_visitor_who_leaves_during_the_build_is_not_kept(slow_page):
    async def visit(server, socket, go_on):
        socket.close()
        assert await socket.read_message() is None
        go_on.set()
        while not server.get_sessions():
            await asyncio.sleep(0.01)
        await asyncio.sleep(0.1)
        assert [session.connection_count for session in server.get_sessions()] == [0]

    slow_page(visit)


def test_garbage_is_collected_in_a_lull_or_once_it_has_piled_up():
    collector, crowd = Collector(), set("abcdefghijkl")
    assert not collector.is_due(crowd, quiet_seconds=60)
    assert not collector.is_due(crowd - {"a"}, quiet_seconds=0)
    assert collector.is_due(crowd - {"a"}, quiet_seconds=60)
    assert not collector.is_due(crowd - set("abc"), quiet_seconds=0)
    assert collector.is_due(crowd - set("abcde"), quiet_seconds=0)
