"""The outlines that the map is drawn over."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from quakespan.connectors.gis.crs import resolve_crs
from quakespan.connectors.gis.layers import read_layer
from quakespan.pipeline.store import Store
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import Floats

_NAME_ATTRIBUTES = ("name", "county", "county_name", "namelsad", "name_l")  # in order of preference
_MARGIN = 0.3  # degrees, around the bridges
_WGS84 = 4326  # EPSG code


def ingest_boundaries(store: Store, folder: Path, bridges: pd.DataFrame) -> None:
    """Store only the outlines that reach the bridges' extent, so that a national layer can be used."""
    if store.study.boundaries is None:
        return
    path = folder / store.study.boundaries
    # The study gives this file by its path alone, so the usual cures, the keys `layer` and `crs`, cannot be had.
    layer = read_layer(path, None, "Polygon", "polygons", can_be_named=False)
    try:
        crs = resolve_crs(path, layer.crs, None, tuple(layer.total_bounds))
    except InputError:
        raise InputError(
            f"{path}: it names no coordinate system that is understood. "
            "Put its .prj file beside it, or set its system in your GIS and export it again."
        ) from None
    transformer = Transformer.from_crs(crs, _WGS84, always_xy=True)

    def to_degrees(xy: Floats) -> Floats:
        return np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))

    outlines = shapely.transform(layer.geometry.to_numpy(), to_degrees)
    positions = bridges[["longitude", "latitude"]].dropna().to_numpy()
    extent = shapely.buffer(shapely.envelope(shapely.multipoints(positions)), _MARGIN)
    is_near = shapely.intersects(shapely.envelope(outlines), extent)
    if not is_near.any():
        raise InputError(f"{path}: its outlines are nowhere near the bridges. Check its area and coordinate system.")
    table = pd.DataFrame({"name": _names(layer), "geometry": shapely.to_wkb(outlines)})
    store.write("boundaries", table[is_near])


def _names(layer: pd.DataFrame) -> pd.Series:
    columns = {column.casefold(): column for column in layer.columns}
    for attribute in _NAME_ATTRIBUTES:
        if attribute in columns:
            return layer[columns[attribute]].astype("str").fillna("")
    return pd.Series("", index=layer.index, dtype="str")
