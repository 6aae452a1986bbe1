"""Numba's cache files, made safe against damage and against two processes compiling at once."""

import contextlib
import hashlib
import pickle
import zlib
from typing import Any

from numba.core.caching import IndexDataCacheFile


class CacheFiles(IndexDataCacheFile):
    """A file that cannot be read counts as missing, so its kernel is compiled and saved anew.

    Numba numbers a kernel's files as they come, so two processes can give one number to different
    signatures, and a third then runs the wrong code. Here the name follows from the signature.
    """

    def save(self, key: Any, data: Any) -> None:
        identity = repr((key, self._source_stamp, self._version)).encode()
        name = self._data_name(int(hashlib.sha256(identity).hexdigest()[:12], 16))
        code = self._dump(data)
        with contextlib.suppress(OSError):  # a full disk only costs the next start its time
            self._save_data(name, (zlib.crc32(code), code))
            self._save_index(self._load_index() | {key: name})

    def load(self, key: Any) -> Any:
        try:
            checksum, code = super().load(key)
            return pickle.loads(code) if zlib.crc32(code) == checksum else None
        except Exception:  # a damaged pickle can raise anything
            return None

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}
