"""What the Paper tab shows."""

import param


class PaperChoices(param.Parameterized):
    pass
