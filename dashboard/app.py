"""What `panel serve` runs, once for each visitor."""

import re
from pathlib import Path

import panel as pn
from panel.io.resources import LOCAL_DIST

from dashboard.ui import waiting

# Plain `panel serve` takes the name of a missing password file as a password for any name.
source = pn.config.basic_auth
names_a_file = isinstance(source, str) and re.search(r"(?i)^([.~]*|[a-z]:)[/\\]|\.json$", source)
if names_a_file and not Path(source).is_file():
    raise PermissionError("the password file is missing, so no page is served; use `sidm serve`")

link = {key: texts[-1].decode(errors="replace") for key, texts in pn.state.session_args.items()}
document = pn.state.curdoc
if not (document and waiting.hold_back(document, link)):
    # Only now, so that the waiting page need not wait for them.
    from dashboard.page import Dashboard
    from dashboard.ui.widgets.startup import name_material_bundle

    pn.extension()  # naming none leaves out the scripts of those that are merely imported
    if document:
        # Panel sets this only when it sends the HTML. A visitor whose websocket reaches another
        # process would be told to fetch the stylesheets from Panel's CDN.
        document.template_variables["dist_url"] = LOCAL_DIST
    Dashboard(link).page.servable()
    if document:
        name_material_bundle(document)
