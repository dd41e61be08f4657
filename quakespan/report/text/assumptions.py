"""What a run assumed. The summary, the workbook and the page all show these sentences."""

import pandas as pd

from quakespan.analysis.population.traits import region
from quakespan.pipeline.risk import is_quick_estimate
from quakespan.pipeline.store import Store
from quakespan.report.corridors import earthquake_lines
from quakespan.report.marks import CAPPED, FLOOR, STAND_IN
from quakespan.report.tables import cost_caution
from quakespan.report.text.ground import ground_assumption_lines
from quakespan.report.text.words import FROM_ASSESSMENT, FROM_BRIDGE_FILE

_REGION_NAMES = {"central": "the central and eastern US", "western": "the western US", "california": "California"}
_DETOUR_SOURCES = {
    "recorded": "as recorded in the details",
    "inventory": "from NBI item 19",
    "roads": "from the roads",
    "crossing": "by the next crossing",
    "typical": "typical of other bridges",
    "assumed": "assumed",
}
_DETOUR_DOUBTS = {CAPPED: "capped", FLOOR: "raised to the floor", STAND_IN: "with a stand-in length"}
_FIELDS_FOR_LOSS = ["daily_traffic", "trucks_pct", "lanes_under", "essential"]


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
        lines.append(f"Not screened, and not known to be safe: {unscreened:,}. problems.csv says what each lacks.")
    if screened.empty:
        return lines

    def count_assumed(field: str) -> int:
        return screened["assumed_fields"].str.contains(f"(?:^|;){field}(?:;|$)", na=False).sum()

    with_own_curves = screened["fragility_source"].str.startswith((FROM_ASSESSMENT, FROM_BRIDGE_FILE)).sum()
    with_ground = screened["ground_failure_rate"].notna().sum()
    return [
        *lines,
        " ".join([_hazard_in_words(screened), *_hazard_lines(store, screened)[1:]]),
        f"Unrecorded details are drawn from {_priors_text(store, screened)}: pier type for "
        f"{count_assumed('substructure_type'):,} of these bridges, and bearing type for "
        f"{count_assumed('bearing_type'):,}. A rank's range is its 10th to 90th percentile over what is unknown.",
        f"{with_own_curves:,} have fragility curves of their own, and {len(screened) - with_own_curves:,} those of "
        "their Hazus class.",
        f"Liquefaction is in the rates of {with_ground:,}. Any other on ground that can liquefy may rank too low."
        if with_ground
        else "Liquefaction is in none of their rates, so a bridge on ground that can liquefy may rank too low.",
        _cost_line(store),
        _detour_line(screened),
    ]


def _hazard_in_words(bridges: pd.DataFrame) -> str:
    basis = bridges["hazard_basis"].iloc[0].partition("; ")[0]
    source = f"The hazard is {basis}" if basis.startswith("approximate") else f"The hazard is from the study's {basis}"
    return f"{source}, and every level of shaking counts by its likelihood."


