"""The columns of the files about roads, of a run and of a scenario."""

from collections.abc import Iterator

from quakespan.schemas.results.bridges import bridge_columns
from quakespan.schemas.results.columns import Column, flag, rate
from quakespan.schemas.units import FOOT, MILE

_STATES = {
    "slight": "slight damage or worse",
    "moderate": "moderate damage or worse",
    "closed": "closure",
    "complete": "a collapse",
}
ROAD_STATES = tuple(_STATES)
_MEASURES = {
    "independent": "within `network.years`, if no two of its bridges shared an earthquake: an upper bound",
    "shared": "within `network.years`, if all its bridges were always shaken together: a lower bound",
    "design": "if every bridge feels the design motion (that of `hazard.return_period`) at once",
}
_BANDS = {"": "", "_p10": "; with every bridge on its strong curve", "_p90": "; with every bridge on its weak curve"}


def _other_probabilities() -> Iterator[Column]:
    """Every state by every measure and band, but for the mean chances of closure, which come earlier in the file."""
    for state, damage in _STATES.items():
        for measure, basis in _MEASURES.items():
            for band, band_note in _BANDS.items():
                if band or state != "closed":
                    yield rate(f"p_{state}_{measure}{band}", f"Chance of {damage} {basis}{band_note}")


_LINK = Column(
    "link_id",
    "The link: a stretch of road between two junctions. Links are numbered from west to east, so the numbers "
    "change when the roads or places do",
)
_CORRIDOR = Column("corridor", "The corridor's name: its route and its two ends, or the name that the study gives it")
_ROUTES = Column("routes", "Every route that runs along it")
_LENGTH = Column(
    "length_mi",
    "Its length in miles. A long road has more bridges, and so closes more often",
    digits=2,
    source="length",
    size=MILE,
)
_BRIDGES = (
    Column("bridges", "Number of bridges that carry it or cross over it, culverts included", digits=0),
    Column(
        "bridges_unknown",
        "Number of its bridges that have no result. The chances leave them out, and so are too low",
        digits=0,
    ),
    Column("leading_bridges", "The three bridges most likely to close it, each with its share of the risk"),
)
_CAUTION = bridge_columns("caution")
_RISK = (
    _ROUTES,
    _LENGTH,
    *(rate(f"p_closed_{measure}", f"Chance of closure {about}") for measure, about in _MEASURES.items()),
    Column(
        "days_closed",
        "Days closed to expect over `network.years`, counting the cases in which it never closes; by the method "
        "of `p_closed_shared`. For the length of one closure, see `days_if_closed`",
        digits=3,
    ),
    Column(
        "daily_traffic",
        "Vehicles a day: the road layer's count, or else that of its bridges",
        digits=0,
        source="traffic",
    ),
    Column(
        "detour_mi",
        "Miles added by going round the link (or a corridor's worst link) on the study's road layer alone; blank "
        "if that layer has no way round",
        digits=1,
        source="detour",
        size=MILE,
    ),
    Column(
        "detour_used_mi",
        "The longest detour, in miles, of the bridges that carry it. The bridges' losses and the retrofit program "
        "use the bridges' detours",
        digits=1,
        source="detour_used",
        size=MILE,
    ),
    Column(
        "route_bridges_unplaced",
        "Number of bridges that could not be matched to any link but may belong to this one. Its chances leave "
        "them out",
        digits=0,
        source="unplaced",
    ),
    flag("emergency", "`true` if all of it is an emergency route"),
    *_BRIDGES,
    *_other_probabilities(),
    *_CAUTION,
)
_RANK = Column("rank", "Its place by the chance of closure: 1 has the greatest `p_closed_shared`", digits=0)
_FROM_THE_SET = (
    rate(
        "p_closed",
        "Chance that an earthquake closes it within `network.years` (50 by default), from a set of simulated "
        "earthquakes. This is the figure to quote",
    ),
    rate("p_closed_se", "Standard error of `p_closed`, from random sampling alone"),
    Column("days_if_closed", "Days that a closure lasts, on average", digits=0),
)
CONSEQUENCE_COLUMNS = (
    Column(
        "priority_rank",
        "Its place by the cost of closures: 1 has the greatest `annual_loss_usd`. Blank if no bridge can close it",
        digits=0,
    ),
    Column(
        "annual_loss_usd",
        "Expected cost of detours to its traffic, in dollars a year. Repairs are not included",
        digits=0,
        source="annual_loss",
    ),
    *_FROM_THE_SET,
    Column(
        "detour_if_closed_mi",
        "Average detour in miles while it is closed, allowing for damage to the roads round it",
        digits=1,
        source="detour_left",
        size=MILE,
    ),
    Column(
        "traffic_if_closed",
        "Vehicles a day that a closure diverts: `daily_traffic`, or else the corridor's, or else "
        "`priority.missing_daily_traffic`",
        digits=0,
        source="traffic_used",
    ),
)
_PIECE = Column("piece", "The connected part of the road layer that it lies in; 1 is the largest part", digits=0)
LINK_COLUMNS = (_RANK, _LINK, *_RISK, _PIECE, *CONSEQUENCE_COLUMNS)
_OWN = flag("own", "`true` for a corridor that the study file defines", source="is_own")
CORRIDOR_COLUMNS = (_RANK, _CORRIDOR, _OWN, *_RISK, *CONSEQUENCE_COLUMNS)
INTERCHANGE_COLUMNS = (
    Column("rank", "The interchange's place by the chance of closure: 1 has the greatest `p_closed`", digits=0),
    Column("interchange", "The routes that meet at the interchange"),
    *_FROM_THE_SET,
    *(rate(f"p_closed_{measure}", f"Chance of closure {about}") for measure, about in _MEASURES.items()),
    Column(
        "bridges",
        "Number of its bridges: those on its ramps, and those that carry one of its routes over another",
        digits=0,
    ),
    *_BRIDGES[1:],
    *bridge_columns("latitude", "longitude"),
    *_CAUTION,
)
CLOSURE_COLUMNS = (
    Column(
        "bridges_closed",
        "A number of bridges. The row is about one earthquake closing this many or more",
        digits=0,
        source="bridges",
    ),
    rate("annual_p", "Chance of such an earthquake in one year"),
    rate("annual_p_se", "Standard error of `annual_p`, from random sampling alone"),
    rate("p_in_years", "Chance of such an earthquake within `network.years` (50 by default)"),
    Column(
        "return_period_yr",
        "Average number of years between such earthquakes",
        2,
        source="return_period",
        significant=True,
    ),
    *_CAUTION,
)
LINK_BRIDGE_COLUMNS = (
    _LINK,
    *bridge_columns("state", "structure_number"),
    Column(
        "relation",
        "`carries` if the bridge carries the link; `crosses` if it passes over, when only its collapse blocks the link",
    ),
    Column(
        "distance_ft",
        "Distance from the bridge's position to the link's line, in feet",
        digits=0,
        source="distance",
        size=FOOT,
    ),
    Column(
        "matched_by",
        "How the bridge was matched to the link: by its `route` or street name, by `distance` alone, as the "
        "`other carriageway` of a divided highway, or by an `override` in the details",
    ),
    Column("twin", "Structure number of the parallel bridge that carries the other direction", source="twin_number"),
    _ROUTES,
    *bridge_columns("facility_carried", "feature_crossed", "closure_rate"),
)
ACCESS_COLUMNS = (
    Column("place", "The place's name, as in the study", source="name"),
    rate(
        "p_cut_off",
        "Chance that no hub can be reached from it on the study's roads, under the design motion or the "
        "scenario's earthquake",
    ),
    rate("p_cut_off_se", "Standard error of `p_cut_off`, from random sampling"),
    Column(
        "usual_mi",
        "Miles to the nearest hub with nothing closed; blank if the roads do not connect them",
        digits=1,
        source="usual_distance",
        size=MILE,
    ),
    Column(
        "added_mi",
        "Average extra miles to a hub, in the cases where one can still be reached",
        digits=2,
        source="added_distance",
        size=MILE,
    ),
    Column("added_mi_se", "Standard error of `added_mi`, in miles", digits=3, source="added_distance_se", size=MILE),
    Column("safest_hub", "The hub at the end of its most reliable route, which is the route least likely to be closed"),
    Column("safest_route", "The roads of that most reliable route"),
    Column("safest_mi", "Length of that route, in miles", digits=1, source="safest_length", size=MILE),
    Column("bridges_unknown", "Number of bridges on that route that have no result, and were taken as open", digits=0),
    *bridge_columns("latitude", "longitude"),
    *_CAUTION,
    Column("population", "People who live there or depend on it, as the study gives it", digits=0),
)
ANNUAL_ACCESS_COLUMNS = (  # of a run, and not of a scenario
    rate(
        "annual_p_cut_off",
        "Chance in one year that an earthquake cuts it off from every hub, from the set of simulated earthquakes",
    ),
    rate("annual_p_cut_off_se", "Standard error of `annual_p_cut_off`, from random sampling"),
)

_SCENARIO = (
    _ROUTES,
    _LENGTH,
    *(
        rate(f"p_{state}", f"Chance of {damage} in this earthquake; blank if none of its bridges has a result")
        for state, damage in _STATES.items()
    ),
    rate("p_closed_se", "Standard error of `p_closed`, from random sampling"),
    *_BRIDGES,
    *_CAUTION,
)
_SCENARIO_RANK = Column(
    "rank", "Its place by the chance of closure in this earthquake; 1 is the most likely to be closed", digits=0
)
SCENARIO_LINK_COLUMNS = (_SCENARIO_RANK, _LINK, *_SCENARIO)
SCENARIO_CORRIDOR_COLUMNS = (_SCENARIO_RANK, _CORRIDOR, *_SCENARIO)
