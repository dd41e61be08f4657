"""The names of districts, counties and owners, and the bridges that a user means by a name or a code."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from quakespan.connectors.tables.location.areas import Areas
from quakespan.pipeline.store import Store
from quakespan.schemas.counties import counties_named, counties_of, full_name
from quakespan.schemas.errors import InputError
from quakespan.schemas.packaged import packaged_toml
from quakespan.schemas.states import states
from quakespan.schemas.study import suggestion
from quakespan.schemas.units import Bools

Kind = Literal["district", "county", "owner"]

_CODE_AND_LABEL = re.compile(r"0*(\d+)(?:\.0+)?(?:\s+[-–:]\s+(.+))?")  # such as "06", "6.0" or "6 - Vincennes"
_LONGEST_CODE = 3  # characters; longer text is taken to be a name
_NEIGHBOURS = 9  # bridges, whose commonest district is the one where a border bridge stands
_BRIDGES_TO_JUDGE = 200  # of a state; enough to tell whether its county codes are FIPS codes
_MOST_CHOICES_LISTED = 30  # in an error message


def name_columns(store: Store, bridges: pd.DataFrame) -> dict[str, pd.Series]:
    """Return `district_name`, `county_name` and `owner_name`, which are missing where the inventory has no code.

    `district_used` is the code behind the district's name.
    """
    study = store.study
    own_districts = _by_code(study.districts)
    owners = _packaged_names()["owners"] | _by_code(study.owners)

    def district_name(state: str, text: str) -> str:
        return _name(text, _packaged_names()["districts"].get(state, {}) | own_districts, "District")

    districts = _districts_used(bridges, named=own_districts)
    return {
        "district_used": districts,
        "district_name": _for_each_code(bridges["state"], districts, district_name),
        "county_name": county_names(store, bridges),
        "owner_name": _for_each_code(bridges["state"], bridges["owner"], lambda _, text: _name(text, owners, "Owner")),
    }


def belongs_to(bridges: pd.DataFrame, kind: Kind, wanted: Sequence[str]) -> Bools:
    """Mark the bridges of the gathered table that have any of the wanted names or codes. None means every bridge."""
    if len(wanted) == 0:
        return np.ones(len(bridges), dtype=bool)
    return np.any([_matches(bridges, kind, str(text)) for text in wanted], axis=0)


def names_of(bridges: pd.DataFrame, kind: Kind, wanted: Sequence[str]) -> list[str]:
    """Return the names, as the reports give them, of what a user asked for by name or code."""
    names = bridges[f"{kind}_name"]
    return list(dict.fromkeys(name for text in wanted for name in names[_matches(bridges, kind, str(text))].unique()))


def _matches(bridges: pd.DataFrame, kind: Kind, text: str) -> Bools:
    """A code is tried first, then a whole name, and then the beginning of a name, if only one begins so."""
    code = _code(text)
    code_columns = ["district", "district_used"] if kind == "district" else [kind]
    has_code = np.any([_where(bridges[column], lambda value: _code(value) == code) for column in code_columns], axis=0)
    if has_code.any():
        return np.asarray(has_code)

    names = bridges[f"{kind}_name"]
    for has_name in _by_name(bridges, kind, text):
        if has_name.any():
            return has_name

    choices = sorted(names.dropna().unique())
    beginning = _letters(text)
    begun = [name for name in choices if beginning.isalpha() and _letters(name).startswith(beginning)]
    if len(begun) == 1:
        return (names == begun[0]).to_numpy()
    if begun:
        raise InputError(f"--{kind} {text}: it could be {' or '.join(begun[:_MOST_CHOICES_LISTED])}. Give one.")
    raise InputError(
        f"--{kind} {text}: no bridge has this {kind}.{suggestion(text.title(), choices)} "
        f"The inventory has: {_choices_text(bridges, kind)}."
    )


def _by_name(bridges: pd.DataFrame, kind: Kind, text: str) -> list[Bools]:
    """Mark the bridges that have a name, by each way of reading it, the most exact first."""
    names = bridges[f"{kind}_name"]
    without_kind = re.sub(rf"(?i)^\s*{kind}\s+|\s+{kind}\s*$", "", text)  # as in "Knox County" or "district 6"
    readings = [
        _is_named(names, text),
        _is_named(names, without_kind),
        _where(bridges["district_used" if kind == "district" else kind], lambda own: _code(own) == _code(without_kind)),
    ]
    # The inventory may hold names where the user gives the code.
    for state in bridges["state"].dropna().unique():
        if kind == "county":
            meant = {full_name(county) for county in counties_named(state, text.strip())}
            is_named = ~_where(bridges["county"], lambda own: _code(own).isdigit()) | (len(_code(text)) > _LONGEST_CODE)
        else:
            known = _packaged_names()["owners"] if kind == "owner" else _packaged_names()["districts"].get(state, {})
            meant = {known.get(_code(without_kind), "")}
            is_named = np.ones(len(bridges), dtype=bool)
        readings.append(_is_named(names, *meant) & is_named & (bridges["state"] == state).to_numpy())
    return readings


def _is_named(names: pd.Series, *wanted: str) -> Bools:
    spellings = {_letters(name) for name in wanted} - {""}
    return _where(names, lambda name: _letters(name) in spellings)


def _choices_text(bridges: pd.DataFrame, kind: Kind) -> str:
    pairs = bridges[["district_used" if kind == "district" else kind, f"{kind}_name"]].dropna().drop_duplicates()
    choices = sorted(
        {name if _code(text) in name.upper() else f"{name} ({_code(text)})" for text, name in pairs.to_numpy()}
    )
    listed = ", ".join(choices[:_MOST_CHOICES_LISTED]) or "none"
    left_out = len(choices) - _MOST_CHOICES_LISTED
    return f"{listed} and {left_out} more, in bridges.csv" if left_out > 0 else listed


def _where(texts: pd.Series, is_wanted: Callable[[str], bool]) -> Bools:
    return texts.isin([text for text in texts.dropna().unique() if is_wanted(text)]).to_numpy()


@cache
def _packaged_names() -> dict[str, Any]:
    return packaged_toml("names.toml")


def _code(text: str) -> str:
    """A code as it is compared: in upper case, and without leading zeros or a label."""
    numbered = _CODE_AND_LABEL.fullmatch(text.strip())
    return numbered[1] if numbered else text.strip().upper()


def _letters(name: str) -> str:
    """A name as it is compared, so that `La Porte` is `LaPorte`."""
    return re.sub(r"[\W_]", "", name.casefold().replace("saint ", "st "))


def _by_code(names: Mapping[str, str]) -> dict[str, str]:
    return {_code(code): name for code, name in names.items()}


def _name(text: str, names: Mapping[str, str], kind: str) -> str:
    """The known name; else the inventory's own label or name; else the code, as in `District 7`."""
    code = _code(text)
    if code in names:
        return names[code]
    numbered = _CODE_AND_LABEL.fullmatch(text.strip())
    if numbered and numbered[2]:
        return numbered[2]
    return f"{kind} {code}" if numbered or len(code) <= _LONGEST_CODE else text


