"""The sections on the annual loss, the part of it that could be avoided, and the rank that this gives."""

from quakespan.report.explain.case import Case, Row
from quakespan.report.explain.costs import cost_of, has_loss_terms
from quakespan.report.text.layout import table_lines
from quakespan.report.text.sentences import owes_rank_to_ground
from quakespan.report.text.words import BASIS_NAMES, DAMAGE_MEANINGS, dollars, is_known


def loss_lines(case: Case) -> list[str]:
    bridge = case.bridge
    weight = case.study.priority.essential_factor if bridge["is_essential"] else 1
    lines = ["The annual loss is what earthquakes are expected to cost at this bridge in an average year."]
    if weight != 1:
        lines.append(
            f"It is an essential bridge, needed soon after an earthquake, so each loss counts {weight:g} times."
        )
    if has_loss_terms(bridge):
        lines += _loss_table_lines(bridge, weight)
    lines.append(
        f"By kind, its annual loss is repair {dollars(bridge['repair_loss'])} + detours "
        f"{dollars(bridge['traffic_loss'])} + road beneath {dollars(bridge['beneath_loss'])} = "
        f"{dollars(bridge['annual_loss'])}."
    )
    if bridge["loss_floor"]:
        lines.append("Those figures are Hazus's for a new bridge of its type, because its own came out lower.")
    if "avoidable_loss" in bridge:  # A run of format 1 has none.
        lines.append(_avoidable_line(case))
    if bridge.get("ground_share_of_rank", 0) > 0:
        lines.append("A bridge built today is assumed to be designed against liquefaction, so that loss is avoidable.")
    return lines


def _rates_in_each_state(bridge: Row, column: str) -> list[float]:
    """From the rates of each state or worse."""
    or_worse = [bridge[f"{state}_{column}"] for state in DAMAGE_MEANINGS]
    return [rate - worse for rate, worse in zip(or_worse, [*or_worse[1:], 0], strict=True)]


def _loss_table_lines(bridge: Row, weight: float) -> list[str]:
    rates = _rates_in_each_state(bridge, "rate")
    rates_today = _rates_in_each_state(bridge, "rate_if_built_today")
    rows = [
        ["", "", "As it stands:", "", "If built today:", ""],
        ["Damage", "Cost each time", "times a year", "loss a year", "times a year", "loss a year"],
    ]
    for state, rate, rate_today in zip(DAMAGE_MEANINGS, rates, rates_today, strict=True):
        cost = cost_of(bridge, state)
        as_it_stands = [f"{rate:.3e}", dollars(weight * cost * rate)]
        if_built_today = [f"{rate_today:.3e}", dollars(weight * cost * rate_today)]
        rows.append([state, dollars(cost), *as_it_stands, *if_built_today])
    rows.append(["Annual loss", "", "", dollars(bridge["annual_loss"]), "", dollars(bridge["loss_if_built_today"])])
    weighting = f" x {weight:g}" if weight != 1 else ""
    return [
        f"For each grade of damage, loss a year = cost each time x times a year{weighting}. The rate here is of that "
        "grade alone: its rate in section 3, less the rate of the next worse grade.",
        *table_lines(rows),
    ]


def _avoidable_line(case: Case) -> str:
    bridge = case.bridge
    loss, loss_today, avoidable = (
        dollars(bridge[name]) for name in ("annual_loss", "loss_if_built_today", "avoidable_loss")
    )
    if not case.was_redesigned:
        return (
            "There is no analysis of the same crossing designed to today's code, so a rule is used: a culvert or a "
            "bridge built under today's code has nothing to gain, and any other bridge could avoid its whole loss. "
            f"Its avoidable loss is therefore assumed to be {avoidable} a year."
        )
    opening = "Even a new bridge has some loss. The same crossing, designed to today's code, would lose"
    if not bridge["avoidable_loss"]:
        return f"{opening} {loss_today} a year. That is no less than this bridge loses, so its avoidable loss is $0."
    return f"{opening} {loss_today} a year. So its avoidable loss is {loss} - {loss_today} = {avoidable} a year."


