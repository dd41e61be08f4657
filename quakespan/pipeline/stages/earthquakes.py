"""The step that gives a study its set of earthquakes: the user's table, or one fitted to the hazard curves."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Proj
from scipy.spatial import KDTree

from quakespan.analysis.each import slices
from quakespan.analysis.hazard.curves import DESIGN_RATE, RATES
from quakespan.analysis.hazard.earthquakes.catalogue import Earthquakes
from quakespan.analysis.hazard.earthquakes.fit import TARGET_COLUMNS, Targets, fit_earthquakes, misfit
from quakespan.analysis.hazard.earthquakes.grid import central_sites
from quakespan.analysis.hazard.earthquakes.ground_motion import WEST_OF, Region, is_western
from quakespan.analysis.hazard.earthquakes.zones import region_of, zones_holding
from quakespan.connectors.tables.earthquakes import read_earthquakes
from quakespan.pipeline.earthquake_set import as_earthquakes, projected, rock_curves
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.pipeline.tables import FITTED
from quakespan.schemas.errors import InputError
from quakespan.schemas.problems import Problems
from quakespan.schemas.units import Floats

logger = logging.getLogger(__name__)


# Assumptions.
_GREATEST_MISFIT = 0.15  # Indiana's is 0.05 with its own region's model, and 0.17 with the other's.
_GREATEST_TABLE_RATIO = 3.0  # either way, between the rates of the user's table and those of the curves
_HOPELESS_TABLE_RATIO = 1e-3
_SHARE_IN_OTHER_REGION = 0.05  # of the bridges, from which the study is warned
_MAGNITUDE_CELL = 20_000.0  # m; magnitudes are found at one site in each, and interpolated
_MAGNITUDE_NEIGHBOURS = 4
_PAIRS_AT_ONCE = 100_000  # of sites and ruptures; so few stay in the processor's cache

_BETWEEN_BOUNDS = "A road's true chance of closure may lie anywhere between its lower and upper bounds."
_DESIGN_COLUMN = int(np.argmin(np.abs(RATES - DESIGN_RATE)))


def choose_earthquakes(store: Store, folder: Path, work: Work | None = None) -> None:
    work = work or Work(workers=1)
    subjects = Subjects.load(store)
    projection, sites = projected(subjects.table)
    curves = rock_curves(store, subjects)
    region = _region(store, subjects)
    table_name = store.setting("network.earthquakes")
    targets = Targets.among(sites, {"SA1P0": curves["SA1P0"]})  # The fields are of that measure alone.

    if table_name is None:
        earthquakes, ratios = fit_earthquakes(region, sites, curves, work.each)
        table = _as_table(earthquakes, projection)
        warnings = _fit_warnings(subjects.table, ratios, has_roads=store.has("links"))
    else:
        table = read_earthquakes(folder / table_name).assign(spread=0.0)
        earthquakes = as_earthquakes(table, region, projection)
        ratios = targets.rate_ratios(earthquakes)
        warnings = _table_warnings(table_name, ratios)

    warnings = _region_warnings(store, subjects, region) + warnings
    fit = {"misfit": misfit(ratios), "rate_ratio": float(np.median(ratios)), "warning": " ".join(warnings)}
    logger.info("Set of %d ruptures: %s", len(table), fit)
    store.write("earthquakes", table.assign(importance=_importance(earthquakes, targets, work)[earthquakes.event]))
    store.write("earthquake_fit", pd.DataFrame([{"basis": table_name or FITTED, "region": region, **fit}]))
    magnitudes = _site_magnitudes(earthquakes, sites, curves["PGA"][:, _DESIGN_COLUMN], work)
    store.write("site_magnitudes", pd.DataFrame({"magnitude": magnitudes}, index=subjects.table.index))

    problems = Problems()
    for warning in warnings:
        problems.about_file(table_name or "", "note", warning)
    if warnings:
        store.write("problems", problems.table())


def _region(store: Store, subjects: Subjects) -> Region:
    """The study's, or else that of most of the bridges."""
    region = store.setting("motions.region")
    if region != "auto":
        return region
    return region_of(subjects.table["longitude"], subjects.table["latitude"])


