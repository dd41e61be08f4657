"""The tables about roads."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.curves import RATES
from quakespan.network.closure import poisson_probability
from quakespan.pipeline.store import Store
from quakespan.report.tables import caution_text, formatted, link_ids, ranked
from quakespan.schemas.results import roads as columns
from quakespan.schemas.results.columns import Column

NODE_DECIMALS = 6  # of a degree, which is about 0.1 m


def road_tables(store: Store, bridges: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return each road table by the name of its CSV file. `bridges` is the gathered table."""
    caution = caution_text(store)
    tables = {"closures": _closures_table(store, caution)} if store.has("closures") else {}
    if not store.has("links"):
        return tables
    links = store.read("links")
    tables["link_bridges"] = _link_bridges_table(store, links, bridges)
    if store.has("link_risk"):
        tables["links"] = _links_table(store, links, caution)
        tables["corridors"] = _corridors_table(store, caution)
    if store.has("interchange_risk"):
        interchanges = ranked(store.read("interchange_risk"), by=["p_closed"]).assign(caution=caution)
        tables["interchanges"] = formatted(interchanges, columns.INTERCHANGE_COLUMNS)
    if store.has("access"):
        tables["access"] = access_table(store.read("access"), caution, columns.ANNUAL_ACCESS_COLUMNS)
    return tables


def _closures_table(store: Store, caution: str) -> pd.DataFrame:
    table = store.read("closures")
    rate = table["rate"]
    table = table.assign(
        annual_p=poisson_probability(rate, years=1),
        annual_p_se=table["rate_se"],
        p_in_years=poisson_probability(rate, store.study.network.years),
        return_period=1 / rate.where(rate >= RATES[-1]),  # The hazard curves say nothing of rarer things.
        caution=caution,
    )
    return formatted(table, columns.CLOSURE_COLUMNS)


def _link_bridges_table(store: Store, links: pd.DataFrame, bridges: pd.DataFrame) -> pd.DataFrame:
    matches = store.read("link_bridges")
    shown = [column.source or column.name for column in columns.LINK_BRIDGE_COLUMNS]
    matches = matches.join(bridges.filter(shown).drop(columns="link_id"), on="bridge_row")
    matches = matches.join(links["routes"], on="link")
    twin_numbers = matches["twin"].map(bridges["structure_number"])
    matches = matches.assign(link_id=link_ids(matches["link"]), twin_number=twin_numbers)
    return formatted(matches, columns.LINK_BRIDGE_COLUMNS)


def _links_table(store: Store, links: pd.DataFrame, caution: str) -> pd.DataFrame:
    table = store.read("link_risk").assign(detour_used=_detours_used(store))
    table = table.assign(link_id=link_ids(links.index.to_series()), piece=links["piece"], caution=caution)
    if store.has("link_loss"):
        table = _with_priority(table.join(store.read("link_loss")))
    return formatted(ranked(table, by=["p_closed_shared"]), columns.LINK_COLUMNS)


def _corridors_table(store: Store, caution: str) -> pd.DataFrame:
    table = store.read("corridor_risk")
    named_by_study = store.read("corridor_links").groupby("corridor")["is_own"].first()
    pairs = store.read("corridor_links")
    longest_detour = pairs["link"].map(_detours_used(store)).groupby(pairs["corridor"]).max()
    table["detour_used"] = table["corridor"].map(longest_detour)
    table = table.assign(is_own=named_by_study[table["corridor"]].to_numpy(), caution=caution)
    if store.has("link_loss") and len(table):
        table = _with_priority(table.join(_corridor_losses(store, pairs), on="corridor"))
    return formatted(ranked(table, by=["p_closed_shared"]), columns.CORRIDOR_COLUMNS)


def _corridor_losses(store: Store, pairs: pd.DataFrame) -> pd.DataFrame:
    """Return the sum of each corridor's links' losses, and their detour and traffic weighted by their days closed."""
    links = pairs.join(store.read("link_loss"), on="link").join(store.read("link_risk")["days_a_year"], on="link")
    share = links["days_a_year"] / links.groupby("corridor")["days_a_year"].transform("sum")
    parts = links[["detour_left", "traffic_used"]].mul(share, axis=0).assign(annual_loss=links["annual_loss"])
    return parts.groupby(links["corridor"]).sum(min_count=1)


def _with_priority(table: pd.DataFrame) -> pd.DataFrame:
    """Add `priority_rank`. Where the chance of closure is unknown, so is the loss."""
    table = table.assign(annual_loss=table["annual_loss"].where(table["p_closed"].notna()))
    closable = ranked(table[table["p_closed"] > 0], by=["annual_loss", "p_closed"])
    return table.assign(priority_rank=closable["rank"])


def _detours_used(store: Store) -> pd.Series:
    """Return the longest detour of each link's bridges in the priority list. It is empty if the run made no list."""
    if not store.has("priority"):
        return pd.Series(dtype=float)
    carrying = store.read("link_bridges").query("relation == 'carries'")
    return carrying["bridge_row"].map(store.read("priority")["detour_used"]).groupby(carrying["link"]).max()


def access_table(places: pd.DataFrame, caution: str, more_columns: Sequence[Column] = ()) -> pd.DataFrame:
    """Return access.csv. A place whose result is doubtful gets a caution of its own before the run's."""
    is_disconnected = places["usual_distance"].isna()
    has_unknown_bridges = places["bridges_unknown"] > 0
    place_cautions = np.select(
        [is_disconnected, has_unknown_bridges],
        ["never joined to a hub by these roads", "too low: bridges on its route have no result"],
        default="",
    )
    all_cautions = pd.Series(place_cautions, index=places.index, dtype="str") + "; " + caution
    places = places.assign(caution=all_cautions.str.strip("; "))
    return formatted(ranked(places, by=["p_cut_off", "added_distance"]), (*columns.ACCESS_COLUMNS, *more_columns))
