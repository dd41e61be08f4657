"""What recording some fields would do to the screening classes, found by simulating the survey.

A trial is a bridge's record together with one made-up truth, drawn from its priors. To reveal fields is to copy them
from the truth into the record. The bridge is then screened again, exactly as a later run would screen it.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from quakespan.analysis.hazard.spectrum import Spectrum
from quakespan.analysis.methods.indiana.filters import CLASSES, GREEN, classify, shares_of
from quakespan.analysis.methods.indiana.level1 import respond
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.sampling import draw_population, field_of_column, holds
from quakespan.schemas.priors import Prior, Priors
from quakespan.schemas.study import Study
from quakespan.schemas.traits import specs
from quakespan.schemas.units import Bools, Floats, Ints

_TRIALS_TO_WATCH = 50  # to see which fields the screening reads


def fields_read(analysis: Callable[[Bridges], object], population: Bridges) -> set[str]:
    """The names of the fields that an analysis reads. Analyses work on whole arrays, so a few bridges show them all."""
    names: set[str] = set()

    class WatchedBridges(Bridges):
        def by_name(self, name: str) -> Floats:
            names.add(name)
            return super().by_name(name)

    analysis(WatchedBridges(population.arrays))
    return names


def one_truth(bridges: Bridges, keys: Collection[str], priors: Priors, study: Study) -> Bridges:
    """A fully specified bridge for each record, drawn independently of the record's own population."""
    truth_keys = [f"truth/{key}" for key in keys]
    population = draw_population(bridges, truth_keys, priors, study.population)
    return Bridges({name: array[:, :1] for name, array in population.arrays.items()})


def as_recorded(truth: Bridges, priors: Priors, name: str) -> Floats:
    """What a survey would write down for a field. It is NaN where there is nothing to see, as for a rocker's radius on
    a bridge without rockers."""
    prior = priors.root[specs()[name].column]
    can_be_recorded = holds(prior.applies, truth) & holds(prior.seen, truth)
    return np.where(can_be_recorded, truth.by_name(name), np.nan)


@dataclass(frozen=True)
class Shaking:
    """The design motions that the screening takes."""

    spectrum: Spectrum
    sd1: Floats  # g, at 1000 years

    def take(self, rows: Any) -> "Shaking":
        return Shaking(self.spectrum.take(rows), self.sd1[rows])

    def differs_from(self, other: "Shaking") -> Bools:
        return np.any(self._motions() != other._motions(), axis=0)

    def replaced_by(self, other: "Shaking", where: Bools | bool) -> "Shaking":
        pga, sds, spectrum_sd1, sd1 = np.where(where, other._motions(), self._motions())
        return Shaking(Spectrum(pga, sds, spectrum_sd1), sd1)

    def _motions(self) -> Floats:
        return np.array([self.spectrum.pga, self.spectrum.sds, self.spectrum.sd1, self.sd1])


@dataclass(frozen=True)
class Trials:
    """Bridges' records, each with a made-up truth, and what it takes to screen them."""

    study: Study
    priors: Priors
    records: Bridges
    truth: Bridges
    keys: np.ndarray
    shaking: Shaking  # on the site classes as recorded or assumed
    true_shaking: Shaking  # on made-up true ones

    def __len__(self) -> int:
        return len(self.keys)

    def take(self, rows: Any) -> "Trials":
        return replace(
            self,
            records=self.records.take(rows),
            truth=self.truth.take(rows),
            keys=self.keys[rows],
            shaking=self.shaking.take(rows),
            true_shaking=self.true_shaking.take(rows),
        )

    def classes(self, bridges: Bridges, on_true_ground: bool = False) -> Ints:
        """The screening class of each sample of these bridges, at the trials' sites."""
        settings = self.study.screening
        shaking = self.true_shaking if on_true_ground else self.shaking
        response = respond(bridges, shaking.spectrum, settings)
        return classify(bridges, response, shaking.sd1, settings).screening_class

    def narrowed(self) -> tuple["Trials", set[str]]:
        """The same trials with only the priors that bear on the screening, which makes them quicker to draw; and the
        names of the fields whose record could change a class."""
        few = self.take(slice(0, _TRIALS_TO_WATCH))
        # The design reads no drawn field that the screening does not, except the code itself.
        names = fields_read(few.classes, few.truth) | {Bridges.design_code.name}
        relevant = fields_that_bear_on(names, self.priors)
        priors = {column: prior for column, prior in self.priors.root.items() if _name(column) in relevant}
        if (self.true_shaking.sd1 != self.shaking.sd1).any():
            relevant.add(Bridges.site_class.name)
        return replace(self, priors=Priors(priors)), relevant

    def rows_informed_by(self, name: str) -> Ints:
        """The trials whose record would gain by a survey of this field. No other trial's class can change."""
        if name == Bridges.site_class.name:
            return np.flatnonzero(self.true_shaking.differs_from(self.shaking))
        is_missing = np.isnan(self.records.by_name(name))
        return np.flatnonzero(is_missing & ~np.isnan(as_recorded(self.truth, self.priors, name)))

    def revealing(self, name: str, where: Bools | bool = True) -> "Trials":
        """The trials once a field is recorded, for those `where` it is: (trials, 1)."""
        if name == Bridges.site_class.name:
            return replace(self, shaking=self.shaking.replaced_by(self.true_shaking, where))
        recorded = self.records.by_name(name)
        surveyed = np.where(where & np.isnan(recorded), as_recorded(self.truth, self.priors, name), recorded)
        return replace(self, records=Bridges(self.records.arrays | {name: surveyed}))

    def shares(self, revealed: Collection[str]) -> Floats:
        """The share of each trial's population in each class, (trials, classes), once these fields are recorded."""
        if not len(self):
            return np.zeros((0, len(CLASSES)))
        surveyed = reduce(Trials.revealing, revealed, self)
        population = draw_population(surveyed.records, self.keys, self.priors, self.study.population)
        return shares_of(surveyed.classes(population), len(CLASSES))

    def is_settled(self, shares: Floats) -> Bools:
        """Where enough of the population agrees for the bridge to be given a class."""
        return shares.max(axis=1) >= self.study.screening.agreement


def fields_that_bear_on(names: set[str], priors: Priors) -> set[str]:
    """These fields, and every field that can change how they are drawn.

    A rule sees the drawn values of the fields before it, so their own priors matter in turn. Of a later field it sees
    only the record, so the search ends there.
    """
    order = [_name(column) for column in priors.root]
    drawn_values_matter = set(names)
    relevant = set(names)
    for position, prior in reversed(list(enumerate(priors.root.values()))):
        if order[position] in drawn_values_matter:
            mentioned = _fields_mentioned(prior)
            relevant |= mentioned
            drawn_values_matter |= mentioned.intersection(order[:position])
    return relevant


def _fields_mentioned(prior: Prior) -> set[str]:
    """The fields that a prior's rules test or multiply by."""
    columns: set[str] = set()
    for rule in prior.rule:
        columns.update(rule.when)
        if rule.times:
            columns.add(rule.times)
    return {_name(column) for column in columns}


def _name(column: str) -> str:
    return field_of_column(column).name


def mistakes(shares: Floats, true_class: Ints) -> tuple[Bools, Bools]:
    """Where the likeliest class is wrong, and where it is unsafe: green, for a bridge that is not."""
    likeliest = shares.argmax(axis=1)
    is_wrong = likeliest != true_class
    return is_wrong, is_wrong & (likeliest == GREEN)
