"""Each bridge's hazard on its own soil."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.analysis.each import slices
from quakespan.analysis.hazard.curves import RATES, motions_at, nearest_measure, with_every_measure
from quakespan.analysis.hazard.spectrum import site_curve, site_factor
from quakespan.analysis.methods.fhwa.category import RETURN_PERIODS
from quakespan.connectors.hazard.site_hazard import HazardPoints
from quakespan.connectors.hazard.sources import read_hazard
from quakespan.pipeline.soil_hazard import CURVE_COLUMN, ON_ROCK, columns_on
from quakespan.pipeline.stages.inputs.soil import site_classes, soil_of
from quakespan.pipeline.store import Store
from quakespan.schemas.problems import Problems
from quakespan.schemas.site_classes import ROCK, USGS_CLASS_OF_LETTER, USGS_VS30
from quakespan.schemas.study import MEASURES, Approximation, Measure
from quakespan.schemas.units import Bools, Floats

__all__ = ["ingest_hazard", "soil_of"]

# Each measure's columns of design_motions: as given; as the codes' rules take it, which is rock times the site factor;
# and on the bridge's own curves, which is the same unless they are those of a site class.
_GIVEN_COLUMN: dict[Measure, str] = {"PGA": "pga", "SA0P2": "ss", "SA1P0": "s1"}
_CODE_COLUMN: dict[Measure, str] = {"PGA": "site_pga", "SA0P2": "sds", "SA1P0": "sd1"}
_OWN_COLUMN: dict[Measure, str] = {measure: f"own_{column}" for measure, column in CURVE_COLUMN.items()}

_NO_CLASS = ""
_BRIDGES_AT_ONCE = 1000  # so that their curves stay in the processor's cache


@dataclass(frozen=True)
class _Ground:
    """The hazard on one kind of ground, with a row for each bridge. Motions are in g, and NaN where it is unknown."""

    curves: dict[Measure, Floats]  # at RATES
    design: dict[Measure, Floats]  # at the return periods
    reach: Floats  # the most and the least frequent rate that the source has
    is_covered: Bools


def ingest_hazard(
    store: Store, folder: Path, bridges: pd.DataFrame, site_class: np.ndarray, problems: Problems
) -> pd.Series:
    """Store each bridge's site hazard curves and design motions. Returns what they rest on; blank if it has none."""
    hazard = store.study.hazard
    approximation = hazard.approximate or Approximation()
    return_periods = np.array(sorted({*RETURN_PERIODS, hazard.return_period}), dtype=float)
    is_on_rock = hazard.source[0].ground == "rock"

    sources = read_hazard(folder, hazard, bridges[["longitude", "latitude"]].to_numpy(), problems)
    given = _ground(sources, return_periods, approximation)
    at_site = _amplified(given, site_class) if is_on_rock else given
    classes = {}
    for name in next(iter(sources.values())).on_class:
        on_class = {measure: source.on_class[name] for measure, source in sources.items()}
        classes[name] = _ground(on_class, return_periods, approximation)

    own = at_site
    taken_class = np.full(len(bridges), _NO_CLASS, dtype=object)
    if classes:
        classes[ROCK] = given
        # `soil_of` has already reported what is wrong with the soil map.
        usgs_class = site_classes(bridges, folder, store.study.site, Problems())["usgs_class"].to_numpy()
        taken_class = _classes_taken(classes, usgs_class, site_class)
        own = _with_class_curves(at_site, classes, taken_class)
        missing_classes = usgs_class[given.is_covered & (taken_class != usgs_class)]
        _report_missing_classes(missing_classes, hazard.source[0].path, problems)

    curve_columns = {CURVE_COLUMN[measure]: curve for measure, curve in own.curves.items()} | {"reach": own.reach}
    if is_on_rock:
        curve_columns |= _other_grounds(given, classes)
    store.write("hazard_rates", pd.DataFrame({"annual_rate": RATES}))
    store.write("hazard_curves", bridges[[]], **curve_columns)
    store.write("design_motions", _design_motions(bridges.index, return_periods, given, at_site, own))

    approximations = _approximations({measure: source.motions.shape[1] for measure, source in sources.items()})
    if approximations:
        basis = f"approximate ({', '.join(approximations)})"
        problems.about_file("", "note", f"The hazard is {basis}. Results are for trial, not for decisions.")
    else:
        basis = " and ".join(sorted({"maps" if source.is_from_maps else "curves" for source in sources.values()}))
    ground = np.where(taken_class == _NO_CLASS, hazard.source[0].ground, "class " + taken_class)
    return pd.Series(f"{basis}; " + ground, index=bridges.index, dtype="str").where(given.is_covered)


