"""Inverse interpolation: where a piecewise-linear curve first reaches a level."""

import numpy as np

from quakespan.analysis.compiled import compiled
from quakespan.schemas.units import Floats


def first_reach(x: Floats, y: Floats, levels: Floats) -> Floats:
    """The x at which y first rises to each level, or inf if it never does.

    A curve that starts above a level reaches it at its first point. The points of a curve and its levels run along
    the last axis. The other axes broadcast together.
    """
    shape = np.broadcast_shapes(x.shape[:-1], y.shape[:-1], levels.shape[:-1])
    reached_at = _first_reach_of_columns(_as_columns(x, shape), _as_columns(y, shape), _as_columns(levels, shape))
    return np.moveaxis(reached_at.reshape(levels.shape[-1], *shape), 0, -1)


def _as_columns(array: Floats, shape: tuple[int, ...]) -> Floats:
    """A contiguous copy with one column for each curve, so that the kernel is compiled for one type of array."""
    points = array.shape[-1]
    broadcast = np.broadcast_to(array, (*shape, points))
    return np.array(np.moveaxis(broadcast, -1, 0), dtype=float, order="C").reshape(points, -1)


@compiled
def _first_reach_of_columns(x: Floats, y: Floats, levels: Floats) -> Floats:
    reached_at = np.full(levels.shape, np.inf)
    for curve in range(levels.shape[1]):
        for row in range(len(levels)):
            level = levels[row, curve]
            if level == np.inf:
                continue
            for point in range(len(x)):
                if y[point, curve] < level:  # false for a NaN, which then gives NaN and never "not reached"
                    continue
                overshoot = y[point, curve] - level
                if point == 0:
                    reached_at[row, curve] = x[0, curve] if np.isfinite(overshoot) else np.nan
                else:
                    share_of_segment = overshoot / (y[point, curve] - y[point - 1, curve])
                    segment = x[point, curve] - x[point - 1, curve]
                    reached_at[row, curve] = x[point, curve] - share_of_segment * segment
                break
    return reached_at
