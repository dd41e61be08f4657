"""What is uncertain in an earthquake's shaking, as spatially correlated fields of Sa(1.0 s)."""

import numpy as np
from scipy.linalg import cholesky
from scipy.spatial.distance import cdist

from quakespan.analysis.each import slices
from quakespan.analysis.hazard.earthquakes.grid import occupied_cells
from quakespan.schemas.units import Floats, Ints

# Jayaram and Baker (2009), as OpenQuake codes it: the range b = 22.0 + 3.7·T km, here at a period T of 1 s.
CORRELATION_RANGE = 25_700.0  # m

# Sites are gathered into square cells, so that the correlation matrix stays small enough to factor.
_FINEST_CELL = 250.0  # m
_CELL_GROWTH = 1.5
_MOST_CELLS = 3000
_CELLS_AT_ONCE = 32  # so that their rows stay in the processor's cache


def residual_fields(sites: Floats, event_share: float, samples: int, random: np.random.Generator) -> Floats:
    """Standard normal residuals of ln Sa, (sites, samples), for sites given as (sites, 2) in metres.

    residual = √s·η + √(1 − s)·ε, where s is `event_share`, the between-event term η is common to all sites, and the
    within-event term ε is correlated by distance.
    """
    centres, cell_of_site = cells(sites)
    within_event = within_event_residuals(centres, samples, random)
    between_event = random.standard_normal(samples)
    in_cells = np.sqrt(event_share) * between_event + np.sqrt(1 - event_share) * within_event
    return in_cells.astype(np.float32)[cell_of_site]


def within_event_residuals(centres: Floats, samples: int, random: np.random.Generator) -> Floats:
    """ε, standard normal and correlated by distance, at the centres of `cells`: (cells, samples)."""
    correlation = np.empty((len(centres), len(centres)))
    for rows in slices(len(centres), _CELLS_AT_ONCE):
        correlation[rows] = _jayaram_baker_correlation(cdist(centres[rows], centres))
    # The transpose is the same matrix, in the order in which LAPACK can factor it without a copy.
    cholesky_factor = cholesky(correlation.T, lower=True, overwrite_a=True, check_finite=False).astype(np.float32)
    return cholesky_factor @ random.standard_normal((len(centres), samples), dtype=np.float32)


def _jayaram_baker_correlation(separation: Floats) -> Floats:
    """Jayaram and Baker (2009): ρ = exp(−3·h/b), for sites h metres apart."""
    return np.exp(-3 * separation / CORRELATION_RANGE)


def cells(sites: Floats) -> tuple[Floats, Ints]:
    """The centres of the occupied cells, on the finest grid that has few enough, and each site's cell."""
    size = _FINEST_CELL
    while True:
        centres, cell_of_site = occupied_cells(sites, size)
        if len(centres) <= _MOST_CELLS:
            return centres, cell_of_site
        size *= _CELL_GROWTH
