"""Sets that are merged wherever they share a member."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Member = TypeVar("Member", bound=Hashable)


def merged(groups: Iterable[Iterable[Member]]) -> list[set[Member]]:
    """The groups' members, in sets that share none. It spares a run the import of networkx, which takes longer."""
    set_of: dict[Member, set[Member]] = {}
    for group in groups:
        sets = [set_of.setdefault(member, {member}) for member in group]
        largest = max(sets, key=len, default=set())
        for other in sets:
            if other is not largest:
                largest |= other
                set_of.update(dict.fromkeys(other, largest))
    return list({id(members): members for members in set_of.values()}.values())
