"""The compiled-code cache survives damage and a second writer."""

import pytest

from sidm_model.solver import jit
from sidm_model.solver.cache_files import CacheFiles


def _double(x):
    return 2 * x


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_replaced(pattern, tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_CACHE_FOLDER", str(tmp_path))
    jit.kernel(_double)(1.0)
    (path,) = tmp_path.rglob(pattern)
    whole = path.read_bytes()
    half = len(whole) // 2
    for damaged in (b"", whole[:half], whole[:half] + bytes(len(whole) - half)):
        path.write_bytes(damaged)
        repairing, later = jit.kernel(_double), jit.kernel(_double)
        assert (repairing(2.0), later(3.0)) == (4.0, 6.0)
        assert not repairing.stats.cache_hits and later.stats.cache_hits


def test_two_writers_never_swap_their_code(tmp_path):
    first, second, reader = (CacheFiles(str(tmp_path), "kernel", 1) for _ in range(3))
    second._load_index = dict  # it read the index before the first had written
    second._save_index = lambda _: None  # and the first's index lands last
    first.save("float", "code for floats")
    second.save("int", "code for ints")
    assert (reader.load("float"), reader.load("int")) == ("code for floats", None)
