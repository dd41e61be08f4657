"""The prioritize stage: each bridge's annual loss, the part of it that could be avoided, and its ranks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.fhwa.category import is_essential
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.analysis.methods.major_crossings import is_major_crossing
from quakespan.analysis.population.replacement import FIRST_LRFD_YEAR
from quakespan.network.priority import Consequences, priority_index
from quakespan.network.ranks import UncertainLosses, rank_bands, ranks
from quakespan.pipeline.consequences import consequence_columns, study_consequences
from quakespan.pipeline.loss_terms import loss_terms
from quakespan.pipeline.risk import (
    BANDS,
    TINY,
    added_by_ground,
    best_risk,
    ground_share_column,
    is_assessed,
    rate_columns,
    rates_of_samples,
)
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Bools, Floats, Ints

_FIRST_SEISMIC_YEAR = 1990  # The priors of the bridges built before and since are taken to err apart (assumption).


def prioritize(store: Store, work: Work | None = None) -> None:
    subjects = Subjects.load(store)
    risk = best_risk(store)
    costs = study_consequences(store, subjects, risk)
    columns = {
        **_loss_columns(risk, costs),
        **consequence_columns(store, subjects, risk, costs),
        "is_essential": is_essential(subjects.bridges)[:, 0],
        "major_crossing": is_major_crossing(subjects.bridges, store.study.assessment)[:, 0],
    }
    table = pd.DataFrame(columns, index=subjects.table.index)

    rates_today = rates_if_built_today(store, subjects, risk)
    unranked_rates = rates_today if store.study.priority.basis == "avoidable" else np.zeros_like(rates_today)
    loss = table["annual_loss"].to_numpy()
    unranked_loss = _whole_loss(costs, unranked_rates)
    table["loss_if_built_today"] = _whole_loss(costs, rates_today)
    table["avoidable_loss"] = _excess(loss, table["loss_if_built_today"].to_numpy())
    table["unranked_loss"] = unranked_loss
    table = table.assign(**loss_terms(costs, rates_today))
    table["priority_rank"] = ranks(_excess(loss, unranked_loss), loss, subjects.bridges.year_built[:, 0])
    if store.has("ground_risk"):
        table = table.join(_ground_columns(store, subjects, risk, ranked_loss=_excess(loss, unranked_loss)))
    table["traffic_beneath_used"] = costs.daily_traffic_beneath[:, 0]
    table["safety_rank"] = _safety_ranks(subjects, risk, costs)

    losses = _uncertain_losses(store, subjects, risk, costs, unranked_rates)
    bands = rank_bands(losses, store.setting("survey.top"), store.study.population.seed, work.each if work else map)
    has_band = _has_known_band(risk)
    for name, values in {"rank_p10": bands.p10, "rank_p90": bands.p90, "p_top": bands.p_top}.items():
        table[name] = np.where(has_band, values, np.nan)

    store.write("priority", table)
    store.write("assumed", subjects.assumptions({name: is_assumed[:, 0] for name, is_assumed in costs.assumed.items()}))


def _whole_loss(costs: Consequences, rates: Floats) -> Floats:
    repair, traffic, beneath = costs.annual_loss(rates)
    return repair + traffic + beneath


def _excess(loss: Floats, loss_today: Floats) -> Floats:
    """A bridge as good as today's design, to within rounding error, or better, has nothing to gain."""
    has_gain = (loss > loss_today) & ~np.isclose(loss, loss_today, atol=0)
    return np.where(has_gain, loss - loss_today, 0)


def _loss_columns(risk: pd.DataFrame, costs: Consequences) -> dict[str, np.ndarray]:
    """Annual losses in dollars."""
    repair, traffic, beneath = costs.annual_loss(risk[rate_columns()].to_numpy())
    loss_by_band = {band: _whole_loss(costs, risk[rate_columns(band)].to_numpy()) for band in BANDS}
    return {
        "repair_loss": repair,
        "traffic_loss": traffic,
        "beneath_loss": beneath,
        "annual_loss": loss_by_band[""],
        **{f"priority_index{band}": priority_index(loss) for band, loss in loss_by_band.items()},
        "loss_floor": np.zeros(len(risk), dtype=bool),  # a released column
    }


