"""Prints the benchmark tables: python -m tests.benchmarks [NAME ...]."""

import importlib
import sys

NAMES = ("library", "page", "sound", "classroom", "memory")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"Unknown benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(NAMES)}.")
print("| Work | Beside | Ours | Theirs | Result | Target | |\n" + "| --- " * 7 + "|")
missed = False
for name in sys.argv[1:] or NAMES:
    for row in importlib.import_module(f"tests.benchmarks.{name}").run():
        print(row, flush=True)
        missed |= row.met is False
sys.exit(missed)
