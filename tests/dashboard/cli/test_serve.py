import re
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path
from unittest import mock

import psutil
import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id
from tornado.httpclient import HTTPClient, HTTPRequest
from tornado.ioloop import IOLoop
from tornado.websocket import websocket_connect

from dashboard.cli import memory


def first_message(port, origin):
    """What the server says on a websocket opened by a page at `origin`."""

    async def connect():
        request = HTTPRequest(
            f"ws://127.0.0.1:{port}/ws", headers={"Origin": f"http://{origin}:{port}"}
        )
        token = generate_jwt_token(generate_session_id())
        connection = await websocket_connect(request, subprotocols=["bokeh", token])
        message = await connection.read_message()
        connection.close()
        return message

    loop = IOLoop(make_current=False)
    try:
        return loop.run_sync(connect, timeout=120)
    finally:
        loop.close()


def test_serves_the_page_on_loopback_from_a_users_folder(cluttered_folder):
    command = [Path(sys.executable).with_name("sidm"), "serve", "--port", "0", "--no-browser"]
    server = subprocess.Popen(
        command, cwd=cluttered_folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    watchdog = threading.Timer(300, server.kill)
    watchdog.start()
    try:
        log = ""
        while not (url := re.search(r"http://localhost:(\d+)/", log)):
            line = server.stdout.readline()
            assert line, f"the server stopped:\n{log}"
            log += line
        port = int(url[1])

        sockets = psutil.Process(server.pid).net_connections()
        assert [s.laddr for s in sockets if s.status == "LISTEN"] == [("127.0.0.1", port)]
        page = HTTPClient().fetch(url[0], follow_redirects=False, request_timeout=120)
        assert b"SIDM" in page.body
        for origin in ("localhost", "127.0.0.1"):
            assert "ACK" in first_message(port, origin)

        server.send_signal(signal.SIGINT)
        log += server.communicate()[0]
        assert server.returncode == 0, log
        assert "Traceback" not in log, log
    finally:
        watchdog.cancel()
        server.kill()
        server.wait()


def test_a_busy_port_is_explained(sidm):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        status, _, errors = sidm(f"serve --port {port} --no-browser")
    assert (status, errors.count("\n")) == (1, 1)
    assert f"port {port} is already in use" in errors
    assert "--port" in errors


@pytest.mark.parametrize("port", ["-1", "70000", "http"])
def test_a_bad_port_is_named(sidm, port):
    status, _, errors = sidm(f"serve --port {port}")
    assert status == 2
    assert "--port" in errors
    assert f"from 0 to 65535, not '{port}'" in errors


def test_a_visit_is_dropped_once_its_websocket_has_closed(monkeypatch):
    def session(connections):
        return mock.Mock(connection_count=connections)

    loading, staying, leaving = session(0), session(1), session(1)
    server = mock.Mock(get_sessions=lambda: [loading, staying, leaving])
    monkeypatch.setattr(memory, "PeriodicCallback", timers := mock.Mock())
    memory.release_ended_visits(server)
    expire = timers.call_args_list[0].args[0]
    expire()
    leaving.connection_count = 0
    expire()
    expired = [one.request_expiration.called for one in (loading, staying, leaving)]
    assert expired == [False, False, True]
