"""The columns of bridges.csv."""

from collections.abc import Iterator

from quakespan.schemas.results.columns import Column, flag, rate
from quakespan.schemas.units import FOOT, INCH, MILE

IMPORTANCE_COLUMNS = (
    rate(
        "places_reconnected",
        "How many fewer places would be cut off from every hub, on average, if this bridge could not fail",
    ),
    rate("places_reconnected_se", "Standard error of `places_reconnected`, from random sampling"),
    Column(
        "miles_saved",
        "Miles of extra driving to a hub that would be saved if this bridge could not fail, summed over the "
        "places that are not cut off",
        digits=4,
        source="distance_saved",
        size=MILE,
    ),
    Column(
        "miles_saved_se",
        "Standard error of `miles_saved`, in miles, from random sampling",
        digits=4,
        source="distance_saved_se",
        size=MILE,
    ),
)


def _fragility_columns() -> Iterator[Column]:
    """The median and dispersion of each damage state, on each of a bridge's four curves."""
    bands = {
        "": "mean fragility curve",
        "_p10": "weak (10th percentile) fragility curve",
        "_p50": "middle (50th percentile) fragility curve",
        "_p90": "strong (90th percentile) fragility curve",
    }
    for state in ("slight", "moderate", "extensive", "complete"):
        for band, curve in bands.items():
            about = f"Sa(1.0 s), in g, that has a 50 % chance of causing {state} damage or worse, on the {curve}"
            yield Column(f"{state}_median{band}_g", about, digits=3, source=f"{state}_median{band}")
            about = f"Spread (logarithmic standard deviation) of the {curve} for {state} damage"
            yield Column(f"{state}_dispersion{band}", about, digits=2)


