"""What the inventory says of the roads on and under each bridge."""

import re
from collections.abc import Collection, Iterable
from functools import cache, partial

import pandas as pd

from quakespan.network.roads.matching.streets import street_keys
from quakespan.network.roads.routes import INTERSTATE, LOCAL, RAMP, STATE, UNKNOWN, US, Route, routes_in_text

_RAMP_SERVICE_LEVELS = ["7", "8"]  # NBI item 5C: a ramp or connector, and a service or frontage road
_CLASS_BY_WORD = {"interstate": INTERSTATE, "u.s": US, "us ": US, "state": STATE, "county": LOCAL, "city": LOCAL}


def road_facts(bridges: pd.DataFrame) -> pd.DataFrame:
    """A row for each bridge, from NBI items 5, 6A, 7 and 42B.

    coded      the route of item 5, or None
    carried    the set of routes on the bridge; empty for a ramp
    crossed    the set of routes under it
    ramp       it carries a ramp or a frontage road
    over_road  item 42B records a highway under it
    feature    item 6A, in lower case; blank if item 42B records no highway beneath
    street     the names in item 7, as `street_keys` gives them
    local      the county roads that item 7 names
    """
    texts = bridges[["route_prefix", "route_number", "route_service", "facility_carried", "feature_crossed"]].fillna("")
    coded = _coded_routes(texts)
    is_ramp = _is_ramp(texts)
    states = bridges["state"].fillna("").tolist()
    facilities = texts["facility_carried"].tolist()
    named = cache(partial(routes_in_text, with_local=True))
    signed = cache(lambda text, state: _signed(named(text, state)))
    all_named_on = list(map(named, facilities, states))
    named_on = list(map(signed, facilities, states))
    named_under = list(map(signed, texts["feature_crossed"].tolist(), states))
    may_be_over_road = bridges["service_under"].isna() | bridges["service_under"].str.contains("highway")

    carried = []
    crossed = []
    for route, on, under, ramp, over_road in zip(coded, named_on, named_under, is_ramp, may_be_over_road, strict=True):
        routes_carried = set() if ramp else _routes_carried(route, on, under)
        carried.append(routes_carried)
        crossed.append(_others(under, routes_carried) if over_road and under else set())

    columns = {
        "coded": coded,
        "carried": carried,
        "crossed": crossed,
        "ramp": is_ramp,
        "over_road": may_be_over_road & bridges["service_under"].notna(),
        "feature": texts["feature_crossed"].str.casefold().where(may_be_over_road, ""),
        "street": list(map(cache(street_keys), facilities)),
        "local": [routes - on for routes, on in zip(all_named_on, named_on, strict=True)],
    }
    return pd.DataFrame(columns, index=bridges.index)


def any_agree(routes: Iterable[Route], others: Collection[Route]) -> bool:
    """Whether any of the routes agrees with any of the others."""
    return any(route.agrees_with(other) for route in routes for other in others)


def _signed(routes: set[Route]) -> set[Route]:
    return {route for route in routes if route.kind != LOCAL}


def _others(routes: set[Route], known: set[Route]) -> set[Route]:
    """The routes that are none of the known ones. A bare `Route 2` is a known SR 2, but not a county's road 2."""
    return {route for route in routes - known if not any_agree([route], _signed(known))}


def _coded_routes(texts: pd.DataFrame) -> list[Route | None]:
    """The route of NBI items 5B and 5D, or None where there is no number."""
    return list(map(cache(_coded_route), texts["route_prefix"].tolist(), texts["route_number"].tolist()))


def _coded_route(prefix: str, number_text: str) -> Route | None:
    digits = re.search(r"[0-9]{1,5}", number_text)
    number = int(digits[0]) if digits else 0
    return Route(_route_class(prefix), number) if number else None


def _route_class(prefix: str) -> int:
    """From NBI item 5B, as a code or in words. Codes 4 to 8 are all local roads."""
    code = re.match(r"0*([1-8])", prefix)
    if code:
        return min(int(code[1]), LOCAL)
    for word, kind in _CLASS_BY_WORD.items():
        if prefix.casefold().startswith(word):
            return kind
    return UNKNOWN


def _is_ramp(texts: pd.DataFrame) -> pd.Series:
    """By NBI item 5C, or by the first road that item 7 names: "I-80 & RAMP" is no ramp."""
    service_level = texts["route_service"].str.extract(r"^0*(\d)")[0]
    first_named = texts["facility_carried"].str.replace(r"(?s)([,;&]|\s{2,}).*", "", regex=True)
    description = texts["route_service"] + " " + first_named
    return service_level.isin(_RAMP_SERVICE_LEVELS) | description.str.contains(RAMP)


def _routes_carried(coded: Route | None, named_on: set[Route], named_under: set[Route]) -> set[Route]:
    """The routes that item 7 names, and that of item 5 unless it is only named as beneath.

    An overpass is often coded with the route that it crosses.
    """
    if coded is None or (named_under and any_agree([coded], _others(named_under, named_on))):
        return named_on
    # Item 5 gives the class of a route that item 7 calls only "Route 2".
    return {route for route in named_on if route.kind != UNKNOWN or not any_agree([route], _signed({coded}))} | {coded}
