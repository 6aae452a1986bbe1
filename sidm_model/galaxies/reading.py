"""Galaxies from files, folders and zip archives, joined with their catalogue's entries."""

import dataclasses
import io
import os
import re
import reprlib
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from sidm_model.errors import InputError
from sidm_model.galaxies.galaxy import CURVE_RANGES, Galaxy
from sidm_model.galaxies.tables import Entry, table_contents
from sidm_model.observations.reading.sheets import MOST_BYTES

MOST_FILES = 1000
MOST_GALAXIES = 1000
MOST_ARCHIVE_LINES = 30_000  # a few seconds of reading; SPARC has under 4,000
SPARC_CURVES, SPARC_CATALOGUE = "Rotmod_LTG.zip", "SPARC_Lelli2016c.mrt"
_TABLE_SUFFIXES = {".dat", ".mrt", ".csv", ".tsv", ".txt", ".ecsv", ".tbl", ".xlsx", ".zip"}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ROUNDING = 0.0101  # SPARC's table has two decimals, and its archive sometimes more

File = tuple[str, bytes]


def read_galaxies(path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> dict[str, Galaxy]:
    """The galaxies, by name, in tables, zip archives of tables, and folders of either.

    A catalogue among them adds distances, inclinations and qualities. SPARC's is also found if it
    lies beside SPARC's curves. A file may have 5 MB, packed or unpacked, and an archive or a
    folder 1,000 files.
    """
    paths: list[Path] = []
    for one in (path, *more):
        if not isinstance(one, str | os.PathLike) or "\0" in str(one):
            raise InputError(f"path must name a file or a folder, not {reprlib.repr(one)}")
        paths.append(Path(one).expanduser())
    try:
        if all(one.name != SPARC_CATALOGUE for one in paths):
            curves = (x for x in paths if x.name in (SPARC_CURVES, "MassModels_Lelli2016c.mrt"))
            beside = [x.with_name(SPARC_CATALOGUE) for x in curves]
            paths = [x for x in beside[:1] if x.is_file()] + paths
        return parse_galaxy_files(file for one in paths for file in _files(one))
    except OSError as error:
        raise InputError(f"{error.filename or path} cannot be read: {error.strerror}") from None


def parse_galaxies(
    content: bytes, file_name: str, earlier: Mapping[str, Galaxy] | None = None
) -> dict[str, Galaxy]:
    """The galaxies in a file's bytes. A catalogue gives those of `earlier` that it completes."""
    return parse_galaxy_files([(file_name, content)], earlier)


def parse_galaxy_files(
    files: Iterable[File], earlier: Mapping[str, Galaxy] | None = None
) -> dict[str, Galaxy]:
    """As `parse_galaxies`, for several pairs of a name and bytes."""
    curves: dict[str, tuple[str, Galaxy]] = {}
    entries: dict[str, dict[str, float]] = {}
    source = "the upload"
    for source, content in (table for file in files for table in _tables(*file)):
        try:
            for found in table_contents(content, source.rpartition(": ")[2]):
                if isinstance(found, Entry):
                    entries.setdefault(_key(found.name), {}).update(found.values)
                    continue
                where, first = curves.setdefault(_key(found.name), (source, found))
                if first is not found and not _same_curve(first, found):
                    raise InputError(f"{where} has another curve of {found.name}; rename one")
                if len(curves) > MOST_GALAXIES:
                    raise InputError(f"at most {MOST_GALAXIES:,} galaxies can be read at once")
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
    galaxies = [galaxy for _, galaxy in curves.values()]
    galaxies = galaxies or [x for x in (earlier or {}).values() if _key(x.name) in entries]
    if not galaxies:
        raise InputError(
            f"{source}: this is a catalogue without rotation curves; "
            f"give the curves too, such as {SPARC_CURVES}"
        )
    return {x.name: _completed(x, entries.get(_key(x.name), {})) for x in galaxies}


def _key(name: str) -> str:
    """The same for "NGC 55" and "NGC0055"."""
    return re.sub(r"(?<=[a-z])0+(?=\d)", "", re.sub(r"[\s_]", "", name.casefold()))


def _same_curve(one: Galaxy, other: Galaxy) -> bool:
    return one.r_kpc.size == other.r_kpc.size and all(
        np.allclose(getattr(one, x), getattr(other, x), 0, _ROUNDING) for x in CURVE_RANGES
    )


def _completed(galaxy: Galaxy, entry: Mapping[str, Any]) -> Galaxy:
    """The curve was made for its own distance and inclination, so these stand."""
    added = {field: value for field, value in entry.items() if getattr(galaxy, field) is None}
    own, listed = galaxy.distance_mpc, entry.get("distance_mpc")
    if own and listed and abs(own - listed) > _ROUNDING and "distance_error_mpc" in added:
        added["distance_error_mpc"] *= own / listed
        note = f"The curve's distance of {own:g} Mpc is used, not the catalogue's {listed:g}."
        added["notes"] = (*galaxy.notes, note)
    try:
        return dataclasses.replace(galaxy, **added) if added else galaxy
    except InputError as error:
        raise InputError(f"the catalogue's entry for {galaxy.name}: {error}") from None


def _is_table(name: str) -> bool:
    path = PurePosixPath(name.lower())
    aside = path.name.startswith((".", "~$", "readme", "license", "licence"))
    return path.suffix in _TABLE_SUFFIXES and not aside


def _require_count(source: object, count: int) -> None:
    if count > MOST_FILES:
        raise InputError(f"{source}: it must hold at most {MOST_FILES:,} files, not {count:,}")
    if not count:
        raise InputError(f"{source}: it holds no tables, such as NAME_rotmod.dat or NAME.csv")


def _files(path: Path) -> Iterator[File]:
    paths = [path]
    if path.is_dir():
        paths = [one for one in path.iterdir() if _is_table(one.name) and one.is_file()]
        _require_count(path, len(paths))
    # Of two copies of a curve the first is kept, and a journal's table has the fewest digits.
    for one in sorted(paths, key=lambda one: (one.suffix == ".mrt", one.name)):
        with one.open("rb") as file:
            yield str(one), file.read(MOST_BYTES + 1)


def _require_data(source: str, content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise InputError(f"{source}: the file must be at most {MOST_BYTES / 1e6:g} MB")
    if b"version https://git-lfs" in content[:40]:
        raise InputError(
            f"{source}: this is a Git LFS pointer, not the data; "
            "run `git lfs pull`, or download the file itself"
        )
    if not content.strip():
        raise InputError(f"{source}: the file is empty")


def _tables(source: str, content: bytes) -> list[File]:
    """The file itself, or an archive's tables, unpacked in memory only."""
    _require_data(source, content)
    if not content.startswith(_ZIP):
        return [(source, content)]
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "[Content_Types].xml" in archive.namelist():
                return [(source, content)]  # a workbook
            tables = _unpacked(source, archive)
    except InputError:
        raise
    except Exception:  # each way of packing has errors of its own
        raise InputError(f"{source}: this zip archive is damaged or has a password") from None
    lines = sum(max(table.count(b"\n"), table.count(b"\r")) for _, table in tables)
    if lines > MOST_ARCHIVE_LINES:
        raise InputError(
            f"{source}: it must hold at most {MOST_ARCHIVE_LINES:,} lines, not {lines:,}"
        )
    for name, table in tables:
        _require_data(name, table)
        if table.startswith(_ZIP):
            raise InputError(f"{name}: an archive may hold only text tables; give this by itself")
    return tables


def _unpacked(source: str, archive: zipfile.ZipFile) -> list[File]:
    members = archive.infolist()
    _require_count(source, len(members))
    if (size := sum(member.file_size for member in members)) > MOST_BYTES:
        raise InputError(
            f"{source}: it must unpack to at most {MOST_BYTES / 1e6:g} MB, not {size / 1e6:,.1f}"
        )
    members = [x for x in members if _is_table(x.filename) and not x.is_dir()]
    _require_count(source, len(members))
    tables = []
    for member in members:
        # Python unpacks the other methods without a bound, whatever size the archive states.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{source}: pack it again as an ordinary (deflated) zip archive")
        with archive.open(member) as file:
            tables.append((f"{source}: {member.filename}", file.read(member.file_size + 1)))
    return tables
