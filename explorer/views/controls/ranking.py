"""Which controls are shown, which matter most where room is short, and which are marked."""

from collections.abc import Collection
from dataclasses import dataclass

from explorer.views.nodes import Node


@dataclass(frozen=True)
class Ranking:
    #: Names of controls, the most important first. Others come after them.
    order: tuple[str, ...]
    hidden: Collection[str]
    marked: Collection[str]

    def apply(self, node: Node) -> int | None:
        """Rank the controls in `node`, and each wrapper as the best control that it holds.

        Gives the rank, which is -1 if all are hidden, and None if it holds no control.
        """
        if (name := node.fixed.get("data-control")) is not None:
            place = self.order.index(name) if name in self.order else len(self.order)
            rank = -1 if name in self.hidden else place
            node.set(data_marked=str(name in self.marked).lower())
        else:
            inner = [self.apply(child) for child in node.children if isinstance(child, Node)]
            if not (ranks := [rank for rank in inner if rank is not None]):
                return None
            rank = min((rank for rank in ranks if rank >= 0), default=-1)
        node.set(data_rank=rank, style=f"--rank:{rank}")
        return rank


def control_names(node: Node) -> list[str]:
    return [part.fixed["data-control"] for part in node.walk() if "data-control" in part.fixed]
