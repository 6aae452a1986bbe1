"""Hands a file to the visitor over their websocket, which is behind the log-in already."""

import asyncio
import base64
import logging
import mimetypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from panel.custom import JSComponent

from dashboard.ui.widgets.scripts import script
from sidm_model import InputError

T = TypeVar("T")

# Apart from the frames' workers, so that no slider ever queues behind a file.
_WORKERS = ThreadPoolExecutor(max_workers=2, thread_name_prefix="download")
_LOG = logging.getLogger(__name__)


async def in_worker(work: Callable[[], T]) -> T:
    """`work()`, off the event loop. Any failure is an `InputError` that a visitor may read."""
    try:
        return await asyncio.wrap_future(_WORKERS.submit(work))
    except InputError:
        raise
    except Exception:
        _LOG.exception("Could not make a download")
        raise InputError("This could not be made: the server's log says why.") from None


class FileSender(JSComponent):
    """Invisible. Put one on the page, and `await sender.send("table.csv", make_bytes)`."""

    _esm = script("transfer.js", Path(__file__).with_suffix(".js"))

    def __init__(self) -> None:
        super().__init__(width=0, height=0, margin=0)

    async def send(self, name: str, build: Callable[[], bytes]) -> None:
        """`build` runs as `in_worker` says, and must not touch the page."""
        data = await in_worker(lambda: base64.b64encode(build()).decode())
        media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
        self._send_msg({"name": name, "type": media_type, "base64": data})
