"""Intensity measures, for the motions of a suite and for a site's hazard."""

from dataclasses import dataclass

import numpy as np

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.motions.suite import PERIODS, Suite
from quakespan.analysis.hazard.spectrum import Spectrum
from quakespan.schemas.settings import IntensityMeasure
from quakespan.schemas.units import Floats, G

# In s. AvgSa is the geometric mean of Sa over this band (Nettis 2021, chapter 6). Ten points is an assumption.
AVERAGE_PERIODS = np.linspace(0.5, 1.6, 10)
_PERIOD_OF_MEASURE = {"PGA": PERIODS[0], "SA0P2": 0.2, "SA1P0": 1.0}  # s


@dataclass(frozen=True)
class Intensity:
    """An intensity measure divided by `scale`, its typical ratio to Sa(1.0 s).

    Every measure then has about the size of Sa(1.0 s) in g, so one set of fragility knots serves them all.
    """

    of_motions: Floats  # (bridges, motions); a single row, if it is the same for every bridge
    of_hazard: Floats  # (bridges, rates)
    scale: Floats  # (bridges, 1), or a single row likewise; in g, or for Sv in m/s, for each g of Sa(1.0 s)


def intensity(measure: IntensityMeasure, suite: Suite, curves: Curves, period: Floats) -> Intensity:
    """The measure of each motion and at each rate of the hazard. `period` is each bridge's, in s, for Sv."""
    of_hazard = _of_hazard(measure, curves, period)
    of_motions = np.atleast_2d(_of_motions(measure, suite, period))

    ratio_to_sa_1s = of_motions / suite.at(np.array(1.0))
    scale = np.exp(np.log(ratio_to_sa_1s).mean(axis=1, keepdims=True))
    return Intensity(of_motions=of_motions / scale, of_hazard=of_hazard / scale, scale=scale)


def _of_motions(measure: IntensityMeasure, suite: Suite, period: Floats) -> Floats:
    if measure == "AvgSa":
        return _geometric_mean(suite.at(AVERAGE_PERIODS))
    if measure == "Sv":
        return _pseudo_velocity(suite.at(period[:, 0]), period)
    return suite.at(np.array(_PERIOD_OF_MEASURE[measure]))


def _of_hazard(measure: IntensityMeasure, curves: Curves, period: Floats) -> Floats:
    """The hazard has neither AvgSa nor Sv, so they come from its three-point spectrum at each rate.

    That overstates AvgSa somewhat, as if all periods peaked in the same earthquake.
    """
    spectrum = Spectrum(pga=curves.pga, sds=curves.sa_short, sd1=curves.sa_1s)
    if measure == "AvgSa":
        return _geometric_mean(np.array([spectrum.acceleration(each) for each in AVERAGE_PERIODS]))
    if measure == "Sv":
        return _pseudo_velocity(spectrum.acceleration(period), period)
    return {"PGA": curves.pga, "SA0P2": curves.sa_short, "SA1P0": curves.sa_1s}[measure]


def _geometric_mean(values: Floats) -> Floats:
    """The geometric mean over the first axis."""
    return np.exp(np.log(values).mean(axis=0))


def _pseudo_velocity(acceleration: Floats, period: Floats) -> Floats:
    """Sv = Sa·g·T/(2π), in m/s, with Sa in g and T in s."""
    return acceleration * (G * period / (2 * np.pi))
