"""What a run assumed. The summary, the workbook and the page all show these sentences."""

import pandas as pd

from quakespan.analysis.population.traits import region
from quakespan.pipeline.risk import is_quick_estimate
from quakespan.pipeline.store import Store
from quakespan.report.corridors import earthquake_lines
from quakespan.report.marks import CAPPED, FLOOR, STAND_IN
from quakespan.report.tables import cost_caution
from quakespan.report.text.ground import ground_assumption_lines
from quakespan.report.text.words import FROM_ASSESSMENT, FROM_BRIDGE_FILE, hazard_source, listed
from quakespan.schemas.counting import counted

_REGION_NAMES = {"central": "the central and eastern US", "western": "the western US", "california": "California"}
_DETOUR_SOURCES = {
    "recorded": "as recorded in the details",
    "inventory": "from NBI item 19",
    "roads": "measured on the road layer",
    "crossing": "estimated from the next crossing",
    "typical": "taken from the bridges nearby",
    "assumed": "assumed",
}
_DETOUR_DOUBTS = {
    CAPPED: "were cut to the longest allowed (capped)",
    FLOOR: "were raised to the shortest allowed (floor)",
    STAND_IN: "have a stand-in for a length that is not known",
}
_FIELDS_FOR_LOSS = {
    "daily_traffic": "The daily traffic",
    "trucks_pct": "The share of trucks",
    "lanes_under": "The number of lanes beneath",
    "essential": "Whether the bridge is essential",
}


def assumptions(store: Store, bridges: pd.DataFrame) -> list[str]:
    """Return a line for each assumption, as far as the run went. `bridges` is bridges.csv."""
    lines = _hazard_lines(store, bridges)
    if store.has("screening"):
        lines += _prior_lines(store, bridges)
        lines += _fragility_lines(store, bridges)
        lines += _major_crossing_lines(bridges)
        lines += ground_assumption_lines(store, bridges)
    lines += earthquake_lines(store)
    if store.has("priority"):
        lines += _loss_lines(store, bridges)
    return lines


def assumptions_of_part(store: Store, bridges: pd.DataFrame) -> list[str]:
    """Return the chief assumptions of a finished run, with counts of these rows of bridges.csv alone."""
    screened = bridges[bridges["priority_rank"].notna()]
    lines = []
    if unscreened := len(bridges) - len(screened):
        lines.append(f"{unscreened:,} could not be screened, and are not known to be safe. problems.csv says why.")
    if screened.empty:
        return lines

    def count_assumed(field: str) -> int:
        return screened["assumed_fields"].str.contains(f"(?:^|;){field}(?:;|$)", na=False).sum()

    with_own_curves = screened["fragility_source"].str.startswith((FROM_ASSESSMENT, FROM_BRIDGE_FILE)).sum()
    with_ground = screened["ground_failure_rate"].notna().sum()
    return [
        *lines,
        " ".join([_hazard_in_words(screened), *_hazard_lines(store, screened)[1:]]),
        f"Details that are not recorded are assumed from usual practice ({_priors_text(store, screened)}). The pier "
        f"type is assumed for {count_assumed('substructure_type'):,} of these bridges, and the bearing type for "
        f"{count_assumed('bearing_type'):,}. A rank's range is where the bridge would probably rank (8 chances in 10) "
        "if every bridge's details were known, so it may leave out the present rank.",
        f"{counted(with_own_curves, 'was', 'were')} analysed one by one, and "
        f"{counted(len(screened) - with_own_curves, 'takes', 'take')} the standard Hazus fragility curves by type.",
        f"Liquefaction is included for {with_ground:,}. Any other on ground that can liquefy may rank too low."
        if with_ground
        else "Liquefaction is not included, so a bridge on ground that can liquefy may rank too low.",
        _cost_line(store),
        _detour_line(screened),
    ]


def _hazard_in_words(bridges: pd.DataFrame) -> str:
    source = hazard_source(bridges["hazard_basis"].iloc[0].partition("; ")[0])
    return f"The shaking comes from {source}. Every level of shaking counts, according to how often it comes."


def _hazard_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    study = store.study
    source = hazard_source(*sorted(bridges["hazard_basis"].dropna().unique()))
    lines = [f"The shaking comes from {source}. The screening uses its {study.hazard.return_period:,g}-year motion."]
    without_soil = (bridges["site_class_basis"] == "assumed").sum()
    if without_soil:
        which = counted(without_soil, "bridge that has", "bridges that have")
        line = f"Site class {study.site.default_class} is assumed at {which} no soil data."
        if study.hazard.source[0].ground == "site":
            line += " The hazard files already include the soil, so no site factor is applied."
        lines.append(line)
    return lines


def _priors_text(store: Store, bridges: pd.DataFrame) -> str:
    regions = set(region(bridges["state"].drop_duplicates()))
    names = " and ".join(name for key, name in _REGION_NAMES.items() if key in regions)
    if store.is_of_earlier_models:
        names = "the central US"  # there were no others
    built_in = f"built-in priors for {names}"
    return f"{store.study.priors} and {built_in}" if store.study.priors else built_in


