"""A seeded walk through the page's states, with no browser: hundreds of steps a minute."""

import logging
import math
import random
import re

import numpy as np
import param

from dashboard.features.lessons.files import find_lessons
from dashboard.page import Dashboard
from dashboard.state.galaxies import offered_galaxies
from dashboard.state.link import to_query
from dashboard.state.presets import presets
from dashboard.tabs.catalog import tab_plots
from dashboard.ui.snap import snap_to_resonance

NOT_A_NUMBER = re.compile(r"\b(nan|inf|NaN|Infinity|undefined)\b|could not be computed")
_SLIDERS = ("m_x_gev", "m_phi_mev", "alpha", "v_kms")
_SCENARIO = ("potential", "coupling", "asymmetric", "decays", "halos", "lifetime_s")


def _any_value(chance, parameter):
    if isinstance(parameter, param.Selector):
        return chance.choice(list(parameter.objects))
    if isinstance(parameter, param.Boolean):
        return chance.random() < 0.5
    low, high = parameter.get_soft_bounds()
    if isinstance(parameter, param.Integer):
        return chance.randint(low, high)
    inside = math.exp(chance.uniform(math.log(low or high / 100), math.log(high)))
    return chance.choice([low, high, inside, inside])


def _step(chance, dashboard, figures):
    state = dashboard.state
    settable = param.Selector, param.Boolean, param.Number
    keys = [key for key in state.values() if isinstance(state.param[key], settable)]
    roll = chance.random()
    if roll < 0.06:
        state.change(chance.choice(list(presets().values())).values)
    elif roll < 0.12:
        name, lesson = chance.choice(list(find_lessons()[0].items()))
        state.change({"lesson": name, "step": chance.randint(1, len(lesson.steps))})
    elif roll < 0.15 and state.potential != "repulsive":
        snap_to_resonance(state)
    elif roll < 0.17:
        state.change({"present": chance.choice(["", "", *tab_plots()])})
    elif roll < 0.25 and state.tab == "halos":
        galaxy = chance.choice([*offered_galaxies(), "No such galaxy"])
        state.change({"halo_view": "galaxy", "galaxy": galaxy})
    elif roll < 0.25 and state.tab == "verdict":
        dashboard.tabs["verdict"].finder.find(chance.choice(["allowed", "marginal"]))
    elif roll < 0.4 and state.tab == "verdict":
        key = chance.choice(_SCENARIO)
        state.change({key: _any_value(chance, state.param[key])})
    else:
        key = chance.choice(_SLIDERS if roll < 0.55 else ["tab"] if roll < 0.68 else keys)
        value = _any_value(chance, state.param[key])
        if figures or value != "paper" or key != "tab":
            state.change({key: value})


def _faults(dashboard):
    tab = dashboard.tabs[dashboard.state.tab]
    if NOT_A_NUMBER.search((tab.results or dashboard.results).markup.html):
        yield "the line of results"
    if dashboard.state.tab == "verdict" and NOT_A_NUMBER.search(tab.scorecard.markup.html):
        yield "the scorecard"
    for card in tab.cards:
        if card.card.visible and card.shown:
            plot, drawing, _ = card.shown
            columns = [column for layer in drawing.layers.values() for column in layer.values()]
            limits = [*plot.limits("x", drawing), *plot.limits("y", drawing)]
            if not all(np.isfinite(column).all() for column in [*columns, limits]):
                yield f"{plot.key} is not finite"
            if max(map(np.size, columns), default=0) < 2:
                yield f"{plot.key} is empty"
            if NOT_A_NUMBER.search(card.text.html):
                yield f"the text of {plot.key}"


class _Errors(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.found = []

    def emit(self, record):
        self.found.append(self.format(record)[-600:])


def walk(seed, steps, figures=True):
    """Each fault that was met, with the link that shows it. The paper's figures are slow."""
    chance, errors, faults = random.Random(seed), _Errors(), []
    logging.getLogger().addHandler(errors)
    try:
        dashboard = Dashboard()
        for _ in range(steps):
            _step(chance, dashboard, figures)
            found, errors.found = [*_faults(dashboard), *errors.found], []
            faults += [f"{fault} at ?{to_query(dashboard.state)}" for fault in found]
    finally:
        logging.getLogger().removeHandler(errors)
    return faults
