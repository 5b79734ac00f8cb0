"""How the Sound tab's hop and M stay in step with the lattice."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from explorer.released import renamed
from explorer.state.entry import EntryError
from explorer.state.settings import Design, Settings

_Design = TypeVar("_Design", bound=Design)


def channels_for(hop: int, design: Design) -> int:
    """The whole M nearest to that of the design's lattice, hop/(αβ)."""
    return max(round(hop / (design.alpha * design.beta)), 1)


def in_step(before: Settings, after: Settings) -> Settings:
    """`after`, with αβ = hop/M again if a control has moved one side of that.

    β follows the hop, M and the Sound tab's α. M follows any other change of lattice.
    """
    changed = after.differences(before)
    if not (after.hop and after.M and changed & {"hop", "M", "alpha", "beta"}):
        return after
    # The time scale rounds both sizes; were β to follow, a drag would pile up the roundings.
    if "scale" in changed:
        return after
    if not (changed & {"hop", "M"} or ("alpha" in changed and after.tab == "sound")):
        return _where_allowed(after, M=channels_for(after.hop, after))
    pin = after.pin
    # A link may give a β that its hop and M overrule; a pin of that lattice meant them too.
    if pin and before.hop and before.M and pin.alpha * pin.beta == before.alpha * before.beta:
        pin = _where_allowed(pin, beta=Fraction(before.hop, before.M) / pin.alpha)
    return _where_allowed(after, beta=Fraction(after.hop, after.M) / after.alpha, pin=pin)


def _where_allowed(design: _Design, **values: Any) -> _Design:
    try:
        return replace(design, **values)
    except EntryError:
        return design


__getattr__ = renamed(
    __name__, DUALS="explorer.state.settings.DUALS", EDITS="explorer.state.settings.EDITS"
)
