"""Many galaxies together: the σ/m that they prefer, with errors from a bootstrap over galaxies.

A few galaxies carry most of any difference in χ², so Δχ² = 1 would give errors far too small.
"""

import dataclasses
import functools
import itertools
import math
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from typing import Any, NamedTuple

import numpy as np

from sidm_model import checks
from sidm_model.arguments import public
from sidm_model.checks import Floats, InputError
from sidm_model.galaxies import profiles
from sidm_model.galaxies.fit import checked_options
from sidm_model.galaxies.galaxy import Galaxy
from sidm_model.galaxies.profiles import SIGMA_GRID, Chi2Profile, FitOptions
from sidm_model.halo import effective_sigma_over_m
from sidm_model.model import YukawaModel

MODEL_ERROR = "The isothermal model is itself uncertain by a factor of 2–3 in σ/m."
BIN_EDGES_KMS = (80.0, 150.0)
RESAMPLES = 1000
FEWEST_FOR_BOOTSTRAP = 8
DRIVERS = 5
_SIGMAS = np.append(0.0, np.geomspace(SIGMA_GRID[0], SIGMA_GRID[-1], 161))


class Preference(NamedTuple):
    """The best constant σ/m of some galaxies, and its 68% range, in cm²/g.

    `low` is 0 if NFW is within the range, and `high` is infinite if the model ends before χ²
    rises. `at_end` names the galaxies that are past the model's end at the best value.
    """

    sigma_over_m: float
    low: float
    high: float
    galaxies: int
    v_max_kms: float  # their median
    v_max_range_kms: tuple[float, float]
    chi2: float
    chi2_nfw: float
    at_end: tuple[str, ...]


def resamples(galaxies: int, count: int = RESAMPLES) -> Floats:
    """How often each galaxy is drawn, a row a resample. The seed is fixed: results repeat."""
    shares = np.full(galaxies, 1 / galaxies)
    return np.random.default_rng(0).multinomial(galaxies, shares, count).astype(float)


def preference(members: Sequence[Chi2Profile]) -> Preference:
    """The range holds 68% of the resamples' best values, and is never narrower than Δχ² = 1."""
    each = np.array([one.chi2_at(_SIGMAS) for one in members])
    total, drawn = each.sum(axis=0), resamples(len(members)) @ each
    ends = np.array([one.end_sigma_over_m for one in members])
    best, near = _SIGMAS[total.argmin()], _SIGMAS[total <= total.min() + 1]
    # A sum that stays level to the table's top has no largest best value.
    level = drawn[:, -1] <= drawn.min(axis=1) + 1e-9
    bests = _SIGMAS[drawn.argmin(axis=1)]
    low = min(np.quantile(bests, 0.16, method="lower"), near[0])
    high = max(np.quantile(np.where(level, _SIGMAS[-1], bests), 0.84, method="higher"), near[-1])
    speeds = np.array([one.best_v_max_kms for one in members])
    return Preference(
        float(best),
        float(low),
        # Once the model has ended for most of them, the others cannot speak for the group.
        math.inf if high >= np.median(ends) else float(high),
        len(members),
        float(np.median(speeds)),
        (float(speeds.min()), float(speeds.max())),
        float(total.min()),
        float(total[0]),
        tuple(one.name for one, end in zip(members, ends, strict=True) if best > end),
    )


