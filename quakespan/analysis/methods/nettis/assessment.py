"""The displacement-based assessment of a population: capacity, demand, fragility and annual rates (Nettis 2021).

A cell is one fully specified bridge: one sample of one bridge's population. Each cell is in several models, and
each model is solved under every motion of a suite.
"""

from dataclasses import dataclass, replace

import numpy as np

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.intensity import Intensity, intensity
from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.nettis.bands import mean_band, population_bands
from quakespan.analysis.methods.nettis.capacity_spectrum import Singles
from quakespan.analysis.methods.nettis.envelope import Samples, worst_of_models
from quakespan.analysis.methods.nettis.fragility import Fragility
from quakespan.analysis.methods.nettis.models import build_models
from quakespan.analysis.methods.nettis.solution import Cloud, solve_all
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.units import Approaches, main_unit
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Floats

_STAND_IN_PERIOD = 1.0  # s, for a bridge whose analysis failed; its results are NaN whatever this is


@dataclass(frozen=True)
class SampleCurves:
    """The fragility of every fully specified bridge of a population."""

    probability: Singles  # P(state or worse), (bridges, samples, states, knots)
    measure: Intensity
    samples: Samples

    def mean_under_hazard(self) -> Floats:
        """The population's P(state or worse) at each rate of the hazard, (bridges, states, rates)."""
        return Fragility(mean_band(self.probability)).at(self.measure.of_hazard)


@dataclass(frozen=True)
class Assessment:
    """The population's fragility curves and annual rates, (bridges, bands, states, ...)."""

    fragility: Fragility  # on the study's intensity measure, divided by `measure.scale`
    on_sa_1s: Fragility
    measure: Intensity
    rates: Floats
    extrapolated: Floats  # the part of the rates that rests on extrapolated hazard
    samples: Samples


def assess(
    population: Bridges,
    suite: Suite,
    curves: Curves,
    settings: AssessmentSettings,
    approaches: Approaches | None = None,
) -> Assessment:
    """Assess every bridge of a population, with its approach spans. One whose analysis fails gives NaN."""
    clouds = _clouds(population, suite, settings, approaches)
    by_sample = _sample_curves(clouds, population, suite, curves, settings)
    fragility = on_sa_1s = Fragility(population_bands(by_sample.probability))
    if settings.measure != "SA1P0":
        for_sa_1s = settings.model_copy(update={"measure": "SA1P0"})
        on_sa_1s = Fragility(population_bands(_sample_curves(clouds, population, suite, curves, for_sa_1s).probability))

    # The risk integral, eq. 6.11 and 6.12.
    weights, extrapolated_weights = curves.weights()
    probability = fragility.at(by_sample.measure.of_hazard)
    return Assessment(
        fragility=fragility,
        on_sa_1s=on_sa_1s,
        measure=by_sample.measure,
        rates=(probability * weights[:, None, None]).sum(axis=-1),
        extrapolated=(probability * extrapolated_weights[:, None, None]).sum(axis=-1),
        samples=by_sample.samples,
    )


def assess_samples(
    population: Bridges,
    suite: Suite,
    curves: Curves,
    settings: AssessmentSettings,
    approaches: Approaches | None = None,
) -> SampleCurves:
    """As `assess`, for those who need no percentiles of the population."""
    return _sample_curves(_clouds(population, suite, settings, approaches), population, suite, curves, settings)


def _clouds(
    population: Bridges, suite: Suite, settings: AssessmentSettings, approaches: Approaches | None
) -> list[Cloud]:
    """Every model of the main spans and of the approaches, solved. The longitudinal one of the main spans is first."""
    clouds = solve_all(build_models(main_unit(population), settings), suite, settings)
    return clouds + (_approach_clouds(approaches, suite, settings) if approaches else [])


def _approach_clouds(approaches: Approaches, suite: Suite, settings: AssessmentSettings) -> list[Cloud]:
    """The approaches' models, with their cells counted among those of the whole population."""
    samples = approaches.population.shape[1]
    clouds = []
    for cloud in solve_all(build_models(approaches.population, settings), suite, settings):
        row, sample = np.divmod(cloud.model.cells, samples)
        model = replace(cloud.model, cells=approaches.rows[row] * samples + sample)
        clouds.append(replace(cloud, model=model, is_approach=True))
    return clouds


def _sample_curves(
    clouds: list[Cloud], population: Bridges, suite: Suite, curves: Curves, settings: AssessmentSettings
) -> SampleCurves:
    longitudinal = clouds[0]
    period = np.median(longitudinal.period.reshape(population.shape), axis=1, keepdims=True)
    measure = intensity(settings.measure, suite, curves, np.nan_to_num(period, nan=_STAND_IN_PERIOD))
    weights, _ = curves.weights()
    probability, samples = worst_of_models(clouds, population, measure, weights, settings)
    return SampleCurves(probability, measure, samples)
