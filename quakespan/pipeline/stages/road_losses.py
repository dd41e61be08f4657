"""The step that prices each link's closures. It is apart from the network's, so that a changed cost repeats only this.

annual loss = days closed a year × vehicles a day × dollars a trip by the detour that is left
"""

import numpy as np
import pandas as pd

from quakespan.network.priority import Consequences, usd_per_trip
from quakespan.network.recovery import days_if_closed
from quakespan.pipeline.consequences import study_consequences
from quakespan.pipeline.risk import TINY, best_risk, rate_columns
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.units import MILE


def price_closures(store: Store) -> None:
    if not store.has("link_risk"):
        return
    settings = store.study.priority
    links = store.read("link_risk")
    of_bridges = _means_over_bridges(store).reindex(links.index)

    # A layer of signed routes has longer ways round than the streets give. Their growth is scaled down to match.
    own_detour = of_bridges["detour"]
    scale = (own_detour / links["detour"].clip(lower=own_detour).clip(lower=TINY)).fillna(0)
    detour = own_detour + scale * links["detour_growth"]

    traffic = links["traffic"].fillna(_traffic_of_corridor(store, links)).fillna(settings.missing_daily_traffic)
    trip_cost = usd_per_trip(detour.to_numpy(), traffic.to_numpy(), of_bridges["trucks"].to_numpy(), settings)
    days_a_year = links["days_a_year"] * of_bridges["diverts_traffic"].fillna(1)
    loss = days_a_year * traffic * links["traffic_share"] * np.nan_to_num(trip_cost)
    is_closable = links["days_a_year"] > 0
    columns = {
        "annual_loss": loss,
        "detour_left": detour.where(is_closable),
        "traffic_used": traffic.where(is_closable),
    }
    store.write("link_loss", pd.DataFrame(columns))


def _means_over_bridges(store: Store) -> pd.DataFrame:
    """Each link's `detour` and share of `trucks`: those of its bridges, weighted by their days closed.

    `diverts_traffic` is the share of those days that are not of a bridge that is closed to traffic already.
    """
    subjects = Subjects.load(store)
    risk = best_risk(store)
    costs = study_consequences(store, subjects, risk)
    matches = store.read("link_bridges")
    matches = matches[matches["bridge_row"].isin(subjects.table.index)]
    rows = subjects.table.index.get_indexer(matches["bridge_row"])
    carries = (matches["relation"] == "carries").to_numpy()

    settings = store.study.priority
    carrying_days, crossing_days = _days_a_year(store, risk, costs)
    weight = pd.Series(np.where(carries, carrying_days[rows], crossing_days[rows]) + TINY, index=matches["link"])
    values = {
        "diverts_traffic": ~(carries & subjects.bridges.status.is_("closed")[rows, 0]),
        "detour": np.where(carries, costs.detour[rows, 0], settings.detour_under_mi * MILE),
        "trucks": np.where(carries, costs.truck_share[rows, 0], settings.missing_truck_pct / 100),
    }
    share = weight / weight.groupby(level=0).transform("sum")
    return pd.DataFrame({name: share * value for name, value in values.items()}).groupby(level=0).sum()


def _days_a_year(store: Store, risk: pd.DataFrame, costs: Consequences) -> tuple[np.ndarray, np.ndarray]:
    """For which each bridge closes the road that it carries, and that beneath it."""
    closure_days = np.nan_to_num(days_if_closed(costs.days_closed, risk[rate_columns()].to_numpy()))
    collapse_rate = risk["complete_rate"].where(risk["closure_rate"] > 0, 0)
    beneath_days = collapse_rate.to_numpy() * store.study.priority.days_blocked_under
    return risk["closure_rate"].to_numpy() * closure_days, beneath_days


def _traffic_of_corridor(store: Store, links: pd.DataFrame) -> pd.Series:
    """For each link, the median count of its corridor's links. One with only overpasses has no count of its own."""
    pairs = store.read("corridor_links").query("not is_own")
    of_corridor = pairs["link"].map(links["traffic"]).groupby(pairs["corridor"]).transform("median")
    return of_corridor.groupby(pairs["link"]).max()
