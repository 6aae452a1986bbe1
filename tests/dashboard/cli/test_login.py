import argparse
import asyncio
import os
from unittest import mock

import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id
from tornado.httpclient import AsyncHTTPClient, HTTPClientError

from dashboard.cli.arguments import CommandError
from dashboard.cli.panel_server import _ServeAtRoot
from dashboard.state import State
from tests.benchmarks.light_visitor import LightVisitor, open_socket, page_token
from tests.browser.driver import sidm_serve


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("login")
    (folder / "users.json").write_text('{"reader": "yukawa"}')
    flags = "--basic-auth users.json --prefix sidm --num-procs 2 --num-threads 2"
    with sidm_serve(folder, *flags.split()) as server:
        yield server.url


async def fetch(url, **options):
    client = AsyncHTTPClient()
    return await client.fetch(url, follow_redirects=False, raise_error=False, **options)


async def log_in(url, password="yukawa"):
    answer = await fetch(f"{url}login", method="POST", body=f"username=reader&password={password}")
    return {"Cookie": "; ".join(c.split(";")[0] for c in answer.headers.get_list("Set-Cookie"))}


async def answers(url, token, headers=None):
    try:
        socket = await open_socket(url, token, headers)
    except HTTPClientError:
        return False
    try:
        return await asyncio.wait_for(socket.read_message(), 60) is not None
    finally:
        socket.close()


def test_only_the_health_route_answers_without_a_log_in(url):
    async def visit():
        assert (await fetch(f"{url}health")).body == b'{"status": "ok"}'
        for headers in (None, await log_in(url, "wrong")):
            assert "login" in (await fetch(url, headers=headers)).headers["Location"]
        assert not await answers(url, generate_jwt_token(generate_session_id()))
        cookie = await log_in(url)
        token = await page_token(url, cookie)
        assert not await answers(url, token)
        assert await answers(url, token, cookie)
        assert b"<form" in (await fetch(f"{url}login")).body
        left = (await fetch(f"{url}logout", headers=cookie)).body
        assert b"not logged in" in left and b"<form" not in left

    asyncio.run(visit())


def test_visitors_keep_their_own_state(url):
    async def visit():
        cookie = await log_in(url)
        # Of three, at least two share a process.
        values = (11.0, 22.0, 33.0)
        visitors = [await LightVisitor().arrive(f"{url}?m_x_gev={v}", cookie) for v in values]
        for visitor, value in zip(visitors, values, strict=True):
            await visitor.move("m_phi_mev", value)
        for visitor, value in zip(visitors, values, strict=True):
            await visitor.move("v_kms", 77.0)
            assert float(visitor.shown["m_x_gev"]) == float(visitor.shown["m_phi_mev"]) == value
            visitor.leave()
        newcomer = await LightVisitor().arrive(url, cookie)
        assert float(newcomer.shown["m_x_gev"]) == State().m_x_gev
        newcomer.leave()

    asyncio.run(visit())


@pytest.fixture
def panel():
    """Nothing listens."""
    with (
        mock.patch.dict(os.environ),
        mock.patch("dashboard.cli.serve._usable_port", return_value=5006),
        mock.patch("dashboard.cli.panel_server.serve_at_root") as serve,
    ):
        yield serve


@pytest.mark.filterwarnings("always:listening")
@pytest.mark.parametrize(
    ("flags", "warns"),
    [("", False), ("--address 0.0.0.0", True), ("--address :: --oauth-provider gitlab", False)],
)
def test_an_open_server_is_warned_of(sidm, panel, flags, warns):
    status, _, errors = sidm(f"serve {flags}")
    assert (status, "no log-in" in errors) == (0, warns)
    assert ("--oauth-provider=gitlab" in panel.call_args[0][0]) == ("gitlab" in flags)


def test_mistyped_oauth_settings_are_refused(sidm, panel):
    status, _, errors = sidm("serve --oauth-provider gitlab --oauth-extra-params {url")
    assert (status, panel.called) == (1, False)
    assert "--oauth-extra-params must be a Python dict" in errors


def test_an_unknown_oauth_provider_is_named():
    command = _ServeAtRoot(parser=(parser := argparse.ArgumentParser()))
    with pytest.raises(CommandError, match=r"gitlab.*not 'gitlib'"):
        command.customize_kwargs(parser.parse_args(["--oauth-provider=gitlib"]), {})


@pytest.mark.parametrize("content", [None, "secret", "{}", '{"reader": ""}'])
def test_an_unusable_password_file_is_refused(sidm, panel, tmp_path, content):
    path = tmp_path / "users.json"
    if content:
        path.write_text(content)
    status, _, errors = sidm(f"serve --basic-auth {path}")
    assert (status, panel.called) == (1, False)
    assert str(path) in errors
