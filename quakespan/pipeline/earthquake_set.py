"""The study's stored set of earthquakes, and its fields of shaking at the bridges."""

import numpy as np
import pandas as pd
from pyproj import Proj

from quakespan.analysis.each import Each
from quakespan.analysis.hazard.earthquakes.catalogue import Earthquakes
from quakespan.analysis.hazard.earthquakes.ground_motion import Region
from quakespan.analysis.hazard.spectrum import site_factor
from quakespan.network.earthquake_fields import Fields, sample_fields
from quakespan.network.projection import local_projection
from quakespan.pipeline.soil_hazard import CURVE_COLUMN, ON_ROCK, columns_on
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.study import Measure
from quakespan.schemas.units import Floats

_ROUNDS_TO_ROCK = 5


def projected(bridges: pd.DataFrame) -> tuple[Proj, Floats]:
    """A flat map around the bridges, and their positions on it in m."""
    longitude = bridges["longitude"].to_numpy()
    latitude = bridges["latitude"].to_numpy()
    projection = local_projection(longitude, latitude)
    return projection, np.column_stack(projection(longitude, latitude))


def rock_curves(store: Store, subjects: Subjects) -> dict[Measure, Floats]:
    """The screened bridges' hazard curves on rock. Curves that were given at the site are divided by its factors."""
    if store.study.hazard.source[0].ground == "rock":
        is_screened = (store.read("sites")["no_data"] == "").to_numpy()
        *arrays, _ = store.read_arrays("hazard_curves", *columns_on(ON_ROCK))
        return {measure: array[is_screened] for measure, array in zip(CURVE_COLUMN, arrays, strict=True)}

    site_class = subjects.table["site_class"].to_numpy()
    curves = {}
    for measure, column in CURVE_COLUMN.items():
        at_site = rock = getattr(subjects.curves, column)
        for _ in range(_ROUNDS_TO_ROCK):  # The factor depends on the motion on rock.
            rock = at_site / site_factor(measure, site_class, rock)
        curves[measure] = rock
    return curves


def as_earthquakes(table: pd.DataFrame, region: Region, projection: Proj) -> Earthquakes:
    return Earthquakes(
        region=region,
        start=np.column_stack(projection(table["longitude"].to_numpy(), table["latitude"].to_numpy())),
        end=np.column_stack(projection(table["longitude_2"].to_numpy(), table["latitude_2"].to_numpy())),
        spread=table["spread"].to_numpy(),
        magnitude=table["magnitude"].to_numpy(),
        rate=table["annual_rate"].to_numpy(),
        event=table["event"].to_numpy(),
    )


def fields_at(store: Store, screened: pd.DataFrame, each: Each = map) -> Fields:
    """The fields at every screened bridge. They are the same each time that they are asked for."""
    projection, sites = projected(screened)
    table = store.read("earthquakes")
    earthquakes = as_earthquakes(table, store.read("earthquake_fit")["region"].item(), projection)
    importance = table["importance"].to_numpy()[earthquakes.first_ruptures]
    random = np.random.default_rng(store.setting("network.seed"))
    return sample_fields(earthquakes, importance, sites, store.setting("network.fields"), random, each)
