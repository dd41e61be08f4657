"""Details sheets and BIAS exports, laid over the inventory."""

from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.connectors.tables.damage import is_mangled
from quakespan.connectors.tables.records import read_records
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.problems import Problems
from quakespan.schemas.structure_numbers import unpadded
from quakespan.schemas.study import Study

# These columns identify a line and its bridge, and never replace the inventory's.
_IDENTIFYING_COLUMNS = ("file", "line", "state", "structure_number", "record_type")
_NO_BRIDGE = -1

# Assumptions: a smaller difference from the earlier value is rounding, as in another unit, and is not noted.
_SAME_COORDINATE = 0.001  # degrees
_SAME_NUMBER = 0.02  # relative


def join_details(bridges: pd.DataFrame, folder: Path, study: Study, problems: Problems) -> pd.DataFrame:
    """The bridges with every filled cell of the details in place of their own. A later file overrides an earlier."""
    bridges = bridges.copy()
    for name in study.details:
        details = read_records(folder / name, name, study, problems)
        fields = [registry()[column] for column in details if column not in _IDENTIFYING_COLUMNS]
        details["bridge"] = _find_bridges(details, bridges, problems)
        details = details[details["bridge"] != _NO_BRIDGE]
        problems.note_states(details.assign(state=details["bridge"].map(bridges["state"])))
        for field in fields:
            filled = details[details[field.name].notna()]
            agreed = _without_contradictions(filled, field, problems)
            _note_replaced_values(agreed, bridges, field, problems)
            bridges.loc[agreed["bridge"].to_numpy(), field.name] = agreed[field.name].to_numpy()
    return bridges


def _find_bridges(details: pd.DataFrame, bridges: pd.DataFrame, problems: Problems) -> pd.Series:
    """The row of `bridges` for each row of `details`, or _NO_BRIDGE unless exactly one matches."""
    mangled = is_mangled(details["structure_number"])  # These were reported when the file was read.
    matches = _matches(details[~mangled], bridges)
    match_count = matches.groupby("row").size().reindex(details.index, fill_value=0)

    unmatched = details[(match_count == 0) & ~mangled]
    message = "No bridge in the inventory has this number, so the line was not used."
    problems.about_rows(unmatched, "warning", message, "structure_number", unmatched["structure_number"])

    ambiguous = details[match_count > 1]
    message = "Several bridges have this number, so the line was not used. Give it exactly, with a state."
    problems.about_rows(ambiguous, "warning", message, "structure_number", ambiguous["structure_number"])

    single_matches = matches.drop_duplicates("row", keep=False)
    return single_matches.set_index("row")["bridge"].reindex(details.index, fill_value=_NO_BRIDGE)


def _matches(details: pd.DataFrame, bridges: pd.DataFrame) -> pd.DataFrame:
    """Each pair of a `row` of details and a `bridge` that it could mean.

    Their numbers agree but for padding, and their states agree if the details give one. If a row matches some
    bridge's number exactly, it is paired with no other.
    """
    wanted = details.reindex(columns=["state", "structure_number"]).astype("str")
    wanted = wanted.assign(key=unpadded(wanted["structure_number"])).reset_index(names="row")
    known = bridges[["state", "structure_number"]]
    known = known.assign(key=unpadded(known["structure_number"])).reset_index(names="bridge")

    pairs = wanted.merge(known, on="key", suffixes=("", "_of_bridge"))
    pairs = pairs[pairs["state"].isna() | (pairs["state"] == pairs["state_of_bridge"])]
    is_exact = pairs["structure_number"] == pairs["structure_number_of_bridge"]
    row_has_exact_match = is_exact.groupby(pairs["row"]).transform("any")
    return pairs[is_exact | ~row_has_exact_match]


def _without_contradictions(details: pd.DataFrame, field: Field, problems: Problems) -> pd.DataFrame:
    """One row a bridge. Where a file gives a bridge two values of the field, neither is trusted."""
    is_contradicted = details.groupby("bridge")[field.name].transform("nunique") > 1
    contradicted = details[is_contradicted]
    message = "Another line of this file gives the bridge a different value, so neither was used."
    problems.about_rows(contradicted, "warning", message, field.column, _as_text(contradicted[field.name], field))
    return details[~is_contradicted].drop_duplicates("bridge")


def _note_replaced_values(details: pd.DataFrame, bridges: pd.DataFrame, field: Field, problems: Problems) -> None:
    if field.kind == "text":
        return
    new = details[field.name]
    old = bridges[field.name].iloc[details["bridge"]].set_axis(details.index)
    if field.kind == "coordinate":  # A longitude may have no sign yet.
        is_changed = (old.abs() - new.abs()).abs() > _SAME_COORDINATE
    elif field.kind == "number":
        is_changed = old.notna() & ~np.isclose(old, new, rtol=_SAME_NUMBER)
    else:
        is_changed = old.notna() & (old != new)
    messages = "This value replaces the earlier " + _as_text(old[is_changed], field) + "."
    problems.about_rows(details[is_changed], "note", messages, field.column, _as_text(new[is_changed], field))


def _as_text(values: pd.Series, field: Field) -> pd.Series:
    """The values as a message shows them, in the users' unit."""
    if not field.is_numeric:
        return values
    return (values / field.size).map("{:.7g}".format).astype("str")
