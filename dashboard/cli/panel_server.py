"""Panel's own `serve` command, changed to put its one page at the root."""

import argparse
import asyncio
import gc
import os
import threading
import webbrowser
from functools import partial
from typing import Any

from bokeh.server.server import Server
from panel import config
from panel.command.serve import Serve
from tornado.process import task_id
from tornado.web import RequestHandler

from dashboard.cli.arguments import CommandError
from dashboard.cli.arrivals import built_aside
from dashboard.cli.compiling import warm_up_with_progress
from dashboard.cli.login import check_provider
from dashboard.cli.memory import collect_sparingly, release_ended_visits
from dashboard.ui.waiting import WARM_UP
from sidm_model import kernels


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        status = WARM_UP.status
        self.set_status(200 if status == "ok" else 503)
        self.write({"status": status})

    head = get


class _ServeAtRoot(Serve):
    open_browser = False

    def customize_applications(
        self, args: argparse.Namespace, applications: dict[str, Any]
    ) -> dict[str, Any]:
        (page,) = applications.values()
        if not config.autoreload:
            page = built_aside(*args.files)
        return super().customize_applications(args, {"/": page})

    def customize_kwargs(
        self, args: argparse.Namespace, server_kwargs: dict[str, Any]
    ) -> dict[str, Any]:
        if provider := args.oauth_provider or config.oauth_provider:
            check_provider(provider)
        try:
            kwargs = super().customize_kwargs(args, server_kwargs)
        except (ValueError, ImportError) as error:  # Panel's objections to its options
            raise CommandError(str(error)) from None
        kwargs["extra_patterns"].append(("/health", _Health))
        if args.num_procs != 1:
            # A websocket that reaches another process would have its page built a second time.
            # So only the empty HTML frame is reused, and each page is built for its websocket.
            config.reuse_sessions = True
            config.session_key_func = _is_dark
        # Before the fork if that is quick, so that the processes share what is imported and cached.
        # Without a cache, that is also their only way to share the compiled code.
        if kernels.is_compiled() or (args.num_procs != 1 and not kernels.is_kept()):
            WARM_UP.run(partial(_prepare, build_page=True))
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=_use_own_event_loop)
        return kwargs

    def customize_server(self, server: Server) -> Server:
        host = server.address or ""
        if host in ("", "127.0.0.1", "0.0.0.0", "::"):
            host = "localhost"
        url = f"http://{f'[{host}]' if ':' in host else host}:{server.port}{server.prefix}/"
        if not task_id():
            server.io_loop.add_callback(self._announce, url)
        server.io_loop.add_callback(WARM_UP.start, _prepare)
        server.io_loop.add_callback(threading.Thread(target=_draw_spares, daemon=True).start)
        release_ended_visits(server)
        collect_sparingly(server)
        return super().customize_server(server)

    def _announce(self, url: str) -> None:
        print(f"SIDM Explorer is at {url} (Ctrl+C stops it)", flush=True)
        if self.open_browser:
            # Some browsers return only once they are closed, which would stall the server.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _prepare(build_page: bool = False) -> None:
    if task_id():
        kernels.warm_up()
    else:
        warm_up_with_progress()
    from dashboard.page import Dashboard  # the waiting page need not wait for this

    if build_page:  # not in the background, where it could meet a visitor's document
        Dashboard()
    # Frozen, all this is left out of the garbage collections that follow visits.
    gc.collect()
    gc.freeze()


def _draw_spares() -> None:
    """After the warm-up's freeze, or these figures would keep their visitors' pages for ever."""
    WARM_UP.wait()
    if WARM_UP.status == "ok":
        from dashboard.tabs import TABS
        from dashboard.ui.card import Switch
        from dashboard.ui.spares import SPARES

        for plot in (*TABS["explore"].plots, *TABS["inside"].plots):
            SPARES.stock(next(iter(plot.plots.values())) if isinstance(plot, Switch) else plot)


def _is_dark(request: Any) -> bool:
    return request.arguments.get("theme", [b""])[-1] == b"dark"


def _use_own_event_loop() -> None:
    asyncio.set_event_loop(asyncio.new_event_loop())


def serve_at_root(options: list[str], open_browser: bool, passwords: dict[str, str] | None) -> None:
    """Run `panel serve` with `options` until it is stopped. `passwords` are by name."""
    parser = argparse.ArgumentParser(prog="sidm serve")
    command = _ServeAtRoot(parser=parser)
    command.open_browser = open_browser
    args = parser.parse_args(options)
    args.basic_auth = passwords  # never text, which Panel may take as a password for any name
    command.invoke(args)
