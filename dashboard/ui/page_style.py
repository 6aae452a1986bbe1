"""The frame of the page at each width, as Material's `sx`."""

from typing import Any

_TWO_ROWS = "@media (max-width: 1080px)"  # the tabs move under the title
_PHONE = "@media (max-width: 700px)"  # the drawer lies under the plots, so that both are in view
_ROW, _TAB_ROW, _SHEET = 46, 40, "46dvh"

PAGE_STYLE: dict[str, Any] = {
    "height": "100dvh",
    "& .header": {"background": "var(--sidm-header)", "color": "#fff", "boxShadow": "none"},
    "& .header :focus-visible": {"outline": "2px solid #fff", "outlineOffset": "-3px"},
    "& .MuiToolbar-root": {"minHeight": _ROW, "height": _ROW},
    "& .title": {"fontSize": 18, "fontWeight": 700, "whiteSpace": "nowrap"},
    "& .main": {"background": "var(--sidm-page)"},
    "& .main-scroll": {"overflowY": "auto"},
    _TWO_ROWS: {"& .MuiToolbar-root": {"marginBottom": f"{_TAB_ROW}px", "flexShrink": 0}},
    _PHONE: {
        "& .header .MuiToolbar-root": {"paddingLeft": "16px", "paddingRight": "4px"},
        "& .header .MuiIconButton-edgeStart": {"marginRight": 0},
        "& .title": {"position": "absolute", "clipPath": "inset(50%)"},
        "& nav": {"width": 0},
        "& .sidebar.MuiDrawer-paper": {
            "position": "fixed",
            "inset": "auto 0 0 0",
            "width": "100vw",
            "height": _SHEET,
            "borderTop": "1px solid var(--sidm-muted)",
        },
        "& .sidebar > .MuiToolbar-root": {"display": "none"},
        "& .main": {"marginLeft": 0, "width": "100%"},
        "&:has([aria-label='Close drawer']) .main": {"paddingBottom": _SHEET},
    },
}

TAB_STYLE: dict[str, Any] = {
    "& button.MuiToggleButton-root": {
        "height": _ROW,
        "px": 2,
        "border": 0,
        "borderRadius": 0,
        "color": "var(--sidm-on_header)",
        "fontSize": 15,
        _TWO_ROWS: {"height": _TAB_ROW, "px": 0},
    },
    "& button.MuiToggleButton-root:hover": {"background": "#ffffff14"},
    "& button.MuiToggleButton-root:focus-visible": {
        "outline": "2px solid #fff",
        "outlineOffset": "-3px",
    },
    "& button.MuiToggleButton-root.Mui-selected": {
        "background": "#ffffff14 !important",
        "color": "#fff !important",
        "boxShadow": "inset 0 -3px #ffc93c",
    },
}

TAB_ROW_CSS = f"""{_TWO_ROWS} {{
  :host {{ position: absolute !important; top: {_ROW}px; left: 0; }}
  :host {{ width: 100vw !important; max-width: none !important; margin: 0 !important; }}
}}"""
