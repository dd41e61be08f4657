"""From the demands under a suite of motions to the probability of each damage state, by the study's regression."""

import numpy as np

from quakespan.analysis.methods.nettis.capacity_spectrum import Singles
from quakespan.analysis.methods.nettis.cloud import exceedance
from quakespan.analysis.methods.nettis.fragility import KNOTS
from quakespan.analysis.methods.nettis.probit import counted_exceedance
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Bools, Floats, Ints

LEAST_WINDOW = 20  # motions in each local regression (assumption)
LEAST_COUNTED_RANGE = 100  # the strongest motion over the weakest; scaled suites have 300 (assumption)


def regress(demand: Singles, limits: Floats, bridge: Ints, motions: Floats, settings: AssessmentSettings) -> Singles:
    """P(state or worse) at the knots, (cells, states, knots).

    `motions` holds the motions' intensities, (bridges, motions), and `bridge` gives each cell's row of it. A count says
    nothing beyond the motions' range. So where that is narrow, as that of unscaled records may be, the line is used.
    """
    order = np.argsort(motions, axis=1, kind="stable")
    log_intensity = np.log(np.take_along_axis(motions, order, axis=1))
    has_range = np.ptp(log_intensity, axis=1) >= np.log(LEAST_COUNTED_RANGE)
    is_counted = has_range[bridge] & (settings.regression == "probit")

    def cloud_of(cells: Bools | slice) -> tuple[Singles, Floats, Ints, Floats, Ints, Floats]:
        log_limits = np.log(limits[cells], order="C")
        return np.log(demand[cells], order="C"), log_limits, bridge[cells], log_intensity, order, np.log(KNOTS)

    if is_counted.all():
        return counted_exceedance(*cloud_of(slice(None)), settings.model_dispersion)
    probability = np.empty((*limits.shape, len(KNOTS)), dtype=np.float32)
    if is_counted.any():
        probability[is_counted] = counted_exceedance(*cloud_of(is_counted), settings.model_dispersion)
    probability[~is_counted] = exceedance(
        *cloud_of(~is_counted),
        window=max(round(settings.window_share * motions.shape[1]), LEAST_WINDOW),
        model_dispersion=settings.model_dispersion,
        is_bayesian=settings.regression == "bayesian",
    )
    return probability
