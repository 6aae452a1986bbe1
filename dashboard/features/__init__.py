"""What spans the tabs, each whole in one folder."""