def rank_lines(case: Case) -> list[str]:
    bridge = case.bridge
    lines = [*_order_lines(case), *_ground_lines(bridge)]
    if "safety_rank" in bridge:
        lines += [*_range_lines(bridge, case.study.survey.top), _safety_line(bridge)]
    return [*lines, _index_line(bridge)]


def _order_lines(case: Case) -> list[str]:
    basis = case.study.priority.basis
    rank = case.bridge["priority_rank"]
    ranked_loss = "avoidable_loss" if basis == "avoidable" else "annual_loss"
    opening = f"By {BASIS_NAMES[basis]}, greatest first, it has rank {rank:,.0f} of {case.ranked_count:,}."
    if not case.bridge[ranked_loss] and basis == "avoidable":
        opening += " The bridges with no avoidable loss come last, in the order of their whole annual loss."
    if len(case.landmarks) == 1:
        return [opening]

    rows = [["Bridge", "Rank", f"{BASIS_NAMES[basis].capitalize()} a year"]]
    for other in case.landmarks:
        name = other["structure_number"] + (" (this one)" if other["priority_rank"] == rank else "")
        rows.append([name, f"{other['priority_rank']:,.0f}", dollars(other[ranked_loss])])
    return [f"{opening} Here it is among some of the others:", *table_lines(rows)]


def _ground_lines(bridge: Row) -> list[str]:
    """Say how much of its rank it owes to the ground."""
    if not is_known(bridge.get("ground_failure_rate")) or bridge["rank_without_ground"] <= bridge["priority_rank"]:
        return []
    opening = "Its rank comes from liquefaction" if owes_rank_to_ground(bridge) else "Liquefaction raises its rank"
    return [
        f"{opening}: on firm ground it would rank {bridge['rank_without_ground']:,.0f}. No retrofit of the structure "
        "cures that. Borings would show whether it needs ground improvement or new foundations."
    ]


def _range_lines(bridge: Row, top: int) -> list[str]:
    """The range is of the rank once all is known. The rank itself is by mean losses, and so may lie outside it."""
    if not is_known(bridge["rank_p10"]):
        return [
            "How far that rank could move cannot be said, because it rests on a standard Hazus curve, and nothing "
            "tells how well such a curve fits one bridge."
        ]
    best, worst, rank = bridge["rank_p10"], bridge["rank_p90"], bridge["priority_rank"]
    lines = [
        f"Rank {rank:,.0f} compares each bridge's average loss over its samples. If the true details and detour of "
        "every bridge were found out, the order would change. This one would then have about 8 chances in 10 of "
        f"ranking from {best:,.0f} to {worst:,.0f}. Its chance of being among the first {top} would be "
        f"{_chance_in_words(bridge['p_top'])}."
    ]
    if best <= rank <= worst:
        return lines
    if rank < best:
        why = (
            "To keep its place, it must prove weak enough, and few other bridges may prove weaker than their averages."
        )
    else:
        why = "Many of the bridges ahead of it would most likely prove better than their averages, and fall behind it."
    return [
        *lines,
        f"That range leaves out its present rank, which is no mistake. {why} Until more is known, go by "
        f"rank {rank:,.0f}.",
    ]


def _chance_in_words(chance: float) -> str:
    """It is counted over a few hundred trials, which cannot show that anything is certain."""
    if chance < 0.01:
        return "under 1%"
    return "over 99%" if chance > 0.99 else f"{chance:.0%}"


def _safety_line(bridge: Row) -> str:
    line = f"The rank counts dollars, and not lives. In the separate safety order it ranks {bridge['safety_rank']:,.0f}"
    if bridge["closure_rate"] == 0:
        return f"{line}, since a buried structure drops no span."
    return (
        f"{line}. That order is by the rate of collapse ({bridge['complete_rate']:.2e} a year) x the vehicles a day "
        f"({bridge['traffic_used']:,.0f} on it and {bridge['traffic_beneath_used']:,.0f} beneath)."
    )


def _index_line(bridge: Row) -> str:
    index = f"{bridge['priority_index']:.1f}"
    low, high = bridge["priority_index_p10"], bridge["priority_index_p90"]
    if high > low:
        index += f" ({low:.1f} to {high:.1f} from its strong to its weak samples)"
    return f"Its priority index is {index}. That is its whole annual loss on a logarithmic scale from 0 to 100."
