"""The files that a study reads, with their checksums."""

import glob
import hashlib
import logging
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from quakespan.connectors.archives import folder_files
from quakespan.connectors.gis.raster import sidecars
from quakespan.connectors.hazard.release import hazard_files
from quakespan.connectors.motions import motion_files
from quakespan.connectors.text import read_bytes
from quakespan.pipeline.running.logs import printable
from quakespan.pipeline.store import Store
from quakespan.schemas.study import HazardSource, Study

logger = logging.getLogger(__name__)

_SHAPEFILE_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_TABLE_ROLES = ("inventory", "details", "places", "earthquakes")
_RASTER_ROLES = ("hazard", "site", "liquefaction")
_GIS_ROLES = (*_RASTER_ROLES, "roads", "boundaries")


def input_files(study_path: Path, study: Study) -> list[tuple[str, Path]]:
    """Each input file's role and path. A shapefile, a raster or a folder is listed as all of its parts."""
    folder = study_path.parent
    names_by_role: dict[str, Sequence[str | None]] = {
        "study": [study_path.name],
        "inventory": study.inventory,
        "details": study.details,
        "bridge_files": study.bridge_files,
        "hazard": [name for source in study.hazard.source for name in _hazard_names(folder, source)],
        "site": [study.site.path],
        "liquefaction": [study.liquefaction.path],
        "motions": study.motions.records,
        "roads": [study.roads.path if study.roads else None],
        "boundaries": [study.boundaries],
        "places": [study.network.places],
        "earthquakes": [study.network.earthquakes],
        "priors": [study.priors],
    }
    files = []
    for role, names in names_by_role.items():
        for name in names:
            if name is not None:
                files += [(role, part) for part in _parts(role, folder / name)]
    return files


def checksums(files: list[tuple[str, Path]], folder: Path) -> pd.DataFrame:
    """The store's `inputs` table. Paths are relative to the study's `folder` where they can be, so that it can move."""
    rows = []
    for role, path in files:
        read_bytes(path, 0)  # This gives a clear error for a file that cannot be read, before any long step.
        name = path.relative_to(folder) if path.is_relative_to(folder) else path
        with path.open("rb") as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        rows.append((role, name.as_posix(), path.stat().st_size, sha256))
    return pd.DataFrame(rows, columns=["role", "path", "bytes", "sha256"])


def _hazard_names(folder: Path, source: HazardSource) -> list[str]:
    """A USGS release's folder may hold many gigabytes, so only the files of it that are read are named."""
    release = folder / source.path
    if not release.is_dir():
        return [source.path]
    distinct_paths = dict.fromkeys(given.file.path for given in hazard_files(folder, source))
    return [str(source.path / path.relative_to(release)) for path in distinct_paths]


def _parts(role: str, path: Path) -> list[Path]:
    """The files that make up one input."""
    if role == "motions":
        return motion_files(path)
    if role in _TABLE_ROLES and path.is_dir():
        return folder_files(path)
    if role in _GIS_ROLES and path.is_dir():
        return sorted(part for part in path.iterdir() if part.is_file())
    if path.suffix.lower() == ".shp" and path.is_file():
        siblings = path.parent.glob(f"{glob.escape(path.stem)}.*")
        return sorted(part for part in siblings if part.suffix.lower() in _SHAPEFILE_SUFFIXES)
    if role in _RASTER_ROLES:
        return [path, *sidecars(path)]
    return [path]


def record_inputs(store: Store, inputs: pd.DataFrame) -> None:
    store.write("inputs", inputs)
    for file in inputs.itertuples():
        logger.info("Input (%s): %s, %d bytes, SHA-256 %s", file.role, printable(file.path), file.bytes, file.sha256)
