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
    marks = np.full(len(bridges), "", dtype=object)
    if "governing_component" in bridges:
        # A bridge file replaces the sampled details, and its own sheet lists what it assumes.
        is_from_file = bridges["fragility_source"].str.startswith("detail", na=False)
        keys = [bridges["governing_component"].mask(is_from_file), bridges["assumed_fields"]]
        for (component, assumed_fields), rows in bridges.groupby(keys).indices.items():
            marks[rows] = _governing_mark(component, assumed_fields)
    return pd.Series(marks, index=bridges.index, dtype="str")


def _governing_mark(component: str, assumed_fields: str) -> str:
    if component not in FIELDS_BEHIND or pd.isna(assumed_fields):
        return ""
    kind_fields, capacity_fields = FIELDS_BEHIND[component]
    assumed = set(assumed_fields.split(";"))
    if assumed.intersection(kind_fields):
        return ASSUMED
    return PARTLY_ASSUMED if assumed.intersection(capacity_fields) else ""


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
