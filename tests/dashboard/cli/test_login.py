import argparse
import asyncio
import os
import runpy
from unittest import mock
from urllib.parse import urlencode

import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id, get_token_payload
from panel.auth import AUTH_PROVIDERS
from tornado.httpclient import AsyncHTTPClient, HTTPClientError

from dashboard.cli.arguments import CommandError
from dashboard.cli.panel_server import _ServeAtRoot
from dashboard.state.opening import opening_state
from tests.benchmarks.light_visitor import LightVisitor, open_socket, page_token
from tests.browser.driver import APP, sidm_serve

KEYED = [name for name in AUTH_PROVIDERS if name != "pam"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("Login")


@pytest.fixture(scope="module")
def url(folder):
    (folder / "users.json").write_text('{"reader": "yukawa"}')
    flags = "--basic-auth users.json --prefix sidm --num-procs 2 --num-threads 2"
    with sidm_serve(folder, *flags.split()) as server:
        (folder / "users.json").rename(folder / "moved.json")  # it was read at the start
        yield server.url


async def fetch(url, **options):
    client = AsyncHTTPClient()
    return await client.fetch(url, follow_redirects=False, raise_error=False, **options)


async def log_in(url, password="yukawa", name="reader"):
    form = urlencode({"username": name, "password": password})
    answer = await fetch(f"{url}login", method="POST", body=form)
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


def test_only_the_passwords_read_at_the_start_count(url, folder):
    file = folder / "users.json"

    async def visit():
        for content in (None, "", '""', '{"reader": "new"}'):
            if content is not None:
                file.write_text(content)
            for password in (str(file), str(file).lower(), file.name, "", "new"):
                for name in ("reader", "stranger"):
                    assert await log_in(url, password, name) == {"Cookie": ""}
            assert "user=" in (await log_in(url))["Cookie"]

    asyncio.run(visit())


def test_the_token_holds_no_other_cookie_or_header(url):
    async def visit():
        cookie = (await log_in(url))["Cookie"]
        return await page_token(url, {"Cookie": f"{cookie}; access_token=abc", "X-Other": "abc"})

    payload = get_token_payload(asyncio.run(visit()))
    assert (list(payload["cookies"]), list(payload["headers"])) == (["user"], ["Host"])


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
        assert float(newcomer.shown["m_x_gev"]) == opening_state({}).m_x_gev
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
    [("", False), ("--address 0.0.0.0", True), ("--address :: --oauth-provider pam", False)],
)
def test_an_open_server_is_warned_of(sidm, panel, flags, warns):
    status, _, errors = sidm(f"serve {flags}")
    assert (status, "no log-in" in errors) == (0, warns)
    assert ("--oauth-provider=pam" in panel.call_args[0][0]) == ("pam" in flags)


def test_mistyped_oauth_settings_are_refused(sidm, panel):
    status, _, errors = sidm("serve --oauth-provider gitlab --oauth-extra-params {url")
    assert (status, panel.called) == (1, False)
    assert "--oauth-extra-params must be a Python dict" in errors


def test_an_unknown_oauth_provider_is_named():
    command = _ServeAtRoot(parser=(parser := argparse.ArgumentParser()))
    with pytest.raises(CommandError, match=r"gitlab.*not 'gitlib'"):
        command.customize_kwargs(parser.parse_args(["--oauth-provider=gitlib"]), {})


@pytest.mark.parametrize(
    "content",
    [
        *(None, "", "secret", '"secret"', "null", "{}", '[["reader", "secret"]]', '{"": "secret"}'),
        *(f'{{"reader": {odd}}}' for odd in ('""', '" "', '"secret "', "null", "1", '{"a": "b"}')),
        '{"reader": "secret", "reader": "other"}',
    ],
)
def test_an_unusable_password_file_is_refused(sidm, panel, tmp_path, content):
    path = tmp_path / "users.json"
    if content is not None:
        path.write_text(content)
    status, _, errors = sidm(f"serve --basic-auth {path}")
    assert (status, panel.called) == (1, False)
    assert str(path) in errors
    assert "secret" not in errors


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_panel_never_learns_the_name_of_the_password_file(sidm, panel, tmp_path, encoding):
    path = tmp_path / "Users.json"
    path.write_text('{"Zoë": "/etc/Σ.json"}', encoding)
    os.environ["PANEL_BASIC_AUTH"] = str(path)
    assert sidm("serve")[0] == 0
    assert panel.call_args.kwargs["passwords"] == {"Zoë": "/etc/Σ.json"}
    assert path.name not in str([panel.call_args, dict(os.environ)])


