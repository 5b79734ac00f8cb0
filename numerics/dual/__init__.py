"""The compactly supported duals γ_L. docs/methods.md derives the solver."""