@dataclasses.dataclass(frozen=True, eq=False)
class Sample:
    """The galaxies' profiles. `failed` says why any other could not be fitted.

    Past the model's end a galaxy's χ² is held level, in every sum.
    """

    profiles: tuple[Chi2Profile, ...]
    options: FitOptions
    failed: Mapping[str, str]

    @functools.cached_property
    def v_max_kms(self) -> Floats:
        """Of each galaxy's best fit."""
        return np.array([one.best_v_max_kms for one in self.profiles])

    @functools.cached_property
    def overall(self) -> Preference:
        """One σ/m for all."""
        return preference(self.profiles)

    @functools.cached_property
    def bins(self) -> tuple[Preference, ...]:
        """Below a V_max of 80 km/s, up to 150, and above. An empty bin is left out."""
        bin_of = np.searchsorted(BIN_EDGES_KMS, self.v_max_kms)
        groups = (itertools.compress(self.profiles, bin_of == one) for one in np.unique(bin_of))
        return tuple(preference(list(group)) for group in groups)

    def _sigmas(self, model: YukawaModel | float) -> Floats:
        if isinstance(model, YukawaModel):
            return np.asarray(effective_sigma_over_m(model, self.v_max_kms))
        return np.full(len(self.profiles), checks.single("model", checks.from_zero("model", model)))

    @public
    def gains(self, model: YukawaModel | float) -> dict[str, float]:
        """By how much each galaxy's χ² is below NFW's, the largest in size first.

        `model` is a constant σ/m, or a particle model, whose σ_eff is taken at `v_max_kms`.
        """
        pairs = zip(self.profiles, self._sigmas(model), strict=True)
        gains = {one.name: one.chi2_nfw - one.chi2_at(sigma) for one, sigma in pairs}
        return dict(sorted(gains.items(), key=lambda item: -abs(item[1])))

    @public
    def chi2(self, model: YukawaModel | float) -> float:
        """The sum over the galaxies, priors included."""
        return self.overall.chi2_nfw - sum(self.gains(model).values())

    @public
    def past_end(self, model: YukawaModel | float) -> tuple[str, ...]:
        """The galaxies whose halos the isothermal model cannot follow to this cross section."""
        pairs = zip(self.profiles, self._sigmas(model), strict=True)
        return tuple(one.name for one, sigma in pairs if sigma > one.end_sigma_over_m)

    def without(self, names: Iterable[str]) -> "Sample":
        """To see how much a result rests on these galaxies."""
        dropped = {names} if isinstance(names, str) else set(names)
        if unknown := dropped - {one.name for one in self.profiles}:
            raise InputError(f"the sample has no galaxy named {min(unknown, key=str)!r}")
        if not (kept := tuple(one for one in self.profiles if one.name not in dropped)):
            raise InputError("at least one galaxy must remain")
        return dataclasses.replace(self, profiles=kept)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the results must know."""
        notes = []
        if made := sum(one.synthetic for one in self.profiles):
            which = "All the" if made == len(self.profiles) else f"{made} of the"
            notes.append(f"{which} galaxies are synthetic, and say nothing about nature.")
        if min(one.galaxies for one in self.bins) < FEWEST_FOR_BOOTSTRAP:
            notes.append(
                f"A bin of fewer than {FEWEST_FOR_BOOTSTRAP} galaxies is too small for a "
                "bootstrap: its error may be only that of Δχ² = 1."
            )
        notes += [f"{name} is left out: {why}." for name, why in self.failed.items()]
        return (*notes, MODEL_ERROR)


def _tabulated(galaxy: Galaxy, options: FitOptions) -> dict[str, Any] | str:
    try:
        return profiles.tabulate(galaxy, options)
    except InputError as error:
        return str(error)


def _listed(galaxies: Any) -> list[Galaxy]:
    given = galaxies.values() if isinstance(galaxies, Mapping) else galaxies
    listed = list(given) if isinstance(given, Iterable) else []
    if not listed or not all(isinstance(one, Galaxy) for one in listed):
        raise InputError(f"galaxies must hold at least one Galaxy, not {reprlib.repr(galaxies)}")
    listed.sort(key=lambda galaxy: galaxy.label)  # so that the bootstrap ignores their order
    for one, other in itertools.pairwise(listed):
        if one.label == other.label:
            raise InputError(f"two galaxies are named {one.label!r}; give each once")
    return listed


@public
def fit_sample(
    galaxies: Mapping[str, Galaxy] | Iterable[Galaxy],
    error_floor: float = 0.05,
    free_geometry: bool = True,
    v_max_prior: bool = True,
    age_gyr: float = 10.0,
    executor: Executor | None = None,
    progress: Callable[[float], None] = lambda _: None,
    keep: bool = True,
) -> Sample:
    """Each galaxy's `chi2_profile`, from the cache or else on `executor` (default: this thread).

    `progress` is given the fraction that is done. Without `keep`, nothing is written to disk.
    """
    listed = _listed(galaxies)
    options = FitOptions(*checked_options(error_floor, free_geometry, v_max_prior, age_gyr))
    found: dict[Galaxy, Chi2Profile] = {}
    failed: dict[str, str] = {}

    def take(galaxy: Galaxy, numbers: dict[str, Any] | str) -> None:
        if isinstance(numbers, str):
            failed[galaxy.label] = numbers
        else:
            found[galaxy] = profiles.stored(galaxy, options, numbers, keep)
        progress((len(found) + len(failed)) / len(listed))

    waiting = {}
    try:
        for galaxy in listed:
            if numbers := profiles.cached(galaxy, options):
                take(galaxy, numbers)
            elif executor is None:
                take(galaxy, _tabulated(galaxy, options))
            else:
                waiting[executor.submit(_tabulated, galaxy, options)] = galaxy
        for future in as_completed(waiting):
            take(waiting[future], future.result())
    finally:
        for future in waiting:
            future.cancel()
    if not found:
        raise InputError(f"no galaxy could be fitted: {failed[listed[0].label]}")
    kept = tuple(found[galaxy] for galaxy in listed if galaxy in found)
    return Sample(kept, options, dict(sorted(failed.items())))
