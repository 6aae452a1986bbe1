"""After a warm-up, nothing is left to compile.

What a cache holds depends on earlier runs, so these tests never ask it. They demand more: that
`warm_up` itself calls every kernel that Python calls, with the one signature that is ever used.
"""

import importlib
import json
import pkgutil
import subprocess
import sys
from pathlib import Path
from types import CodeType, ModuleType

import numpy as np

import sidm_model
from sidm_model import kernels
from sidm_model.solver import jit


def names_in(code):
    inner = (names_in(part) for part in code.co_consts if isinstance(part, CodeType))
    return set(code.co_names).union(*inner)


def kernels_named(code, namespace, known):
    """Those of `known` that `code` names, by themselves or as members of a module."""
    names = names_in(code)
    things = [namespace.get(name) for name in names]
    modules = [vars(thing) for thing in things if isinstance(thing, ModuleType)]
    things += [members.get(name) for members in modules for name in names]
    return {one for one in known if any(thing is one for thing in things)}


def plain_functions(module):
    """The code of each function and class that the module's source defines, bar its kernels."""
    top = module.__loader__.get_code(module.__name__)
    parts = (part for part in top.co_consts if isinstance(part, CodeType))
    return [part for part in parts if not hasattr(vars(module).get(part.co_name), "py_func")]


def awkward(value):
    """The same number in arrays for which Numba would compile anew."""
    frozen = np.array([value, value])
    frozen.flags.writeable = False
    return [frozen, np.full(4, value)[::2], np.full((2, 2), value, np.float32, order="F")]


def use_the_library():
    from tests.sidm_model.arguments.catalog import CALLS

    for call in CALLS:
        given = call.arguments
        whole = {k: int(v) for k, v in given.items() if isinstance(v, float) and v.is_integer()}
        call(**whole)
        if call.function.__module__.split(".")[1] in ("solver", "phases", "radial", "waves"):
            for name in call.arrays:
                for array in awkward(given[name]):
                    call(**{name: array})
            for kappa in (1, 90) if "kappa" in given else ():
                call(kappa=kappa, **{"b": 50_000} if "b" in given else {})


def survey():
    """Runs in a process of its own, where no other test has called a kernel."""
    counted = set(kernels.kernels())
    sidm_model.warm_up()
    warmed = {one: set(one.signatures) for one in counted}
    found = pkgutil.walk_packages(sidm_model.__path__, "sidm_model.")
    modules = [importlib.import_module(module.name) for module in found]
    known = set(kernels.kernels())
    loaded = {one for one in counted if warmed[one]}

    called_from_python = set().union(
        *(
            kernels_named(code, vars(module), known)
            for module in modules
            for code in plain_functions(module)
        )
    )
    reached, unread = set(), list(loaded)
    while unread:
        if (one := unread.pop()) not in reached:
            reached.add(one)
            function = one.py_func
            named = [function.__globals__.get(name) for name in names_in(function.__code__)]
            unread += [thing for thing in named if hasattr(thing, "py_func")]
            unread += kernels_named(function.__code__, function.__globals__, known)
    use_the_library()

    def listed(some):
        return sorted(f"{one.__module__}.{one.__name__}" for one in some)

    return {
        "called from Python": listed(called_from_python),
        "not counted in the progress": listed(known - counted),
        "not reached by warm_up": listed(known - reached),
        "called from Python but not by warm_up": listed(called_from_python - loaded),
        "given a new signature": [
            f"{one.__name__}{signature}"
            for one in counted
            for signature in set(one.signatures) - warmed[one]
        ],
    }


def test_warm_up_leaves_nothing_to_compile():
    code = f"import json, {__name__} as tests; print(json.dumps(tests.survey()))"
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    assert "sidm_model.relic.boltzmann._integrate" in found.pop("called from Python")
    assert {fault: names for fault, names in found.items() if names} == {}
    assert kernels.is_compiled()


def _double(x):
    return 2 * x


def test_progress_counts_what_another_process_has_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_CACHE_FOLDER", str(tmp_path))
    ours, theirs = jit.kernel(_double), jit.kernel(_double)
    monkeypatch.setattr(kernels, "kernels", lambda: [ours])
    assert kernels.progress() == (0, 1)
    assert theirs(1.0) == 2.0
    assert kernels.progress() == (1, 1)