def _hazard_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    study = store.study
    bases = bridges["hazard_basis"].dropna().str.split("; ", expand=True)
    basis = f"{bases[0].iloc[0]}; {', '.join(sorted(bases[1].unique()))}"
    lines = [f"Hazard: {basis}; spectrum at {study.hazard.return_period:g} years."]
    without_soil = (bridges["site_class_basis"] == "assumed").sum()
    if without_soil:
        line = f"Site class {study.site.default_class} where there is no soil data: {without_soil:,} of the bridges."
        if study.hazard.source[0].ground == "site":
            line += " The hazard already includes the soil, and is not amplified."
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
        f"Unrecorded details are drawn from {priors}, {study.population.samples} samples a bridge: "
        f"pier type for {assumed_counts.get('substructure_type', 0):,} bridges, "
        f"abutment type for {assumed_counts.get('abutment_type', 0):,}. See assumed_fields."
    ]
    if not store.is_of_earlier_models:
        lines.append("Unrecorded details are raised to what the design code of the bridge's year required at its site.")
    rules = [rule for prior in store.priors.root.values() for rule in prior.rule]
    learned_rules = [rule for rule in rules if "of your records" in rule.source]
    if learned_rules:
        lines.append(
            f"Your records moved {len(learned_rules)} priors (see priors.csv), each for bridges of one kind and era. "
            "Surveyed bridges are no random sample: within those groups they are taken as typical."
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
        lines.append(f"{assessed:,} bridges have fragility curves of their own, from {motions} ground motions.")
    lines += _quick_estimate_lines(bridges)
    if from_bridge_files:
        lines.append(f"{from_bridge_files:,} have curves from their bridge files, and get no retrofit options.")
    opening = "The rest have" if assessed else "Rates come from"
    lines.append(f"{opening} Hazus class curves; {unclassified:,} bridges fit no class and may rank too low.")
    return lines


def _major_crossing_lines(bridges: pd.DataFrame) -> list[str]:
    count = bridges["major_crossing"].sum()
    if not count:
        return []
    return [
        f"Major crossings (trusses, arches, and cable, movable or very long bridges): {count:,}. "
        "Their own members are not modelled, and each needs a study of its own."
    ]


def _quick_estimate_lines(bridges: pd.DataFrame) -> list[str]:
    quick = bridges[is_quick_estimate(bridges)]
    if quick.empty:
        return []
    line = (
        f"{len(quick):,} of those are not flagged, and have a quick estimate from fewer samples and no retrofit options"
    )
    if quick["priority_rank"].notna().any():
        line += f"; the first of them ranks {quick['priority_rank'].min():,}"
    return [f'{line}. assessment.scope = "all" assesses them in full.']


def _loss_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    lines = [_cost_line(store), _detour_line(bridges), *_days_lines(store, bridges)]

    if store.study.priority.basis == "avoidable":
        lines.append("The list is ranked by avoidable loss: a bridge's own, less that of its crossing designed today.")
    at_floor = bridges["loss_floor"].sum()  # Only a run of an earlier release has any.
    if at_floor:
        lines.append(
            f"{at_floor:,.0f} assessed bridges are ranked by Hazus's loss for a new bridge: their own is less."
        )
    for field, count in store.counts("assumed", "field").filter(_FIELDS_FOR_LOSS).items():
        lines.append(f"No {field} is recorded for {count:,} bridges.")
    return lines


def _cost_line(store: Store) -> str:
    settings = store.study.priority
    label = (cost_caution(store) or "costs").capitalize()
    if settings.detour_usd_per_vehicle_mile is None:
        travel = (
            f"a car ${settings.car_usd_per_mile:g} a mile and ${settings.car_usd_per_hour:.2f} an hour, "
            f"a truck ${settings.truck_usd_per_mile:g} and ${settings.truck_usd_per_hour:.2f}"
        )
    else:
        travel = f"${settings.detour_usd_per_vehicle_mile:.2f} a vehicle-mile"
    return f"{label}: ${settings.replacement_usd_per_sqft:g} a square foot, {travel}."


def _detour_line(bridges: pd.DataFrame) -> str:
    counts = bridges["detour_basis"].value_counts()
    sources = [f"{counts[basis]:,} {words}" for basis, words in _DETOUR_SOURCES.items() if basis in counts]
    marks = bridges["detour_mark"].value_counts()
    doubts = [f"{marks[mark]:,} {words}" for mark, words in _DETOUR_DOUBTS.items() if mark in marks]
    return f"Detours: {', '.join(sources)}." + (f" Of these: {', '.join(doubts)}." if doubts else "")


def _days_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    if "days_if_closed" not in bridges or bridges["days_if_closed"].isna().all():
        return []
    source = "Hazus's days" if store.study.priority.closure_days == "hazus" else "what breaks and the bridge's size"
    low, high = bridges["days_if_closed"].quantile([0.1, 0.9])
    return [f"Most closures would last {low:.0f} to {high:.0f} days, by {source}."]
