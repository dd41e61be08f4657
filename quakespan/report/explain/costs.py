"""The section on what damage would cost: the repair, the detour and the days closed."""

import math

from quakespan.report.explain.case import Case, Row
from quakespan.report.marks import CAPPED, FLOOR
from quakespan.report.text.layout import table_lines
from quakespan.report.text.sentences import is_assumed
from quakespan.report.text.words import DAMAGE_MEANINGS, dollars, is_known, with_mark
from quakespan.schemas.units import FOOT, MILE

_COST_PARTS = ("repair", "traffic", "beneath")
_DETOUR_SOURCES = {
    "recorded": "is as recorded in the details (recorded_detour_mi)",
    "inventory": "is from NBI item 19",
    "roads": "was measured on the road layer",
    "crossing": "is estimated from the distance to the next crossing in the inventory, bridge {next_crossing}",
    "typical": "is a stand-in: the median NBI item 19 of the bridges nearby",
    "assumed": "is assumed, because neither the inventory nor a road layer shows a usable detour",
}
_MARK_MEANINGS = {
    CAPPED: ", and cut to the longest detour that the study allows",
    FLOOR: ", and raised to the shortest detour that the study allows",
}


def cost_lines(case: Case) -> list[str]:
    """A run of format 1 did not record the days closed, or the cost of each damage state."""
    bridge = case.bridge
    lines = [_replacement_line(case), _traffic_line(bridge)]
    if is_known(bridge.get("days_if_closed")):
        lines += [_daily_cost_line(case), _days_line(case)]
    elif bridge["closure_rate"] == 0:
        lines.append("Since its road stays open, only repairs are counted.")
    if has_loss_terms(bridge):
        lines += _cost_table_lines(case)
    if case.cost_caution:
        lines.append(f"These dollars rest on {case.cost_caution}. Set your own under [priority] in the study file.")
    return lines


def has_loss_terms(bridge: Row) -> bool:
    return "slight_repair_cost" in bridge


def cost_of(bridge: Row, state: str) -> float:
    """In dollars, each time that the damage happens."""
    return sum(bridge[f"{state}_{part}_cost"] for part in _COST_PARTS)


def _replacement_line(case: Case) -> str:
    cost = case.bridge["cost_used"]
    if is_known(case.bridge["replacement_cost"]):
        return f"Replacing it would cost {dollars(cost)}, as recorded."
    unit_cost = case.study.priority.replacement_usd_per_sqft
    line = f"Replacing it would cost {dollars(cost)}"
    if unit_cost:
        line += (
            f": {cost / unit_cost:,.0f} sq ft of deck ({case.bridge['length'] / FOOT:,.0f} ft long) x ${unit_cost:g}"
        )
    return f"{line}."


def _traffic_line(bridge: Row) -> str:
    vehicles = f"{bridge['traffic_used']:,.0f} vehicles a day"
    if is_assumed(bridge, "daily_traffic"):
        vehicles += " (assumed)"
    detour = with_mark(f"{bridge['detour_used'] / MILE:.1f} miles", bridge["detour_mark"])
    line = f"It carries {vehicles}, and the detour adds {detour} to a trip."
    if "days_if_closed" not in bridge:
        return line
    if bridge["status"] == "closed":
        line += " It is already closed to traffic (NBI item 41), so none is counted."
    return f"{line} {_detour_source(bridge)}"


def _detour_source(bridge: Row) -> str:
    item_19 = bridge["detour"]
    if math.isinf(item_19) and bridge["detour_basis"] == "inventory":
        return "NBI item 19 says that there is no detour at all, so that length is a stand-in."
    source = _DETOUR_SOURCES[bridge["detour_basis"]].format(next_crossing=bridge["next_crossing"])
    text = f"That length {source}{_MARK_MEANINGS.get(bridge['detour_mark'], '')}."
    if math.isfinite(item_19) and item_19 != bridge["detour_used"]:
        text += f" Item 19 gives {item_19 / MILE:.1f} miles"
        is_lengthened = bridge["detour_basis"] != "recorded" and item_19 < bridge["detour_used"]
        if bridge["has_twin"] and is_lengthened:
            text += ", but that may be by way of its twin, the parallel bridge, which the same earthquake would close"
        text += "."
    return text


def _daily_cost_line(case: Case) -> str:
    bridge = case.bridge
    settings = case.study.priority
    if not bridge["traffic_used"]:
        return "With no traffic, a closure costs nothing in detours."
    trip = bridge["daily_detour_cost"] / bridge["traffic_used"]
    if settings.detour_usd_per_vehicle_mile is None:
        basis = (
            f"It takes {bridge['detour_minutes']:.1f} minutes longer, queues included. A car costs "
            f"${settings.car_usd_per_mile:g} a mile plus ${settings.car_usd_per_hour:.2f} an hour, a truck costs "
            f"${settings.truck_usd_per_mile:g} plus ${settings.truck_usd_per_hour:.2f}, and "
            f"{bridge['trucks_used']:.0%} of the vehicles are trucks."
        )
    else:
        basis = f"That is at ${settings.detour_usd_per_vehicle_mile:.2f} a mile."
    return (
        f"A trip by the detour costs ${trip:,.2f} more. {basis} So each day of closure costs "
        f"{bridge['traffic_used']:,.0f} x ${trip:,.2f} = {dollars(bridge['daily_detour_cost'])}."
    )


def _days_line(case: Case) -> str:
    bridge = case.bridge
    is_by_hazus = case.study.priority.closure_days == "hazus"
    source = "are Hazus's" if is_by_hazus else "follow from which part breaks and how large the bridge is"
    return (
        f"It would be closed for {bridge['days_extensive']:,.1f} days after extensive damage and "
        f"{bridge['days_complete']:,.1f} after complete damage, or {bridge['days_if_closed']:,.0f} days for the "
        f"average closure. Those times {source}."
    )


def _cost_table_lines(case: Case) -> list[str]:
    bridge = case.bridge
    settings = case.study.priority
    opening = "A repair costs Hazus's share of the replacement cost. Detours cost the days closed x the cost of a day."
    if bridge["complete_beneath_cost"]:
        opening += (
            f" A collapse also blocks the road beneath for {settings.days_blocked_under:g} days, and sends an assumed "
            f"{bridge['traffic_beneath_used']:,.0f} vehicles a day on a detour of {settings.detour_under_mi:g} miles."
        )
    rows = [["Damage", "Share", "Repair", "Detours", "Road beneath", "Cost each time"]]
    for state in DAMAGE_MEANINGS:
        share = bridge[f"{state}_repair_cost"] / bridge["cost_used"] if bridge["cost_used"] else 0
        parts = [dollars(bridge[f"{state}_{part}_cost"]) for part in _COST_PARTS]
        rows.append([state, f"{share:.1%}", *parts, dollars(cost_of(bridge, state))])
    return [opening, *table_lines(rows)]
