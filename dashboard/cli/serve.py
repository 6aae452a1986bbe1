"""Serve the dashboard to this machine or to a group."""

import argparse
import errno
import ipaddress
import os
import re
import secrets
import socket
import sys
import warnings
from pathlib import Path

from dashboard.cli import login
from dashboard.cli.arguments import CommandError, whole_number

SUMMARY = "open the dashboard"

_APP = Path(__file__).resolve().parents[1] / "app.py"
# Panel by itself would listen on every interface.
_ADDRESS = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=whole_number(0, 65535),
        default=5006,
        metavar="N",
        help="port to listen on; 0 takes any free one (default: %(default)s)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    add = parser.add_argument
    add("--address", default=_ADDRESS, help="address to listen on (default: %(default)s)")
    add(
        "--allow-websocket-origin",
        action="append",
        default=[],
        type=_origin,
        metavar="HOST[:PORT]",
        help="a name by which visitors reach the page; may be repeated",
    )
    add("--prefix", type=_prefix, default="", metavar="PATH", help="serve under this URL path")
    add("--num-procs", type=whole_number(0, 256), default=1, metavar="N", help="0: one per core")
    add("--num-threads", type=whole_number(0, 256), metavar="N", help="threads for Panel's events")
    add("--use-xheaders", action="store_true", help="trust a proxy's X-Forwarded headers")
    login.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    login_options, passwords = login.prepare(args)
    if args.num_procs != 1 and sys.platform == "win32":
        raise CommandError(f"--num-procs must be 1 on Windows, not {args.num_procs}")
    port = _usable_port(args.address, args.port)
    if not login_options and not _is_loopback(args.address):
        warnings.warn(
            f"listening on {args.address!r} with no log-in, so anyone who can reach this machine "
            "can use the page; add --basic-auth FILE or --oauth-provider NAME",
            stacklevel=1,
        )

    options = [str(_APP), "--address", args.address, "--port", str(port), "--log-level", "warning"]
    options += ["--prefix", args.prefix, "--num-procs", str(args.num_procs), *login_options]
    # Pings keep a quiet page's websocket open through a proxy.
    options += ["--keep-alive", "25000", "--check-unused-sessions", "500"]
    # The page's token travels in one header, which proxies limit. By itself it would hold every
    # cookie and header, among them the OAuth tokens.
    options += ["--include-cookies", "user", "--include-headers", "Host"]
    hosts = ["localhost", _ADDRESS, *([args.address] if ":" not in args.address else [])]
    for origin in (*(f"{host}:{port}" for host in hosts if host), *args.allow_websocket_origin):
        options += ["--allow-websocket-origin", origin]
    if login_options or args.num_procs != 1:
        # The token carries the link, and its signature lets any of the processes trust it.
        if not os.environ.get("BOKEH_SECRET_KEY"):
            os.environ["BOKEH_SECRET_KEY"] = secrets.token_urlsafe(32)
        options += ["--session-ids", "signed"]
    if args.num_threads is not None:
        options += ["--num-threads", str(args.num_threads)]
    if args.use_xheaders:
        options.append("--use-xheaders")

    # Only now, as Bokeh reads its secret key on import.
    from dashboard.cli.panel_server import serve_at_root

    serve_at_root(options, open_browser=not args.no_browser, passwords=passwords)


def _origin(text: str) -> str:
    if not re.fullmatch(r"[\w.*-]+(:\d+)?", text):
        raise argparse.ArgumentTypeError(f"must be HOST or HOST:PORT, not {text!r}")
    return text


def _prefix(text: str) -> str:
    if not re.fullmatch(r"[\w/-]*", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"must hold only letters, digits, _ - and /, not {text!r}")
    return f"/{text.strip('/')}".rstrip("/")


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def _usable_port(address: str, port: int) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.create_server((address, port), family=family) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL or (error.errno or 0) < 0:
            raise CommandError(f"--address must belong to this machine, not {address!r}") from None
        reasons = {errno.EADDRINUSE: "is already in use", errno.EACCES: "is not open to this user"}
        reason = reasons.get(error.errno or 0, f"cannot be opened ({error.strerror})")
        raise CommandError(
            f"port {port} {reason}; choose another with --port N, or any free one with --port 0"
        ) from None
