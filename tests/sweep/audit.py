"""The words on one screen, and the tally of what was checked in them."""

import math
import re
from collections import Counter

NUMBER = r"(?:[−-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?(?:/\d+)?|∞)"
_CLAIM = re.compile(r"\d|proved|frame|dual|equal|zero|exact|better")
# Advice, pointers, and theorems that hold at all settings and have tests of their own.
_NO_RESULT = re.compile(
    r"^(Try|Use|Colour is|Slits and holes|Coefficients:|No dual of |No finite|Cut γ° never)"
    r"|the message above says why|gives a frame whenever"
)


def number(text):
    top, _, bottom = text.replace("−", "-").replace("∞", "inf").partition("/")
    return float(top) / float(bottom or 1)


class Audit:
    """A check takes the sentences that it reads, so that those which none reads are left over."""

    def __init__(self, texts):
        self._texts = [text for text in texts if text]
        self.checked, self.skipped, self.faults = Counter(), Counter(), []

    def read(self, pattern):
        """The groups of each match. A # in the pattern stands for a number."""
        compiled, found = re.compile(pattern.replace("#", f"({NUMBER})")), []
        for place, text in enumerate(self._texts):
            found += [match.groups() for match in compiled.finditer(text)]
            self._texts[place] = compiled.sub("", text)
        return found

    def holds(self, name, is_true, *evidence):
        """None is for a claim that double precision or the time allowed cannot decide."""
        (self.skipped if is_true is None else self.checked)[name] += 1
        if is_true is not None and not is_true:
            self.faults.append(f"{name}: {', '.join(map(str, evidence))}")

    def figure(self, name, text, expected, digits=2, slack=0.0):
        """`text` must be `expected` to so many digits, give or take `slack`."""
        shown = number(text)
        if expected is None or math.inf in (shown, expected):
            is_true = None if expected is None else shown == expected
        else:
            unit = 10.0 ** (math.floor(math.log10(abs(shown))) - digits + 1) if shown else 0
            is_true = abs(shown - expected) <= 0.51 * unit + slack
        self.holds(name, is_true, f"shown {text}", f"computed {expected}", f"slack {slack:.2g}")

    def unread(self):
        """Sentences that look like claims, with their numbers masked."""
        sentences = (part for text in self._texts for part in re.split(r"(?<=\.) ", text))
        claims = (part.strip() for part in sentences if _CLAIM.search(part))
        return [re.sub(NUMBER, "#", claim) for claim in claims if not _NO_RESULT.search(claim)]
