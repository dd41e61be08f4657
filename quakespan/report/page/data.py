"""The data that the page's script reads. It is stored by column and zipped, to be small enough to email."""

import base64
import gzip
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pydantic_core import to_json

from quakespan.analysis.hazard.curves import RATES
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.pipeline.store import Store
from quakespan.report.corridors import leading
from quakespan.report.map_names import county_labels, place_labels
from quakespan.report.tables import link_ids
from quakespan.report.text.reasons import Reasons
from quakespan.report.text.words import value_as_text
from quakespan.schemas.fields import registry

MOST_BRIDGES = 40_000
_HAZARD_POINTS = [10, 15, 20, 25, 30, 35]  # positions in RATES, for return periods from 100 to about 30,000 years
_LINE_TOLERANCE = 0.0003  # degrees, about 30 m; lines are simplified to this
_STEPS_PER_DEGREE = 1e4  # geometry.js decodes lines with the same number
_LABEL_DECIMALS = 3  # of a degree
_GZIP_LEVEL = 4  # a compromise between size and time
_BRIDGE_COLUMNS = """
    priority_rank priority_index priority_index_p10 priority_index_p90
    state structure_number asset_name facility_carried feature_crossed latitude longitude
    district_name county_name owner_name major_crossing governing_mark detour_mark
    deficiencies lower_level_screen condition_flags
    year_built length_ft main_spans material design
    screening_class least_class screening_rule site_class site_class_basis sds_g sd1_g
    retrofit_category fhwa_rank fhwa_exemption
    fragility_source closure_rate closure_rate_p10 closure_rate_p90 extrapolated_share
    governing_component governing_direction
    daily_traffic detour_mi essential repair_loss_usd traffic_loss_usd beneath_loss_usd annual_loss_usd loss_floor
    avoidable_loss_usd rank_p10 rank_p90 safety_rank days_if_closed
    assumed_fields link_id ground_failure_rate liquefaction retrofit_measure retrofit_cost_usd
"""
_CORRIDOR_COLUMNS = """
    corridor place length_mi bridges leading_bridges own
    annual_loss_usd p_closed days_if_closed detour_if_closed_mi traffic_if_closed
    p_closed_shared p_closed_independent p_closed_design
"""