BRIDGE_COLUMNS = (
    Column(
        "priority_rank",
        "The bridge's place in the priority list. 1 has the greatest `avoidable_loss_usd`, or the greatest "
        "`annual_loss_usd` if `priority.basis` is `loss`. Blank if it could not be screened",
        digits=0,
    ),
    Column(
        "priority_index",
        "The annual loss on a fixed scale, from 0 at $0.10 a year to 100 at $10 million. Ten times the loss adds "
        "12.5 points. It does not set the rank",
        digits=2,
    ),
    Column("state", "The state's two-digit FIPS code"),
    Column("structure_number", "The structure number (NBI item 8) as the inventory has it, without padding spaces"),
    Column("asset_name", "The agency's own name or number for the bridge, if one was given"),
    Column("facility_carried", "The road that the bridge carries (NBI item 7)"),
    Column("feature_crossed", "The river, road or railway that the bridge crosses (NBI item 6A)"),
    Column("district", "The highway district's code (NBI item 2)"),
    Column("county", "The county's code (NBI item 3)"),
    Column("owner", "The owner's code (NBI item 22)"),
    Column("latitude", "Latitude in decimal degrees; blank if it is missing or impossible", digits=6),
    Column("longitude", "Longitude in decimal degrees, negative in the west", digits=6),
    Column("year_built", "Year built (NBI item 27)", digits=0),
    Column("length_ft", "Length of the structure, in feet (NBI item 49)", digits=1, source="length", size=FOOT),
    Column("main_spans", "Number of spans in the main unit (NBI item 45)", digits=0),
    Column("material", "Material and continuity of the main spans (NBI item 43A)"),
    Column("design", "Structural type of the main spans (NBI item 43B)"),
    Column(
        "screening_class",
        "Vulnerability by the screening rules: `green` (low), `yellow` (moderate), `red` (high), `level2` (needs "
        "a detailed analysis), `undetermined` (depends on unrecorded details) or `no_data` (could not be "
        "screened)",
    ),
    Column(
        "least_class",
        "The bridge is at least this vulnerable: the worst of `green`, `yellow` and `red` that 80 % of its "
        "samples reach. `green` rules nothing out. Blank if over 20 % of its samples need a Level 2 analysis",
    ),
    Column(
        "screening_rule",
        "The screening rule that gave the class. For an undetermined bridge, the commonest rule among its samples "
        "that are not green",
    ),
    Column(
        "p_green",
        "Chance that the bridge would be green if every detail were recorded: the share of its samples that are green",
        digits=4,
    ),
    Column(
        "p_yellow",
        "Chance that the bridge would be yellow if every detail were recorded: the share of its samples that are "
        "yellow",
        digits=4,
    ),
    Column(
        "p_red",
        "Chance that the bridge would be red if every detail were recorded: the share of its samples that are red",
        digits=4,
    ),
    Column(
        "p_level2",
        "Chance that the rules would call for a detailed (Level 2) analysis if every detail were recorded",
        digits=4,
    ),
    flag(
        "flagged",
        "`true` if more than `screening.flag_share` of its samples are not green, or have concrete bents. Such a "
        "bridge is always assessed with all its samples",
    ),
    Column(
        "period_s",
        "Longitudinal period on the piers alone, in seconds, by the Level 1 screening model. Median of the "
        "samples; blank where that model does not apply",
        digits=3,
        source="period",
    ),
    Column(
        "displacement_in",
        "Longitudinal displacement under the design motion, in inches, by the Level 1 screening model. Median of "
        "the samples",
        digits=3,
        source="displacement",
        size=INCH,
    ),
    Column(
        "transverse_period_s",
        "Transverse period, in seconds, by the Level 1 screening model. Median of the samples",
        digits=3,
        source="transverse_period",
    ),
    Column(
        "transverse_displacement_in",
        "Transverse displacement under the design motion, in inches, by the Level 1 screening model. Median of "
        "the samples",
        digits=3,
        source="transverse_displacement",
        size=INCH,
    ),
    Column("site_class", "Site class of the soil, from A (hard rock) to E (soft soil), or F (needs a site study)"),
    Column(
        "site_class_basis", "Where the site class came from: `recorded` in the details, the soil `map`, or `assumed`"
    ),
    Column(
        "hazard_basis",
        "The kind of hazard data, then how soil was allowed for: `rock` (rock values times Fa and Fv), `class D` "
        "or the like (USGS's curves for that class), or `site` (already included). Starts with `approximate` if "
        "gaps were filled in",
    ),
    Column(
        "ss_g",
        "Ss: spectral acceleration at 0.2 s, in g, at the study's return period and before any site factor",
        digits=4,
        source="ss",
    ),
    Column(
        "s1_g",
        "S1: spectral acceleration at 1.0 s, in g, at the study's return period and before any site factor",
        digits=4,
        source="s1",
    ),
    Column(
        "sds_g",
        "SDS: spectral acceleration at 0.2 s on the site's soil, in g, at the study's return period. Ss times Fa "
        "(AASHTO 2009), or from curves that include the soil; see `hazard_basis`. Not the risk-targeted value of "
        "AASHTO's 2023 editions",
        digits=4,
        source="own_sa_short",
    ),
    Column(
        "sd1_g",
        "SD1: spectral acceleration at 1.0 s on the site's soil, in g, at the study's return period. S1 times Fv "
        "(AASHTO 2009), or from curves that include the soil",
        digits=4,
        source="own_sa_1s",
    ),
    Column(
        "retrofit_category",
        "FHWA's seismic retrofit category for the rare (upper-level) earthquake, from A (no retrofit needed) to D "
        "(the most demanding)",
    ),
    Column("retrofit_category_lower", "FHWA's seismic retrofit category for the frequent (lower-level) earthquake"),
    Column(
        "fhwa_exemption",
        "Why FHWA's rules would exempt the bridge from retrofit, if they would. It is rated and ranked all the same",
    ),
    Column(
        "fhwa_service_life_yr",
        "Remaining service life, in years: as recorded, or else 75 less the years since the bridge was built or "
        "reconstructed",
        digits=0,
        source="service_life_used",
    ),
    Column(
        "fhwa_return_period_yr",
        "Return period, in years, of the shaking used for FHWA's ratings `fhwa_v` and `fhwa_e`",
        digits=0,
        source="rating_return_period",
    ),
    Column("fhwa_v", "FHWA's vulnerability rating V, from 0 (best) to 10 (worst). Mean of the samples", digits=2),
    Column("fhwa_v_p10", "Low end (10th percentile) of FHWA's vulnerability rating V over the samples", digits=2),
    Column("fhwa_v_p90", "High end (90th percentile) of FHWA's vulnerability rating V over the samples", digits=2),
    Column("fhwa_e", "FHWA's seismic hazard rating E, from 0 (least shaking) to 10", digits=3),
    Column(
        "fhwa_rank",
        "FHWA's bridge rank, V times E. It is a score from 0 to 100, not a place in a list: higher is worse",
        digits=2,
    ),
    Column("hazus_class", "The bridge's class in FEMA's Hazus method, HWB1 to HWB28"),
    rate(
        "hazus_closure_rate",
        "Closures a year by the standard fragility curves of its Hazus class, for comparison with `closure_rate`",
    ),
    Column(
        "fragility_source",
        "Where its fragility curves came from: `dba` (its own displacement-based assessment), `detail` (a bridge "
        "file) or `hazus` (the curves of its class). The model used, or any doubt, follows in brackets",
    ),
    rate(
        "slight_rate", "Times a year that it is expected to suffer slight damage or worse; 0.001 is once in 1,000 years"
    ),
    rate("moderate_rate", "Times a year that it is expected to suffer moderate damage or worse"),
    rate("extensive_rate", "Times a year that it is expected to suffer extensive damage or worse"),
    rate(
        "complete_rate",
        "Times a year that it is expected to suffer complete damage (collapse); 0.0001 is once in 10,000 years",
    ),
    rate(
        "closure_rate",
        "Times a year that an earthquake is expected to close it; 0.001 is once in 1,000 years. Extensive damage "
        "or worse closes a bridge. Mean of the samples; 0 for a culvert",
    ),
    rate(
        "closure_rate_p10",
        "Low end (10th percentile) of the closures a year, if its unrecorded details are favourable. A bridge on "
        "Hazus's curves has no range",
    ),
    rate("closure_rate_p50", "Middle value (50th percentile) of the closures a year, over its unrecorded details"),
    rate(
        "closure_rate_p90",
        "High end (90th percentile) of the closures a year, if its unrecorded details are unfavourable. In the "
        "rare case that the mean is higher, the mean",
    ),
    Column(
        "extrapolated_share",
        "Share, 0 to 1, of `extensive_rate` that comes from shaking beyond the range of the hazard data. The "
        "higher it is, the less sure the rate",
        digits=3,
    ),
    Column(
        "governing_component",
        "The weak point: the part of the structure with the largest share of its closures. `class curve` means that a "
        "Hazus curve, which need not be that of `hazus_class`, is weaker than its own. Blank for a bridge that was "
        "not assessed",
    ),
    Column(
        "governing_direction", "The direction of shaking in which the weak point fails: `longitudinal` or `transverse`"
    ),
    Column(
        "governing_share",
        "Share, 0 to 1, of the bridge's samples in which that component and direction are the weak point",
        digits=2,
    ),
    Column(
        "closure_causes",
        "The leading components that can close the bridge, each with its share of the structure's closure rate",
    ),
    Column("approach_share", "Share, 0 to 1, of the closure rate that comes from the approach spans", digits=2),
    Column("slight_component", "The component with the largest share of its slight damage"),
    Column("moderate_component", "The component with the largest share of its moderate damage"),
    Column("complete_component", "The component with the largest share of its complete damage (collapse)"),
    flag(
        "major_crossing",
        "`true` for a truss, arch, cable, movable or very long bridge. Its superstructure is not modelled, so it "
        "needs a study of its own",
    ),
    Column(
        "daily_traffic",
        "Vehicles a day used for the loss: NBI item 29, the study's default if that is blank, or 0 if the bridge "
        "is already closed",
        digits=0,
        source="traffic_used",
    ),
    Column(
        "detour_mi",
        "Miles added to a trip while the bridge is closed, as used for the loss",
        digits=1,
        source="detour_used",
        size=MILE,
    ),
    Column(
        "detour_basis",
        "Where the detour came from: `recorded` in the details; the `inventory` (NBI item 19); the `roads` layer; "
        "the distance to the next `crossing`; `typical` of nearby bridges; or `assumed`",
    ),
    Column("next_crossing", "Structure number of the bridge that the detour uses, where `detour_basis` is `crossing`"),
    Column("detour_minutes", "Minutes that the detour adds to a trip, including delay in queues", digits=0),
    Column(
        "trucks_pct",
        "Trucks as a percentage of the traffic, as used for the loss",
        digits=0,
        source="trucks_used",
        size=0.01,
    ),
    Column(
        "days_if_closed", "Days that the bridge would stay closed, on average, if an earthquake closed it", digits=0
    ),
    Column(
        "link_id",
        "The link (stretch of road between junctions) that it carries, as in links.csv; blank if it is on none",
    ),
    *IMPORTANCE_COLUMNS,
    flag(
        "essential",
        "`true` if it is on an emergency or defence route, or recorded as essential. Its losses are then "
        "multiplied by `priority.essential_factor`",
        source="is_essential",
    ),
    Column(
        "replacement_cost_usd",
        "Dollars to replace the bridge: as recorded, or else its deck area times the study's unit cost",
        digits=0,
        source="cost_used",
    ),
    Column(
        "repair_loss_usd",
        "Expected cost of earthquake repairs, in dollars a year, with the extra weight of an essential bridge",
        digits=2,
        source="repair_loss",
    ),
    Column(
        "traffic_loss_usd",
        "Expected cost of detours to the traffic on the bridge, in dollars a year, with the extra weight of an "
        "essential bridge",
        digits=2,
        source="traffic_loss",
    ),
    Column(
        "beneath_loss_usd",
        "Expected cost to traffic under the bridge from a fallen span, in dollars a year, with the extra weight "
        "of an essential bridge",
        digits=2,
        source="beneath_loss",
    ),
    Column(
        "annual_loss_usd",
        "Expected earthquake loss in dollars a year, averaged over the long run: repairs, detours and blocked "
        "traffic beneath, with the extra weight of an essential bridge",
        digits=2,
        source="annual_loss",
    ),
    Column(
        "avoidable_loss_usd",
        "The annual loss less that of the same crossing designed to today's code, in dollars a year; 0 if there "
        "is nothing to gain. It sets the priority rank by default",
        digits=2,
        source="avoidable_loss",
    ),
    Column(
        "rank_p10",
        "Once every bridge's details and detour were known, its rank would probably fall between `rank_p10` and "
        "`rank_p90`. This is the smaller number (10th percentile). Blank where a Hazus curve gives or governs "
        "its rates",
        digits=0,
    ),
    Column(
        "rank_p90",
        "Once every bridge's details and detour were known, its rank would probably fall between `rank_p10` and "
        "`rank_p90`. This is the larger number (90th percentile). Blank where a Hazus curve gives or governs "
        "its rates",
        digits=0,
    ),
    Column(
        "p_top",
        "Chance that the bridge truly belongs among the first `survey.top` (100 by default) of the priority list. "
        "Blank where a Hazus curve gives or governs its rates",
        digits=2,
    ),
    Column(
        "safety_rank",
        "Its place by the danger to people. 1 has the greatest rate of collapse times vehicles a day on and under "
        "the bridge. Costs and detours play no part",
        digits=0,
    ),
    flag("loss_floor", "Always `false`, except in results of the first release, which raised some losses to a minimum"),
    Column("priority_index_p10", "Low end of `priority_index`, from the 10th percentile rates of damage", digits=2),
    Column("priority_index_p90", "High end of `priority_index`, from the 90th percentile rates of damage", digits=2),
    *_fragility_columns(),
    Column(
        "assumed_fields",
        "The fields that matter to this bridge but were not recorded, and so were assumed; separated by `;`",
    ),
    Column("caution", "Warns if the data is made up, the hazard is approximate, or the costs are not the agency's own"),
    rate(
        "ground_failure_rate",
        "Closures a year from liquefaction alone. The other rates include it; the fragility medians do not. Blank "
        "for a culvert, and where the susceptibility is unknown: the rates then leave liquefaction out",
    ),
    Column("liquefaction", "The site's susceptibility to liquefaction, `none` to `very_high`, as recorded or mapped"),
    Column("liquefaction_magnitude", "The earthquake magnitude used to estimate liquefaction at this site", digits=2),
    Column(
        "ground_share",
        "Share, 0 to 1, of the loss that sets its rank which is due to liquefaction. No retrofit of the structure "
        "avoids that part",
        digits=2,
        source="ground_share_of_rank",
    ),
    Column(
        "deficiencies",
        "Vulnerable details (from Beck 2020 and FHWA) that it has or may have, separated by `;`. Each has the "
        "percentage of its samples with that detail; under 100 % it is an assumption to check",
    ),
    Column(
        "lower_level_screen",
        "FHWA's screen for the frequent earthquake: `passes` if the factored wind and braking loads exceed the "
        "earthquake's force; `evaluate` if not, which asks for a closer look and is no finding of damage; "
        "`not_applicable` for a culvert",
    ),
    Column(
        "lower_level_sds_g",
        "SDS of the frequent (lower-level) earthquake, in g: at a return period of 100 years, or 500 under Utah's "
        "rules",
        digits=4,
        source="lower_level_sds",
    ),
    Column(
        "lower_level_longitudinal_ratio",
        "Factored braking load divided by the frequent earthquake's force; under 1 asks for a closer look. Median "
        "of the samples",
        digits=2,
    ),
    Column(
        "lower_level_transverse_ratio",
        "Factored wind load divided by the frequent earthquake's force; under 1 asks for a closer look. Median of "
        "the samples",
        digits=2,
    ),
    Column(
        "condition_flags",
        "Inspection findings: a poor substructure (NBI item 60), scour (item 113) or tilted rockers, separated by "
        "`;`. They change no rate, class or rank",
    ),
)


def bridge_columns(*names: str) -> tuple[Column, ...]:
    """These columns of bridges.csv, for another file that repeats them."""
    by_name = {column.name: column for column in BRIDGE_COLUMNS}
    return tuple(by_name[name] for name in names)
