"""What fails in each bridge, from what fails in its samples. A sample counts in proportion to its rate."""

import numpy as np

from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.hazus import CLOSED_FROM, DAMAGE_STATES
from quakespan.analysis.methods.nettis.envelope import Samples
from quakespan.analysis.population.sampling import median_of_known
from quakespan.network.recovery import CLOSING_STATES, COMPONENTS_BY_REPAIR
from quakespan.pipeline.risk import TINY, repair_share_column
from quakespan.schemas.units import Floats, Ints

_LABELS = np.array([component.label for component in Component])
_DIRECTIONS = np.array(["longitudinal", "transverse"])
_LEAST_LISTED_SHARE = 0.05
_MOST_LISTED = 4


def cause_columns(samples: Samples) -> dict[str, np.ndarray]:
    columns = _governing_columns(samples)
    for state, name in enumerate(DAMAGE_STATES):
        if state != CLOSED_FROM:
            columns[f"{name}_component"] = _LABELS[_component_shares(samples, state).argmax(axis=1)]
    columns["closure_causes"] = _listed(_component_shares(samples, CLOSED_FROM))
    return columns | repair_columns(samples)


def repair_columns(samples: Samples) -> dict[str, np.ndarray]:
    """What the days closed rest on: each kind of repair's share of each closing state, and the approach spans'."""
    closure_rates = samples.rates[..., CLOSED_FROM]
    columns = {"approach_share": _rate_shares(samples.is_approach.astype(int), closure_rates, kinds=2)[:, 1]}
    for state, name in enumerate(CLOSING_STATES, start=CLOSED_FROM):
        shares = _component_shares(samples, state)
        for repair, components in COMPONENTS_BY_REPAIR.items():
            columns[repair_share_column(name, repair)] = shares[:, list(components)].sum(axis=1)
    return columns


def _component_shares(samples: Samples, state: int) -> Floats:
    return _rate_shares(samples.components[..., state], samples.rates[..., state], len(Component))


def _rate_shares(kind: Ints, rates: Floats, kinds: int) -> Floats:
    """Each kind's share of a bridge's rate, (bridges, kinds), from the kind and rate of each of its samples."""
    by_kind = np.zeros((len(kind), kinds))
    np.add.at(by_kind, (np.arange(len(kind))[:, None], kind), np.nan_to_num(rates) + TINY)
    return by_kind / by_kind.sum(axis=1, keepdims=True)


def _governing_columns(samples: Samples) -> dict[str, np.ndarray]:
    """The component and direction behind most of a bridge's closure rate, and medians over the samples they close."""
    closure_rates = samples.rates[..., CLOSED_FROM]
    component = _rate_shares(samples.component, closure_rates, len(Component)).argmax(axis=1)
    has_component = samples.component == component[:, None]
    # The samples that another component closes are counted as a third direction, which is then left out.
    direction_of_sample = np.where(has_component, samples.is_transverse, len(_DIRECTIONS))
    direction = _rate_shares(direction_of_sample, closure_rates, len(_DIRECTIONS) + 1)[:, :-1].argmax(axis=1)
    is_governed = direction_of_sample == direction[:, None]

    def median_where_it_governs(values: Floats) -> Floats:
        return median_of_known(np.where(is_governed, values, np.nan))

    return {
        "governing_component": _LABELS[component],
        "governing_direction": _DIRECTIONS[direction],
        "governing_share": is_governed.mean(axis=1),
        "governing_period": median_where_it_governs(samples.period),
        "closure_displacement": median_where_it_governs(samples.limits[..., CLOSED_FROM]),
    }


def _listed(shares: Floats) -> np.ndarray:
    """Text such as "lap splice 62%; seat 38%"."""
    components = np.argsort(-shares, axis=1, kind="stable")[:, :_MOST_LISTED]
    greatest_shares = np.take_along_axis(shares, components, axis=1)
    texts = [
        "; ".join(f"{label} {share:.0%}" for label, share in zip(*row, strict=True) if share >= _LEAST_LISTED_SHARE)
        for row in zip(_LABELS[components].tolist(), greatest_shares.tolist(), strict=True)
    ]
    return np.array(texts, dtype=object)
