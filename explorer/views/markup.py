"""Text on the page. Everything goes through `rich`, so no text is ever taken for markup."""

import html
import re
from functools import lru_cache


@lru_cache(maxsize=256)
def rich(text: str) -> str:
    """Escape the text, and set γ_L, P_K, ℂ^K and the like with real sub- and superscripts."""
    safe = re.sub(r"(?<=[γPCSZ])_(γ°|γk|[LKgkα])(?![A-Za-z])", r"<sub>\1</sub>", html.escape(text))
    # No line ends inside a number, before a unit in brackets, or beside =, ≈, ≤ or ≥.
    safe = re.sub(r"\d[\d.]*e-\d+", r"<span class='number'>\g<0></span>", safe)
    safe = re.sub(r" (?=(ms|Hz)\))", "\u00a0", safe)
    return re.sub(" ([=≈≤≥]) ", "\u00a0\\1\u00a0", safe).replace("ℂ^K", "ℂ<sup>K</sup>")
