"""The log-in flags of `sidm serve`. They are checked here, and Panel does the rest."""

import argparse
import ast
import json
import os
import secrets
from pathlib import Path

from dashboard.cli.arguments import CommandError

_PAGE = str(Path(__file__).with_suffix(".html"))
_PASSED_ON = {
    "--oauth-provider": "log in through this provider, such as github, gitlab or generic",
    "--oauth-key": "the client ID (or set PANEL_OAUTH_KEY)",
    "--oauth-secret": "the client secret (or set PANEL_OAUTH_SECRET)",
    "--oauth-redirect-uri": "where the provider sends visitors back to",
    "--oauth-extra-params": "more settings for the provider, as a Python dict",
    "--oauth-encryption-key": "encrypts the tokens (or set PANEL_OAUTH_ENCRYPTION)",
    "--cookie-secret": "signs the log-in cookie (or set PANEL_COOKIE_SECRET; default: random)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("log-in")
    group.add_argument("--basic-auth", metavar="FILE", help="JSON file of names and passwords")
    for flag, meaning in _PASSED_ON.items():
        group.add_argument(flag, metavar="TEXT", help=meaning)


def panel_options(args: argparse.Namespace) -> list[str]:
    """Panel's options for the log-in, or none if there is no log-in."""
    given = {flag: getattr(args, flag[2:].replace("-", "_")) for flag in _PASSED_ON}
    options = [f"{flag}={value}" for flag, value in given.items() if value]
    passwords = os.environ.get("PANEL_BASIC_AUTH") if args.basic_auth is None else args.basic_auth
    provider = args.oauth_provider or os.environ.get("PANEL_OAUTH_PROVIDER")
    if passwords is None and not provider:
        if stray := [f for f, value in given.items() if value is not None and "oauth" in f]:
            raise CommandError(f"{stray[0]} turns on no log-in without --oauth-provider NAME")
        return []
    if args.oauth_extra_params:
        _check_extra_params(args.oauth_extra_params)
    if passwords is not None:
        if provider:
            raise CommandError("choose either --basic-auth or --oauth-provider, not both")
        _check_password_file(passwords)
        options += ["--basic-login-template", _PAGE]
        if args.basic_auth:
            options.append(f"--basic-auth={Path(passwords).resolve()}")
    # Made before the fork, so that every process accepts the others' cookies.
    if not args.cookie_secret and not os.environ.get("PANEL_COOKIE_SECRET"):
        os.environ["PANEL_COOKIE_SECRET"] = secrets.token_urlsafe(32)
    return [*options, "--logout-template", _PAGE, "--oauth-error-template", _PAGE]


def _check_extra_params(text: str) -> None:
    try:
        params = ast.literal_eval(text)
    except (SyntaxError, TypeError, ValueError):
        params = None
    if not isinstance(params, dict):  # the text may hold a secret, so it is not repeated
        raise CommandError("--oauth-extra-params must be a Python dict, such as {'url': 'HOST'}")


def _check_password_file(name: str) -> None:
    # Panel would take the name of a missing file as the password.
    try:
        if not Path(name).is_file():
            raise CommandError(f"the password file {name!r} does not exist")
        users = json.loads(Path(name).read_text(encoding="utf-8"))
    except OSError as error:
        raise CommandError(f"the password file {name!r} cannot be read: {error.strerror}") from None
    except ValueError:
        users = None
    texts = [*users, *users.values()] if isinstance(users, dict) else []
    if not texts or not all(isinstance(text, str) and text for text in texts):
        raise CommandError(
            f'the password file {name!r} must be JSON such as {{"name": "password"}}, '
            "in UTF-8 without a byte-order mark, and with no empty name or password"
        )
