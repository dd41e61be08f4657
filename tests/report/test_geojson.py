"""GeoJSON files."""

import json

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from quakespan.report.files import geojson


@pytest.mark.parametrize("rows", [0, 3])
def test_a_layer_is_written_as_gdal_writes_it(tmp_path, monkeypatch, rows):
    monkeypatch.setattr(geojson, "_FEATURES_AT_A_TIME", 2)
    columns = {
        "name": pd.Series(['"Peña" \\ 橋\n\x07', None, "007"], dtype="str"),
        "blank": pd.Series([None] * 3, dtype="str"),
        "rank": pd.Series([1, None, 3], dtype="Int64"),
        "end": pd.Series([True, False, None], dtype="boolean"),
        "rate": [1.25e-9, np.nan, 2.0],
    }
    shapes = [shapely.Point(-87.123456789, 38), None, shapely.MultiLineString([[(-87, 38), (-86.5, 38.5)]])]
    layer = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).head(rows)
    path = tmp_path / "layer.geojson"
    pyogrio.write_dataframe(layer, path, layer_options={"RFC7946": "YES"})
    expected = json.loads(path.read_text("utf-8"))
    geojson.write_geojson(layer, path)
    assert json.loads(path.read_text("utf-8")) == expected


def test_an_infinite_value_is_missing(tmp_path):
    layer = geopandas.GeoDataFrame({"rate": [np.inf]}, geometry=[shapely.Point(-87, 38)], crs=4326)
    geojson.write_geojson(layer, tmp_path / "layer.geojson")
    (feature,) = json.loads((tmp_path / "layer.geojson").read_text("utf-8"))["features"]
    assert feature["properties"] == {"rate": None}
