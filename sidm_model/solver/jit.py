"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from sidm_model.solver.cache_files import CacheFiles


def _cache_folder() -> str | None:
    """A writable folder outside the install, named after the kernels' source.

    Numba notices a change only in a function's own file, not in the files of the functions that it
    calls. Naming the folder after all of them means that no upgrade can run stale code.
    """
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        text = source.read_bytes()
        if b"@kernel" in text or b"@_intrinsic" in text:
            digest.update(text)
    homes = (
        os.environ.get("NUMBA_CACHE_DIR"),
        os.environ.get("XDG_CACHE_HOME"),
        os.path.expanduser("~/.cache"),  # noqa: PTH111 (Path.home raises where there is none)
    )
    for home in homes:
        if home and not home.startswith("~"):
            folder = Path(home) / "sidm-explorer" / digest.hexdigest()[:16]
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return str(folder)
    return None


_CACHE_FOLDER = _cache_folder()


class _CompileNotice(event.Listener):
    """Says once why the first call is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].__module__.startswith("sidm_model"):
            self.said = True
            kept = (
                "This happens once and takes under a minute."
                if _CACHE_FOLDER
                else "Set NUMBA_CACHE_DIR to a writable folder to do this only once."
            )
            print(f"Compiling the solver. {kept}", file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _CompileNotice())


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` on first use. It releases the GIL, so visitors need not queue."""
    config: Any = numba.config
    njit: Any = numba.njit
    users_folder, config.CACHE_DIR = config.CACHE_DIR, _CACHE_FOLDER or ""
    try:
        compiled = njit(
            cache=_CACHE_FOLDER is not None,
            nogil=True,
            error_model="numpy",
            fastmath={"contract"},
            no_cfunc_wrapper=True,
        )(function)
    finally:
        config.CACHE_DIR = users_folder
    # There are no files without a writable folder, or with NUMBA_DISABLE_JIT.
    if files := getattr(getattr(compiled, "_cache", None), "_cache_file", None):
        files.__class__ = CacheFiles
    return compiled
