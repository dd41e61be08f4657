"""Values of a raster at points, in any coordinate system."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from quakespan.connectors import limits
from quakespan.connectors.gis.bilinear import corners, weighted_mean
from quakespan.connectors.gis.crs import project, resolve_crs
from quakespan.connectors.gis.offline import OFFLINE
from quakespan.connectors.text import read_bytes
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import Floats, Ints

if TYPE_CHECKING:  # rasterio loads a GDAL of its own, so it is imported only once a raster is opened.
    from rasterio import DatasetReader

__all__ = ["cell_size", "is_raster", "resolve_crs", "sample_raster", "sidecars"]

# GDAL's names for formats that hold their own cells. Others, such as VRT, can send GDAL to a network.
_SELF_CONTAINED_DRIVERS = ["GTiff", "netCDF", "HFA", "AAIGrid", "AIG", "EHdr", "GSAG", "GSBG", "GS7BG", "GPKG"]
_GRID_FOLDER_HEADER = "hdr.adf"  # ArcInfo's grid, AIG, is the only one of those formats that is a folder.
_SIDECAR_SUFFIXES = (".aux.xml", ".prj", ".tfw", ".tifw", ".wld", ".hdr", ".ovr", ".msk")
_OVERVIEW_AND_MASK_SUFFIXES = (".ovr", ".msk")
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_WINDOW_CELLS = 2048  # the side of the square that is read at once
_LARGEST_SIGNED_LONGITUDE = 181  # degrees; a raster that reaches further east counts longitude from 0 to 360


def is_raster(path: Path) -> bool:
    if path.is_dir() and not any(file.name.lower() == _GRID_FOLDER_HEADER for file in path.iterdir()):
        return False
    try:
        with _open(path) as raster:
            return raster.count > 0
    except _read_errors():
        return False


def sample_raster(
    path: Path, crs: str | None, longitude: Floats, latitude: Floats, *, bilinear: bool, power: int = 1
) -> Floats:
    """The value at each point, which is NaN off the raster and where it has no data.

    The value is that of the point's cell or, if `bilinear`, is interpolated between the centres of four cells.
    `crs` overrides the raster's own coordinate system. `power` raises those four before they are interpolated.
    """
    try:
        with _open(path) as raster:
            _check_usable(path, raster)
            column, row = _cell_coordinates(path, raster, crs, longitude, latitude)
            return _sample_by_windows(raster, column, row, bilinear, power)
    except _read_errors() as error:
        raise InputError(f"{path}: cannot be read as a raster ({error}). Download or save it again.") from None


def cell_size(path: Path) -> tuple[float, float]:
    """The width and height of a cell, in the unit of the raster's coordinate system."""
    with _open(path) as raster:
        width, height = raster.res
    return width, height


def sidecars(path: Path) -> list[Path]:
    """The files beside a raster that GDAL reads with it."""
    if not path.parent.is_dir():
        return []
    prefixes = (f"{path.stem}.".lower(), f"{path.name}.".lower())
    files = []
    for file in path.parent.iterdir():
        name = file.name.lower()
        if file != path and name.startswith(prefixes) and name.endswith(_SIDECAR_SUFFIXES) and file.is_file():
            files.append(file)
    return sorted(files)


def _read_errors() -> tuple[type[Exception], ...]:
    from rasterio.errors import CRSError, RasterioError

    return RasterioError, CRSError, UnicodeDecodeError


