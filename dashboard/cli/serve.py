"""Serve the dashboard to this machine, and open it in a browser."""

import argparse
import errno
import socket
from pathlib import Path

import sidm_model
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


def run(args: argparse.Namespace) -> None:
    # Before compiling, so that nobody waits for that only to hear of a busy port.
    port = _usable_port(args.port)
    sidm_model.warm_up()

    from dashboard.cli.panel_server import serve_at_root

    options = [str(_APP), "--address", _ADDRESS, "--port", str(port), "--log-level", "warning"]
    for host in ("localhost", _ADDRESS):
        options += ["--allow-websocket-origin", f"{host}:{port}"]
    serve_at_root(options, open_browser=not args.no_browser)


def _usable_port(port: int) -> int:
    try:
        with socket.create_server((_ADDRESS, port)) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        reasons = {errno.EADDRINUSE: "is already in use", errno.EACCES: "is not open to this user"}
        reason = reasons.get(error.errno or 0, f"cannot be opened ({error.strerror})")
        raise CommandError(
            f"port {port} {reason}; choose another with --port N, or any free one with --port 0"
        ) from None