def _prior_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    study = store.study
    assumed_counts = store.counts("assumed", "field")
    priors = _priors_text(store, bridges)
    lines = [
        f"Details that are not recorded are assumed from what is usual for a bridge's type and age ({priors}). Each "
        f"bridge is taken as {study.population.samples} samples, or likely versions of itself. The pier type is "
        f"assumed for {counted(assumed_counts.get('substructure_type', 0), 'bridge')}, and the abutment type for "
        f"{assumed_counts.get('abutment_type', 0):,}. The column assumed_fields names every assumed value."
    ]
    if not store.is_of_earlier_models:
        lines.append("An assumed detail is at least what the design code of the bridge's day required at its site.")
    rules = [rule for prior in store.priors.root.values() for rule in prior.rule]
    learned_rules = [rule for rule in rules if "of your records" in rule.source]
    if learned_rules:
        lines.append(
            f"Your recorded details changed {len(learned_rules)} of those assumptions, each for bridges of one type "
            "and age (see priors.csv). The bridges that you surveyed are taken as typical of their type and age, "
            "though they are no random sample."
        )
    return lines


def _fragility_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    sources = bridges["fragility_source"]
    assessed = sources.str.startswith(FROM_ASSESSMENT).sum()
    from_bridge_files = sources.str.startswith(FROM_BRIDGE_FILE).sum()
    unclassified = sources.str.contains("unclassified").sum()

    lines = []
    if assessed:
        motions = "your" if store.study.motions.records else "simulated"
        which = counted(assessed, "bridge was", "bridges were")
        have = "has its" if assessed == 1 else "have their"
        lines.append(f"{which} analysed under {motions} ground motions, and {have} own fragility curves.")
    lines += _quick_estimate_lines(bridges)
    if from_bridge_files:
        files = "its bridge file" if from_bridge_files == 1 else "their bridge files"
        lines.append(f"{counted(from_bridge_files, 'was', 'were')} analysed from the drawings in {files} (Level 2).")
    if by_class := sources.str.startswith("hazus").sum():
        which = counted(by_class, "bridge was not analysed, and takes", "bridges were not analysed, and take")
        line = f"{which} the standard Hazus fragility curves for {'its' if by_class == 1 else 'their'} type."
        if unclassified:
            line += (
                f" {counted(unclassified, 'of them fits', 'of them fit')} none of Hazus's types, and may rank too low."
            )
        lines.append(line)
    return lines


def _major_crossing_lines(bridges: pd.DataFrame) -> list[str]:
    count = bridges["major_crossing"].sum()
    if not count:
        return []
    return [
        f"{counted(count, 'is among the', 'are')} major crossings: trusses, arches, and cable-supported, movable or "
        "very long bridges. Their main members are not modelled, and each needs a study of its own."
    ]


def _quick_estimate_lines(bridges: pd.DataFrame) -> list[str]:
    quick = bridges[["priority_rank"]][is_quick_estimate(bridges)]
    if quick.empty:
        return []
    which = counted(len(quick), "of those is", "of those are")
    have = "it has" if len(quick) == 1 else "they have"
    line = f"{which} not flagged by the screening, so {have} a quick estimate from fewer samples"
    line += ", and no retrofit options"
    if quick["priority_rank"].notna().any():
        line += f". The highest of them ranks {quick['priority_rank'].min():,}"
    return [f'{line}. To assess them in full, set assessment.scope = "all".']


def _loss_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    lines = [_cost_line(store), _detour_line(bridges), *_days_lines(store, bridges)]

    if store.study.priority.basis == "avoidable":
        lines.append(
            "Bridges are ranked by avoidable loss: a bridge's expected annual loss, less that of the same crossing "
            "designed to today's code."
        )
    at_floor = bridges["loss_floor"].sum()  # Only a run of an earlier release has any.
    if at_floor:
        lines.append(
            f"{at_floor:,.0f} assessed bridges are ranked by Hazus's loss for a new bridge, as their own is less."
        )
    for field, count in store.counts("assumed", "field").filter(list(_FIELDS_FOR_LOSS)).items():
        which = counted(count, "bridge")
        lines.append(f"{_FIELDS_FOR_LOSS[field]} ({field}) is not recorded for {which}, and is assumed.")
    return lines


def _cost_line(store: Store) -> str:
    settings = store.study.priority
    label = (cost_caution(store) or "costs").capitalize()
    if settings.detour_usd_per_vehicle_mile is None:
        travel = (
            f"a car ${settings.car_usd_per_mile:g} a mile plus ${settings.car_usd_per_hour:.2f} an hour, and "
            f"a truck ${settings.truck_usd_per_mile:g} plus ${settings.truck_usd_per_hour:.2f}"
        )
    else:
        travel = f"${settings.detour_usd_per_vehicle_mile:.2f} a vehicle-mile"
    return f"{label}: a new bridge costs ${settings.replacement_usd_per_sqft:g} a square foot. A detour costs {travel}."


def _detour_line(bridges: pd.DataFrame) -> str:
    counts = bridges["detour_basis"].value_counts()
    sources = [f"{counts[basis]:,} {words}" for basis, words in _DETOUR_SOURCES.items() if basis in counts]
    marks = bridges["detour_mark"].value_counts()
    doubts = [f"{marks[mark]:,} {words}" for mark, words in _DETOUR_DOUBTS.items() if mark in marks]
    return f"Detour lengths: {', '.join(sources)}." + (f" Of these, {listed(doubts)}." if doubts else "")


def _days_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    if "days_if_closed" not in bridges or bridges["days_if_closed"].isna().all():
        return []
    source = (
        "by Hazus" if store.study.priority.closure_days == "hazus" else "depending on what breaks and the bridge's size"
    )
    low, high = bridges["days_if_closed"].quantile([0.1, 0.9])
    return [f"Most closures would last {low:.0f} to {high:.0f} days, {source}."]
