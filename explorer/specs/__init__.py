"""Plain descriptions of the tabs and their plots."""
