"""A program or link that was written against a release keeps working."""

import pkgutil

import pytest

from dashboard.catalog import tab_plots
from tests.released.survey import arguments_of, flags, parameters_of, recorded

RELEASED = recorded()


def test_every_name_is_there_and_begins_with_its_released_arguments():
    now = {
        path: arguments_of(pkgutil.resolve_name(path))[: len(arguments)]
        for path, arguments in RELEASED["names"].items()
    }
    assert now == RELEASED["names"]


@pytest.mark.parametrize("path", RELEASED["parameters"])
def test_parameters_and_link_keys_keep_their_defaults_and_options(path):
    assert set(RELEASED["parameters"][path]) <= set(parameters_of(pkgutil.resolve_name(path)))


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_commands_keep_their_flags(command):
    assert set(RELEASED["flags"][command]) <= set(flags()[command])


def test_plots_keep_their_keys():
    assert set(RELEASED["plots"]) <= set(tab_plots())
