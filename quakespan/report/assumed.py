"""Short marks for results that would otherwise read as facts: the governing component and the detour."""

import numpy as np
import pandas as pd

from quakespan.report.marks import ASSUMED, CAPPED, ESTIMATED, FIELDS_BEHIND, FLOOR, PARTLY_ASSUMED, STAND_IN
from quakespan.schemas.settings import PrioritySettings
from quakespan.schemas.units import MILE

_TOLERANCE = 1.0  # m, within which two detours are the same


def mark_columns(bridges: pd.DataFrame, settings: PrioritySettings) -> dict[str, pd.Series]:
    """Return `governing_mark` and `detour_mark` for the gathered table. Each is empty where there is no doubt."""
    return {"governing_mark": _governing_marks(bridges), "detour_mark": _detour_marks(bridges, settings)}


def marked(values: pd.Series, marks: pd.Series) -> pd.Series:
    """Return text with its mark, as in `rockers (assumed)`."""
    return values.where(marks.fillna("") == "", values + " (" + marks + ")")


def _governing_marks(bridges: pd.DataFrame) -> pd.Series:
    marks = pd.Series("", index=bridges.index, dtype="str")
    if "governing_component" not in bridges:
        return marks
    # A bridge file replaces the sampled details, and its own sheet lists what it assumes.
    is_sampled = ~bridges["fragility_source"].str.startswith("detail", na=False)
    for component, (kind_fields, capacity_fields) in FIELDS_BEHIND.items():
        assumed_fields = bridges["assumed_fields"][is_sampled & (bridges["governing_component"] == component)]
        marks[_bridges_with_any(assumed_fields, capacity_fields)] = PARTLY_ASSUMED
        marks[_bridges_with_any(assumed_fields, kind_fields)] = ASSUMED
    return marks


def _bridges_with_any(assumed_fields: pd.Series, fields: tuple[str, ...]) -> pd.Index:
    if not fields:
        return assumed_fields.index[:0]
    return assumed_fields.index[assumed_fields.str.contains(f"(?:^|;)(?:{'|'.join(fields)})(?:;|$)", na=False)]


def _detour_marks(bridges: pd.DataFrame, settings: PrioritySettings) -> pd.Series:
    if "detour_used" not in bridges:
        return pd.Series("", index=bridges.index, dtype="str")
    basis = bridges["detour_basis"]
    used = bridges["detour_used"]
    recorded = bridges["detour"]
    is_from_inventory = basis == "inventory"

    def is_at(miles: float) -> pd.Series:
        return (used - miles * MILE).abs() < _TOLERANCE

    conditions = {
        STAND_IN: basis.isin(["typical", "assumed"]) | (is_from_inventory & ~np.isfinite(recorded)),
        CAPPED: (is_from_inventory & (recorded > used + _TOLERANCE))
        | ((basis == "roads") & is_at(settings.max_road_detour_mi))
        | ((basis == "crossing") & is_at(settings.max_detour_mi)),
        ESTIMATED: basis == "crossing",
        FLOOR: is_at(settings.least_detour_mi)
        & (basis != "recorded")
        & ~(is_from_inventory & (recorded > used - _TOLERANCE)),
    }
    return pd.Series(np.select(list(conditions.values()), list(conditions), ""), index=bridges.index, dtype="str")
