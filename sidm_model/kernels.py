"""The compiled functions as a whole: how many are ready, and getting all of them ready."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher

from sidm_model import phases, radial, solver, waves
from sidm_model.galaxies import Galaxy, fit_galaxy
from sidm_model.relic import ThermalRelic
from sidm_model.solver import jit

_PACKAGE = "sidm_model."


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, so that no later call has to wait."""
    with _one_process_at_a_time():
        solver.warm_up()
        ThermalRelic().solve()
        fit_galaxy(Galaxy("small", *np.array([[1.0, 2, 4], [20, 30, 40], [2, 2, 2]])), 1.0)
        # These call kernels that the solver itself reaches only through other kernels.
        for b in (1e-9, 1e5):
            phases.continuous_phases(1.0, b, ells=(0, 20))
        radial.radial_waves(1.0, 1.0)
        waves.wave_shares(101.0, 1.0)
        waves.wave_shares(300.0, 1e6)


def kernels() -> list[Any]:
    """Every kernel of the modules imported so far, which are at least those of `warm_up`."""
    modules = [module for name, module in sys.modules.copy().items() if name.startswith(_PACKAGE)]
    things = (thing for module in modules for thing in list(vars(module).values()))
    found = {id(thing): thing for thing in things if isinstance(thing, Dispatcher)}
    # One that is always inlined has no code of its own.
    return [one for one in found.values() if one.targetoptions.get("inline") != "always"]


def progress() -> tuple[int, int]:
    """How many kernels are compiled, by this process or any other, and how many there are."""
    found = kernels()
    return sum(bool(one.overloads) or _is_saved(one) for one in found), len(found)


def is_compiled() -> bool:
    done, total = progress()
    return done == total


def is_kept() -> bool:
    """Whether compiled code outlives this process, and so serves others."""
    return jit._CACHE_FOLDER is not None


def _is_saved(kernel: Any) -> bool:
    if not is_kept():
        return False
    # A cluster's nodes share a home, but not always a kind of processor.
    processor = kernel.targetctx.codegen().magic_tuple()
    return any(key[1] == processor for key in kernel._cache._cache_file._load_index())


@contextlib.contextmanager
def _one_process_at_a_time() -> Iterator[None]:
    """The others then load what the first has compiled. Without locks, each compiles for itself."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32" and jit._CACHE_FOLDER and not is_compiled():
            import fcntl

            with contextlib.suppress(OSError):
                lock = stack.enter_context(Path(jit._CACHE_FOLDER, "compiling").open("w"))
                fcntl.lockf(lock, fcntl.LOCK_EX)
        yield
