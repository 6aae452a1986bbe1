"""The log-in flags of `sidm serve`. They are checked here, and Panel does the rest."""

import argparse
import ast
import json
import os
import secrets
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from dashboard.cli.arguments import CommandError

_PAGE = str(Path(__file__).with_suffix(".html"))
_PASSED_ON = {  # flag: (its variable, its meaning)
    "--oauth-provider": ("PANEL_OAUTH_PROVIDER", "log in through github, gitlab, generic, ..."),
    "--oauth-key": ("PANEL_OAUTH_KEY", "the client ID"),
    "--oauth-secret": ("PANEL_OAUTH_SECRET", "the client secret"),
    "--oauth-redirect-uri": ("PANEL_OAUTH_REDIRECT_URI", "where the provider sends visitors back"),
    "--oauth-extra-params": ("PANEL_OAUTH_EXTRA_PARAMS", "more settings, as a Python dict"),
    "--oauth-encryption-key": ("PANEL_OAUTH_ENCRYPTION", "encrypts the tokens"),
    "--cookie-secret": ("PANEL_COOKIE_SECRET", "signs the log-in cookie; random by default"),
}
# Every other provider needs both the key and the secret.
_NEEDED = {"pam": (), "auth_code": ("--oauth-key",), "password": ("--oauth-key",)}
# Unless they hold one of these values, Panel lets guests past either kind of log-in.
_GUEST_VARIABLES = {
    "PANEL_OAUTH_OPTIONAL": ("", "0", "false"),
    "PANEL_OAUTH_GUEST_ENDPOINTS": ("[]",),
}


class Login(NamedTuple):
    """What Panel is given. With no log-in, there are no options."""

    options: list[str]
    passwords: dict[str, str] | None = None


class _Setting(NamedTuple):
    source: str  # the flag or the variable
    text: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("log-in")
    meaning = "JSON file of names and passwords (or set PANEL_BASIC_AUTH)"
    group.add_argument("--basic-auth", metavar="FILE", help=meaning)
    for flag, (variable, meaning) in _PASSED_ON.items():
        group.add_argument(flag, metavar="TEXT", help=f"{meaning} (or set {variable})")


def prepare(args: argparse.Namespace) -> Login:
    """Check the flags and Panel's variables, and leave in the environment only what is safe."""
    file = _setting(args, "--basic-auth", "PANEL_BASIC_AUTH")
    # Panel opens the file at each log-in, and if it is not there takes its name as the password.
    os.environ.pop("PANEL_BASIC_AUTH", None)
    found = {flag: _setting(args, flag, variable) for flag, (variable, _) in _PASSED_ON.items()}
    given = {flag: setting for flag, setting in found.items() if setting and setting.text.strip()}
    provider = given.get("--oauth-provider")
    if file is None and provider is None:
        # Even an empty one, as from a shell variable that was not set: a log-in was meant.
        if stray := [s.source for flag, s in found.items() if s and "oauth" in flag]:
            raise CommandError(f"{stray[0]} turns on no log-in without --oauth-provider NAME")
        return Login([])
    if file and provider:
        raise CommandError(f"choose either {file.source} or {provider.source}, not both")
    for variable, harmless in _GUEST_VARIABLES.items():
        if os.environ.get(variable, harmless[0]).lower() not in harmless:
            raise CommandError(f"{variable} would let visitors past the log-in; unset it")
    if extra := given.get("--oauth-extra-params"):
        _check_extra_params(extra)
    if provider:
        _check_oauth(provider.text.lower(), given)
    passwords = _read_passwords(file.text) if file else None

    options = ["--logout-template", _PAGE, "--oauth-error-template", _PAGE]
    options += ["--basic-login-template", _PAGE] if file else []
    for flag, (variable, _) in _PASSED_ON.items():
        if flag not in given or given[flag].source == flag:
            os.environ.pop(variable, None)  # Panel would prefer an empty one to the flag
        if flag in given and given[flag].source == flag:
            options.append(f"{flag}={given[flag].text}")
    if "--cookie-secret" not in given:
        # Made before the fork, so that every process accepts the others' cookies.
        os.environ["PANEL_COOKIE_SECRET"] = secrets.token_urlsafe(32)
    return Login(options, passwords)


def check_provider(name: str) -> None:
    """Refuse an unknown OAuth provider. This imports Bokeh, which then reads its secret key."""
    from panel.auth import AUTH_PROVIDERS

    if name not in AUTH_PROVIDERS:
        known = ", ".join(AUTH_PROVIDERS)
        raise CommandError(f"--oauth-provider must be one of {known}, not {name!r}")


def _setting(args: argparse.Namespace, flag: str, variable: str) -> _Setting | None:
    typed, inherited = getattr(args, flag[2:].replace("-", "_")), os.environ.get(variable)
    if typed is not None and inherited:
        raise CommandError(f"give either {flag} or {variable}, not both")
    if typed is not None:
        return _Setting(flag, typed)
    return None if inherited is None else _Setting(variable, inherited)


def _check_oauth(provider: str, given: dict[str, _Setting]) -> None:
    needed = _NEEDED.get(provider, ("--oauth-key", "--oauth-secret"))
    if missing := [f"{flag} (or {_PASSED_ON[flag][0]})" for flag in needed if flag not in given]:
        check_provider(provider)  # a mistyped name is the first thing to mend
        raise CommandError(f"the OAuth provider {provider!r} needs {' and '.join(missing)}")
    if provider != "pam" and "--oauth-encryption-key" not in given:
        warnings.warn(
            "the OAuth tokens will be unencrypted in visitors' cookies; set "
            "PANEL_OAUTH_ENCRYPTION (or --oauth-encryption-key) to a key from `panel oauth-secret`",
            stacklevel=1,
        )


def _check_extra_params(setting: _Setting) -> None:
    try:
        params = ast.literal_eval(setting.text)
    except (SyntaxError, TypeError, ValueError):
        params = None
    if not isinstance(params, dict):  # the text may hold a secret, so it is not repeated
        raise CommandError(f"{setting.source} must be a Python dict, such as {{'url': 'HOST'}}")


def _read_passwords(name: str) -> dict[str, str]:
    try:
        if not Path(name).is_file():
            raise CommandError(f"the password file {name!r} does not exist")
        # As pairs, since a dict would hide a repeated name.
        pairs = json.loads(Path(name).read_text(encoding="utf-8-sig"), object_pairs_hook=tuple)
    except OSError as error:
        raise CommandError(f"the password file {name!r} cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError):
        pairs = None
    if not isinstance(pairs, tuple) or not pairs:
        raise CommandError(
            f'the password file {name!r} must be JSON such as {{"name": "password"}}, in UTF-8'
        )
    passwords: dict[str, str] = {}
    for user, password in pairs:
        if user in passwords:
            raise CommandError(f"the password file {name!r} names {user!r} twice")
        if not (_can_be_typed(user) and _can_be_typed(password)):
            raise CommandError(
                f"in the password file {name!r}, the name {user!r} and its password must be text "
                "in quotes, not empty, with no control character and no space at either end"
            )
        passwords[user] = password
    return passwords


def _can_be_typed(text: Any) -> bool:
    # The server strips what the form sends, and blanks its control characters.
    return isinstance(text, str) and text != "" and text == text.strip() and min(text) >= " "
