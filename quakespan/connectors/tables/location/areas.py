"""The area that each bridge should lie in, and how far a position is from it. The thresholds are assumptions."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import shapely

from quakespan.schemas.counties import counties_named
from quakespan.schemas.states import states
from quakespan.schemas.units import Bools, Floats

_DEGREE = 111_200.0  # m of latitude
_COUNTY_MARGIN = 1500.0  # m; the outlines are rough, and a bridge may stand on the county line

# A column holds the agency's own county numbers, not FIPS codes, if most bridges lie outside the county so coded.
_FEWEST_BRIDGES_TO_JUDGE = 10
_LEAST_SHARE_INSIDE = 0.5


@dataclass(frozen=True)
class Areas:
    """For each bridge, the outlines of its county and its state; None where it is not known."""

    county: np.ndarray
    county_name: np.ndarray
    state: np.ndarray
    state_code: np.ndarray

    @classmethod
    def of(cls, state_codes: pd.Series, county_texts: pd.Series) -> Self:
        keys = pd.DataFrame({"state": state_codes, "county": county_texts}).fillna("")
        county, county_name, state = np.full((3, len(keys)), None, dtype=object)
        for (code, text), rows in keys.groupby(["state", "county"]).indices.items():
            named = counties_named(code, text) if text else []
            if named:
                outlines = shapely.from_wkt([each.outline for each in named])
                county[rows] = outlines[0] if len(named) == 1 else shapely.geometrycollections(outlines)
                county_name[rows] = named[0].name
        for code, rows in keys.groupby("state").indices.items():
            if code in states():
                state[rows] = shapely.from_wkt(states()[code].outline)
        return cls(county, county_name, state, keys["state"].to_numpy())

    @property
    def has_county(self) -> Bools:
        return np.asarray(~shapely.is_missing(self.county))

    def distance_from_county(self, latitude: Floats, longitude: Floats) -> Floats:
        """In m, whatever the coordinates' signs; 0 inside it, and NaN if the county or the position is unknown."""
        x, y = _signed_like(self.county, latitude, longitude)
        distance = np.where(np.isnan(x), np.nan, 0.0)
        is_outside = (distance == 0) & ~_holds(self.county, x, y)
        points = shapely.points(x[is_outside], y[is_outside])
        ends = shapely.get_coordinates(shapely.shortest_line(self.county[is_outside], points))
        east, north = (ends[1::2] - ends[::2]).T
        distance[is_outside] = _DEGREE * np.hypot(east * np.cos(np.radians(ends[::2, 1])), north)
        return distance

    def in_county(self, latitude: Floats, longitude: Floats) -> Bools:
        # A wrong reading of the digits is mostly far off, which the county's bounds show without a measurement.
        x, y = _signed_like(self.county, latitude, longitude)
        west, south, east, north = shapely.bounds(self.county).T
        least_east_scale = np.cos(np.radians(np.maximum(np.abs(south), np.abs(north))))
        beyond_bounds = np.hypot((x - x.clip(west, east)) * least_east_scale, y - y.clip(south, north))
        could_be_in = _DEGREE * beyond_bounds <= _COUNTY_MARGIN
        return self.distance_from_county(np.where(could_be_in, latitude, np.nan), longitude) <= _COUNTY_MARGIN

    def in_state(self, latitude: Floats, longitude: Floats) -> Bools:
        return _holds(self.state, *_signed_like(self.state, latitude, longitude))

    def has_own_numbers(self, is_placed: Bools, is_in_county: Bools) -> Bools:
        """The bridges of each state whose county codes cannot be FIPS codes, to judge by the positions given."""
        is_judged = is_placed & self.has_county
        judged = pd.Series(is_in_county[is_judged]).groupby(self.state_code[is_judged]).agg(["size", "mean"])
        is_at_odds = (judged["size"] >= _FEWEST_BRIDGES_TO_JUDGE) & (judged["mean"] < _LEAST_SHARE_INSIDE)
        return np.asarray(pd.Series(self.state_code).isin(judged.index[is_at_odds]))

    def without_counties(self, where: Bools) -> "Areas":
        county = self.county.copy()
        county[where] = None
        return Areas(county, self.county_name, self.state, self.state_code)


def corner_of(outlines: np.ndarray) -> tuple[Floats, Floats]:
    """The latitude and longitude of the south-west corner of each outline's bounds."""
    west, south, _, _ = shapely.bounds(outlines).T
    return south, west


def _signed_like(outlines: np.ndarray, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """Longitudes and latitudes with the signs of their outlines' hemispheres; NaN with no position or no outline."""
    south, west = corner_of(outlines)
    is_known = np.isfinite(latitude + longitude + south)
    x, y = np.where(is_known, [np.copysign(longitude, west), np.copysign(latitude, south)], np.nan)
    return x, y


def _holds(outlines: np.ndarray, x: Floats, y: Floats) -> Bools:
    """Whether each point lies within its outline, or on it."""
    shapely.prepare(outlines)
    is_known = ~np.isnan(x)
    is_within = np.zeros(len(x), dtype=bool)
    is_within[is_known] = shapely.intersects_xy(outlines[is_known], x[is_known], y[is_known])
    return is_within
