"""A fresh install's first command compiles everything, with progress, after checking its input."""

import time

import pytest
from numba.core.compiler_lock import global_compiler_lock

from dashboard.cli import compiling, table
from sidm_model import kernels


@pytest.fixture
def fresh_install(monkeypatch):
    done = []

    def warm_up():
        while len(done) < 3:
            with global_compiler_lock:  # as Numba does for each kernel
                done.append(True)
            time.sleep(0.05)

    monkeypatch.setattr(kernels, "progress", lambda: (len(done), 3))
    monkeypatch.setattr(kernels, "warm_up", warm_up)
    monkeypatch.setattr(compiling, "_LOOK_EVERY_S", 0.005)
    return done


def test_the_first_kernel_brings_all_the_others(sidm, fresh_install, monkeypatch):
    def run(_):
        with global_compiler_lock:
            print(len(fresh_install))

    monkeypatch.setattr(table, "run", run)
    line = "table --m-x-gev 10 --m-phi-mev 20 --alpha 1e-3"
    status, output, errors = sidm(line)
    assert (status, output) == (0, "3\n")
    assert errors.splitlines()[-1].count("3 of 3 routines compiled") == 1
    assert sidm(line) == (0, "3\n", "")


def test_a_mistake_is_reported_without_compiling(sidm, fresh_install):
    status, _, errors = sidm("fit missing.csv --alpha 0.01")
    assert status != 0 and "missing.csv" in errors
    assert not fresh_install