@contextmanager
def _open(path: Path) -> Iterator["DatasetReader"]:
    """Open a raster such that neither it nor its sidecars can send GDAL to other data."""
    import rasterio
    from rasterio.errors import NotGeoreferencedWarning

    if not path.exists():
        read_bytes(path, 0)  # This raises the error for a missing file, whose name GDAL might take for a URL.
    for sidecar in sidecars(path):
        # GDAL opens overviews and masks in whatever format they have, so its list of drivers does not guard them.
        if sidecar.suffix.lower() in _OVERVIEW_AND_MASK_SUFFIXES and read_bytes(sidecar, 4) not in _TIFF_SIGNATURES:
            raise InputError(f"{sidecar}: this is no TIFF, and may point to other data. Delete it.")

    with warnings.catch_warnings(), rasterio.Env(**OFFLINE):
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        with rasterio.DatasetReader(str(path.resolve()), driver=_SELF_CONTAINED_DRIVERS) as raster:
            overview_tags = [tag.upper() for tag in raster.tags(ns="OVERVIEWS")]
            if "OVERVIEW_FILE" in overview_tags:
                raise InputError(f"{path}: its overviews point to other data. Save it as a plain GeoTIFF.")
            yield raster


def _check_usable(path: Path, raster: "DatasetReader") -> None:
    if raster.count != 1:
        raise InputError(f"{path}: it has {raster.count} bands. Save the one with the values on its own.")
    if raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError(f"{path}: it is not placed on the earth. Save it as a GeoTIFF from a GIS.")
    block_height, block_width = raster.block_shapes[0]
    advice = "Clip it, or save it with tiles."
    limits.check(path, block_height * block_width, limits.RASTER_CELLS, "cells read at once", advice)


def _cell_coordinates(
    path: Path, raster: "DatasetReader", given_crs: str | None, longitude: Floats, latitude: Floats
) -> tuple[Floats, Floats]:
    """The fractional column and row of each point, from the outer corner of the raster's first cell."""
    crs = resolve_crs(path, raster.crs, given_crs, tuple(raster.bounds))
    x, y = project(crs, longitude, latitude)
    if crs.is_geographic and raster.bounds.right > _LARGEST_SIGNED_LONGITUDE:
        x = x % 360
    to_cells = ~raster.transform
    column = to_cells.a * x + to_cells.b * y + to_cells.c
    row = to_cells.d * x + to_cells.e * y + to_cells.f
    return column, row


def _sample_by_windows(raster: "DatasetReader", column: Floats, row: Floats, bilinear: bool, power: int) -> Floats:
    """Read one window at a time, so that a fine national raster is read only where the points are."""
    values = np.full(len(column), np.nan)
    is_inside = (column >= 0) & (column < raster.width) & (row >= 0) & (row < raster.height)
    inside = np.flatnonzero(is_inside)
    window_ids = (row[inside] // _WINDOW_CELLS) * raster.width + column[inside] // _WINDOW_CELLS
    for window_id in np.unique(window_ids):
        points = inside[window_ids == window_id]
        values[points] = _sample_window(raster, column[points], row[points], bilinear, power)
    return values


def _sample_window(raster: "DatasetReader", column: Floats, row: Floats, bilinear: bool, power: int) -> Floats:
    # The window has a margin of one cell around the points, for interpolation.
    left = max(int(column.min()) - 1, 0)
    right = min(int(column.max()) + 2, raster.width)
    top = max(int(row.min()) - 1, 0)
    bottom = min(int(row.max()) + 2, raster.height)
    cells = raster.read(1, window=((top, bottom), (left, right)), masked=True)

    def cell_values(rows: Ints, columns: Ints) -> Floats:
        window_rows = np.clip(rows, top, bottom - 1) - top
        window_columns = np.clip(columns, left, right - 1) - left
        stored = cells[window_rows, window_columns].astype(float).filled(np.nan)
        values = stored * raster.scales[0] + raster.offsets[0]
        return np.where(np.isfinite(values), values, np.nan)

    if not bilinear:
        return cell_values(row.astype(int), column.astype(int))
    # A cell's value belongs to its centre, half a cell from its corner.
    columns, rows, weights = corners(column - 0.5, row - 0.5)
    node_values = cell_values(rows, columns)
    node_values = np.where(node_values > 0, node_values, np.nan)  # Hazard maps mark the sea with 0 or -9999.
    return weighted_mean(node_values**power, weights)