def serve_with(sidm, words):
    """Run `sidm serve` with these flags and, for each PANEL_NAME=value, that variable."""
    os.environ.update(word.split("=") for word in words.split() if word.startswith("PANEL_"))
    return sidm(" ".join(["serve", *(w for w in words.split() if not w.startswith("PANEL_"))]))


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("PANEL_BASIC_AUTH=", "does not exist"),
        ("PANEL_BASIC_AUTH=yukawa", "does not exist"),
        ("--basic-auth=", "does not exist"),
        ("--basic-auth=a PANEL_BASIC_AUTH=b", "not both"),
        ("--basic-auth=a PANEL_OAUTH_PROVIDER=pam", "not both"),
        ("--basic-auth=a PANEL_OAUTH_OPTIONAL=True", "PANEL_OAUTH_OPTIONAL"),
        ("--oauth-provider=pam PANEL_OAUTH_GUEST_ENDPOINTS=['/']", "GUEST_ENDPOINTS"),
        ("--oauth-provider=pam PANEL_OAUTH_EXTRA_PARAMS={", "EXTRA_PARAMS must be"),
        ("--oauth-provider=", "no log-in"),
        ("PANEL_OAUTH_PROVIDER=", "no log-in"),
        ("PANEL_OAUTH_KEY=k PANEL_OAUTH_SECRET=s", "no log-in"),
        ("--oauth-provider=github", "--oauth-key (or PANEL_OAUTH_KEY) and --oauth-secret"),
        ("--oauth-provider=github --oauth-key=k PANEL_OAUTH_SECRET=", "needs --oauth-secret"),
        ("PANEL_OAUTH_PROVIDER=GitLab PANEL_OAUTH_SECRET=s", "needs --oauth-key"),
        ("--oauth-provider=pan", "pam, not 'pan'"),
        *((f"--oauth-provider={name}", "needs --oauth-key") for name in KEYED),
        *(
            (f"PANEL_OAUTH_PROVIDER={name} PANEL_OAUTH_KEY=k", "needs --oauth-secret")
            for name in KEYED
            if name not in ("auth_code", "password")
        ),
    ],
)
def test_a_half_made_log_in_is_refused(sidm, panel, words, named):
    status, _, errors = serve_with(sidm, words)
    assert (status, panel.called) == (1, False)
    assert named in errors


@pytest.mark.filterwarnings("always:the OAuth tokens")
@pytest.mark.parametrize(
    ("words", "warns"),
    [
        ("--oauth-provider=github --oauth-key=k --oauth-secret=s", True),
        ("PANEL_OAUTH_PROVIDER=github PANEL_OAUTH_KEY=k PANEL_OAUTH_SECRET=s", True),
        ("--oauth-provider=auth_code --oauth-key=k PANEL_OAUTH_ENCRYPTION=", True),
        ("--oauth-provider=auth_code --oauth-key=k PANEL_OAUTH_ENCRYPTION=e", False),
        ("--oauth-provider=password --oauth-key=k --oauth-encryption-key=e", False),
        ("--oauth-provider=pam", False),
    ],
)
def test_unencrypted_tokens_are_warned_of(sidm, panel, words, warns):
    status, _, errors = serve_with(sidm, words)
    assert (status, "unencrypted" in errors) == (0, warns)


@pytest.mark.parametrize("name", ["users.json", "./users", "/no/such/Users", r"C:\users"])
def test_plain_panel_serves_no_page_without_its_password_file(monkeypatch, name):
    monkeypatch.setenv("PANEL_BASIC_AUTH", name)
    with pytest.raises(PermissionError, match="password file is missing"):
        runpy.run_path(str(APP))
