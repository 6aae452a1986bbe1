"""The plots, free of any page: `to_holoviews(ANGLES, ANGLES.drawing(State().settings()))`."""

from dashboard.plots.allowed import ALLOWED
from dashboard.plots.angles import ANGLES
from dashboard.plots.cross_section import CROSS_SECTION
from dashboard.plots.render import to_holoviews
from dashboard.plots.sommerfeld import MEAN_SOMMERFELD, SOMMERFELD

__all__ = ["ALLOWED", "ANGLES", "CROSS_SECTION", "MEAN_SOMMERFELD", "SOMMERFELD", "to_holoviews"]
