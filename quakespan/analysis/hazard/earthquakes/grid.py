"""Sites gathered into the square cells of a flat map."""

import numpy as np

from quakespan.schemas.units import Floats, Ints


def occupied_cells(sites: Floats, size: float) -> tuple[Floats, Ints]:
    """The centres of the cells that hold a site, from west to east and then from south to north; and each site's cell.

    `sites` are east and north in m, (sites, 2), and `size` is a cell's side in m.
    """
    column, row = np.round(sites / size).T
    # Complex numbers sort as these pairs would, and many times as fast.
    cells, cell_of_site = np.unique(column + 1j * row, return_inverse=True)
    return np.column_stack([cells.real, cells.imag]) * size, cell_of_site


def central_sites(sites: Floats, cell_size: float) -> Ints:
    """The row of the site that is nearest to the centre of each occupied cell."""
    centres, cell_of_site = occupied_cells(sites, cell_size)
    from_centre = np.linalg.norm(sites - centres[cell_of_site], axis=1)
    nearest_first = np.lexsort((sites[:, 1], sites[:, 0], from_centre, cell_of_site))
    is_first_of_cell = np.diff(cell_of_site[nearest_first], prepend=-1) > 0
    return nearest_first[is_first_of_cell]
