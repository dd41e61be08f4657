"""The fields step: which missing fields are worth recording, and in which order."""

import numpy as np
import pandas as pd

from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.surveying.field_order import best_order
from quakespan.pipeline.stages.surveying.forecast import Forecast
from quakespan.pipeline.stages.surveying.uncertainty import Uncertainty, fhwa_uncertainty, risk_uncertainty
from quakespan.pipeline.stages.surveying.unknown_ground import GROUND_FIELDS
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import registry
from quakespan.schemas.units import Floats

# The columns for the three numbers of `Forecast.counts`. More bridges settled is better, and fewer mistakes.
_CLASS_COLUMNS = ["settled", "wrong", "unsafe"]
_SIGN_OF_IMPROVEMENT = np.array([1, -1, -1])
_POINTS_PER_SHARE = 50  # Settling every bridge and removing all the risk's variance would together gain 100.


def value_fields(store: Store, work: Work) -> None:
    subjects = Subjects.load(store)
    bridges_missing = store.counts("assumed", "field")
    drawn_columns = {*subjects.priors.root, *GROUND_FIELDS}
    details = [name for name, field in registry().items() if field.group == "details" and field.column in drawn_columns]
    missing = [name for name in details if registry()[name].column in bridges_missing]
    forecast = Forecast.of(subjects, store.read("screening"))
    risk = risk_uncertainty(store, subjects)

    # What each field would do alone. Only those that could change a class need trials.
    relevant = [name for name in missing if name in forecast.relevant_fields]
    counts_now = forecast.counts(forecast.shares_now)
    table = _improvements(forecast.counts_alone(relevant, work), counts_now, relevant).reindex(details)
    table["risk"] = _shares_removed_alone(risk, missing)
    table["fhwa"] = _shares_removed_alone(fhwa_uncertainty(subjects), missing)
    table = table.fillna(0.0)

    # What each would do together with those before it in the best order.
    order = best_order(forecast, risk, table.loc[missing], work)
    order += [name for name in details if name not in order]
    relevant_in_order = [name for name in order if name in relevant]
    counts_so_far = forecast.counts_in_turn(relevant_in_order, work)
    so_far = _improvements(counts_so_far, counts_now, relevant_in_order).reindex(order).ffill().fillna(0.0)
    table = table.loc[order].join(so_far.add_suffix("_so_far"))
    table["risk_so_far"] = _shares_removed_in_turn(risk, order, missing)

    table["field"] = [registry()[name].column for name in order]
    table["name"] = order
    table["is_read_by_assessment"] = [name in risk.fields_read for name in order]
    table["missing"] = [bridges_missing.get(column, 0) for column in table["field"]]
    shares_so_far = table["settled_so_far"] / forecast.undetermined_count + table["risk_so_far"]
    table["gain"] = np.diff(shares_so_far, prepend=0) * _POINTS_PER_SHARE
    store.write("field_values", table.reset_index(drop=True))


def _improvements(counts: list[Floats], counts_now: Floats, names: list[str]) -> pd.DataFrame:
    """Bridges settled, and wrong and unsafe classes avoided, with a row for each of `names`."""
    rows = [(after - counts_now) * _SIGN_OF_IMPROVEMENT for after in counts]
    return pd.DataFrame(rows, index=names, columns=_CLASS_COLUMNS).astype(float)


def _shares_removed_alone(uncertainty: Uncertainty, names: list[str]) -> pd.Series:
    return pd.Series({name: uncertainty.knowing(name).share_removed(uncertainty) for name in names}, dtype=float)


def _shares_removed_in_turn(risk: Uncertainty, order: list[str], missing: list[str]) -> list[float]:
    """The share of the variance that has gone after each field. A field with no clear effect is not fitted."""
    left = risk
    shares = []
    for name in order:
        if name in missing:
            narrowed = left.knowing(name)
            if narrowed.share_removed(left):
                left = narrowed
        shares.append(left.share_removed(risk))
    return shares
