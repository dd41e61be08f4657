"""The fragility curves that sum up a bridge's samples: their mean, and three percentiles."""

import numpy as np
from numpy.typing import NDArray

from quakespan.schemas.units import Floats

Singles = NDArray[np.float32]

LOW, MEAN, HIGH, MIDDLE = range(4)  # the bands: the population's 10th percentile, mean, 90th and 50th percentile


def population_bands(probability: Singles) -> Singles:
    """From each sample's probabilities, (bridges, samples, ...), those of the bands, (bridges, bands, ...)."""
    samples_last = np.ascontiguousarray(np.moveaxis(probability, 1, -1))
    ordered = np.sort(samples_last, axis=-1)
    bands = np.empty((len(ordered), 4, *ordered.shape[1:-1]), dtype=np.float32)
    bands[:, LOW] = _quantile(ordered, 0.1)
    bands[:, MEAN] = mean_band(probability)
    bands[:, HIGH] = _quantile(ordered, 0.9)
    bands[:, MIDDLE] = _quantile(ordered, 0.5)
    return bands


def mean_band(probability: Singles) -> Singles:
    return probability.mean(axis=1, dtype=float).astype(np.float32)


def _quantile(ordered: Singles, share: float) -> Floats:
    """As `np.quantile` on a last axis that is sorted already, so that three quantiles cost one sort."""
    position = share * (ordered.shape[-1] - 1)
    below = int(position)
    fraction = position - below
    return ordered[..., below].astype(float) * (1 - fraction) + ordered[..., below + 1].astype(float) * fraction
