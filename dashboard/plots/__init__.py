"""The plots, free of any page: `to_holoviews(ANGLES, ANGLES.drawing(State().settings()))`."""

from dashboard.plots.explore.allowed import ALLOWED
from dashboard.plots.explore.angles import ANGLES
from dashboard.plots.explore.cross_section import CROSS_SECTION
from dashboard.plots.explore.sommerfeld import MEAN_SOMMERFELD, SOMMERFELD
from dashboard.plots.render import to_holoviews

__all__ = ["ALLOWED", "ANGLES", "CROSS_SECTION", "MEAN_SOMMERFELD", "SOMMERFELD", "to_holoviews"]
