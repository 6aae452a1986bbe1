"""Style sheets, and the theme's colours for the page and its widgets."""

import functools
from typing import Any

from dashboard.plots.colors import colors
from dashboard.state.choices.page import THEMES
from sidm_model.assets import asset_path

# Weight marks the chosen button and dashes a locked one, so that neither rests on colour.
_BUTTON_STATES = {
    "&.Mui-selected": {"fontWeight": 700},
    "&.Mui-disabled": {"borderStyle": "dashed"},
}
# What Material's parts are to a screen reader
_ROLES: dict[str, dict[str, Any]] = {
    "MuiMenuItem": {"role": "option"},  # every menu here is a list box
    # The page's own bar, which is never used
    "MuiLinearProgress": {"aria-label": "Server activity", "aria-hidden": True},
    # The page's title is an h3, and its spacers are empty h5s.
    "MuiTypography": {"variantMapping": {"h3": "h1", "h5": "div"}},
}


@functools.cache
def stylesheet(name: str) -> str:
    return asset_path("theme", f"{name}.css").read_text("utf-8")


def css_variables(theme: str) -> dict[str, str]:
    variables = {f"--sidm-{role}": color for role, color in colors(theme).items()}
    return variables | {"color-scheme": theme}


def material_config() -> dict[str, Any]:
    """The same colours for the Material widgets."""
    return {theme: _material(colors(theme)) for theme in THEMES}


def _material(color: dict[str, str]) -> dict[str, Any]:
    return {
        "palette": {
            "primary": {"main": color["accent"]},
            "background": {"default": color["page"], "paper": color["surface"]},
            "text": {
                "primary": color["ink"],
                "secondary": color["muted"],
                "disabled": color["muted"],
            },
            # Material's own greys are too faint to read on a projector.
            "action": {"active": color["ink"], "disabled": color["muted"]},
        },
        "components": {
            name: {"styleOverrides": {"root": _BUTTON_STATES}}
            for name in ("MuiButton", "MuiToggleButton")
        }
        | {name: {"defaultProps": props} for name, props in _ROLES.items()}
        | {"MuiButtonBase": {"styleOverrides": {"root": {"&.Mui-focusVisible": _ring(color)}}}},
        "typography": {"fontSize": 13, "button": {"textTransform": "none"}},
        "shape": {"borderRadius": 6},
        # The other styles remove axis lines or minor ticks, which a log plot needs.
        "chart_style": "classic",
    }


def _ring(color: dict[str, str]) -> dict[str, str]:
    return {"outline": f"2px solid {color['accent']}", "outlineOffset": "-2px"}
