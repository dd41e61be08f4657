"""Gather the store's tables into the ones that users see.

The "gathered table" has one row for each bridge, in SI and at full precision. `formatted` turns any such table into
the columns, units and rounding of a results file.
"""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from quakespan.pipeline.risk import best_risk
from quakespan.pipeline.store import Store
from quakespan.pipeline.tables import TableName
from quakespan.report.assumed import mark_columns
from quakespan.report.names import name_columns
from quakespan.schemas.problems import COLUMNS as PROBLEM_COLUMNS
from quakespan.schemas.results.columns import Column
from quakespan.schemas.results.labels import ALL_BRIDGE_COLUMNS, CHANCE_YEARS
from quakespan.schemas.units import Floats

MADE_UP_DATA = "made-up data"
APPROXIMATE_HAZARD = "approximate hazard"
NATIONAL_COSTS = "national default costs"
PLACEHOLDER_COSTS = "placeholder costs"  # the defaults of a run of format 1, which had no source

# The costs are the agency's own once the study file sets all the keys of [priority] in one of these sets.
_COST_SETTINGS = (
    {"replacement_usd_per_sqft", "detour_usd_per_vehicle_mile"},
    {"replacement_usd_per_sqft", "car_usd_per_mile", "truck_usd_per_mile", "car_usd_per_hour", "truck_usd_per_hour"},
)
# These tables have a row for each bridge, and are absent if the run stopped before their step.
_OPTIONAL_BRIDGE_TABLES: tuple[TableName, ...] = ("screening", "fhwa", "hazus", "priority", "importance")
_SEVERITY_ORDER = {"error": 0, "warning": 1, "note": 2}
_MOST_DECIMALS = 22  # 10**22 is the largest power of ten that a float holds exactly
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_MOST_DECIMALS + 1)])


def gathered(store: Store) -> pd.DataFrame:
    """Return everything that is known of each bridge, in SI, as far as the run went."""
    table = _side_by_side(store)
    added: dict[str, pd.Series | str] = {"caution": caution_text(store)}
    added |= _no_data_columns(table, reason=table["no_data"])
    added |= name_columns(store, table)
    added |= mark_columns(table, store.study.priority)
    if "closure_rate" in table:
        added["p_closed_50yr"] = -np.expm1(-CHANCE_YEARS * table["closure_rate"])  # earthquakes as a Poisson process
    if store.has("links"):
        added["link_id"] = _carried_link_ids(store)
    unchanged = table.drop(columns=list(added), errors="ignore")
    return pd.concat([unchanged, pd.DataFrame(added, index=table.index)], axis=1).copy()  # The copy joins its blocks.


