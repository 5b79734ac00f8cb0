"""The long sweep: python -m tests.sweep COUNT [FIRST_SEED [TAB ...]]. A fault fails it.

Each seed sets all sliders at random, for one tab and one family. The sweep reads the sentences and
readouts on that screen, and checks each verdict and figure against dense matrices, direct sums or
mpmath. It takes the window's values and the samples of γ_L and γ° from the library, and checks them
before use. The tests run one round of seeds, which holds every family on every tab.

    python -m tests.sweep 2000          # seeds 0 to 1999
    python -m tests.sweep 1000 1000     # seeds 1000 to 1999
    python -m tests.sweep 600 0 sound   # those of seeds 0 to 599 that open this tab

It also follows each piece of advice. A sentence that no check reads is a fault, unless unchecked.py
lists it. It prints each fault with its link, and counts the claims checked and those undecided.
"""

import sys
import time

from threadpoolctl import threadpool_limits

from explorer.state.tabs import TAB_NAMES
from tests.sweep.run import sweep

count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
with threadpool_limits(1):
    tally = sweep(range(first, first + count), sys.argv[3:] or tuple(TAB_NAMES))

print("\nSettings:", ", ".join(f"{name} {n}" for name, n in sorted(tally.settings.items())))
print("\n| Claim | Checked | Undecided |\n| --- | --- | --- |")
for name in sorted(tally.checked | tally.skipped):
    print(f"| {name} | {tally.checked[name]} | {tally.skipped[name]} |")
print("\nSlowest seeds:", ", ".join(f"{n} ({s:.1f} s)" for n, s in tally.seconds.most_common(5)))
print("", *tally.faults, sep="\n")
print(
    f"\nSeeds {first} to {first + count - 1}: {tally.refusals} refused with a reason, "
    f"{tally.checked.total()} claims checked, {tally.skipped.total()} undecided, "
    f"{len(tally.faults)} faults, "
    f"{time.process_time():.0f} s of processor time."
)
sys.exit(bool(tally.faults))
