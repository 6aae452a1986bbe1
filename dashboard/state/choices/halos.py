"""What the Halos tab shows: the measurements and their fit, one halo, and galaxies."""

import param

from dashboard.state.choices.fields import choice, number
from dashboard.state.choices.text import LongText


class HaloChoices(param.Parameterized):
    halo_view = choice(
        "Question",
        {
            "fit": "Does it fit?",
            "halo": "What happens to a halo?",
            "galaxy": "Galaxies",
            "sample": "All galaxies",
        },
    )
    show_fit = param.Boolean(False, label="Fit the masses")
    show_limits = param.Boolean(False, label="Published limits")
    # A visitor's own table, as clean CSV. Empty stands for the published one.
    measurements = LongText("", label="Measurements")
    published_points = choice(
        "Published points",
        {"hidden": "Mine alone", "shown": "Show the published too", "fitted": "Fit both together"},
    )
    halo_mass_msun = number(1e10, (1e7, 3e15), "Mass $M_{200}$ ($M_⊙$)")
    halo_concentration = number(13.0, (2.0, 60.0), "Concentration $c$")
    halo_age_gyr = number(10.0, (0.1, 13.8), "Age (Gyr)")
    # Empty stands for the first that is offered.
    galaxy = param.String("", label="Galaxy")
    # The chosen galaxy itself, if it is the visitor's own
    galaxy_data = LongText("", label="Your own galaxy")
    error_floor = number(0.05, (0.0, 0.5), "Error floor (× last $V$)")
    free_geometry = param.Boolean(True, label="Fit distance and inclination")
    v_max_prior = param.Boolean(True, label="Keep the halo’s peak near the last V")
