"""`python -m explorer` is the `gabor-explorer` command."""

from explorer.command.cli import main

main()
