"""Route names, as road layers and the inventory write them."""

import re
from typing import NamedTuple

from quakespan.network.roads.signs import INTERSTATE, LOCAL, LONGEST_SIGN, STATE, UNKNOWN, US, Sign, signs_of

__all__ = ["INTERSTATE", "LOCAL", "RAMP", "STATE", "UNKNOWN", "US", "Route", "parse_routes", "routes_in_text"]

_SIGNS = {INTERSTATE: "I-", US: "US ", STATE: "SR ", LOCAL: "CR ", UNKNOWN: "Route "}
# How a word before or after the number starts, and the suffix that the route is shown with.
_BANNERS = {
    "bus": " business",
    "trk": " truck",
    "truck": " truck",
    "alt": " alternate",
    "spur": " spur",
    "byp": " bypass",
}
_DIRECTION_CODES = ("p", "n", "pm", "nm")  # UDOT writes route 15 as 0015PM

_CONNECTOR = r"\d ?[NESW]B ?TO ?(?:I|US|SR)\W?\d"  # such as "SR-201EB to I-15NB"
RAMP = rf"(?i)\bRAMPS?\b|\bRP(?:\b|TO)|\bRMP\b|\bRM\b(?![- ]?\d\d+\b)|FRONTAGE|ENTRANCE|{_CONNECTOR}"

_HEADINGS = {"N", "S", "E", "W", "NE", "NW", "SE", "SW", "NORTH", "SOUTH", "EAST", "WEST", "NB", "SB", "EB", "WB"}
_FORMER = {"OLD", "FORMER", "HISTORIC", "HIST"}

# In a road layer's attribute.
_STATE_CODE = re.compile(r"^[a-z]{2}\.(?=[a-z]{1,2}\d|[a-z]{4})")  # the "in." of Travel Mapping's "in.us041"
_OSM_TAG = re.compile(r'"ref"=>"([^"]*)"')  # among GDAL's other_tags
_LIST = re.compile(r"\[.*\]", re.DOTALL)  # OSMnx writes the names of merged ways as ['US 40', 'MD 144']
_IN_BRACKETS = re.compile(r"\(([^()]*)\)")
_NUMBERED_STREET = re.compile(
    r"(?i)\d(st|nd|rd|th)\b|^[nsew] \d+ [nsew]|^(n|s|ne) \d+ (st|ave?|street|avenue)\b|^n \d+$"
)
_SIDE_ROAD = re.compile(r"(?i)\d.*\b(access|service|svc|frntg)\b")
_NUMBERED_ROUTE = re.compile(r"(?P<prefix>[a-z.:\- ]*?)[-_ #]*0*(?P<number>\d{1,5})(?:\.0)?(?!\d)(?P<rest>.*)")

# In the inventory's text, in upper case.
_DIGIT = re.compile(r"[1-9]")
_PADDED_SIGN = re.compile(r"(^[A-Z]{1,3}(?=\s+\d)|\bOLD)\s{2,}")  # OR  27, or OLD  US 31
_SECOND_NUMBER = re.compile(
    r"\b((?:I|US|SR|RTE?|ROUTE)[- ]?)(\d{1,3})[/&](\d{1,3})(?=$|[,;&/]|  | ?[NESW]B\b)"
)  # US 1&9
_BETWEEN_NAMES = re.compile(r"[,;&]|\s{2,}")
_WORDS_AND_NUMBER = re.compile(
    r"(?<![A-Z0-9])(?P<words>[A-Z][A-Z. -]*?)(?P<gap>[-. #]{0,3})0*(?P<number>[1-9]\d{0,3})(?!\d|ST|ND|RD|TH)"
    r"(?P<second>-\d{1,4})?"
)
_STREET_AFTER = re.compile(r" ?(ST|STREET|AVE?|AVENUE|[NESW])\b")
_SOUTH_CAROLINA = "45"


class Route(NamedTuple):
    """A route. Routes sort from the highest class down."""

    kind: int  # its class
    number: int  # 0 for a road that has only a name
    suffix: str = ""  # a banner such as " business", or the name of a road without a number

    def __str__(self) -> str:
        if not self.number:
            return self.suffix
        return f"{_SIGNS[self.kind]}{self.number}{self.suffix}"

    def agrees_with(self, other: "Route") -> bool:
        """Whether they may be one road: the same name, or the same number and class. A banner does not count."""
        if not self.number:
            return not other.number and self.suffix.casefold() == other.suffix.casefold()
        if self.number != other.number:
            return False
        return self.kind == other.kind or UNKNOWN in (self.kind, other.kind)