def _region_warnings(store: Store, subjects: Subjects, region: Region) -> list[str]:
    share_western = is_western(subjects.table["longitude"]).mean()
    if store.setting("motions.region") != "auto" or min(share_western, 1 - share_western) < _SHARE_IN_OTHER_REGION:
        return []
    return [
        f"The bridges lie on both sides of {-WEST_OF:g} W, but the set of earthquakes takes the {region} ground-motion "
        "model for all. On the other side, the chances of closure and the magnitudes for liquefaction are in doubt."
    ]


def _as_table(earthquakes: Earthquakes, projection: Proj) -> pd.DataFrame:
    """A fitted set, in the form that `read_earthquakes` gives."""
    longitude, latitude = projection(earthquakes.start[:, 0], earthquakes.start[:, 1], inverse=True)
    ends = {"longitude": longitude, "latitude": latitude, "longitude_2": longitude, "latitude_2": latitude}
    sizes = {"magnitude": earthquakes.magnitude, "annual_rate": earthquakes.rate, "spread": earthquakes.spread}
    return pd.DataFrame({**ends, **sizes, "event": earthquakes.event})


def _fit_warnings(bridges: pd.DataFrame, ratios: Floats, has_roads: bool) -> list[str]:
    warnings = []
    zones = zones_holding(bridges["longitude"], bridges["latitude"])
    if zones:
        warnings.append(
            f"The fitted set of earthquakes has none like the great or deep ones of {' or '.join(zones)}, which shake "
            "a whole coast at once. A long corridor's chance of closure is then too high, and the chance of many "
            "closures at once too low."
        )
    if has_roads and misfit(ratios) > _GREATEST_MISFIT:
        warnings.append(
            f"The fitted set of earthquakes misses the hazard curves by {misfit(ratios):.0%}. {_BETWEEN_BOUNDS}"
        )
    if warnings:
        warnings[-1] += " Your own table, as network.earthquakes, would replace the set."
    return warnings


def _table_warnings(table_name: str, ratios: Floats) -> list[str]:
    ratio = np.median(ratios)
    if not ratios.max() > _HOPELESS_TABLE_RATIO:
        raise InputError(
            f"{table_name}: its earthquakes hardly shake the bridges. Check that longitudes are negative in the west, "
            "that they are not swapped with the latitudes, and that the rates are annual."
        )
    if 1 / _GREATEST_TABLE_RATIO <= ratio <= _GREATEST_TABLE_RATIO:
        return []
    return [
        f"The earthquakes of {table_name} give {ratio:.2g} times the rates of the hazard curves. The table should hold "
        f"every source of the hazard, at its annual rate. {_BETWEEN_BOUNDS}"
    ]


def _importance(earthquakes: Earthquakes, targets: Targets, work: Work) -> Floats:
    """Of each event: the square root of its mean chance of exceeding a site's 1000-year Sa(1.0 s)."""
    motions = targets.motions["SA1P0"][:, TARGET_COLUMNS == _DESIGN_COLUMN]

    def sum_over_sites(rows: slice) -> Floats:
        return earthquakes.exceedance("SA1P0", targets.sites[rows], motions[rows]).sum(axis=(0, 1), dtype=float)

    total = sum(work.each(sum_over_sites, _batches(len(motions), earthquakes)))
    return np.sqrt(total / len(motions))


def _site_magnitudes(earthquakes: Earthquakes, sites: Floats, design_pga: Floats, work: Work) -> Floats:
    """The mean magnitude behind each site's 1000-year PGA, interpolated by the inverse square of the distance."""
    central = central_sites(sites, _MAGNITUDE_CELL)
    batches = [central[rows] for rows in _batches(len(central), earthquakes)]
    magnitudes = np.concatenate(
        work.each(lambda rows: earthquakes.mean_magnitude(sites[rows], design_pga[rows]), batches)
    )
    mean_of_set = np.average(earthquakes.event_magnitudes, weights=earthquakes.event_rates)
    magnitudes = np.nan_to_num(magnitudes, nan=mean_of_set)

    neighbours = np.arange(min(_MAGNITUDE_NEIGHBOURS, len(central))) + 1
    distance, nearest = KDTree(sites[central]).query(sites, k=neighbours)
    return np.average(magnitudes[nearest], axis=1, weights=1 / (distance**2 + 1))


def _batches(site_count: int, earthquakes: Earthquakes) -> list[slice]:
    return slices(site_count, size=max(_PAIRS_AT_ONCE // len(earthquakes.event), 1))
