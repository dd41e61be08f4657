"""Finding the bridge that a user names."""

import difflib
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from quakespan.schemas.errors import InputError
from quakespan.schemas.states import state_code
from quakespan.schemas.structure_numbers import unpadded_number

if TYPE_CHECKING:
    import pandas as pd


class BridgeName(NamedTuple):
    bridge: int  # its row in the store
    state: str
    structure_number: str
    asset_name: object  # text, if it has one


def find_bridge(table: "pd.DataFrame", structure: str) -> int:
    """As `find_among`, for a table that is indexed by bridge."""
    columns = (table[column].tolist() for column in BridgeName._fields[1:])
    return find_among(list(map(BridgeName, table.index.tolist(), *columns)), structure)


def find_among(names: Sequence[BridgeName], structure: str) -> int:
    """Return the row of the bridge that a user names.

    The exact structure number is tried first, then the number without its padding, and then the asset name.
    A prefix, as in `IN:22960`, limits the search to one state.
    """
    state, wanted = _split_state_prefix(structure.strip())
    candidates = [name for name in names if name.state == state] if state else names
    bare_number = unpadded_number(wanted)
    matches = (
        [name for name in candidates if name.structure_number == wanted]
        or [name for name in candidates if has_number(name.structure_number, bare_number)]
        or [name for name in candidates if isinstance(name.asset_name, str) and name.asset_name == wanted]
    )
    if len(matches) == 1:
        return matches[0].bridge
    if matches:
        full_names = ", ".join(f"{name.state}:{name.structure_number}" for name in matches)
        raise InputError(f"{structure}: several bridges match. Give one of {full_names}.")

    nearest = difflib.get_close_matches(wanted.lstrip("0"), [name.structure_number for name in candidates], n=3)
    advice = f"The nearest are {', '.join(nearest)}." if nearest else "See bridges.csv."
    raise InputError(f"{structure}: no bridge has this number. {advice}")


def has_number(structure_number: str, bare_number: str) -> bool:
    """Whether it is `bare_number` once its padding is taken off. The first test is only to save time."""
    return bare_number in structure_number.upper() and unpadded_number(structure_number) == bare_number


def _split_state_prefix(structure: str) -> tuple[str | None, str]:
    """Split `IN:22960` into a state code and a number. Text before a colon that is no state is part of the name."""
    prefix, _, number = structure.partition(":")
    state = state_code(prefix) if number else None
    if state:
        return state, number
    return None, structure
