"""WCAG 2.1's ratios: 4.5 for text, and 3 for lines and the edges of controls."""

import numpy as np
import pytest

from dashboard.plots.colors import colors
from dashboard.state.choices.page import THEMES

TEXTS = ("ink", "muted", "accent", "good", "marginal", "bad")
ON_HEADER = ("on_header", "good_on_header", "marginal_on_header", "bad_on_header")
# Backgrounds, grid lines, what lies on other backgrounds, and the point that is outlined in ink
NOT_LINES = {"page", "surface", "border", "header", "on_image", "chosen", *ON_HEADER}


def rgb(color):
    return np.array(list(bytes.fromhex(color[1:]))) / 255


def contrast(*pair):
    linear = [np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4) for c in pair]
    dark, light = sorted(c @ [0.2126, 0.7152, 0.0722] for c in linear)
    return (light + 0.05) / (dark + 0.05)


def test_the_ratio_has_its_known_values():
    assert contrast(rgb("#000000"), rgb("#ffffff")) == pytest.approx(21)
    assert contrast(rgb("#767676"), rgb("#ffffff")) == pytest.approx(4.54, abs=0.01)


@pytest.mark.parametrize("theme", THEMES)
def test_text_can_be_read(theme):
    color = {role: rgb(value) for role, value in colors(theme).items()}
    for role in TEXTS:
        badge = 0.12 * color[role] + 0.88 * color["surface"]
        for background in (color["page"], color["surface"], badge):
            assert contrast(color[role], background) >= 4.5, role
    for role in ON_HEADER:
        assert contrast(color[role], 0.14 * color[role] + 0.86 * color["header"]) >= 4.5, role


@pytest.mark.parametrize("theme", THEMES)
def test_lines_and_boxes_can_be_seen(theme):
    color = {role: rgb(value) for role, value in colors(theme).items()}
    color["edge of a box"] = 0.75 * color["muted"] + 0.25 * color["surface"]
    for role in color.keys() - NOT_LINES - {"marginal_area"}:  # a fill
        assert contrast(color[role], color["surface"]) >= 3, role
