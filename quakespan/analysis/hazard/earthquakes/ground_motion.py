"""The median shaking on rock from an earthquake, by region, from pygmm's ground-motion models.

Rock is the boundary of site classes B and C, with a Vs30 of 760 m/s, as in USGS's hazard.
"""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from quakespan.analysis.compiled import compiled
from quakespan.schemas.packaged import packaged_text
from quakespan.schemas.study import MEASURES, Measure
from quakespan.schemas.units import Floats

Region = Literal["central", "western"]

WEST_OF = -105.0  # degrees of longitude; roughly the Rocky Mountain front (assumption)

# In the centre and east, each measure takes the model of pygmm's that is nearest to NGA-East.
MODEL_NAMES: dict[Region, str] = {
    "central": "Atkinson and Boore (2006) at 1 s, and Campbell (2003) at short periods",
    "western": "Boore, Stewart, Seyhan and Atkinson (2014)",
}
# As pygmm declares them for Campbell's model and Boore's, except that nothing under 5 is of interest for bridges.
MAGNITUDE_RANGE: dict[Region, tuple[float, float]] = {"central": (5.0, 8.2), "western": (5.0, 8.5)}
GREATEST_DISTANCE: dict[Region, float] = {"central": 1_000_000.0, "western": 300_000.0}  # m; the same

# Standard deviations of ln Sa(1.0 s), for M 6.5 and more. pygmm's own for the eastern models are not used.
# Central: NGA-East's φ, and its τ of 0.37 together with the spread of 0.5 between its models. Western: Boore's.
BETWEEN_EVENT_DISPERSION: dict[Region, float] = {"central": 0.62, "western": 0.298}
WITHIN_EVENT_DISPERSION: dict[Region, float] = {"central": 0.62, "western": 0.625}

DEPTH_TO_RUPTURE = 5_000.0  # m; to its top, for the eastern models (assumption)

# pygmm takes one earthquake a call, so tools/tabulate_ground_motions.py tabulates each model at these points.
TABLE_MAGNITUDES = np.linspace(4.5, 8.5, 17)
_DISTANCE_OFFSET = 1_000.0  # m; the table's distances are evenly spaced in ln(distance + this)
_LN_DISTANCES = np.linspace(np.log(_DISTANCE_OFFSET), np.log(2_000_000.0), 48)
TABLE_DISTANCES = np.maximum(np.exp(_LN_DISTANCES) - _DISTANCE_OFFSET, 0)  # m


def is_western(longitude: ArrayLike) -> np.ndarray:
    longitude = np.asarray(longitude)
    return (longitude < WEST_OF) | (longitude > 0)  # The Aleutians and Guam lie past 180°.


def ln_median(region: Region, measure: Measure, magnitude: ArrayLike, distance: ArrayLike) -> Floats:
    """ln of the median motion on rock, in g. The arrays are broadcast together.

    `distance` is in m, on the ground, to the nearest point above the rupture. Beyond the table, its edge is used.
    """
    magnitude_step = TABLE_MAGNITUDES[1] - TABLE_MAGNITUDES[0]
    distance_step = _LN_DISTANCES[1] - _LN_DISTANCES[0]
    row = (np.asarray(magnitude, float) - TABLE_MAGNITUDES[0]) / magnitude_step
    column = (np.log(np.asarray(distance, float) + _DISTANCE_OFFSET) - _LN_DISTANCES[0]) / distance_step
    shape = np.broadcast_shapes(row.shape, column.shape)
    rows, columns = (np.broadcast_to(position, shape).flatten() for position in (row, column))
    return _bilinear(_table(region)[MEASURES.index(measure)], rows, columns).reshape(shape)


@cache
def _table(region: Region) -> Floats:
    """ln of the motions in g, of shape (measures, magnitudes, distances)."""
    columns = np.loadtxt(packaged_text(f"ground-motion-{region}.csv").splitlines(), delimiter=",")
    ln_motions = columns[:, -len(MEASURES) :].T
    return np.ascontiguousarray(ln_motions).reshape(len(MEASURES), len(TABLE_MAGNITUDES), len(TABLE_DISTANCES))


@compiled
def _bilinear(table: Floats, rows: Floats, columns: Floats) -> Floats:
    """The table's values at fractional rows and columns. Beyond its edges, they are those at the edges."""
    last_row = table.shape[0] - 1
    last_column = table.shape[1] - 1
    values = np.full(len(rows), np.nan)
    for point in range(len(values)):
        if np.isnan(rows[point] + columns[point]):
            continue
        row = min(max(rows[point], 0.0), last_row)
        column = min(max(columns[point], 0.0), last_column)
        top = min(int(row), last_row - 1)
        left = min(int(column), last_column - 1)
        upper = table[top, left] + (column - left) * (table[top, left + 1] - table[top, left])
        lower = table[top + 1, left] + (column - left) * (table[top + 1, left + 1] - table[top + 1, left])
        values[point] = upper + (row - top) * (lower - upper)
    return values