def parse_routes(text: str) -> tuple[Route, ...]:
    """The routes in a layer's attribute: `in.us041`, `N US Hwy 41`, `I-80/I-94`, `15`, or a street. 0 is none."""
    if '"=>"' in text:
        text = ";".join(_OSM_TAG.findall(text))
    elif _LIST.fullmatch(text):
        text = re.sub(r"""^\[|\]$|(?<!\w)['"]|['"](?!\w)|\bnan\b""", "", text)
    routes = {_parse_route(name.strip()) for name in re.split(r"[;,/&|]", text)}
    in_brackets = (_numbered_route(name) for name in _IN_BRACKETS.findall(text))  # Ritchie Hwy (MD 2)
    routes |= {route for route in in_brackets if route and route.kind != UNKNOWN}
    return tuple(sorted(route for route in routes if route))


def _parse_route(text: str) -> Route | None:
    name = _STATE_CODE.sub("", text)
    if not name.strip("0. "):
        return None
    return _numbered_route(name) or Route(UNKNOWN, 0, name)


def _numbered_route(name: str) -> Route | None:
    """The route that a name stands for, or None if it is a street or a ramp."""
    if _NUMBERED_STREET.search(name) or _SIDE_ROAD.search(name) or re.search(RAMP, name):
        return None
    parts = _NUMBERED_ROUTE.fullmatch(name.casefold())
    if parts is None:
        return None

    number = int(parts["number"])
    rest = parts["rest"].strip(" -")
    banner = _banner(re.sub(r"^[nsew] ", "", rest))
    words = _words(parts["prefix"])
    if not words:
        is_street = rest and not banner and rest not in _DIRECTION_CODES  # such as "600 East"
        return None if is_street else Route(UNKNOWN, number, banner)

    sign, before = _last_sign(words, None)
    for word in before:
        banner = banner or _banner(word)
    if not all(word in _HEADINGS or _banner(word) for word in before):
        return None
    if sign is None:  # such as "Business 40", but not "W 600"
        return Route(UNKNOWN, number, banner) if _banner(words[-1]) else None
    return Route(sign.kind, number, banner or sign.banner)


def _banner(text: str) -> str:
    return next((banner for start, banner in _BANNERS.items() if text.casefold().startswith(start)), "")


def _words(text: str) -> list[str]:
    return re.findall("[A-Z]+", text.upper())


def _last_sign(words: list[str], state: str | None) -> tuple[Sign | None, list[str]]:
    """The longest sign that the words end in, and the words before it."""
    signs = signs_of(state)
    if words[-1] in ("NO", "NUMBER"):  # STATE ROUTE NO. 9
        words = words[:-1]
    for start in range(max(len(words) - LONGEST_SIGN, 0), len(words)):
        is_heading = words[start] in _HEADINGS and start < len(words) - 1 and state is None  # NE Hwy 99
        if not is_heading and "".join(words[start:]) in signs:
            return signs["".join(words[start:])], words[:start]
    return None, words


def routes_in_text(text: str, state: str = "", *, with_local: bool = False) -> set[Route]:
    """The signed routes that NBI item 6A or 7 names, but not their ramps or old alignments.

    `state` is the bridge's FIPS code. County roads are left out unless they are asked for.
    """
    if not _DIGIT.search(text):
        return set()
    text = _SECOND_NUMBER.sub(r"\1\2/\1\3", _PADDED_SIGN.sub(r"\1 ", text.upper()))
    routes = set()
    for name in _BETWEEN_NAMES.split(text):
        if not re.search(RAMP, name):
            routes |= _routes_in_name(name, state)
    classed_numbers = {route.number for route in routes if route.kind != UNKNOWN}
    routes = {route for route in routes if route.kind != UNKNOWN or route.number not in classed_numbers}
    return {route for route in routes if with_local or route.kind != LOCAL}


def _routes_in_name(name: str, state: str) -> set[Route]:
    routes: set[Route] = set()
    for match in _WORDS_AND_NUMBER.finditer(name):
        words = _words(match["words"])
        sign, before = _last_sign(words, state)
        if words == ["ST"] and match.start() == 0:  # ST116
            sign, before = Sign(STATE), []
        if sign is None or _FORMER.intersection(before[-1:]):
            continue
        # N is a state's letter in N-2, but a heading in N 27; and NE is one in NE 2, but not in NE 27 ST.
        may_be_heading = words[-1] in _HEADINGS and len(before) == len(words) - 1 and match["gap"] == " "
        if may_be_heading and (len(words[-1]) == 1 or _STREET_AFTER.match(name, match.end())):
            continue
        # Oregon puts its own highway number after the signed route: OR 11 (HWY 8).
        if sign.kind == UNKNOWN and routes and "(" in name[: match.start()]:
            continue
        number = int(match["number"])
        if state == _SOUTH_CAROLINA and words[-1] == "S" and match["second"]:  # The county's number comes first.
            number = int(match["second"][1:])
        routes.add(Route(sign.kind, number))
    return routes
