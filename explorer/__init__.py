"""The Panel app. `show()` puts it in a Jupyter notebook."""

import sys

from explorer.notebook.embed import show
from explorer.released import MOVED, MovedModules

sys.meta_path.append(MovedModules(MOVED))

__all__ = ["show"]
