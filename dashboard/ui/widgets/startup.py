"""Puts `startup.js`, which spares the browser needless work, and `access.js` in the HTML."""

from pathlib import Path

from bokeh.document import Document

from dashboard.ui.theme import stylesheet

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_ACCESS = Path(__file__).with_name("access.js").read_text("utf-8")
LAYOUT_PATCHES = "gatherLayouts();restyleOnlyChanged();passOverHidden();"

TEMPLATE = (
    '{% extends "base.html" %}{% block postamble %}{{ super() }}<script type="module">{% raw %}'
    + _SCRIPT
    + "{% endraw %}fetchAhead({{ material_bundle | default('') | tojson }});"
    + LAYOUT_PATCHES
    + "</script>{% raw %}"
    + f'<style>{stylesheet("skip")}</style><script type="module">{_ACCESS}</script>'
    + "{% endraw %}{% endblock %}"
)


def name_material_bundle(document: Document) -> None:
    """Tell the HTML where the widgets' code is. Otherwise only the finished page says so."""
    for root in document.roots:
        if getattr(root, "bundle", None) == "url":
            document.template_variables["material_bundle"] = getattr(root, "esm", "")
