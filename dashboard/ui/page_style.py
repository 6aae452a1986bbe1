"""The frame of the page at each width, as Material's `sx`."""

from typing import Any

_TWO_ROWS = "@media (max-width: 1080px)"  # the tabs move under the title
_PHONE = "@media (max-width: 700px)"  # the drawer lies under the plots, so that both are in view
_ROW, _TAB_ROW = 46, 40
# From a phone's foot upwards: the dock, the sheet of sliders, a lesson. None lies over another.
_FOOT = "calc(var(--sidm-dock) + var(--sidm-sheet))"
_LESSON = "var(--sidm-lesson, 0px)"  # measured by the lesson itself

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
        "--sidm-dock": "70px",
        "--sidm-sheet": "0px",
        "--sidm-foot": _FOOT,
        "--sidm-lesson-limit": "36dvh",
        "--sidm-room": f"calc(100svh - {_ROW + _TAB_ROW + 12}px - {_FOOT} - {_LESSON})",
        "&:has([aria-label='Close drawer'])": {
            "--sidm-dock": "44px",
            "--sidm-sheet": f"max(46dvh - 44px - {_LESSON}, 23dvh)",
            "--sidm-lesson-limit": "25dvh",
        },
        "& .header .MuiToolbar-root": {"paddingLeft": "12px", "paddingRight": "4px"},
        "& .header .MuiIconButton-edgeStart": {"display": "none"},  # the dock has this button
        "& nav": {"width": 0},
        "& .sidebar.MuiDrawer-paper": {
            "position": "fixed",
            "inset": "auto 0 var(--sidm-dock) 0",
            "width": "100vw",
            "height": "var(--sidm-sheet)",
            "borderTop": "1px solid var(--sidm-muted)",
        },
        "& .sidebar > .MuiToolbar-root": {"display": "none"},
        "& .main": {
            "marginLeft": 0,
            "width": "100%",
            "paddingBottom": f"calc({_FOOT} + {_LESSON})",
        },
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

DOCKED_VERDICT_CSS = f"""{_PHONE} {{
  :host {{ position: fixed !important; inset: auto auto 4px 8px; z-index: 1; }}
  a {{ min-height: 36px; }}
}}"""
