"""Files for simulation codes, written to the formats that their public sources read."""

import re
from collections.abc import Callable
from typing import NamedTuple

from sidm_model import checks
from sidm_model.arguments import public
from sidm_model.checks import KINDS, InputError
from sidm_model.model import YukawaModel
from sidm_model.simulation import fitted, tabulated
from sidm_model.simulation.forms import EFFECTIVE, FITTED_KINDS
from sidm_model.simulation.request import Request, Written
from sidm_model.units import C_KMS


class Export(NamedTuple):
    """A file, what to tell the user about it, and what to warn them of."""

    file_name: str
    text: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def companions(self) -> dict[str, str]:
        """The text, by name, of each further file that the code needs beside this one."""
        is_arepo = self.file_name == FORMATS["arepo"].file_name
        return dict(tabulated.AREPO_COMPANIONS) if is_arepo else {}


class _QuietModel(YukawaModel):
    """An export has a note in place of the warning. Warning filters are not safe in threads."""

    _warned = True


class Format(NamedTuple):
    """An export and its defaults. It can hold one of `kinds`, by default the first."""

    title: str
    file_name: str
    write: Callable[[Request], Written]
    kinds: tuple[str, ...] = ()
    v_range_kms: tuple[float, float] = (3.0, 3000.0)
    points: int = 0  # none, for a fit
    most_points: int = 0

    def default_range_kms(self, kind: str) -> tuple[float, float]:
        is_fit_to_halos = kind == EFFECTIVE and not self.points
        return fitted.HALO_RANGE_KMS if is_fit_to_halos else self.v_range_kms


# These codes conduct heat with the viscosity cross section.
_VISCOSITY_FIRST = ("viscosity", "transfer", EFFECTIVE)

FORMATS = {
    "table": Format(
        "All cross sections", "cross_sections.csv", tabulated.table, (), (1, 1e4), 201, 10_000
    ),
    "arepo": Format(
        "Arepo", "sidm_cross_reaction_0.txt", tabulated.arepo, KINDS, (0.01, 1e5), 20_000, 100_000
    ),
    "angles": Format(
        "Scattering angles", "scattering_angles.csv", tabulated.angles, (), (1, 1e4), 81, 1000
    ),
    "gizmo": Format("GIZMO", "gizmo_parameters.txt", fitted.gizmo, FITTED_KINDS),
    "galacticus": Format("Galacticus", "galacticus.xml", fitted.galacticus, _VISCOSITY_FIRST),
    "sigma0-w": Format("(σ₀, w) codes", "sigma0_w.json", fitted.sigma0_w, _VISCOSITY_FIRST),
    "sigma-eff": Format(
        "Effective cross section",
        "sigma_eff.csv",
        tabulated.sigma_eff,
        (EFFECTIVE,),
        (1, 3000),
        281,
        1000,
    ),
    "pyhalo": Format("pyHalo", "pyhalo.json", tabulated.pyhalo, (EFFECTIVE,), (1, 150), 70, 500),
    "swift": Format("SWIFT (TangoSIDM)", "swift_sidm.yml", fitted.swift, _VISCOSITY_FIRST),
}


@public
def export(
    model: YukawaModel,
    format: str,
    kind: str | None = None,
    v_min_kms: float | None = None,
    v_max_kms: float | None = None,
    points: int | None = None,
    caveat: str = "",
) -> Export:
    """The model in one of `FORMATS`. What is not given takes that format's default.

    With `kind="sigma-eff"`, σ₀ and w are fitted to σ_eff, and the velocities are halos' V_max.
    A `caveat` about the model is the first warning, and goes into each file that has room for it.
    """
    chosen = FORMATS[checks.choice("format", format, FORMATS)]
    if kind is not None and not chosen.kinds:
        raise InputError(f"the {format} format holds no single cross section, so it takes no kind")
    if points is not None and not chosen.points:
        raise InputError(f"the {format} format is a fit, so it takes no number of points")
    kind = (
        next(iter(chosen.kinds), "") if kind is None else checks.choice("kind", kind, chosen.kinds)
    )
    slowest, fastest = chosen.default_range_kms(kind)
    low, high = checks.rising(
        "v_min_kms",
        slowest if v_min_kms is None else v_min_kms,
        "v_max_kms",
        fastest if v_max_kms is None else v_max_kms,
        C_KMS,
    )
    request = Request(
        _QuietModel(**{key: getattr(model, key) for key in YukawaModel.param if key != "name"}),
        kind,
        low,
        high,
        chosen.points if points is None else checks.whole("points", points, 2, chosen.most_points),
        # On one line, and without the "--" that an XML comment cannot hold
        [re.sub("-+", "-", " ".join(caveat.split()))] if caveat else [],
    )
    text, notes, cautions = chosen.write(request)
    if high > 0.1 * C_KMS:
        notes.append("Values above 0.1c are non-relativistic, like the rest.")
    return Export(chosen.file_name, text, tuple(notes), (*request.caveats, *cautions))