def page_data(store: Store, gathered: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> str:
    data = {
        "bridges": _bridges(store, gathered, with_retrofits(tables)),
        "years": (1 / RATES[_HAZARD_POINTS]).round().tolist(),
        "boundaries": boundaries(store),
        "counties": json_columns(county_labels(store, gathered).round(_LABEL_DECIMALS)),
        "places": json_columns(place_labels(store)),
        "links": link_lines(store),
        "corridors": _corridors(store, tables),
    }
    return packed(data)


def packed(data: Mapping[str, Any]) -> str:
    """Return the data as zipped JSON in base64, in which no text of the user's can end the element that holds it."""
    text = to_json(data, inf_nan_mode="null")  # several times as fast as the standard library's
    zipped = gzip.compress(text, compresslevel=_GZIP_LEVEL, mtime=0)  # no date, so that reruns match
    return base64.b64encode(zipped).decode()


def json_columns(table: pd.DataFrame) -> dict[str, list[Any]]:
    """Return each column as a plain list, with None for a missing value."""
    return {name: values.to_numpy(object, na_value=None).tolist() for name, values in table.items()}


def with_retrofits(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return bridges.csv, with the program's measure, cost and benefit for each bridge that is in it."""
    if "program" not in tables:
        return tables["bridges"]
    key = ["state", "structure_number"]
    retrofits = tables["program"].set_index(key)[["measure", "cost_usd", "benefit_cost_ratio", "note"]]
    return tables["bridges"].join(retrofits.add_prefix("retrofit_"), on=key)


def _bridges(store: Store, gathered: pd.DataFrame, bridges: pd.DataFrame) -> dict[str, list[Any]]:
    """Return the columns that the list and the panel show, in the order of bridges.csv."""
    bridges = bridges.head(MOST_BRIDGES)
    rows = _rows_in_store(bridges, gathered)
    table = bridges.reindex(columns=_BRIDGE_COLUMNS.split() + _fragility_columns()).set_axis(rows)
    table["reason"] = Reasons(store, gathered).openings(rows)
    table["recorded"] = _recorded_details(gathered, rows)
    if store.has("screening_rules"):
        table["rules"] = _screening_rules(store, rows)
    (hazard_curves,) = store.read_arrays("hazard_curves", "sa_1s")
    hazard_columns = [f"hazard{number}" for number in range(len(_HAZARD_POINTS))]
    table[hazard_columns] = hazard_curves[rows][:, _HAZARD_POINTS].round(4)
    return json_columns(table)


def _rows_in_store(bridges: pd.DataFrame, gathered: pd.DataFrame) -> pd.Index:
    """Return the store's row for each row of bridges.csv, which is in priority order."""
    key = ["state", "structure_number"]
    stored_keys = pd.MultiIndex.from_frame(gathered[key])
    listed_keys = pd.MultiIndex.from_frame(bridges[key])
    return gathered.index[stored_keys.get_indexer(listed_keys)]


def _fragility_columns() -> list[str]:
    """Name the median and dispersion of each damage state's curve, and of the band about the closure curve."""
    names = []
    for state in DAMAGE_STATES:
        names += [f"{state}_median_g", f"{state}_dispersion"]
    for percentile in ("p10", "p90"):
        names += [f"extensive_median_{percentile}_g", f"extensive_dispersion_{percentile}"]
    return names


def _screening_rules(store: Store, rows: pd.Index) -> pd.Series:
    """Return each bridge's rules, the commonest first, as `class|percent|rule` joined by `;;`."""
    rules = store.read("screening_rules")
    rules = rules[rules.index.isin(rows)].sort_values("share", ascending=False, kind="stable")
    percent = (100 * rules["share"]).round().astype(int).astype("str")
    entries = rules["screening_class"] + "|" + percent + "|" + rules["rule"]
    joined = (entries.astype(object) + ";;").groupby("bridge").sum()  # adding text joins it
    return joined.str.removesuffix(";;")


def _recorded_details(gathered: pd.DataFrame, rows: pd.Index) -> pd.Series:
    """Return each bridge's recorded details, as `column=value` joined by `;`."""
    text = pd.Series("", index=rows, dtype=object)
    for name, field in registry().items():
        if field.group != "details" or name in ("site_class", "road_link"):
            continue
        recorded = gathered[name].dropna()
        recorded = recorded[recorded.index.isin(rows)]
        if len(recorded):
            text[recorded.index] += [f"{field.column}={value_as_text(value, field)};" for value in recorded]
    return text.str.removesuffix(";")


def _encoded_lines(lines: np.ndarray) -> list[list[int]]:
    """Return each line as whole steps east and north from point to point. Small numbers zip far better."""
    simplified = shapely.simplify(lines, _LINE_TOLERANCE)
    points, line_of_point = shapely.get_coordinates(simplified, return_index=True)
    points = np.round(points * _STEPS_PER_DEGREE).astype(int)
    line_starts = np.searchsorted(line_of_point, np.arange(1, len(lines)))
    steps = np.diff(points, axis=0, prepend=0)
    is_first = np.diff(line_of_point, prepend=-1) != 0
    steps[is_first] = points[is_first]
    return [line.ravel().tolist() for line in np.split(steps, line_starts)]


def boundaries(store: Store) -> list[list[int]]:
    if not store.has("boundaries"):
        return []
    polygons = shapely.from_wkb(store.read("boundaries")["geometry"])
    return _encoded_lines(shapely.get_exterior_ring(polygons))


def link_lines(store: Store) -> dict[str, list[Any]]:
    if not store.has("links"):
        return {"path": [], "id": [], "routes": []}
    links = store.read("links")
    return {
        "path": _encoded_lines(shapely.from_wkb(links["geometry"])),
        "id": link_ids(links.index.to_series()).tolist(),
        "routes": links["routes"].tolist(),
    }


def _corridors(store: Store, tables: Mapping[str, pd.DataFrame]) -> dict[str, list[Any]]:
    if "corridors" not in tables:
        return {"corridor": []}
    corridors = leading(tables["corridors"])[_CORRIDOR_COLUMNS.split()]
    corridor_links = store.read("corridor_links")
    links = corridor_links["link"].to_numpy()
    rows_of_corridor = corridor_links.groupby("corridor").indices
    columns = json_columns(corridors)
    columns["links"] = [links[rows_of_corridor[name]].tolist() for name in corridors["corridor"]]
    return columns
