"""A drawn bridge's fragility and annual rates of damage, by the statewide assessment's solver."""

from dataclasses import dataclass

import numpy as np

from quakespan.analysis.drawings.response.nonlinear import models_of
from quakespan.analysis.drawings.response.structure import Structure
from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.intensity import Intensity, intensity
from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.fitting import regress
from quakespan.analysis.methods.nettis.fragility import Fragility
from quakespan.analysis.methods.nettis.solution import Cloud, solve
from quakespan.schemas.errors import InputError
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Floats


@dataclass(frozen=True)
class Risk:
    fragility: Fragility  # on `measure`, (1, states, knots)
    on_sa_1s: Fragility
    measure: Intensity
    rates: Floats  # a year, of each damage state or worse
    extrapolated_share: float  # of the rate of closure, from beyond the ends of the hazard curve
    governing: Cloud  # of the model that closes the bridge most often

    @property
    def component(self) -> str:
        """What closes the bridge."""
        return Component(self.governing.component[0]).label


def assess_risk(structures: list[Structure], suite: Suite, curves: Curves, settings: AssessmentSettings) -> Risk:
    """Solve every model of both directions. At each intensity, the worst of them stands for the bridge."""
    with np.errstate(all="ignore"):
        models = [named.model for structure in structures for named in models_of(structure, settings)]
        clouds = [solve(model, suite, settings) for model in models]
    if any(np.isnan(cloud.demand).any() for cloud in clouds):
        raise InputError("the pushover gave no result. Check the piers' sections and the bearings' strengths.")

    longitudinal_period = clouds[0].period[:, None]
    measure = intensity(settings.measure, suite, curves, longitudinal_period)
    sa_1s = intensity("SA1P0", suite, curves, longitudinal_period)
    by_model = _fragilities(clouds, measure, settings)
    fragility = _envelope(by_model)

    weights, extrapolated_weights = curves.weights()
    closure_rates = [_annual_rates(each, measure, weights)[CLOSED_FROM] for each in by_model]
    rates = _annual_rates(fragility, measure, weights)
    extrapolated_rates = _annual_rates(fragility, measure, extrapolated_weights)
    return Risk(
        fragility=fragility,
        on_sa_1s=_envelope(_fragilities(clouds, sa_1s, settings)),
        measure=measure,
        rates=rates,
        extrapolated_share=extrapolated_rates[CLOSED_FROM] / rates[CLOSED_FROM],
        governing=clouds[int(np.argmax(closure_rates))],
    )


def _fragilities(clouds: list[Cloud], measure: Intensity, settings: AssessmentSettings) -> list[Fragility]:
    only_bridge = np.zeros(1, dtype=np.int64)
    return [
        Fragility(regress(cloud.demand, cloud.limits, only_bridge, measure.of_motions, settings)) for cloud in clouds
    ]


def _envelope(fragilities: list[Fragility]) -> Fragility:
    return Fragility(np.max([fragility.probability for fragility in fragilities], axis=0))


def _annual_rates(fragility: Fragility, measure: Intensity, hazard_weights: Floats) -> Floats:
    """∫ P(state | x)·|dH(x)|, for each damage state."""
    return fragility.at(measure.of_hazard)[0] @ hazard_weights[0]
