"""The compactly supported duals γ_L. docs/methods.md derives the solver."""

from numerics.released import renamed

__getattr__ = renamed(__name__)
