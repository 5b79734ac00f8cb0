"""The words on one screen, and the tally of what was checked in them."""

import math
import re
from collections import Counter

NUMBER = r"(?:[−-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?(?:/\d+)?|∞)"
_SENTENCE = re.compile(r"\S.*?(?:[.?!](?= )|$)")


def number(text):
    top, _, bottom = text.replace("−", "-").replace("∞", "inf").partition("/")
    return float(top) / float(bottom or 1)


def sentences(text):
    return _SENTENCE.findall(text)


class Audit:
    """A check takes the sentences that it reads, so that those which none reads are left over."""

    def __init__(self, texts):
        self._whole = [text for text in texts if text]
        #: For each text, the places of the characters that no check has taken.
        self._left = [list(range(len(text))) for text in self._whole]
        self.checked, self.skipped, self.faults = Counter(), Counter(), []

    def read(self, pattern):
        """The groups of each match. A # in the pattern stands for a number."""
        compiled, found = re.compile(pattern.replace("#", f"({NUMBER})")), []
        for text, left in zip(self._whole, self._left, strict=True):
            matches = list(compiled.finditer("".join(text[place] for place in left)))
            found += [match.groups() for match in matches]
            for match in reversed(matches):
                del left[match.start() : match.end()]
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

    def unread(self, unchecked=()):
        """The sentences of which no check took any part, or in which a number is left.

        `unchecked` has the patterns of whole sentences that need no check.
        """
        found, patterns = [], [rf"{pattern.replace('#', NUMBER)}\." for pattern in unchecked]
        for text, left in zip(self._whole, self._left, strict=True):
            for sentence in _SENTENCE.finditer(text):
                rest = "".join(text[i] for i in left if sentence.start() <= i < sentence.end())
                if rest == sentence[0] or re.search(r"\d", rest):
                    found.append(sentence[0])
        return [each for each in found if not any(re.fullmatch(p, each) for p in patterns)]
