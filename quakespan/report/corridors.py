"""How the reports order and describe corridors. A run of format 1 has no `p_closed` and no losses, only the bounds."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.pipeline.tables import FITTED
from quakespan.report.text.words import percent
from quakespan.schemas.counting import counted


def has_losses(corridors: pd.DataFrame) -> bool:
    return bool(corridors["priority_rank"].notna().any())


def by_consequence(corridors: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of corridors.csv that have a bridge, with the greatest annual loss first."""
    return corridors[corridors["bridges"] > 0].sort_values(["priority_rank", "rank"], ignore_index=True)


def leading(corridors: pd.DataFrame) -> pd.DataFrame:
    """Return those of `by_consequence` that a bridge can close, with their `place` in that order."""
    ordered = by_consequence(corridors)
    ordered = ordered[ordered["p_closed_independent"] > 0]
    return ordered.assign(place=range(1, len(ordered) + 1))


def chance_text(corridor: Mapping[str, Any]) -> str:
    if pd.isna(corridor["p_closed"]):
        return f"{percent(corridor['p_closed_shared'])} to {percent(corridor['p_closed_independent'])}"
    return percent(corridor["p_closed"])


def consequence_text(corridor: Mapping[str, Any], years: float) -> str:
    """Such as "$52,000 a year in detours; 8.1% chance of closure in 50 years, lasting about 120 days"."""
    chance = f"{chance_text(corridor)} chance of closure in {years:g} years"
    if pd.isna(corridor["annual_loss_usd"]):
        return chance
    loss = f"${corridor['annual_loss_usd']:,.0f} a year in detours"
    return f"{loss}; {chance}, lasting about {corridor['days_if_closed']:,.0f} days"


def miles_text(length: float) -> str:
    """Write whole miles from 10, and one decimal below that."""
    return f"{length:,.0f}" if length >= 9.95 else f"{length:.1f}"


def size_text(corridor: Mapping[str, Any]) -> str:
    miles = miles_text(corridor["length_mi"])
    return f"{miles} miles, {counted(corridor['bridges'], 'bridge')}"


def set_warning(store: Store) -> str:
    """Return what is doubtful about the set of earthquakes, or nothing."""
    return store.read("earthquake_fit")["warning"].item() if store.has("closures") else ""


def earthquake_lines(store: Store) -> list[str]:
    """Say what the chances of closing together rest on."""
    if not store.has("closures"):
        return []
    fit = store.read("earthquake_fit").iloc[0]
    if fit["basis"] == FITTED:
        source = f"a set of earthquakes fitted to the hazard curves, which it misses by {fit['misfit']:.0%} on average"
    else:
        source = f"the earthquakes of {fit['basis']}, which give {fit['rate_ratio']:.2f} times the curves' rates"
    return [f"Which bridges shake together comes from {source}. {fit['warning']}".strip()]