def _for_each_code(state: pd.Series, codes: pd.Series, name: Callable[[str, str], str]) -> pd.Series:
    """Call `name` once for each state and code."""
    names = np.full(len(codes), None, dtype=object)
    keys = pd.DataFrame({"state": state.fillna(""), "code": codes})
    for (state_code, text), rows in keys.groupby(["state", "code"]).indices.items():
        names[rows] = name(state_code, text)
    return pd.Series(names, index=codes.index, dtype="str")


def _districts_used(bridges: pd.DataFrame, named: Mapping[str, str]) -> pd.Series:
    """Each bridge's district. Where item 2 names the state across the border, it is that of the bridges around."""
    bridges = bridges[["state", "district", "county", "longitude", "latitude"]]
    districts = bridges["district"].astype("str")
    used = districts.copy()
    for state, rows in bridges.groupby("state").groups.items():
        codes = districts[rows]
        border_codes = [code for code in codes.dropna().unique() if _is_neighbour(code, state) and code not in named]
        is_border = codes.isin(border_codes)
        if is_border.any():
            inland = bridges.loc[rows[~is_border & codes.notna()]]
            used.update(_districts_around(bridges.loc[rows[is_border]], inland))
    return used


def _is_neighbour(postal_code: str, fips: str) -> bool:
    """Wisconsin's region NE is not Nebraska, so the two states must touch."""
    other = next((state for state in states().values() if state.postal == postal_code.upper()), None)
    if other is None or other.fips == fips or fips not in states():
        return False
    return bool(shapely.intersects(*shapely.from_wkt([other.outline, states()[fips].outline])))


