"""The `gabor-explorer` command."""
