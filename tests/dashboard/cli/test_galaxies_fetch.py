"""Every address here is a server of the test's own."""

import functools
import hashlib
import http.server
import socket
import threading

import pytest

from dashboard.cli import main
from sidm_model import InputError
from sidm_model.galaxies import fetch, fetched_galaxies
from tests.sidm_model.galaxies.files import ARCHIVE, CATALOGUE

FILES = {"Rotmod_LTG.zip": ARCHIVE, "SPARC_Lelli2016c.mrt": CATALOGUE}


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """The arguments that fetch `tmp_path`'s files into `tmp_path`/cache."""
    monkeypatch.setenv("SIDM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
        monkeypatch.setitem(fetch.CHECKSUMS, name, hashlib.sha256(content).hexdigest())
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield ["galaxies", "fetch", "--url", f"http://127.0.0.1:{server.server_port}"]
        server.shutdown()


def test_it_downloads_once_cites_and_mends_the_cache(mirror, tmp_path, capsys):
    assert fetched_galaxies() == {}
    assert main(mirror) == 0
    out, err = capsys.readouterr()
    assert "2 galaxies" in out and "AJ 152, 157" in out and err.count(" kB") == 2
    assert fetched_galaxies()["Toy1"].inclination_deg == 61
    assert main(mirror) == 0 and "GET" not in capsys.readouterr().err
    (tmp_path / "cache/sparc/Rotmod_LTG.zip").write_bytes(ARCHIVE[:100])
    with pytest.raises(InputError, match="sidm galaxies fetch"):
        fetched_galaxies()
    assert main(mirror) == 0 and len(fetched_galaxies()) == 2


@pytest.mark.parametrize("size, message", [(9, "checksum"), (6_000_000, "checksum"), (0, "404")])
def test_a_wrong_or_missing_file_is_not_kept(mirror, tmp_path, capsys, size, message):
    (tmp_path / "Rotmod_LTG.zip").unlink()
    if size:
        (tmp_path / "Rotmod_LTG.zip").write_bytes(b"x" * size)
    assert main(mirror) == 1
    assert message in capsys.readouterr().err.partition("sidm galaxies: error:")[2]
    assert not list((tmp_path / "cache").rglob("*/*"))


def test_offline_it_says_where_to_put_the_files(mirror, tmp_path, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert main([*mirror[:3], f"http://127.0.0.1:{deaf.getsockname()[1]}"]) == 1
    error = capsys.readouterr().err
    assert "cannot be reached" in error and str(tmp_path / "cache" / "sparc") in error


def test_an_unwritable_cache_is_named(mirror, tmp_path, capsys):
    (tmp_path / "cache").write_text("a file")
    assert main(mirror) == 1 and "SIDM_CACHE_DIR" in capsys.readouterr().err
