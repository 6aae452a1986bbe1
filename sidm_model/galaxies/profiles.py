"""A galaxy's χ² against a constant σ/m, tabulated once and then cached."""

import contextlib
import dataclasses
import functools
import hashlib
import json
import reprlib
import threading
import uuid
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidm_model import checks
from sidm_model.arguments import elementwise, public
from sidm_model.checks import Floats, InputError
from sidm_model.galaxies.fetch import cache_folder
from sidm_model.galaxies.fit import GalaxyFit, checked_options, fit_galaxy
from sidm_model.galaxies.galaxy import Galaxy

# Raise this with any change to the fit or to the grid, or old caches outlive it.
METHOD_VERSION = 1
SIGMA_GRID = np.geomspace(0.01, 100, 17)  # cm²/g
_SEARCH_EVERY = 4  # nodes; between them a fit descends from its two neighbours
_MOST_IN_MEMORY, _MOST_FILES = 2000, 5000


class FitOptions(NamedTuple):
    """The arguments of `fit_galaxy` that change its result."""

    error_floor: float = 0.05
    free_geometry: bool = True
    v_max_prior: bool = True
    age_gyr: float = 10.0


@dataclasses.dataclass(frozen=True, eq=False)
class Chi2Profile:
    """The best χ², priors included, and that fit's V_max, at each σ/m for which there is a fit.

    Where `at_end`, the fit presses against the end of the model, so its χ² limits nothing.
    """

    name: str
    synthetic: bool
    points: int
    chi2_nfw: float
    v_max_nfw_kms: float
    sigma_over_m: Floats
    chi2: Floats
    v_max_kms: Floats
    at_end: np.ndarray

    @functools.cached_property
    def _valid(self) -> int:
        """How many nodes come before the model's end."""
        return int(np.argmax(np.append(self.at_end, True)))

    @property
    def end_sigma_over_m(self) -> float:
        """The last tabulated σ/m before the model, or the table, ends."""
        return float(self.sigma_over_m[self._valid - 1]) if self._valid else 0.0

    @functools.cached_property
    def _curve(self) -> Any:
        from scipy.interpolate import PchipInterpolator  # slow to import

        # It never overshoots, so it invents no minimum between the nodes.
        return PchipInterpolator(np.log(self.sigma_over_m[: self._valid]), self.chi2[: self._valid])

    @elementwise("sigma_over_m")
    def chi2_at(self, sigma_over_m: ArrayLike) -> Any:
        """Interpolated, and level past `end_sigma_over_m`, so that the end acts as no limit."""
        sigma = checks.from_zero("sigma_over_m", sigma_over_m)
        first = self.chi2[0] if self._valid else self.chi2_nfw
        chi2 = np.interp(sigma, [0, SIGMA_GRID[0]], [self.chi2_nfw, first])
        if self._valid > 1:
            inside = self._curve(np.log(sigma.clip(SIGMA_GRID[0], self.end_sigma_over_m)))
            chi2 = np.where(sigma > SIGMA_GRID[0], inside, chi2)
        return checks.like_input(np.asarray(chi2))

    @functools.cached_property
    def _best(self) -> int:
        return int(np.argmin(np.append(self.chi2_nfw, self.chi2[: self._valid])))

    @property
    def best_sigma_over_m(self) -> float:
        """The best node before the model's end; 0 is NFW."""
        return float(np.append(0.0, self.sigma_over_m)[self._best])

    @property
    def best_v_max_kms(self) -> float:
        """V_max of the fit at that node."""
        return float(np.append(self.v_max_nfw_kms, self.v_max_kms)[self._best])

    @property
    def reaches_end(self) -> bool:
        """Whether it fits best where the model ends, and so sets no upper limit."""
        lowest = self.chi2_at(self.best_sigma_over_m)
        return self._best == self._valid or bool((self.chi2[self._valid :] < lowest).any())


