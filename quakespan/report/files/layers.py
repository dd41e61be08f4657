"""The results as GIS layers, in longitude and latitude."""

from collections.abc import Collection, Mapping
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import shapely

from quakespan.pipeline.store import Store
from quakespan.report.assumed import marked
from quakespan.report.files.aliases import alias
from quakespan.report.files.geojson import write_geojson
from quakespan.report.files.lists import crossing_names, major_crossings, program_bridges, with_retrofit_measure
from quakespan.report.files.qgis_styles import styles_of
from quakespan.report.roads import NODE_DECIMALS
from quakespan.report.tables import link_ids

GEOPACKAGE_NAME = "screening.gpkg"
_LAYER_NAMES = ("bridges", "links", "corridors", "nodes", "major_crossings", "interchanges", "program")
LAYER_FILES = tuple(f"{name}.{extension}" for name in _LAYER_NAMES for extension in ("geojson", "parquet"))
GIS_REPORTS = {"gpkg", "geojson", "parquet"}
WGS84 = 4326  # its EPSG code
GEOPACKAGE_VERSION = "1.3"  # older GIS programs warn about later versions


def layers_of(store: Store, tables: Mapping[str, pd.DataFrame]) -> dict[str, geopandas.GeoDataFrame]:
    """Return each layer by its name. The road layers are there only if the run has results for its links."""
    layers = {"bridges": point_layer(tables["bridges"])}
    if "links" in tables:
        links = store.read("links")
        lines = shapely.from_wkb(links["geometry"])
        layers["links"] = _link_layer(tables["links"], links, lines)
        corridor_links = store.read("corridor_links")
        if len(corridor_links):
            layers["corridors"] = _corridor_layer(tables["corridors"], corridor_links, lines)
        nodes = store.read("nodes").round(NODE_DECIMALS).reset_index(names="node")
        layers["nodes"] = point_layer(nodes)
    return layers


def file_layers(store: Store, tables: Mapping[str, pd.DataFrame]) -> dict[str, geopandas.GeoDataFrame]:
    """Return the layers of a run's GIS files: those of `layers_of`, and a layer for each of its shorter lists.

    `tables` may include those of a retrofit program.
    """
    bridges = _with_display_name(tables["bridges"])
    bridges = bridges.assign(weak_point=marked(bridges["governing_component"], bridges["governing_mark"]))
    lists = {}
    if "program" in tables:
        lists["program"] = _with_display_name(program_bridges(tables["program"], bridges))
        bridges = with_retrofit_measure(bridges, tables["program"])
    lists["major_crossings"] = major_crossings(bridges)
    if "interchanges" in tables:
        lists["interchanges"] = tables["interchanges"]
    layers = layers_of(store, {**tables, "bridges": bridges})
    return layers | {name: point_layer(table) for name, table in lists.items() if len(table)}


def _with_display_name(bridges: pd.DataFrame) -> pd.DataFrame:
    return bridges.assign(display_name=bridges["structure_number"] + ": " + crossing_names(bridges))


def point_layer(table: pd.DataFrame) -> geopandas.GeoDataFrame:
    """Place each row at its position. A row without one stays in the layer, with no geometry."""
    points = shapely.points(table[["longitude", "latitude"]].to_numpy())
    points[table["latitude"].isna()] = None
    return geopandas.GeoDataFrame(table.copy(deep=False), geometry=points, crs=WGS84, copy=False)


def _link_layer(results: pd.DataFrame, links: pd.DataFrame, lines: np.ndarray) -> geopandas.GeoDataFrame:
    shapes = pd.DataFrame({"start_node": links["start"], "end_node": links["end"], "geometry": lines})
    shapes_by_id = shapes.set_axis(link_ids(links.index.to_series()))
    return geopandas.GeoDataFrame(results.join(shapes_by_id, on="link_id"), crs=WGS84)


def _corridor_layer(results: pd.DataFrame, corridor_links: pd.DataFrame, lines: np.ndarray) -> geopandas.GeoDataFrame:
    """Draw each corridor as the lines of all its links."""
    corridor_of_link, corridor_names = pd.factorize(corridor_links["corridor"])
    shapes = shapely.multilinestrings(lines[corridor_links["link"]], indices=corridor_of_link)
    in_results_order = corridor_names.get_indexer(results["corridor"])
    return geopandas.GeoDataFrame(results, geometry=shapes[in_results_order], crs=WGS84)


def write_layers(layers: Mapping[str, geopandas.GeoDataFrame], formats: Collection[str], folder: Path) -> None:
    """Write the layers in each of the `formats` that is among `gpkg`, `geojson` and `parquet`."""
    if "gpkg" in formats:
        _write_geopackage(layers, folder / GEOPACKAGE_NAME)
    for name, layer in layers.items():
        if "geojson" in formats:
            write_geojson(layer, folder / f"{name}.geojson")
        if "parquet" in formats:
            layer.to_parquet(folder / f"{name}.parquet")


def _write_geopackage(layers: Mapping[str, geopandas.GeoDataFrame], path: Path) -> None:
    for name, layer in layers.items():
        kinds = layer.geom_type.dropna().unique()
        pyogrio.write_arrow(
            _with_aliases(layer),
            path,
            layer=name,
            geometry_name="geometry",
            geometry_type=kinds[0] if len(kinds) == 1 else "Unknown",
            crs=f"EPSG:{WGS84}",
            dataset_options={"VERSION": GEOPACKAGE_VERSION},
        )
    pyogrio.write_dataframe(styles_of(layers), path, layer="layer_styles")


def _with_aliases(layer: geopandas.GeoDataFrame) -> pa.Table:
    """Return a layer in Arrow's form, with aliases that GDAL puts in the GeoPackage's own table of columns."""
    data = pa.Table.from_pandas(pd.DataFrame(layer.drop(columns="geometry")), preserve_index=False, nthreads=1)
    fields = [field.with_metadata({"GDAL:OGR:alternative_name": alias(field.name)}) for field in data.schema]
    shapes = pa.array(shapely.to_wkb(layer.geometry.to_numpy()), pa.binary())
    return pa.Table.from_arrays(data.columns, schema=pa.schema(fields)).append_column("geometry", shapes)
