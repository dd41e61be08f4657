"""How much of the uncertainty in a bridge's result some fields account for, and what learning them is worth.

The results of each bridge's samples are regressed on the fields. The regression adds the fields' separate effects and
leaves out their interactions, so it understates what a survey would reveal.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtr

from quakespan.analysis.population.bridges import Bridges
from quakespan.schemas.traits import specs
from quakespan.schemas.units import Bools, Floats, Ints

FEWEST_DEGREES_OF_FREEDOM = 8  # left after a fit; with fewer, its variance is mostly noise (assumption)
SIGNIFICANT_STANDARD_ERRORS = 3  # a smaller fall in variance is put down to chance (assumption)

_LEAST_NEW_LENGTH = 1e-6  # a column with less that is new repeats the columns before it
_NEGLIGIBLE = 1e-9
_LEAST_LOSS = 1e-300  # stands in for 0, which has no logarithm


def regressors(population: Bridges, name: str) -> Floats:
    """A field's columns in the regression, (bridges, samples, columns).

    A choice gives a column of 0 and 1 for each option but the first. A number gives its logarithm, and a count, which
    may be 0, that of one more.
    """
    spec = specs()[name]
    values = np.broadcast_to(population.by_name(name), population.shape)[..., None]
    if spec.choices:
        return (values == np.arange(1, len(spec.choices))).astype(float)
    if spec.kind == "integer":
        values = values + 1
    return np.log(values + _NEGLIGIBLE)


@dataclass(frozen=True)
class Spread:
    """The scatter of a result over each bridge's samples that is left once some fields are known."""

    residual: Floats  # (bridges, samples)
    basis: Floats  # the fitted columns, made orthonormal, (bridges, columns, samples)
    degrees: Floats  # of freedom, (bridges,)
    seeds: Ints | None = None  # numbered from 0; bridges of one seed share their random numbers, and so their luck
    # Further variance, by the field that would remove it, (bridges,). It is found apart, so that it hides no other's.
    apart: Mapping[str, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, values: Floats, seeds: np.ndarray | None = None) -> "Spread":
        """The whole scatter of results, (bridges, samples), about each bridge's mean."""
        bridges, samples = values.shape
        return cls(
            residual=values - values.mean(axis=1, keepdims=True),
            basis=np.full((bridges, 1, samples), samples**-0.5),
            degrees=np.full(bridges, samples - 1.0),
            seeds=None if seeds is None else np.unique(seeds, return_inverse=True)[1],
        )

    @property
    def variance(self) -> Floats:
        return sum(self.apart.values(), self._sampled_variance)

    @property
    def _sampled_variance(self) -> Floats:
        """Each bridge's unbiased variance, of which a field with no effect removes nothing on average."""
        return np.einsum("bs,bs->b", self.residual, self.residual) / self.degrees

    def knowing_field(self, population: Bridges, name: str, where: Bools | bool = True) -> "Spread":
        """What is left once a field is recorded, for the bridges `where` it would be."""
        if name in self.apart:
            return replace(self, apart={**self.apart, name: np.where(where, 0, self.apart[name])})
        return self.knowing(regressors(population, name), where)

    def knowing(self, columns: Floats, where: Bools | bool = True) -> "Spread":
        """What is left once a field's `regressors` are fitted too, for the bridges `where` it would be recorded."""
        spread = self
        for column in np.moveaxis(columns, -1, 0):
            spread = spread._with_column(column, where)
        return spread

    def _with_column(self, column: Floats, where: Bools | bool) -> "Spread":
        """Fit one more column, (bridges, samples), by a step of the Gram–Schmidt process."""
        coefficients = np.einsum("bcs,bs->bc", self.basis, column)  # b bridges, c columns, s samples
        new_part = column - np.einsum("bc,bcs->bs", coefficients, self.basis)
        length = np.linalg.norm(new_part, axis=1)
        is_fitted = (length > _LEAST_NEW_LENGTH) & (self.degrees > FEWEST_DEGREES_OF_FREEDOM) & where
        if not is_fitted.any():
            return self

        to_unit_length = np.where(is_fitted, 1 / length.clip(min=_LEAST_NEW_LENGTH), 0)
        direction = new_part * to_unit_length[:, None]
        explained = direction * (direction * self.residual).sum(axis=1, keepdims=True)
        return replace(
            self,
            residual=self.residual - explained,
            basis=np.concatenate([self.basis, direction[:, None]], axis=1),
            degrees=np.where(is_fitted, self.degrees - 1, self.degrees),
        )

    def share_removed(self, before: "Spread") -> float:
        """The share of all the bridges' variance that has gone since `before`, less any that could be chance."""
        if len(self.degrees) == 0:
            return 0.0
        removed_apart = sum((before.apart[name] - left).sum() for name, left in self.apart.items())
        removed = removed_apart + self._clearly_removed(before)
        return float(removed / before.variance.sum()) if removed > _NEGLIGIBLE else 0.0

    def _clearly_removed(self, before: "Spread") -> float:
        """The fall in the sum of the samples' variances, or 0 if it could be chance."""
        removed = before._sampled_variance - self._sampled_variance
        standard_error = np.sqrt(len(removed)) * removed.std()  # of the sum
        standard_error = max(standard_error, self._error_of_shared_luck(before))
        if removed.sum() > SIGNIFICANT_STANDARD_ERRORS * standard_error + _NEGLIGIBLE:
            return float(removed.sum())
        return 0.0

    def _error_of_shared_luck(self, before: "Spread") -> float:
        """The standard error of the sum that k columns with no effect remove: s²·√(2k)/ν for each bridge.

        Those of one seed are taken as fully correlated, and so add before they are squared.
        """
        if self.seeds is None:
            return 0.0
        of_bridge = self._sampled_variance * np.sqrt(2 * (before.degrees - self.degrees)) / before.degrees
        return float(np.linalg.norm(np.bincount(self.seeds, of_bridge)))


