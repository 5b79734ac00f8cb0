"""`python -m explorer` is the `gabor-explorer` command."""

from explorer.cli import main

main()
