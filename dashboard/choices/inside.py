"""What the Inside tab shows."""

import param


class InsideChoices(param.Parameterized):
    pass
