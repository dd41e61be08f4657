"""A scenario's page. It shares its style, its map's movements and its charts with the page of a run."""

from dataclasses import asdict
from importlib.resources import files
from typing import Any

import pandas as pd
import shapely

from quakespan.pipeline.running.logs import printable
from quakespan.pipeline.scenario.modelled import Earthquake
from quakespan.pipeline.scenario.outcome import ESTIMATED, Outcome
from quakespan.pipeline.store import Store
from quakespan.report.names import county_names
from quakespan.report.page.data import MOST_BRIDGES, boundaries, json_columns, link_lines, packed
from quakespan.report.page.render import first_rows, page_file, template_engine
from quakespan.report.scenario import notes
from quakespan.report.scenario.layers import source_shape
from quakespan.report.scenario.shaking_notes import shaking_notes, shaking_warnings
from quakespan.report.scenario.styles import BANDS, NO_ESTIMATE_COLOUR
from quakespan.schemas.version import __version__

# The scripts are joined into one, in this order, and so share their top-level names.
_SHARED_SCRIPTS = (
    "elements.js",
    "format.js",
    "charts.js",
    "geometry.js",
    "map_painter.js",
    "map_controls.js",
    "map.js",
)
_OWN_SCRIPTS = ("scenario_map.js", "scenario_list.js", "scenario_main.js")
_BRIDGE_COLUMNS = """
    rank structure_number facility_carried feature_crossed district county latitude longitude status
    p_slight p_closed p_complete sa1_used_g sa1_rock_g site_class site_class_basis distance_mi
    daily_traffic already_closed days_if_closed governing_component
"""
_CORRIDORS_LISTED = 15
_PLACES_LISTED = 10
_LEAST_CHANCE_LISTED = 0.0005  # Less would be written as "under 0.1%".


def render_scenario_page(store: Store, outcome: Outcome, tables: dict[str, pd.DataFrame]) -> str:
    inspection = tables["inspection"]
    listed = inspection.head(MOST_BRIDGES)
    by_traffic_at_risk = listed.sort_values("traffic_at_risk", ascending=False, kind="stable")
    engine = template_engine()
    engine.filters["amount"] = notes.amount
    scripts = [*map(page_file, _SHARED_SCRIPTS), *map(_own_file, _OWN_SCRIPTS)]
    return engine.from_string(_own_file("scenario.html")).render(
        study=store.study,
        version=__version__,
        title=printable(outcome.source.title),
        is_modelled=isinstance(outcome.source, Earthquake),
        warnings=shaking_warnings(outcome),
        estimated=int((inspection["status"] == ESTIMATED).sum()),
        left_out=max(len(inspection) - MOST_BRIDGES, 0),
        counts=outcome.counts.to_dict("index"),
        skew_notes=notes.skew_notes(outcome.counts),
        range_notes=notes.RANGE_NOTES,
        left_out_notes=notes.left_out_notes(outcome),
        top_bridges=first_rows(inspection, where="rank.notna()", count=5),
        busiest=first_rows(by_traffic_at_risk, where="traffic_at_risk > 0", count=3),
        has_roads="links" in tables,
        corridors=first_rows(tables.get("corridors"), f"p_closed >= {_LEAST_CHANCE_LISTED}", _CORRIDORS_LISTED),
        places=first_rows(_with_population(outcome, tables), f"p_cut_off >= {_LEAST_CHANCE_LISTED}", _PLACES_LISTED),
        has_places="access" in tables,
        road_notes=notes.road_notes(tables),
        crews=notes.crews_text(outcome.recovery.crews),
        milestones=notes.milestones(tables["recovery"]),
        reopening=notes.reopening_text(outcome.recovery),
        population_notes=notes.population_notes(outcome),
        shaking_notes=shaking_notes(outcome, inspection),
        has_hazus_days=store.is_of_earlier_models or store.study.priority.closure_days == "hazus",
        bands=[asdict(band) for band in BANDS],
        no_estimate_colour=NO_ESTIMATE_COLOUR,
        style_sheet=page_file("page.css") + _own_file("scenario.css"),
        script="\n".join(scripts),
        data=_page_data(store, outcome, tables),
    )


def _own_file(name: str) -> str:
    return (files(__package__) / name).read_text("utf-8")


def _with_population(outcome: Outcome, tables: dict[str, pd.DataFrame]) -> pd.DataFrame | None:
    """access.csv, with each place's population."""
    if "access" not in tables:
        return None
    places = outcome.roads["access"].reindex(columns=["name", "population"])
    population = places.drop_duplicates("name", keep=False).set_index("name")["population"]
    return tables["access"].assign(population=tables["access"]["place"].map(population))


def _page_data(store: Store, outcome: Outcome, tables: dict[str, pd.DataFrame]) -> str:
    bridges = tables["inspection"].head(MOST_BRIDGES)[_BRIDGE_COLUMNS.split()]
    bridges["county"] = county_names(store, tables["inspection"])
    data = {
        "bridges": json_columns(bridges),
        "boundaries": boundaries(store),
        "links": _links_with_chances(store, tables),
        "corridors": _corridor_links(store, tables),
        "places": _places(store),
        "rupture": shapely.get_coordinates(source_shape(outcome.source)).tolist(),
        "recovery": _recovery_curves(tables["recovery"]),
    }
    return packed(data)


def _links_with_chances(store: Store, tables: dict[str, pd.DataFrame]) -> dict[str, list[Any]]:
    links = link_lines(store)
    if "links" not in tables:
        return links | {"p_closed": []}
    return links | json_columns(tables["links"].set_index("link_id").loc[links["id"], ["p_closed"]])


def _corridor_links(store: Store, tables: dict[str, pd.DataFrame]) -> list[list[int]]:
    """The links of each corridor that the page may list."""
    if "corridors" not in tables:
        return []
    pairs = store.read("corridor_links")
    names = tables["corridors"]["corridor"].head(_CORRIDORS_LISTED)
    return [pairs.loc[pairs["corridor"] == name, "link"].tolist() for name in names]


def _places(store: Store) -> dict[str, list[Any]]:
    """For the map's names: hubs first, and then by size."""
    if not store.has("places"):
        return {"name": []}
    places = store.read("places").reindex(columns=["name", "longitude", "latitude", "hub", "population"])
    return json_columns(places.sort_values(["hub", "population"], ascending=False).drop(columns="population"))


def _recovery_curves(recovery: pd.DataFrame) -> list[dict[str, Any]]:
    """A chart for each measure, up to the day by which it has ended in nine cases of ten."""
    measures = notes.known_measures(recovery)
    if "people_cut_off" in measures:
        del measures["places_cut_off"]
    curves = []
    for name, label in measures.items():
        columns = {name: "mean", f"{name}_p10": "low", f"{name}_p90": "high"}
        curve = recovery[list(columns)].rename(columns=columns).astype(float)
        days_with_any = (curve["high"] > 0).sum() or (curve["mean"] > 0).sum()
        if days_with_any:
            curves.append({"label": label, **json_columns(curve.head(days_with_any + 1))})
    return curves