def _side_by_side(store: Store) -> pd.DataFrame:
    """Return the columns of the store's tables of bridges."""
    motions = store.read("design_motions")
    motions = motions[motions["return_period"] == store.study.hazard.return_period]
    if store.is_of_earlier_models:  # which knew no curves by site class
        motions = motions.assign(own_sa_short=motions["sds"], own_sa_1s=motions["sd1"])
    # `sites` has the values used.
    inventory = (
        store.read("bridges").drop(columns="site_class").rename(columns={"liquefaction": "recorded_liquefaction"})
    )

    def aligned(part: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
        """One at a time, so that a nation's tables are never all in memory twice."""
        return part.reindex(inventory.index)

    parts = [inventory, store.read("sites"), aligned(motions)]
    parts += [aligned(store.read(name)) for name in _OPTIONAL_BRIDGE_TABLES if store.has(name)]
    if store.has("screening"):
        parts.append(aligned(best_risk(store)))
        parts.append(aligned(store.joined("assumed", "field").rename("assumed_fields")))
    return pd.concat(parts, axis=1).sort_index()


def _no_data_columns(table: pd.DataFrame, reason: pd.Series) -> dict[str, pd.Series]:
    """Return the result columns that say why a bridge could not be screened. `reason` is empty if it could."""
    has_no_data = reason != ""
    replacements = {
        "screening_class": "no_data",
        "screening_rule": reason,
        "fragility_source": "none (" + reason + ")",
        "flagged": False,
    }
    blank = pd.Series(index=table.index, dtype=object)
    return {name: table.get(name, blank).mask(has_no_data, value) for name, value in replacements.items()}


def _carried_link_ids(store: Store) -> pd.Series:
    """Return the link that each bridge carries, or the first if it carries several."""
    carrying = store.read("link_bridges").query("relation == 'carries'")
    return link_ids(carrying.groupby("bridge_row")["link"].first())


def cautions(store: Store) -> list[str]:
    """Return the cautions that apply to this run. Every report shows them."""
    found = []
    if store.study.made_up:
        found.append(MADE_UP_DATA)
    if store.read("sites")["hazard_basis"].str.startswith("approximate").any():
        found.append(APPROXIMATE_HAZARD)
    if costs := cost_caution(store):
        found.append(costs)
    return found


def cost_caution(store: Store) -> str:
    """Return the caution about the unit costs, which is empty if they are the agency's own."""
    given_settings = json.loads(store.meta("study_as_given")).get("priority", {})
    if any(keys.issubset(given_settings) for keys in _COST_SETTINGS):
        return ""
    return PLACEHOLDER_COSTS if store.is_of_earlier_models else NATIONAL_COSTS


def caution_text(store: Store) -> str:
    """Return the cautions as they appear in a `caution` column."""
    return "; ".join(cautions(store))


def settings_as_text(store: Store) -> pd.Series:
    """Return every setting of the study as text, indexed by its dotted key, such as `hazard.return_period`."""
    settings = pd.json_normalize(store.study.model_dump(mode="json")).iloc[0]
    return settings.astype("str").fillna("")


def link_ids(rows: pd.Series) -> pd.Series:
    """Return the names that users see for rows of the links table. Row 0 is L1."""
    return "L" + (rows + 1).astype("str")


def fill_missing_names(bridges: pd.DataFrame) -> pd.DataFrame:
    """Put a question mark where the inventory names no road or no feature crossed."""
    return bridges.fillna({"facility_carried": "?", "feature_crossed": "?"})


def ranked(table: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Sort highest first and add `rank`. A row with no value in the first column has no rank, and comes last."""
    table = table.sort_values(list(by), ascending=False, kind="stable")
    position = np.arange(len(table)) + 1
    has_value = table[by[0]].notna()
    return table.assign(rank=np.where(has_value, position, np.nan))


def formatted(table: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """Return the given columns in users' units, rounded. A column that the run did not reach is blank."""
    sources = {column.name: column.source or column.name for column in columns}
    table = table.reindex(columns=list(sources.values()))
    result = {column.name: _formatted_column(table[sources[column.name]], column) for column in columns}
    return pd.DataFrame(result, index=table.index).reset_index(drop=True)


def _formatted_column(values: pd.Series, column: Column) -> pd.Series | Floats:
    if column.digits is None:
        return values.astype("boolean" if column.is_flag else "str")
    if column.significant:
        return significant(values.to_numpy(float, na_value=np.nan), column.digits)
    rounded = np.round(values.to_numpy(float, na_value=np.nan) / column.size, column.digits)
    rounded[rounded == np.inf] = np.nan  # An infinite detour is left blank.
    return pd.Series(rounded, index=values.index, dtype="Int64") if column.digits == 0 else rounded


def significant(values: Floats, digits: int) -> Floats:
    """Round to a number of significant figures, so that each value also prints with no more than that."""
    with np.errstate(all="ignore"):  # zero has no logarithm
        exponent = np.floor(np.log10(np.abs(values)))
    decimals = digits - 1 - exponent

    # Scaling is fast, but leaves stray digits unless the power of ten is exact.
    can_scale = (decimals >= 0) & (decimals <= _MOST_DECIMALS)
    scale = _POWERS_OF_TEN[np.where(can_scale, decimals, 0).astype(int)]
    rounded = np.rint(values * scale) / scale

    # The few very large or very small values are rounded through text.
    is_extreme = ~can_scale & np.isfinite(decimals)
    rounded[is_extreme] = [float(f"{value:.{digits}g}") for value in values[is_extreme]]
    return rounded


def bridges_table(bridges: pd.DataFrame) -> pd.DataFrame:
    """Return bridges.csv, in priority order, from the gathered table."""
    return formatted(bridges, ALL_BRIDGE_COLUMNS).sort_values("priority_rank", kind="stable", ignore_index=True)


def problems_table(store: Store) -> pd.DataFrame:
    """Return problems.csv: the most severe first, then by file and line."""
    table = store.read("problems")[PROBLEM_COLUMNS].astype({"line": "Int64"})
    table = table.assign(severity_order=table["severity"].map(_SEVERITY_ORDER))
    table = table.sort_values(["severity_order", "file", "line"], ignore_index=True)
    return table.drop(columns="severity_order")
