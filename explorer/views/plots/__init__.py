"""How the page draws a plot."""

from explorer.specs import plot

# Releases offered the plots' descriptions here.
__getattr__ = plot.__getattribute__
