"""Bilinear interpolation on a grid that may have holes."""

import numpy as np

from quakespan.schemas.units import Bools, Floats, Ints

# The four corners of a grid cell, as steps from its first node.
_CORNER_COLUMN_STEPS = np.array([[0], [1], [0], [1]])
_CORNER_ROW_STEPS = np.array([[0], [0], [1], [1]])

# Allowances for rounding. The last two are in grid steps.
_LEAST_TOTAL_WEIGHT = 1e-9
_EDGE_TOLERANCE = 1e-6
_EDGE_INSET = 1e-9


def corners(x: Floats, y: Floats) -> tuple[Ints, Ints, Floats]:
    """The columns, rows and weights of the four nodes around each point, each of shape (4, points).

    `x` and `y` are in grid steps. A node at distances Δx and Δy has the weight (1 − |Δx|)·(1 − |Δy|).
    """
    columns = np.floor(x).astype(np.int64) + _CORNER_COLUMN_STEPS
    rows = np.floor(y).astype(np.int64) + _CORNER_ROW_STEPS
    weights = (1 - np.abs(x - columns)) * (1 - np.abs(y - rows))
    return columns, rows, weights


def is_on_grid(positions: Floats, last_node: Ints) -> Bools:
    """Whether each (x, y) position, in grid steps, lies between node (0, 0) and `last_node`."""
    within = (positions >= -_EDGE_TOLERANCE) & (positions <= last_node + _EDGE_TOLERANCE)
    return within[:, 0] & within[:, 1]


def corners_on_grid(positions: Floats, last_node: Ints) -> tuple[Ints, Ints, Floats]:
    """As `corners`, but a position on the grid's edge is moved just inside, so that all four nodes exist."""
    inside = np.clip(positions, 0, last_node - _EDGE_INSET)
    return corners(inside[:, 0], inside[:, 1])


def weighted_mean(node_values: Floats, weights: Floats) -> Floats:
    """The weighted mean over the first axis of the nodes that have a value, or NaN if none has."""
    if not np.isfinite(node_values).all():
        weights = np.where(np.isnan(node_values), 0.0, weights)
        node_values = np.nan_to_num(node_values)
    total_weight = weights.sum(axis=0)
    total_weight = np.where(total_weight > _LEAST_TOTAL_WEIGHT, total_weight, np.nan)
    return (node_values * weights).sum(axis=0) / total_weight
