"""What `panel serve explorer` runs, once for each visitor."""

import importlib.util
import sys
from pathlib import Path

# Panel puts only this folder on the path, and in a checkout the packages lie one level up.
if importlib.util.find_spec("explorer") is None:
    sys.path.append(str(Path(__file__).resolve().parents[1]))

from bokeh.io import curdoc

from explorer.app import create_page
from explorer.serving.process import tune_if_alone

tune_if_alone(curdoc())
create_page().servable(title="Gabor Explorer")
