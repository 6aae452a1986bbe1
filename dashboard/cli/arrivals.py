"""A new visitor's page is built and serialised in a thread, while the others' sliders go on."""

import asyncio
import contextvars
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from bokeh.application.handlers import Handler
from bokeh.application.handlers.document_lifecycle import DocumentLifecycleHandler
from bokeh.document import Document
from bokeh.server.session import ServerSession
from bokeh.server.views.ws import WSHandler
from bokeh.settings import settings
from panel import config
from panel.io.application import Application
from panel.io.document import init_doc
from panel.io.state import set_curdoc

from dashboard.ui.workers import Workers, short_turns

T = TypeVar("T")

# One thread for each: more would only take the interpreter from those who are already here.
_BUILDER, _SENDER = Workers(1, "build"), Workers(1, "send")
_open_socket = WSHandler._async_open


class _Script(Handler):
    """Panel's own handler swaps the whole process's current document, which no thread may do."""

    def __init__(self, path: str) -> None:
        super().__init__()
        self._code = compile(Path(path).read_text("utf-8"), path, "exec")

    def modify_document(self, doc: Document) -> None:
        with set_curdoc(doc):
            exec(self._code, {"__name__": "visit"})
        doc.config.update(notifications=None, notify_connection_status=False)
        doc.config.reconnect_session = config.reconnect is True


class _BuiltAside(Application):
    async def on_session_created(self, session_context: Any) -> None:
        await super().on_session_created(session_context)  # type: ignore[no-untyped-call]
        # Panel keeps for good each page that is asked for before there is one to reuse.
        if not config.reuse_sessions or session_context.request.path.endswith("/ws"):
            build = super().initialize_document
            await session_context.with_locked_document(lambda doc: _aside(_BUILDER, build, doc))

    def initialize_document(self, doc: Document) -> None:
        if doc.roots:
            init_doc(doc)  # from now on it belongs to the event loop's thread
        else:
            super().initialize_document(doc)  # type: ignore[no-untyped-call]


def built_aside(script: str) -> Application:
    """The application that runs `script` for each visitor."""
    settings.perform_document_validation.set_value(False)  # a developer's check, of 0.1 s a visit
    ServerSession.pull = staticmethod(_pull)  # type: ignore[method-assign,assignment]
    WSHandler._async_open = _open  # type: ignore[method-assign,assignment]
    application = _BuiltAside(_Script(script))  # type: ignore[no-untyped-call]
    application.add(DocumentLifecycleHandler())
    return application


async def _aside(workers: Workers, work: Callable[..., T], *arguments: Any) -> T:
    def run() -> T:
        with short_turns():
            return work(*arguments)

    # In a context of its own, so that the thread keeps nothing of this visitor.
    return await asyncio.wrap_future(workers.pool.submit(contextvars.Context().run, run))


async def _pull(message: Any, connection: Any) -> Any:
    session, create = connection.session, connection.protocol.create
    reply = "PULL-DOC-REPLY", message.header["msgid"], session.document
    return await session.with_document_locked(_aside, _SENDER, create, *reply)


async def _open(socket: Any, token: str) -> None:
    await _open_socket(socket, token)
    # Bokeh would keep for ever the visit of one who has left during the build.
    if socket.ws_connection is None and socket.connection is not None:
        socket.application.client_lost(socket.connection)
        socket.connection = None