def rates_if_built_today(store: Store, subjects: Subjects, risk: pd.DataFrame) -> Floats:
    """The annual rates of the same crossings designed today, (bridges, states).

    Where the assessment has no model, nothing says what a new bridge would save. A culvert, or a bridge built under
    today's code, is then taken to have nothing to gain, and any other bridge to have its whole loss to gain.
    Ground failure is counted in the same way, since today's code has a bridge designed for it (assumption).
    """
    bridges = subjects.bridges
    has_nothing_to_gain = bridges.form.is_("buried") | (bridges.year_built >= FIRST_LRFD_YEAR)
    rates = np.where(has_nothing_to_gain, risk[rate_columns()].to_numpy(), 0)
    if store.has("redesigned_risk"):
        redesigned = store.read("redesigned_risk")
        rows = risk.index.get_indexer(redesigned.index)
        unavoidable_ground = has_nothing_to_gain[rows] * added_by_ground(store, redesigned.index)
        rates[rows] = redesigned[rate_columns()].to_numpy() + unavoidable_ground
    return rates


def _ground_columns(store: Store, subjects: Subjects, risk: pd.DataFrame, ranked_loss: Floats) -> pd.DataFrame:
    """The share of each bridge's ranked loss that ground failure adds, and its rank without that among the others."""
    added = added_by_ground(store, risk.index)
    on_firm_ground = risk.drop(columns=list(map(ground_share_column, DAMAGE_STATES)))
    costs = study_consequences(store, subjects, on_firm_ground)
    firm_loss = _whole_loss(costs, risk[rate_columns()].to_numpy() - added)
    if store.study.priority.basis == "avoidable":
        is_new = subjects.bridges.year_built >= FIRST_LRFD_YEAR
        firm_loss = _excess(firm_loss, _whole_loss(costs, rates_if_built_today(store, subjects, risk) - is_new * added))
    firm_loss = np.where(added.any(axis=1), np.minimum(firm_loss, ranked_loss), ranked_loss)
    columns = {
        "ground_share_of_rank": (ranked_loss - firm_loss) / (ranked_loss + TINY),
        # The bridge itself is among those with a greater loss, and so no 1 is added.
        "rank_without_ground": np.searchsorted(np.sort(-ranked_loss), -firm_loss),
    }
    return pd.DataFrame(columns, index=risk.index)


def _safety_ranks(subjects: Subjects, risk: pd.DataFrame, costs: Consequences) -> Ints:
    """By the annual rate of collapse times the vehicles a day on and under the bridge. A culvert drops no span."""
    collapse_rate = np.where(subjects.bridges.form.is_("buried")[:, 0], 0, risk["complete_rate"])
    vehicles = (costs.daily_traffic + costs.daily_traffic_beneath)[:, 0]
    return ranks(collapse_rate * vehicles, collapse_rate, subjects.bridges.year_built[:, 0])


def _uncertain_losses(
    store: Store, subjects: Subjects, risk: pd.DataFrame, costs: Consequences, unranked_rates: Floats
) -> UncertainLosses:
    detour, other = np.empty((2, store.study.population.samples, len(risk)))
    for sample, rates in enumerate(_rates_by_sample(store, risk)):
        repair, detour[sample], beneath = costs.annual_loss(rates)
        other[sample] = repair + beneath
    unranked_repair, unranked_traffic, unranked_beneath = costs.annual_loss(unranked_rates)
    records = subjects.table
    traits = [records["deck"], records["continuous"], records["piers"] > 0, records["year_built"] < _FIRST_SEISMIC_YEAR]
    return UncertainLosses(
        detour=detour.T,
        other=other.T,
        unavoidable_detour=unranked_traffic,
        unavoidable_other=unranked_repair + unranked_beneath,
        detour_dispersion=costs.detour_dispersion[:, 0],
        kind=records.groupby(traits, dropna=False).ngroup().to_numpy(),
    )


def _rates_by_sample(store: Store, risk: pd.DataFrame) -> Iterator[Floats]:
    """For each sample in turn, (bridges, states). A bridge whose rates do not come from samples has the same in each.

    Samples' rates come from a coarser integral than their bridge's, so they are scaled to have its rates as their mean.
    Ground failure adds the same to each.
    """
    sampled, sample_rates = rates_of_samples(store)
    rows = risk.index.get_indexer(sampled)
    is_used = is_assessed(risk).to_numpy()[rows, None]
    mean_rates = sample_rates.mean(axis=1) + TINY
    added = added_by_ground(store, risk.index)
    by_shaking = risk[rate_columns()].to_numpy() - added
    relative = np.ones(added.shape)
    for of_sample in np.moveaxis(sample_rates, 1, 0):
        relative[rows] = np.where(is_used, of_sample / mean_rates, 1)
        # The scaling must not make a state likelier than a lesser one.
        yield np.minimum.accumulate(relative * by_shaking + added, axis=-1)


def _has_known_band(risk: pd.DataFrame) -> Bools:
    """Nothing says how wrong a Hazus class curve is for one bridge, whether it is the only curve or governs."""
    component = risk.reindex(columns=["governing_component"])["governing_component"]
    return (component.notna() & (component != Component.CLASS_CURVE.label)).to_numpy()
