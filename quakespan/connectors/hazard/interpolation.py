"""Values given at nodes, interpolated to the bridges: bilinearly on a grid, and otherwise from the nearest node."""

import numpy as np
import pandas as pd

from quakespan.connectors.gis.bilinear import corners_on_grid, is_on_grid, weighted_mean
from quakespan.schemas.units import Floats, Ints

_EARTH_RADIUS_KM = 6371.0

# Assumptions by which nodes are recognised as a regular grid.
_COORDINATE_DECIMALS = 5
_LARGEST_OFFSET = 0.02  # of a grid step; allows for the rounding of printed coordinates
_FEWEST_NODES = 4
_LEAST_FILL = 0.2  # of the bounding box; a national grid fills about half of its own
_LEAST_SHARE_IN_CELLS = 0.8  # of the nodes of a grid that is given only in patches, around bridges
_MOST_NODES_IF_FULL = 10**7  # of such a grid; at 0.05°, Alaska's has under a million
_COARSEST_STEP = 1.0 + 1e-6  # degrees, with an allowance for rounding

_FEWEST_CORNERS = 3  # that a site's cell must have, to be interpolated in
_NO_NODE = -1


def interpolate_to_sites(nodes: Floats, values: Floats, sites: Floats, max_distance_km: float) -> Floats:
    """The values at each site, of shape (sites, m), from `values` of shape (nodes, m).

    `nodes` and `sites` are rows of longitude and latitude. A site is NaN if it is neither within a cell of the grid
    nor within `max_distance_km` of a node.
    """
    site_values = np.full((len(sites), values.shape[1]), np.nan)
    if len(nodes) == 0:
        return site_values
    nodes, values = _merge_repeated_nodes(nodes, values)
    remaining = np.flatnonzero(np.isfinite(sites).all(axis=1))

    step = _grid_step(nodes)
    if step is not None:
        origin = nodes.min(axis=0)
        node_positions = (nodes - origin) / step
        site_positions = (sites[remaining] - origin) / step
        enclosed, interpolated = _interpolate_on_grid(node_positions, values, site_positions)
        site_values[remaining[enclosed]] = interpolated
        remaining = np.delete(remaining, enclosed)

    if len(remaining):
        site_values[remaining] = _nearest_values(nodes, values, sites[remaining], max_distance_km)
    return site_values


def _merge_repeated_nodes(nodes: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Where a node is given twice, the higher values count, so that the order of the lines does not matter."""
    highest = pd.DataFrame(values).groupby([nodes[:, 0], nodes[:, 1]]).max()
    return highest.index.to_frame().to_numpy(), highest.to_numpy()


def _grid_step(nodes: Floats) -> Floats | None:
    """The spacing in degrees of longitude and latitude, or None if the nodes are not a regular grid."""
    steps = []
    nodes_if_full = 1
    for coordinates in nodes.T:
        grid_lines = np.unique(coordinates.round(_COORDINATE_DECIMALS))
        if len(grid_lines) < 2:
            return None
        extent = grid_lines[-1] - grid_lines[0]
        step_count = round(extent / np.median(np.diff(grid_lines)))
        step = extent / step_count
        positions = (grid_lines - grid_lines[0]) / step
        if np.abs(positions - positions.round()).max() > _LARGEST_OFFSET:
            return None
        steps.append(step)
        nodes_if_full *= step_count + 1

    # Any two points lie on some grid. A real one is well filled or is made of whole cells, and is not very coarse.
    is_filled = len(nodes) >= max(_FEWEST_NODES, _LEAST_FILL * nodes_if_full)
    if max(steps) > _COARSEST_STEP:
        return None
    if is_filled or (nodes_if_full <= _MOST_NODES_IF_FULL and _is_made_of_cells((nodes - nodes.min(axis=0)) / steps)):
        return np.array(steps)
    return None


def _is_made_of_cells(node_positions: Floats) -> bool:
    """Whether most nodes are corners of a cell that has all four. Positions are in grid steps."""
    from scipy.ndimage import binary_opening  # slow to import, and a full grid does not need it

    columns, rows = node_positions.round().astype(int).T
    is_node = np.zeros((columns.max() + 1, rows.max() + 1), dtype=bool)
    is_node[columns, rows] = True
    is_in_a_cell = binary_opening(is_node, np.ones((2, 2)))
    return bool(is_in_a_cell.sum() >= _LEAST_SHARE_IN_CELLS * len(node_positions))


def _interpolate_on_grid(node_positions: Floats, values: Floats, site_positions: Floats) -> tuple[Ints, Floats]:
    """The indices of the sites whose cell has enough corners, and their values. Positions are in grid steps."""
    whole_positions = node_positions.round().astype(int)
    last_node = whole_positions.max(axis=0)
    node_at = np.full(last_node + 2, _NO_NODE)
    node_at[whole_positions[:, 0], whole_positions[:, 1]] = np.arange(len(whole_positions))

    on_grid = np.flatnonzero(is_on_grid(site_positions, last_node))
    columns, rows, weights = corners_on_grid(site_positions[on_grid], last_node)
    corner_nodes = node_at[columns, rows]
    has_corner = corner_nodes != _NO_NODE
    corner_values = values[corner_nodes]
    corner_values[~has_corner] = np.nan
    interpolated = weighted_mean(corner_values, weights[..., None])

    is_enclosed = has_corner.sum(axis=0) >= _FEWEST_CORNERS
    return on_grid[is_enclosed], interpolated[is_enclosed]


def nearest_nodes(nodes: Floats, sites: Floats) -> tuple[Floats, Ints]:
    """The distance in km from each site to its nearest node, and that node's index."""
    from scipy.spatial import KDTree  # slow to import, and gridded hazard seldom needs it

    distance_km, nearest = KDTree(_earth_centred(nodes)).query(_earth_centred(sites))
    return distance_km, nearest


def _nearest_values(nodes: Floats, values: Floats, sites: Floats, max_distance_km: float) -> Floats:
    distance_km, nearest = nearest_nodes(nodes, sites)
    is_in_reach = distance_km <= max_distance_km
    return np.where(is_in_reach[:, None], values[nearest], np.nan)


def _earth_centred(points: Floats) -> Floats:
    """Rows of longitude and latitude as x, y and z in km from the centre of a spherical earth."""
    longitude, latitude = np.radians(points).T
    x = np.cos(latitude) * np.cos(longitude)
    y = np.cos(latitude) * np.sin(longitude)
    z = np.sin(latitude)
    return _EARTH_RADIUS_KM * np.column_stack([x, y, z])
