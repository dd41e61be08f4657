"""What an unknown site class and an unknown susceptibility to liquefaction could do to the results.

A run takes one assumed class and leaves unknown liquefaction out. They are drawn here only to value recording them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.spectrum import Spectrum, site_factor
from quakespan.analysis.methods.ground_failure import Ground
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.survey.spread import Spread
from quakespan.analysis.survey.trials import Shaking
from quakespan.pipeline.fragility import BestCurves, ground_of, liquefaction_magnitudes
from quakespan.pipeline.risk import TINY, added_by_ground
from quakespan.pipeline.soil_hazard import curves_on_classes
from quakespan.pipeline.stages.screen import INDIANA_RETURN_PERIOD
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import registry
from quakespan.schemas.study import Measure
from quakespan.schemas.units import Bools, Floats

GROUND_FIELDS = (Bridges.site_class.name, Bridges.liquefaction.name)

_LEAST_BEFORE_LOGARITHM = 1e-12  # stands in for a rate or a loss of zero
_SITE_CLASSES = list(registry()[Bridges.site_class.name].choices)


def site_class_is_open(subjects: Subjects) -> Bools:
    """Where it is assumed, and the hazard would follow a record of it: (bridges, 1)."""
    is_on_rock = subjects.study.hazard.source[0].ground == "rock"
    return subjects.filled[["site_class"]].to_numpy() & is_on_rock


def _draw_site_classes(subjects: Subjects, count: int) -> np.ndarray:
    """Letters in the study's shares, shuffled."""
    shares = subjects.study.survey.site_class_shares
    share_so_far = np.cumsum(list(shares.values())) / sum(shares.values())
    letters = np.array(list(shares))[np.searchsorted(share_so_far, (np.arange(count) + 0.5) / count)]
    return np.random.default_rng(subjects.study.population.seed).permutation(letters)


def shaking_on_drawn_classes(subjects: Subjects) -> Shaking:
    """The design motions on a made-up true class, for each bridge whose own is open."""
    is_open = site_class_is_open(subjects)
    letters = _draw_site_classes(subjects, len(subjects))

    def at_site(years: float, measure: Measure, rock_column: str, as_it_stands: Floats) -> Floats:
        rock = subjects.design_motions[years][[rock_column]].to_numpy()
        return np.where(is_open, rock * site_factor(measure, letters, rock), as_it_stands)

    years = subjects.study.hazard.return_period
    now = subjects.spectrum()
    spectrum = Spectrum(
        pga=at_site(years, "PGA", "pga", now.pga),
        sds=at_site(years, "SA0P2", "ss", now.sds),
        sd1=at_site(years, "SA1P0", "s1", now.sd1),
    )
    sd1 = at_site(INDIANA_RETURN_PERIOD, "SA1P0", "s1", subjects.motion(INDIANA_RETURN_PERIOD).sd1)
    return Shaking(spectrum, sd1)


def spread_with_ground(
    store: Store, subjects: Subjects, population: Bridges, rates: Floats, result: Callable[[Floats], Floats]
) -> Spread:
    """The spread of a result's logarithm: over the samples on the run's ground, and apart from that over the ground.

    `rates` are the samples' by shaking, (bridges, samples, states), and `result` turns rates into (bridges, samples).
    """

    def spread_of(sample_rates: Floats) -> Spread:
        return Spread.of(np.log(result(sample_rates).clip(_LEAST_BEFORE_LOGARITHM)), subjects.seeds.to_numpy())

    mean_rates = np.broadcast_to(rates.mean(axis=1, keepdims=True), rates.shape)
    drawn, on_own_ground = _on_drawn_ground(store, subjects, population, mean_rates)
    over_ground = spread_of(on_own_ground)
    apart = {}
    for name in GROUND_FIELDS:
        apart[name] = np.maximum(over_ground.variance - over_ground.knowing_field(drawn, name).variance, 0)
    return replace(spread_of(rates + added_by_ground(store, subjects.table.index)[:, None]), apart=apart)


def _on_drawn_ground(store: Store, subjects: Subjects, population: Bridges, rates: Floats) -> tuple[Bridges, Floats]:
    """The population with a site class for each sample, and the samples' rates on their own ground.

    `rates` are by shaking on the run's classes, (bridges, samples, states). Another class changes each sample's rates
    in the ratio in which it changes the bridge's. The sample's susceptibility then adds its ground failure.
    """
    letters = _draw_site_classes(subjects, rates.shape[1])
    is_open = site_class_is_open(subjects)
    codes = np.where(is_open, [_SITE_CLASSES.index(letter) for letter in letters], population.site_class.codes)

    # Each hazard, with the samples that stand on it.
    hazards = [(subjects.curves, ~is_open)]
    if is_open.any():
        rows = Subjects.load(store).table.index.get_indexer(subjects.table.index)
        for letter, on_class in curves_on_classes(store, np.unique(letters), rows).items():
            hazards.append((on_class, is_open & (letters == letter)))

    curves = BestCurves.load(store, subjects)
    magnitude = liquefaction_magnitudes(store, subjects)
    grounds = _grounds(subjects, population)
    as_it_stands = _annual(curves.under(subjects.curves.sa_short, subjects.curves.sa_1s), subjects.curves)
    on_own_ground = np.zeros(rates.shape)
    for hazard, stands_on_it in hazards:
        if not stands_on_it.any():
            continue
        by_shaking = curves.under(hazard.sa_short, hazard.sa_1s)
        on_hazard = rates * (_annual(by_shaking, hazard) + TINY) / (as_it_stands + TINY)
        for ground, is_on_ground in grounds:
            added = _annual(ground.exceedance(hazard.pga, magnitude) * (1 - by_shaking), hazard)
            on_hazard += is_on_ground[..., None] * added
        on_own_ground += stands_on_it[..., None] * on_hazard
    return population.with_values({Bridges.site_class: codes}), on_own_ground


def _grounds(subjects: Subjects, population: Bridges) -> list[tuple[Ground, Bools]]:
    """For each susceptibility among the samples: the ground if every bridge had it, and the samples that do."""
    codes = population.liquefaction.codes
    grounds = []
    for code in np.unique(codes):
        bridges = subjects.bridges.with_values({Bridges.liquefaction: np.full((len(subjects), 1), code)})
        grounds.append((ground_of(replace(subjects, bridges=bridges)), codes == code))
    return grounds


def _annual(exceedance: Floats, hazard: Curves) -> Floats:
    """Annual rates, (bridges, 1, states)."""
    weights, _ = hazard.weights()
    return np.einsum("bsr,br->bs", exceedance, weights)[:, None]