def expected_gain(mean: Floats, log_variance: Floats, threshold: Floats | float) -> tuple[Floats, Floats]:
    """The value of learning a lognormal loss L, and the chance that L proves to be across a threshold t from its mean.

    For a loss that is now below the threshold the value is E[max(L − t, 0)] = mean·Φ(d + σ) − t·Φ(d), where
    d = ln(mean/t)/σ − σ/2. For one now above, it is E[max(t − L, 0)], which has every sign reversed.
    """
    sigma = np.sqrt(log_variance).clip(min=_NEGLIGIBLE)
    d = np.log(mean.clip(min=_LEAST_LOSS) / threshold) / sigma - sigma / 2
    sign = np.where(mean >= threshold, -1, 1)
    chance_of_crossing = ndtr(sign * d)
    value = sign * (mean * ndtr(sign * (d + sigma)) - threshold * chance_of_crossing)
    return value, chance_of_crossing


def top_overlap(
    mean: Floats, total: Floats, learnt: Floats, size: int, normals: Floats, unavoidable: Floats | float = 0
) -> float:
    """How many of the `size` truly greatest losses are, on average, in a list of that size made after a survey.

    Each loss is lognormal, with the variance `total` in its logarithm, of which the survey reveals `learnt`. Only what
    exceeds its `unavoidable` part counts. `normals` holds standard normal deviates, (2, trials, bridges). Using the
    same ones for every field keeps sampling noise out of the differences between fields.
    """
    revealed_deviates, hidden_deviates = normals
    hidden = total - learnt
    ln_estimate = np.log(mean.clip(min=_LEAST_LOSS)) + np.sqrt(learnt) * revealed_deviates - learnt / 2
    ln_truth = ln_estimate + np.sqrt(hidden) * hidden_deviates - hidden / 2

    is_listed = _is_among_greatest(np.exp(ln_estimate) - unavoidable, size)
    belongs_in_list = _is_among_greatest(np.exp(ln_truth) - unavoidable, size)
    return float((is_listed & belongs_in_list).sum(axis=1).mean())


def _is_among_greatest(values: Floats, size: int) -> Bools:
    """The `size` greatest of each row, and any that tie with the last of them."""
    last_included = np.partition(values, -size, axis=1)[:, [-size]]
    return values >= last_included
