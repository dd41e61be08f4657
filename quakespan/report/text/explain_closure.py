"""The lines of `explain` that say where a bridge's detour came from, and how long it would be closed."""

import numpy as np
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.marks import CAPPED, FLOOR
from quakespan.schemas.units import MILE

_DETOUR_SOURCES = {
    "recorded": "is as recorded in the details (recorded_detour_mi)",
    "inventory": "is from NBI item 19",
    "roads": "is from the road layer",
    "crossing": "is by the next crossing in the inventory, bridge {next_crossing}",
    "typical": "is the median NBI item 19 of the bridges nearby",
    "assumed": "is assumed, as neither the inventory nor a road layer shows a way round that would serve",
}
_MARK_MEANINGS = {CAPPED: ", capped at the study's longest", FLOOR: ", raised to the study's shortest"}


def closure_lines(store: Store, bridge: pd.Series) -> list[str]:
    """Give nothing for a run that did not record these, and no days for a culvert."""
    if "days_if_closed" not in bridge:
        return []
    lines = [_detour_line(bridge)]
    if bridge["status"] == "closed":
        lines.append("It is closed to traffic (NBI item 41), so none is counted.")
    if pd.isna(bridge["days_if_closed"]):
        return lines

    daily_cost = f"A day's closure costs its traffic ${bridge['daily_detour_cost']:,.0f}"
    if store.study.priority.detour_usd_per_vehicle_mile is None:
        daily_cost += f", at {bridge['detour_minutes']:.0f} minutes more a trip and {bridge['trucks_used']:.0%} trucks"
    source = "Hazus" if store.study.priority.closure_days == "hazus" else "what breaks and its size"
    days = (
        f"A closure lasts {bridge['days_if_closed']:,.0f} days on average, by {source}: "
        f"{bridge['days_extensive']:,.0f} after extensive damage and {bridge['days_complete']:,.0f} after complete."
    )
    return [*lines, f"{daily_cost}.", days]


def _detour_line(bridge: pd.Series) -> str:
    source = _DETOUR_SOURCES[bridge["detour_basis"]].format(next_crossing=bridge["next_crossing"])
    line = f"The detour {source}{_MARK_MEANINGS.get(bridge['detour_mark'], '')}."
    if np.isinf(bridge["detour"]) and bridge["detour_basis"] == "inventory":
        line = "NBI item 19 says that there is no way round, so the detour's length is a stand-in."
    recorded = bridge["detour"]
    if np.isfinite(recorded) and recorded != bridge["detour_used"]:
        line += f" Item 19 gives {recorded / MILE:.1f} miles"
        is_lengthened = bridge["detour_basis"] != "recorded" and recorded < bridge["detour_used"]
        counts_on_twin = bridge["has_twin"] and is_lengthened
        line += ", but may count on its twin, which the same earthquake closes." if counts_on_twin else "."
    return line
