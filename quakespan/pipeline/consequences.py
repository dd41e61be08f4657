"""What damage to each of a study's bridges would cost. Every step that prices damage takes it from here."""

import numpy as np
import pandas as pd

from quakespan.network.priority import Consequences, consequences
from quakespan.network.recovery import CLOSING_STATES, COMPONENTS_BY_REPAIR, days_closed, days_if_closed, hazus_days
from quakespan.pipeline.detours import study_detours
from quakespan.pipeline.risk import best_risk, ground_share_column, rate_columns, repair_share_column
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import Floats


def study_consequences(store: Store, subjects: Subjects, causes: pd.DataFrame | None = None) -> Consequences:
    """`causes` is as for `closure_days`."""
    detours = study_detours(store).loc[subjects.table.index]
    return consequences(subjects.bridges, store.study.priority, detours, closure_days(store, subjects, causes))


def consequence_columns(
    store: Store, subjects: Subjects, risk: pd.DataFrame, costs: Consequences
) -> dict[str, np.ndarray]:
    """What the costs rest on, for the priority table. `risk` has the subjects' rates."""
    detours = study_detours(store).loc[subjects.table.index]
    rates = risk[rate_columns()].to_numpy()
    is_culvert = subjects.bridges.form.is_("buried")[:, 0]
    *_, days_extensive, days_complete = np.where(is_culvert, np.nan, costs.days_closed.T)
    return {
        "cost_used": costs.replacement_cost[:, 0],
        "traffic_used": costs.daily_traffic[:, 0],
        "trucks_used": costs.truck_share[:, 0],
        "detour_used": costs.detour[:, 0],
        "detour_basis": detours["basis"].to_numpy(),
        "next_crossing": detours["next_crossing"].to_numpy(),
        "has_twin": detours["has_twin"].to_numpy(),
        "detour_minutes": costs.detour_minutes[:, 0],
        "daily_detour_cost": (costs.daily_traffic * costs.usd_per_vehicle)[:, 0],
        "days_extensive": days_extensive,
        "days_complete": days_complete,
        "days_if_closed": np.where(is_culvert, np.nan, days_if_closed(costs.days_closed, rates)),
    }


def closure_days(store: Store, subjects: Subjects, causes: pd.DataFrame | None = None) -> Floats:
    """The days for which each damage state closes each bridge, (bridges, states).

    `causes` says what breaks, in a row for each of the subjects. Without it, they are the bridges as they stand.
    """
    if store.is_of_earlier_models or store.setting("priority.closure_days") == "hazus":
        return hazus_days(len(subjects))
    risk = best_risk(store).loc[subjects.table.index] if causes is None else causes

    def shares_in(*columns: str) -> Floats:
        """Zero where a bridge's curves do not say what breaks."""
        return risk.reindex(columns=list(columns)).fillna(0).to_numpy(float)

    # What the ground breaks is not known, so it is left among the unknown repairs.
    by_shaking = 1 - shares_in(*map(ground_share_column, CLOSING_STATES))
    shares = {
        repair: by_shaking * shares_in(*(repair_share_column(state, repair) for state in CLOSING_STATES))
        for repair in COMPONENTS_BY_REPAIR
    }
    return days_closed(subjects.bridges, shares, shares_in("approach_share"))
