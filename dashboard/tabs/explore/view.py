"""The Explore tab: the four main plots."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from dashboard.plots import ALLOWED, ANGLES, CROSS_SECTION, MEAN_SOMMERFELD, SOMMERFELD
from dashboard.ui.card import Switch
from dashboard.ui.tab import Tab


class Explore(Tab):
    plots = (
        CROSS_SECTION,
        ANGLES,
        ALLOWED,
        Switch("sommerfeld_view", {"velocity": SOMMERFELD, "mass": MEAN_SOMMERFELD}),
    )
    options: ClassVar[Mapping[str, Sequence[str]]] = {
        "Curves and approximations": (
            "kind",
            "born",
            "classical",
            "hulthen",
            "show_limits",
            "smoothed",
            "sommerfeld_wave",
        ),
        "Levels": (
            "halos",
            "dwarf_min",
            "dwarf_mid",
            "dwarf_max",
            "marginal_above",
            "excluded_above",
            "shade_cmb",
        ),
        "Halo velocities": ("v0_dwarf_kms", "v0_milky_way_kms", "v0_cluster_kms"),
    }
