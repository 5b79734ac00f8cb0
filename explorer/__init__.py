"""The Panel app. `show()` puts it in a Jupyter notebook."""

from explorer.notebook import show

__all__ = ["show"]
