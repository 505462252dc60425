"""A set of nodes and members, by name."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.model.schema import Model


@dataclass(frozen=True, init=False)
class Selection:
    nodes: frozenset[str]
    members: frozenset[str]

    def __init__(self, nodes: Iterable[str] = (), members: Iterable[str] = ()) -> None:
        object.__setattr__(self, "nodes", frozenset(nodes))
        object.__setattr__(self, "members", frozenset(members))

    def __len__(self) -> int:
        return len(self.nodes) + len(self.members)

    def __or__(self, other: "Selection") -> "Selection":
        return Selection(self.nodes | other.nodes, self.members | other.members)

    def __and__(self, other: "Selection") -> "Selection":
        return Selection(self.nodes & other.nodes, self.members & other.members)

    def __sub__(self, other: "Selection") -> "Selection":
        return Selection(self.nodes - other.nodes, self.members - other.members)

    def __xor__(self, other: "Selection") -> "Selection":
        return Selection(self.nodes ^ other.nodes, self.members ^ other.members)

    def within(self, model: Model) -> "Selection":
        """Without the names that the model does not have."""
        return Selection(
            filter(model.nodes.__contains__, self.nodes),
            filter(model.members.__contains__, self.members),
        )

    def with_ends(self, model: Model) -> "Selection":
        """With the nodes at the ends of its members."""
        ends = (node for name in self.members for node in model.members[name].nodes)
        return Selection(self.nodes.union(ends), self.members)


def everything(model: Model) -> Selection:
    return Selection(model.nodes, model.members)


def added(before: Model, after: Model) -> Selection:
    return Selection(after.nodes.keys() - before.nodes, after.members.keys() - before.members)


def connected(model: Model, selection: Selection) -> Selection:
    """With all that can be reached from it along members."""
    neighbours: dict[str, list[str]] = {}
    for member in model.members.values():
        for node, other in (member.nodes, member.nodes[::-1]):
            neighbours.setdefault(node, []).append(other)
    nodes = set(selection.with_ends(model).nodes)
    frontier = list(nodes)
    while frontier:
        fresh = set(neighbours.get(frontier.pop(), ())) - nodes
        nodes |= fresh
        frontier += fresh
    return Selection(nodes, (name for name, m in model.members.items() if m.nodes[0] in nodes))
