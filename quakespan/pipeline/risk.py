"""The table of annual rates of damage, which has the same form whichever fragility curves gave it."""

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM, DAMAGE_STATES
from quakespan.analysis.methods.nettis.bands import HIGH, LOW, MEAN, MIDDLE
from quakespan.pipeline.store import Store
from quakespan.pipeline.tables import TableName
from quakespan.schemas.units import Floats

BANDS = ("_p10", "", "_p90")  # the suffixes of the columns for the 10th percentile, the mean and the 90th percentile
BAND_COUNT = len((LOW, MEAN, HIGH, MIDDLE))
COMPLETE = len(DAMAGE_STATES) - 1  # the index of complete damage, in which a bridge falls on the road beneath
TINY = 1e-300  # stands in for a zero that is to be divided by
QUICK_ESTIMATE = "quick estimate"  # in the `fragility_source` of a bridge that was assessed with fewer samples

_OWN_RISK_TABLES: tuple[TableName, ...] = ("assessed_risk", "detail_risk")  # A later table overrides an earlier one.
# The band with the highest rates has the lowest medians, so a median's 10th percentile is in the high band.
_BAND_OF_CURVE_COLUMN = {"": MEAN, "_p10": HIGH, "_p50": MIDDLE, "_p90": LOW}


def rate_columns(band: str = "") -> list[str]:
    return [f"{state}_rate{band}" for state in DAMAGE_STATES]


def added_rate_columns(band: str = "") -> list[str]:
    """The columns of ground_risk that have what ground failure adds to `rate_columns`."""
    return [f"added_{name}" for name in rate_columns(band)]


def ground_share_column(state: str) -> str:
    """The column that has the share of a damage state's rate that ground failure adds."""
    return f"{state}_ground_share"


def repair_share_column(state: str, repair: str) -> str:
    """The column that has one kind of repair's share of a damage state's rate by shaking."""
    return f"{state}_{repair}_share"


def risk_table(bridges: pd.DataFrame, source: np.ndarray, rates: Floats, extrapolated_share: Floats) -> pd.DataFrame:
    """Annual rates of each state or worse, and of closure, from `rates` of shape (bridges, bands, states).

    A few weak samples can carry the mean past the 90th percentile. The band is then widened to include the mean.
    """
    mean = rates[:, MEAN]
    rates_by_band = {
        "_p10": np.minimum(rates[:, LOW], mean),
        "": mean,
        "_p90": np.maximum(rates[:, HIGH], mean),
        "_p50": rates[:, MIDDLE],
    }
    is_culvert = bridges["form"] == "buried"
    columns = {"fragility_source": source, "extrapolated_share": extrapolated_share}
    for band, band_rates in rates_by_band.items():
        for state, name in enumerate(rate_columns(band)):
            columns[name] = band_rates[:, state]
        columns[f"closure_rate{band}"] = np.where(is_culvert, 0, band_rates[:, CLOSED_FROM])
    return pd.DataFrame(columns, index=bridges.index)


def curve_columns(medians: Floats, dispersions: Floats) -> dict[str, Floats]:
    """The columns that describe lognormal fragility curves, from arrays of shape (bridges, bands, states)."""
    columns = {}
    for state, state_name in enumerate(DAMAGE_STATES):
        for parameter, values in {"median": medians, "dispersion": dispersions}.items():
            for suffix, band in _BAND_OF_CURVE_COLUMN.items():
                columns[f"{state_name}_{parameter}{suffix}"] = values[:, band, state]
    return columns


def best_risk(store: Store) -> pd.DataFrame:
    """The rates that the priority list uses: a bridge's own where it has them, else those of its Hazus class.

    They include ground failure, once that step has run.
    """
    risk = store.read("class_risk")
    if store.has("not_assessed"):
        risk["fragility_source"] = _hazus_source(risk, store.read("not_assessed")["reason"])
    for name in _OWN_RISK_TABLES:
        if store.has(name):
            own_risk = store.read(name)
            risk = pd.concat([risk.drop(own_risk.index), own_risk]).sort_index()
    return _with_ground_failure(risk, store.read("ground_risk")) if store.has("ground_risk") else risk


def _with_ground_failure(risk: pd.DataFrame, ground: pd.DataFrame) -> pd.DataFrame:
    added = ground.reindex(risk.index).fillna(0)
    columns = {}
    for band in (*BANDS, "_p50"):
        for name, added_name in zip(rate_columns(band), added_rate_columns(band), strict=True):
            columns[name] = risk[name] + added[added_name]
        columns[f"closure_rate{band}"] = risk[f"closure_rate{band}"] + added[added_rate_columns(band)[CLOSED_FROM]]
    for name in (*rate_columns(), "closure_rate"):  # A band still includes the mean.
        columns[f"{name}_p10"] = np.minimum(columns[f"{name}_p10"], columns[name])
        columns[f"{name}_p90"] = np.maximum(columns[f"{name}_p90"], columns[name])
    for state, name, added_name in zip(DAMAGE_STATES, rate_columns(), added_rate_columns(), strict=True):
        columns[ground_share_column(state)] = added[added_name] / (columns[name] + TINY)
    unchanged = risk.drop(columns=list(columns), errors="ignore")
    return pd.concat([unchanged, pd.DataFrame(columns), ground.filter(regex="^(?!added_)")], axis=1)


def added_by_ground(store: Store, bridges: pd.Index) -> Floats:
    """What ground failure adds to some bridges' annual rates, (bridges, states)."""
    if not store.has("ground_risk"):
        return np.zeros((len(bridges), len(DAMAGE_STATES)))
    return store.read("ground_risk")[added_rate_columns()].reindex(bridges, fill_value=0).to_numpy()


def is_assessed(risk: pd.DataFrame) -> pd.Series:
    """Where the rates come from the displacement-based assessment, and not from Hazus or a bridge file."""
    return risk["fragility_source"].str.startswith("dba")


def is_quick_estimate(risk: pd.DataFrame) -> pd.Series:
    return is_assessed(risk) & risk["fragility_source"].str.contains(QUICK_ESTIMATE)


def rates_of_samples(store: Store) -> tuple[pd.Index, Floats]:
    """The assessed bridges, and each sample's annual rates by shaking, of shape (bridges, samples, states).

    The samples of a quick estimate are repeated to make up the number.
    """
    samples = store.study.population.samples
    if not store.has("fragility"):
        return pd.Index([], dtype=int), np.zeros((0, samples, len(DAMAGE_STATES)))
    (rates,) = store.read_arrays("fragility", "sample_rates")
    return store.keys("fragility"), rates.reshape(len(rates), samples, -1)


def _hazus_source(class_risk: pd.DataFrame, why_not_assessed: pd.Series) -> pd.Series:
    """Text of the form "hazus (why the bridge was not assessed; what is doubtful about its class)"."""
    reason = why_not_assessed.mask(class_risk["closure_rate"] == 0, "")  # A culvert's doubt already gives the reason.
    doubt = class_risk["fragility_source"].str.removeprefix("hazus").str.strip(" ()")
    return "hazus (" + (reason + "; " + doubt).str.strip("; ") + ")"