def _ground(sources: Mapping[Measure, HazardPoints], return_periods: Floats, approximation: Approximation) -> _Ground:
    wanted_rates = np.concatenate([RATES, 1 / return_periods])
    given_motions = {}
    reach = {}
    for measure, source in sources.items():
        parts = [
            motions_at(source.motions[rows], source.rates[rows], wanted_rates, approximation.slope)
            for rows in slices(len(source.motions), _BRIDGES_AT_ONCE)
        ]
        given_motions[measure], reach[measure] = map(np.vstack, zip(*parts, strict=True))
    motions = with_every_measure(given_motions, approximation.shape)

    # A bridge that lacks any measure at any rate has no hazard at all.
    is_covered = np.isfinite(np.hstack(list(motions.values())).sum(axis=1))
    motions = {measure: np.where(is_covered[:, None], values, np.nan) for measure, values in motions.items()}
    return _Ground(
        curves={measure: values[:, : len(RATES)] for measure, values in motions.items()},
        design={measure: values[:, len(RATES) :] for measure, values in motions.items()},
        reach=reach[nearest_measure("SA1P0", reach)],
        is_covered=is_covered,
    )


def _amplified(rock: _Ground, site_class: np.ndarray) -> _Ground:
    """By Fpga, Fa and Fv."""
    return _Ground(
        curves={measure: site_curve(measure, site_class, curve) for measure, curve in rock.curves.items()},
        design={measure: motion * site_factor(measure, site_class, motion) for measure, motion in rock.design.items()},
        reach=rock.reach,
        is_covered=rock.is_covered,
    )


def _classes_taken(classes: Mapping[str, _Ground], usgs_class: np.ndarray, site_class: np.ndarray) -> np.ndarray:
    """Whose curves each bridge takes: its own class's if they cover it, or else its letter's, or else none."""
    class_of_letter = pd.Series(site_class).map(USGS_CLASS_OF_LETTER).to_numpy()
    taken = np.full(len(site_class), _NO_CLASS, dtype=object)
    for wanted in (usgs_class, class_of_letter):
        for name, ground in classes.items():
            is_covered = ground.is_covered & classes[ROCK].is_covered
            taken[(taken == _NO_CLASS) & (wanted == name) & is_covered] = name
    return taken


def _with_class_curves(amplified: _Ground, classes: Mapping[str, _Ground], taken_class: np.ndarray) -> _Ground:
    takes = [(taken_class == name)[:, None] for name in classes]
    curves = {}
    design = {}
    for measure in MEASURES:
        class_curves = [ground.curves[measure] for ground in classes.values()]
        curves[measure] = np.select(takes, class_curves, amplified.curves[measure])
        class_motions = [ground.design[measure] for ground in classes.values()]
        design[measure] = np.select(takes, class_motions, amplified.design[measure])
    reach = np.select(takes, [ground.reach for ground in classes.values()], amplified.reach)
    return _Ground(curves=curves, design=design, reach=reach, is_covered=amplified.is_covered)


def _report_missing_classes(missing: Collection[str], file: str, problems: Problems) -> None:
    """`missing` has the class of each bridge that did not get that class's curves."""
    if len(missing):
        names = ", ".join(name for name in USGS_VS30 if name in missing)
        message = (
            f"The hazard has curves for several site classes, but not for that of {len(missing):,} of the bridges "
            f"({names}). Each took its letter's curves, or rock with Fa and Fv; hazard_basis says which. "
            "Add those classes, so that all bridges are ranked alike."
        )
        problems.about_file(file, "warning", message)


def _other_grounds(rock: _Ground, classes: Mapping[str, _Ground]) -> dict[str, Floats]:
    """The columns of hazard_curves from which `curves_on_class` gives the hazard on any letter class."""
    letter_classes = {name: ground for name, ground in classes.items() if name in USGS_CLASS_OF_LETTER.values()}
    columns: dict[str, Floats] = {}
    for name, ground in ({ON_ROCK: rock} | letter_classes).items():
        arrays = [*(ground.curves[measure] for measure in MEASURES), ground.reach]
        columns |= dict(zip(columns_on(name), arrays, strict=True))
    return columns


def _design_motions(
    bridges: pd.Index, return_periods: Floats, given: _Ground, at_site: _Ground, own: _Ground
) -> pd.DataFrame:
    """A row for each bridge and return period."""
    columns = {"return_period": np.tile(return_periods, len(bridges))}
    for measure in MEASURES:
        columns[_GIVEN_COLUMN[measure]] = given.design[measure].ravel()
        columns[_CODE_COLUMN[measure]] = at_site.design[measure].ravel()
        columns[_OWN_COLUMN[measure]] = own.design[measure].ravel()
    return pd.DataFrame(columns, index=bridges.repeat(len(return_periods)))


def _approximations(points_on_curve: Mapping[Measure, int]) -> list[str]:
    """What had to be approximated, given how many points of its curve each given measure has."""
    approximations = [f"one map of {measure}" for measure, count in points_on_curve.items() if count == 1]
    missing = [measure for measure in MEASURES if measure not in points_on_curve]
    if missing:
        approximations.append(f"{' and '.join(missing)} by ratio")
    return approximations
