"""A galaxy's measured rotation curve, and the shares of its gas and stars."""

import dataclasses
import functools
import hashlib
import json
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from sidm_model.errors import InputError
from sidm_model.quantities import plain

FEWEST_POINTS, MOST_POINTS = 3, 1000
LONGEST_NAME = 80
# Wide enough for any galaxy, and narrow enough to catch m/s, or pc, taken for km/s or kpc.
CURVE_RANGES = {
    "r_kpc": (1e-4, 1000.0),
    "v_kms": (0.0, 1000.0),
    "error_kms": (1e-3, 1000.0),
    "v_gas_kms": (-2000.0, 2000.0),
    "v_disk_kms": (-2000.0, 2000.0),
    "v_bulge_kms": (-2000.0, 2000.0),
}
ENTRY_RANGES = {
    "distance_mpc": (1e-3, 1e5),
    "distance_error_mpc": (0.0, 1e5),
    "inclination_deg": (1.0, 90.0),
    "inclination_error_deg": (0.0, 90.0),
    "quality": (1, 3),
}
_NO_BARYONS = np.zeros(0)


def _checked(name: str, value: Any, limits: tuple[float, float], ndim: int) -> np.ndarray:
    low, high = limits
    given = plain(name, value)
    numbers: np.ndarray | None
    try:
        numbers = np.array(np.ma.filled(np.ma.asarray(given, dtype=float), np.nan))
    except (TypeError, ValueError, OverflowError):
        numbers = None
    if numbers is None or numbers.ndim != ndim:
        kind = "a list of numbers" if ndim else "a number"
        raise InputError(f"{name} must be {kind}, not {reprlib.repr(value)}")
    if (outside := numbers[~((numbers >= low) & (numbers <= high))]).size:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {outside[0]:g}")
    return numbers


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Galaxy:
    """A rotation curve. Its points are kept in order of radius, in read-only arrays.

    The disc's and the bulge's velocities are for a mass-to-light ratio of 1, and a negative one
    is a pull outwards. Baryons that are left out are zeros; other unknown values are None.
    `quality` runs from 1 (best) to 3, and `assumptions` says what was supplied for missing data.
    """

    name: str
    r_kpc: np.ndarray
    v_kms: np.ndarray
    error_kms: np.ndarray
    v_gas_kms: np.ndarray = dataclasses.field(default_factory=lambda: _NO_BARYONS)
    v_disk_kms: np.ndarray = dataclasses.field(default_factory=lambda: _NO_BARYONS)
    v_bulge_kms: np.ndarray = dataclasses.field(default_factory=lambda: _NO_BARYONS)
    distance_mpc: float | None = None
    distance_error_mpc: float | None = None
    inclination_deg: float | None = None
    inclination_error_deg: float | None = None
    quality: int | None = None
    synthetic: bool = False
    # What a synthetic galaxy was made from
    true_values: Mapping[str, float] = dataclasses.field(default_factory=dict)
    # What the reader had to assume
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        keep = functools.partial(object.__setattr__, self)
        name = self.name
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"a galaxy's name must be a line of text, not {reprlib.repr(name)}")
        if len(name) > LONGEST_NAME:
            raise InputError(f"the name {name[:20]!r}… must have at most {LONGEST_NAME} characters")
        radii = _checked("r_kpc", self.r_kpc, CURVE_RANGES["r_kpc"], 1)
        if not FEWEST_POINTS <= radii.size <= MOST_POINTS:
            raise InputError(
                f"a curve must have {FEWEST_POINTS} to {MOST_POINTS:,} points, not {radii.size:,}"
            )
        order = np.argsort(radii)
        if (repeated := radii[order][1:][np.diff(radii[order]) == 0]).size:
            raise InputError(f"the radius {repeated[0]:g} kpc occurs twice; give each once")
        for field, limits in CURVE_RANGES.items():
            given = getattr(self, field)
            absent = limits[0] < 0 and (given is None or given is _NO_BARYONS)
            values = np.zeros(radii.size) if absent else _checked(field, given, limits, 1)
            if values.size != radii.size:
                raise InputError(f"{field} has {values.size} values for {radii.size} radii")
            values = values[order] + 0.0  # no negative zero, which would change the digest
            values.flags.writeable = False
            keep(field, values)
        if self.v_kms[-1] == 0:
            raise InputError("v_kms must be above 0 at the last radius")
        for field, limits in ENTRY_RANGES.items():
            if (given := getattr(self, field)) is not None:
                keep(field, float(_checked(field, given, limits, 0)))
        if self.quality not in (None, 1, 2, 3):
            raise InputError(f"quality must be 1, 2 or 3, not {self.quality:g}")
        keep("quality", self.quality and int(self.quality))
        keep("synthetic", bool(self.synthetic))
        keep("true_values", {str(key): float(x) for key, x in dict(self.true_values).items()})
        keep("notes", tuple(map(str, self.notes)))

    @property
    def label(self) -> str:
        """The name to show: it says so if the galaxy is synthetic."""
        unsaid = self.synthetic and "synthetic" not in self.name.lower()
        return f"{self.name} (synthetic)" if unsaid else self.name

    @property
    def assumptions(self) -> tuple[str, ...]:
        """A sentence for each thing that a fit must assume, as the data do not give it."""
        gas, stars = self.v_gas_kms.any(), self.v_disk_kms.any() or self.v_bulge_kms.any()
        said = []
        if not (gas and stars):
            missing = "stars" if gas else "gas" if stars else "gas or stars"
            said.append(f"The curve lists no {missing}, so their mass is counted as dark matter.")
        known = {
            "distance": self.distance_mpc and self.distance_error_mpc is not None,
            "inclination": self.inclination_deg and self.inclination_error_deg is not None,
        }
        if unknown := " or ".join(name for name, given in known.items() if not given):
            held = "it is" if any(known.values()) else "both are"
            said.append(f"No catalogue entry gives an error of the {unknown}, so {held} fixed.")
        return (*said, *self.notes)

    def as_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON, from which `Galaxy(**values)` makes an equal galaxy."""
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return values | {name: values[name].tolist() for name in CURVE_RANGES}

    def to_text(self) -> str:
        """One line for a link or a saved file, which `from_text` reads back exactly."""
        return json.dumps(self.as_dict(), separators=(",", ":"))

    @staticmethod
    def from_text(text: str) -> "Galaxy":
        try:
            return Galaxy(**json.loads(text))
        except InputError:
            raise
        except (ValueError, TypeError, OverflowError, RecursionError):
            raise InputError(f"{reprlib.repr(text)} is not a whole saved galaxy") from None

    @functools.cached_property
    def digest(self) -> str:
        """The same for equal galaxies, on any machine."""
        return hashlib.sha256(json.dumps(self.as_dict(), sort_keys=True).encode()).hexdigest()[:32]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Galaxy) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __reduce__(self) -> tuple[Any, ...]:
        return Galaxy, tuple(self.as_dict().values())  # a pickled array comes back writeable

    def __repr__(self) -> str:
        return f"<Galaxy {self.label}: {self.r_kpc.size} points to {self.r_kpc[-1]:g} kpc>"


def usual_sample(galaxies: Mapping[str, Galaxy]) -> dict[str, Galaxy]:
    """Without those known to have quality 3 or an inclination below 30°: 153 of SPARC's 175."""
    return {
        name: galaxy
        for name, galaxy in galaxies.items()
        if galaxy.quality != 3 and (galaxy.inclination_deg or 90) >= 30
    }
