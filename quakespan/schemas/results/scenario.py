"""The columns of a scenario's inspection list and of its recovery."""

from quakespan.schemas.results.bridges import IMPORTANCE_COLUMNS, bridge_columns
from quakespan.schemas.results.columns import Column, flag, rate
from quakespan.schemas.units import MILE

_STATES = ("slight", "moderate", "extensive", "complete")
INSPECTION_COLUMNS = (
    Column(
        "rank",
        "The bridge's place in the inspection list; 1 is the most likely to be closed. Blank if it has no estimate",
        digits=0,
    ),
    *bridge_columns("state", "structure_number", "facility_carried", "feature_crossed"),
    Column(
        "status",
        "`estimated`, or why the bridge has no estimate: `culvert`, `outside the grid`, `beyond the model's "
        "range`, `no position` or `not screened`. A bridge with no estimate is not known to be undamaged",
    ),
    rate("p_closed", "Chance that this earthquake closes the bridge, by extensive damage or worse; 0 for a culvert"),
    *(rate(f"p_{state}", f"Chance of {state} damage or worse; blank for a culvert") for state in _STATES),
    Column(
        "sa1_g",
        "Spectral acceleration at 1.0 s on the site's soil, in g: as the ShakeMap has it, or the ground-motion "
        "model's median",
        digits=3,
        source="mapped_sa_1s",
    ),
    Column(
        "sa03_g",
        "Spectral acceleration at 0.3 s on the site's soil, in g: as the ShakeMap has it, or the ground-motion "
        "model's median",
        digits=3,
        source="mapped_sa_short",
    ),
    Column("dispersion", "Uncertainty of the shaking at the site, as a logarithmic standard deviation", digits=2),
    *bridge_columns("district", "county", "owner", "latitude", "longitude", "fragility_source", "governing_component"),
    *IMPORTANCE_COLUMNS,
    Column(
        "sa1_used_g",
        "Spectral acceleration at 1.0 s used for the chances, in g: `sa1_g` converted to the median horizontal "
        "direction (RotD50)",
        digits=3,
        source="sa_1s",
    ),
    Column(
        "sa03_used_g",
        "Spectral acceleration at 0.3 s used for the chances, in g: `sa03_g` converted to the median horizontal "
        "direction (RotD50)",
        digits=3,
        source="sa_short",
    ),
    Column(
        "dispersion_basis",
        "Where the dispersion came from: the name of the uncertainty file, the `grid` itself, the ShakeMap's "
        "figure for the whole `event`, the ground-motion `model`, or `assumed`",
    ),
    *(
        rate(f"hazus_p_{state}", f"Chance of {state} damage or worse by Hazus's class curves, for comparison")
        for state in _STATES
    ),
    Column(
        "pga_used_g",
        "Peak ground acceleration on the site's soil, in g, in the median horizontal direction (RotD50)",
        digits=3,
        source="pga",
    ),
    Column(
        "pga_basis",
        "Where the PGA came from: the ShakeMap `grid`, the ground-motion `model`, or `assumed` from Sa(0.3 s)",
    ),
    Column(
        "sa1_rock_g",
        "The ground-motion model's median spectral acceleration at 1.0 s on rock, in g; blank for a ShakeMap",
        digits=3,
        source="rock_sa_1s",
    ),
    Column(
        "distance_mi",
        "Miles from the bridge to the epicentre or the fault; blank for a ShakeMap",
        digits=1,
        source="distance",
        size=MILE,
    ),
    Column(
        "site_class", "The study's site class, A to F. It is not used with a ShakeMap, which already includes the soil"
    ),
    *bridge_columns("site_class_basis", "daily_traffic"),
    Column("traffic_at_risk", "Vehicles a day expected to be diverted: `daily_traffic` times `p_closed`", 0),
    flag("already_closed", "`true` if the inventory records the bridge as closed to traffic before the earthquake"),
    Column(
        "days_if_closed",
        "Average days of repair if this earthquake closes the bridge, not counting any wait for a crew",
        digits=0,
    ),
    rate(
        "p_ground_failure",
        "Chance of closure by liquefaction alone, which the other chances include; blank where liquefaction is "
        "left out",
    ),
    *bridge_columns("caution"),
)


def _with_range(name: str, about: str, digits: int, source: str = "", size: float = 1.0) -> tuple[Column, ...]:
    """A mean over the samples, and its 10th and 90th percentiles."""
    source = source or name
    range_digits = digits if size != 1 else 0  # A count's percentiles are whole numbers.
    return (
        Column(name, about, digits, source, size),
        Column(f"{name}_p10", f"Low end (10th percentile) of `{name}`", range_digits, f"{source}_p10", size),
        Column(f"{name}_p90", f"High end (90th percentile) of `{name}`", range_digits, f"{source}_p90", size),
    )


_BRIDGES = _with_range("bridges_closed", "Expected number of bridges still closed on that day, on any road", digits=2)
_MILES = _with_range(
    "miles_closed",
    "Expected miles of road that cannot be driven from one junction to the next; blank without a road layer",
    digits=1,
    source="length_closed",
    size=MILE,
)
_PEOPLE = _with_range(
    "people_cut_off",
    "Expected population of the places that can reach no hub on the study's roads; blank if it is unknown",
    digits=1,
)
_PLACES = _with_range(
    "places_cut_off", "Expected number of places that can reach no hub; blank without places and a hub", digits=2
)
RECOVERY_COLUMNS = (
    Column("day", "Days since the earthquake", digits=0),
    _BRIDGES[0],
    _MILES[0],
    _PEOPLE[0],
    *_BRIDGES[1:],
    *_MILES[1:],
    *_PEOPLE[1:],
    *_PLACES,
    Column(
        "bridges_closed_no_wait",
        "Expected number of bridges still closed if there were a crew for every bridge",
        2,
        "closed_without_waiting",
    ),
    Column(
        "crews", "Number of repair crews, which is the number of bridges that can be under repair at once", digits=0
    ),
    Column(
        "caution", "Warns of made-up data or an unsuitable ground-motion model, and says what the figures leave out"
    ),
)
