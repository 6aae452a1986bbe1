"""SPARC's rotation curves, which we may not ship, in the user's cache."""

import functools
import os
import re
from collections.abc import Callable
from pathlib import Path

from sidm_model.errors import InputError
from sidm_model.galaxies.galaxy import Galaxy
from sidm_model.galaxies.reading import SPARC_CATALOGUE, SPARC_CURVES, read_galaxies
from sidm_model.observations.reading.sheets import MOST_BYTES

SPARC_URL = "https://astroweb.case.edu/SPARC/"
SPARC_CITATION = "Lelli, McGaugh and Schombert (2016), AJ 152, 157, arXiv:1606.09251"
CHECKSUMS = {
    SPARC_CURVES: "sha256:0a80cc90714828cc28b7dd57923576714d209f2490328c087c4a4ad607faf588",
    SPARC_CATALOGUE: "sha256:5aa0501f6b0d881fa579030e315e7b5b6ef561a5bd3a07472f9929c7e5728243",
}
_TIMEOUT_S = 15

# Called with a file's name, its bytes so far, and its size (0 if the server does not say)
Progress = Callable[[str, int, int], None]


class FetchError(OSError):
    """The files could not be downloaded or stored."""


def cache_folder() -> Path:
    """The folder that SIDM_CACHE_DIR names, or else ours in the user's cache."""
    import platformdirs

    named = os.environ.get("SIDM_CACHE_DIR")
    return Path(named).expanduser() if named else platformdirs.user_cache_path("sidm-explorer")


def fetch_sparc(url: str = SPARC_URL, progress: Progress | None = None) -> Path:
    """Download those of SPARC's files that the cache lacks, and return their folder.

    `url` may name a mirror. A file is kept only if it has the official checksum.
    """
    import pooch  # slow to import
    import requests

    if not isinstance(url, str) or not re.match(r"https?://[^/\s]", url):
        raise InputError(f"the address must start with https:// or http://, not {url!r}")
    folder = cache_folder() / "sparc"
    pooch.get_logger().setLevel("WARNING")
    for name, checksum in CHECKSUMS.items():
        address = f"{url.rstrip('/')}/{name}"
        meter = _Meter(name, progress)
        download = pooch.HTTPDownloader(progressbar=meter, chunk_size=16384, timeout=_TIMEOUT_S)
        try:
            pooch.retrieve(address, checksum, name, folder, downloader=download)
        except requests.HTTPError as error:
            status = getattr(error.response, "status_code", "an error")
            raise FetchError(f"{address} answered with {status}; try later, or a mirror") from None
        except requests.RequestException:
            raise FetchError(
                f"{address} cannot be reached. Check the network, or copy "
                f"{' and '.join(CHECKSUMS)} into {folder}"
            ) from None
        except ValueError:
            raise FetchError(
                f"{address} does not have the official file's checksum, so it was not kept"
            ) from None
        except OSError as error:
            raise FetchError(
                f"{folder} cannot be written ({error.strerror}); name another in SIDM_CACHE_DIR"
            ) from None
    return folder


class _Meter:
    """A progress bar as pooch expects one. It also stops a download that is far too long."""

    def __init__(self, name: str, progress: Progress | None) -> None:
        self.total, self._done, self._name, self._progress = 0, 0, name, progress

    def update(self, size: int) -> None:
        self._done += size
        if self._done > MOST_BYTES:
            raise ValueError("this is not the official file")
        if self._progress and size:
            self._progress(self._name, min(self._done, self.total or self._done), self.total)

    def reset(self) -> None:
        self._done, self._progress = 0, None  # pooch ends by counting the whole file again

    def close(self) -> None:
        """There is nothing to release."""


def fetched_galaxies() -> dict[str, Galaxy]:
    """SPARC's galaxies from the cache, or none if they are not there. It never downloads."""
    paths = tuple(cache_folder() / "sparc" / name for name in CHECKSUMS)
    try:
        versions = tuple((stat.st_mtime_ns, stat.st_size) for stat in map(Path.stat, paths))
    except OSError:
        return {}
    try:
        return dict(_read_once(paths, versions))
    except InputError as error:
        raise InputError(f"{error}. Run `sidm galaxies fetch` to mend the cache") from None


@functools.lru_cache(maxsize=1)
def _read_once(paths: tuple[Path, ...], versions: object) -> dict[str, Galaxy]:
    return read_galaxies(*paths)
