"""A layer as GeoJSON (RFC 7946). DuckDB writes the properties, in a tenth of the time that GDAL takes."""

import json
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from quakespan.pipeline.store import scratch_database

_DECIMALS = 7  # of a degree, which is about 1 cm
_FEATURES_AT_A_TIME = 20_000


def write_geojson(layer: geopandas.GeoDataFrame, path: Path) -> None:
    """Write one feature a line. The layer is of points or lines, in longitude and latitude."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"type":"FeatureCollection","name":{json.dumps(path.stem)},"features":[\n')
        for start in range(0, len(layer), _FEATURES_AT_A_TIME):
            if start > 0:
                file.write(",\n")
            file.write(",\n".join(_features(layer.iloc[start : start + _FEATURES_AT_A_TIME])))
        file.write("\n]}\n")


def _features(layer: geopandas.GeoDataFrame) -> list[str]:
    rounded = shapely.transform(layer.geometry.to_numpy(), lambda points: points.round(_DECIMALS))
    table = pd.DataFrame(layer.drop(columns="geometry"))
    measures = table.select_dtypes(float)
    table[measures.columns] = measures.where(np.isfinite(measures))  # JSON has no infinity.
    with scratch_database() as connection:
        rows = connection.from_arrow(pa.Table.from_pandas(table, preserve_index=False))
        properties = rows.set_alias("feature_row").select("to_json(feature_row)").fetchall()
    return [
        f'{{"type":"Feature","properties":{text},"geometry":{shape or "null"}}}'
        for (text,), shape in zip(properties, shapely.to_geojson(rounded), strict=True)
    ]