def tabulate(galaxy: Galaxy, options: FitOptions) -> dict[str, Any]:
    """The numbers of a profile, as plain values. It touches no cache, so any worker can run it."""
    nfw = fit_galaxy(galaxy, 0.0, *options)
    fits: list[GalaxyFit | None] = [None] * SIGMA_GRID.size

    def improve(index: int, start: GalaxyFit | None) -> None:
        with contextlib.suppress(InputError):  # no halo lasts at this σ/m
            new, old = fit_galaxy(galaxy, SIGMA_GRID[index], *options, start=start), fits[index]
            fits[index] = new if old is None or new.chi2 < old.chi2 else old

    for index in range(SIGMA_GRID.size):
        improve(index, fits[index - 1] if index else nfw)
        if index and index % _SEARCH_EVERY == 0:
            improve(index, None)
    for index in range(SIGMA_GRID.size - 1, 0, -1):
        if fits[index]:
            improve(index - 1, fits[index])
    found = [fit for fit in fits[: [*fits, None].index(None)] if fit]
    return {
        "chi2_nfw": float(nfw.chi2),
        "v_max_nfw_kms": float(nfw.v_max_kms),
        "chi2": [float(fit.chi2) for fit in found],
        "v_max_kms": [float(fit.v_max_kms) for fit in found],
        "at_end": [bool(fit.at_end) for fit in found],
    }


_MEMORY: dict[str, dict[str, Any]] = {}
_LOCK = threading.Lock()


def _key(galaxy: Galaxy, options: FitOptions) -> str:
    return _checksum([METHOD_VERSION, galaxy.digest, *map(float, options)])


def _checksum(values: object) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:32]


def _path(key: str) -> Path:
    return cache_folder() / "profiles" / f"{key}.json"


def _read(key: str) -> dict[str, Any] | None:
    """A damaged file counts as missing."""
    try:
        checksum, numbers = json.loads(_path(key).read_bytes())
        return numbers if checksum == _checksum([key, numbers]) else None
    except (OSError, ValueError, TypeError, RecursionError):
        return None


def _write(key: str, numbers: dict[str, Any]) -> None:
    path = _path(key)
    with contextlib.suppress(OSError):  # a full disk only costs the next run its time
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{uuid.uuid4().hex}")
        partial.write_text(json.dumps([_checksum([key, numbers]), numbers]))
        partial.replace(path)
        # Each error floor that a visitor tries adds files.
        if len(files := list(path.parent.iterdir())) > _MOST_FILES:
            for old in sorted(files, key=lambda file: file.stat().st_mtime)[: _MOST_FILES // 5]:
                old.unlink()


def cached(galaxy: Galaxy, options: FitOptions) -> dict[str, Any] | None:
    """What `tabulate` gave before, in this process or an earlier one."""
    key = _key(galaxy, options)
    return _MEMORY.get(key) or _read(key)


def stored(galaxy: Galaxy, options: FitOptions, numbers: dict[str, Any], keep: bool) -> Chi2Profile:
    """The profile of these numbers, which are now in memory and, if `keep`, on disk."""
    key = _key(galaxy, options)
    with _LOCK:
        _MEMORY[key] = numbers
        if len(_MEMORY) > _MOST_IN_MEMORY:
            del _MEMORY[next(iter(_MEMORY))]
    if keep and _read(key) is None:
        _write(key, numbers)
    return Chi2Profile(
        galaxy.label,
        galaxy.synthetic,
        galaxy.r_kpc.size,
        numbers["chi2_nfw"],
        numbers["v_max_nfw_kms"],
        SIGMA_GRID[: len(numbers["chi2"])].copy(),
        np.array(numbers["chi2"], float),
        np.array(numbers["v_max_kms"], float),
        np.array(numbers["at_end"], bool),
    )


@public
def chi2_profile(
    galaxy: Galaxy,
    error_floor: float = 0.05,
    free_geometry: bool = True,
    v_max_prior: bool = True,
    age_gyr: float = 10.0,
    keep: bool = False,
) -> Chi2Profile:
    """χ² of `fit_galaxy` from 0.01 to 100 cm²/g. `keep` also writes it to the user's cache."""
    if not isinstance(galaxy, Galaxy):
        raise InputError(f"galaxy must be a Galaxy, not {reprlib.repr(galaxy)}")
    options = FitOptions(*checked_options(error_floor, free_geometry, v_max_prior, age_gyr))
    return stored(galaxy, options, cached(galaxy, options) or tabulate(galaxy, options), keep)
