"""Panel's own `serve` command, changed to put its one page at the root."""

import argparse
import threading
import webbrowser
from typing import Any

from bokeh.server.server import Server
from panel.command.serve import Serve


class _ServeAtRoot(Serve):
    open_browser = False

    def customize_applications(
        self, args: argparse.Namespace, applications: dict[str, Any]
    ) -> dict[str, Any]:
        (page,) = applications.values()
        return super().customize_applications(args, {"/": page})

    def customize_server(self, server: Server) -> Server:
        url = f"http://localhost:{server.port}{server.prefix}/"
        server.io_loop.add_callback(self._announce, url)
        return super().customize_server(server)

    def _announce(self, url: str) -> None:
        print(f"SIDM Explorer is at {url} (Ctrl+C stops it)", flush=True)
        if self.open_browser:
            # Some browsers return only once they are closed, which would stall the server.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def serve_at_root(options: list[str], open_browser: bool) -> None:
    """Run `panel serve` with `options` until it is stopped."""
    parser = argparse.ArgumentParser(prog="sidm serve")
    command = _ServeAtRoot(parser=parser)
    command.open_browser = open_browser
    command.invoke(parser.parse_args(options))
