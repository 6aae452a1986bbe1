"""What `panel serve` runs, once for each visitor."""

import panel as pn

from dashboard.page import Dashboard
from sidm_model import warm_up

warm_up()
link = {key: texts[-1].decode(errors="replace") for key, texts in pn.state.session_args.items()}
Dashboard(link).page.servable()