def _districts_around(border: pd.DataFrame, inland: pd.DataFrame) -> pd.Series:
    """The commonest district of the nearest bridges; or, without a position, of the bridge's county."""
    in_their_counties = inland[inland["county"].isin(border["county"])]
    of_county = in_their_counties.groupby("county")["district"].agg(lambda codes: codes.mode()[0])
    found = border["county"].map(of_county).astype("str")
    placed = border.dropna(subset=["longitude", "latitude"])
    neighbours = inland.dropna(subset=["longitude", "latitude"])
    if len(placed) and len(neighbours):
        count = min(_NEIGHBOURS, len(neighbours))
        latitude = placed["latitude"].mean()
        tree = KDTree(_on_a_plane(neighbours, latitude))
        _, nearest = tree.query(_on_a_plane(placed, latitude), k=range(1, count + 1))
        codes = neighbours["district"].to_numpy(object)[nearest]  # the nearest first, which settles a tie
        found[placed.index] = [max(row, key=row.count) for row in codes.tolist()]
    return found


def _on_a_plane(bridges: pd.DataFrame, latitude: float) -> np.ndarray:
    return bridges[["longitude", "latitude"]].to_numpy() * [np.cos(np.radians(latitude)), 1]


def county_names(store: Store, bridges: pd.DataFrame) -> pd.Series:
    """A FIPS code or a name gives the county. Any other code is named after the outline that holds its bridges."""
    placed = bridges[["state", "county", "longitude", "latitude"]].dropna()
    states_with_own_numbers = _states_with_own_numbers(placed)
    rows_with_code = placed.groupby(["state", "county"]).indices

    def county_name(state: str, text: str) -> str:
        is_number = _code(text).isdigit()
        counties = [] if is_number and state in states_with_own_numbers else counties_named(state, text)
        if counties:
            return full_name(counties[0]) if len(counties) == 1 else text
        with_code = placed.iloc[rows_with_code.get((state, text), [])]
        by_outline = _outline_of_most(store, state, with_code) if is_number else ""
        return by_outline or _name(text, {}, "County")

    return _for_each_code(bridges["state"], bridges["county"], county_name)


def _states_with_own_numbers(placed: pd.DataFrame) -> set[str]:
    by_state = placed.groupby("state")
    stride = by_state["state"].transform("size") // _BRIDGES_TO_JUDGE + 1
    sample = placed[by_state.cumcount() % stride == 0]
    areas = Areas.of(sample["state"], sample["county"])
    is_in_county = areas.in_county(sample["latitude"].to_numpy(), sample["longitude"].to_numpy())
    return set(sample["state"][areas.has_own_numbers(np.ones(len(sample), dtype=bool), is_in_county)])


def _outline_of_most(store: Store, state: str, bridges: pd.DataFrame) -> str:
    """The name of the study's outline, or else the Census county, that holds over half of these bridges."""
    points = shapely.points(bridges[["longitude", "latitude"]].to_numpy())
    for names, outlines in (store.cached(_study_outlines), _census_outlines(state)):
        _, holding = outlines.query(points, predicate="intersects")
        counts = pd.Series(names[holding]).value_counts()
        if len(counts) and counts.iloc[0] > len(points) / 2 and counts.index[0]:
            return str(counts.index[0])
    return ""


def _study_outlines(store: Store) -> tuple[np.ndarray, shapely.STRtree]:
    if not store.has("boundaries"):
        return np.array([], dtype=object), shapely.STRtree([])
    boundaries = store.read("boundaries")
    return boundaries["name"].to_numpy(object), shapely.STRtree(shapely.from_wkb(boundaries["geometry"]))


@cache
def _census_outlines(state: str) -> tuple[np.ndarray, shapely.STRtree]:
    counties = counties_of(state)
    names = np.array([full_name(county) for county in counties], dtype=object)
    return names, shapely.STRtree([shapely.from_wkt(county.outline) for county in counties])
