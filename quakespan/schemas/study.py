"""The study file: which inputs to read and with what settings."""

import difflib
from datetime import date
from typing import Any, Literal, Self, get_args

from pydantic import Field, PositiveFloat, field_validator, model_validator

from quakespan.schemas.fields import registry, split_column
from quakespan.schemas.settings import (
    AssessmentSettings,
    FhwaSettings,
    MotionSettings,
    NetworkSettings,
    Paths,
    PopulationSettings,
    PrioritySettings,
    RetrofitSettings,
    ScenarioSettings,
    ScreeningSettings,
    Section,
    SurveySettings,
)
from quakespan.schemas.states import state_code

Measure = Literal["PGA", "SA0P2", "SA1P0"]
MEASURES: tuple[Measure, ...] = get_args(Measure)
SiteClass = Literal["A", "B", "C", "D", "E", "F"]


def suggestion(word: str, known: list[str]) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    close = difflib.get_close_matches(word, known, n=1)
    return f" Did you mean {close[0]}?" if close else ""


class HazardSource(Section):
    """[[hazard.source]]: one file or folder of ground motions."""

    path: str = Field(
        description="A file of USGS hazard curves, a hazard map (raster, text or contours), or a whole USGS release "
        "as a folder or zip."
    )
    measure: Measure | None = Field(
        None,
        description="What the file holds: `PGA`, `SA0P2` or `SA1P0`. If left out, it is read from the file's or "
        "folder's name.",
    )
    return_period: PositiveFloat | None = Field(
        None, description="The return period of a hazard map, in years. Leave it out for curves."
    )
    ground: Literal["rock", "site"] = Field(
        "rock",
        description="`rock` (site class B/C): each site's soil is then allowed for. `site`: the values already "
        "include the soil.",
    )
    units: Literal["g", "percent_g"] = Field(
        "g", description="The unit of the file's accelerations: `g` or `percent_g`."
    )
    max_distance_km: PositiveFloat = Field(
        5,
        description="For hazard at scattered points: how far a bridge may be from the nearest one, in km (assumption).",
    )
    crs: str | None = Field(
        None, description="The coordinate system of a map that does not name its own, such as `EPSG:4326`."
    )
    probability_years: PositiveFloat | None = Field(
        None,
        description="Give it if the curves hold probabilities of exceedance in this many years, in place of annual "
        "rates.",
    )
    field: str | None = Field(
        None,
        description="For a map of polygons: the attribute with the acceleration. Not needed for USGS's contour maps.",
    )
    layer: str | None = Field(None, description="For a map of polygons: the layer's name, if the file has several.")


class Approximation(Section):
    """[hazard.approximate]: how to fill in what the sources lack."""

    shape: dict[Measure, PositiveFloat] = Field(
        {}, description="For a trial run: ratios between the three measures, used to fill in those that are missing."
    )
    slope: float | None = Field(
        None,
        ge=0.5,
        le=10,
        description="For a trial run: the slope k that makes a hazard curve from one map, with rate proportional to "
        "motion^−k.",
    )


class Hazard(Section):
    """[hazard]: the ground motions at the bridges' sites."""

    source: list[HazardSource] = Field(min_length=1)
    approximate: Approximation | None = None
    return_period: float = Field(
        1000,
        ge=50,
        le=10000,
        description="Return period, in years, of the design motion. It is used for the screening, for "
        "`p_closed_design` and, except under Utah's rules, for FHWA's rating.",
    )

    @model_validator(mode="after")
    def _one_kind_of_ground(self) -> Self:
        grounds = {source.ground for source in self.source}
        if len(grounds) > 1:
            raise ValueError('the sources mix ground = "rock" and "site"; give all of them for one or the other')
        return self


class Layer(Section):
    """A map that is read at each bridge's position."""

    path: str | None = Field(None, description="The map: a raster, or a GIS layer of polygons.")
    field: str | None = Field(None, description="For a map of polygons: the attribute that holds the value or class.")
    layer: str | None = Field(None, description="The layer's name, if the file has several.")
    legend: dict[str, str] = Field(
        {}, description='The class that each code on the map stands for, such as `{ "1" = "B" }` or `{ "1" = "low" }`.'
    )
    crs: str | None = Field(
        None, description="The coordinate system of a file that does not name its own, such as `EPSG:4326`."
    )


class Site(Layer):
    """[site]: the map of Vs30 or of site classes."""

    units: Literal["mps", "fps"] = Field(
        "mps", description="The unit of the map's Vs30: `mps` (metres a second) or `fps` (feet a second)."
    )
    default_class: SiteClass = Field(
        "D", description="Site class of a bridge that has no record and is off the map. It is marked as assumed."
    )
    water_codes: bool | None = Field(
        None,
        description="Whether the values 600 to 603 mean water and ice, as on USGS's Vs30 map. If left out, they do on "
        "a raster with that map's name or its cells of 30 arc-seconds.",
    )


class Liquefaction(Layer):
    """[liquefaction]: the map of susceptibility, and what else ground failure depends on."""

    depth_to_water_ft: float = Field(
        5,
        ge=0,
        description="Depth to the water table, in feet, for bridges with no `water_depth_ft` recorded (Hazus's "
        "default).",
    )
    magnitude: float | None = Field(
        None,
        ge=5,
        le=9,
        description="Earthquake magnitude for liquefaction. If left out, each site's comes from the set of "
        "earthquakes.",
    )


class Roads(Section):
    """[roads]: the road layer, and how bridges are matched to it."""

    path: str = Field(description="The roads: a GIS layer of lines.")
    layer: str | None = Field(None, description="The layer's name, if the file has several.")
    crs: str | None = Field(
        None, description="The coordinate system of a file that does not name its own, such as `EPSG:26916`."
    )
    route_field: str | None = Field(
        None,
        description="The attribute with each line's route or street name. Without it, bridges are matched by distance "
        "alone.",
    )
    traffic_field: str | None = Field(None, description="The attribute with each line's vehicles a day.")
    emergency_field: str | None = Field(
        None, description="An attribute that marks emergency routes, by any value but blank, no or 0."
    )
    snap_distance_m: float = Field(
        100,
        gt=0,
        le=5000,
        description="How far a bridge may lie from its route's line and still be matched to it, in metres.",
    )
    join_tolerance_m: float = Field(
        5, ge=0.3, le=200, description="The widest gap, in metres, across which a line's end is joined to another line."
    )


class Place(Section):
    """[[places]]: somewhere whose access by road is studied."""

    name: str = Field(
        min_length=1,
        description="The name of a place whose road access is studied, such as a hospital or a county seat.",
    )
    latitude: float = Field(ge=-90, le=90, description="The place's latitude in decimal degrees.")
    longitude: float = Field(
        ge=-180, le=180, description="The place's longitude in decimal degrees, negative in the west."
    )
    hub: bool = Field(
        False, description="Whether it is a hub, such as a hospital or depot. A place that can reach no hub is cut off."
    )
    population: float | None = Field(None, ge=0, description="Number of people who live there or depend on it.")


class Corridor(Section):
    """[[corridors]]: a stretch of road that the user defines."""

    name: str = Field(min_length=1, description="The name of a corridor that you define.")
    through: list[str | tuple[float, float]] = Field(
        [], description="The points that it passes, in order: names of places, or `[longitude, latitude]`."
    )
    routes: Paths = Field(
        [], description="The routes that it must keep to. Without `through`, it is the whole of these routes."
    )
    emergency: bool = Field(False, description="Whether it is an emergency route, which makes its bridges essential.")

    @model_validator(mode="after")
    def _leads_somewhere(self) -> Self:
        is_undefined = not self.through and not self.routes
        if is_undefined or len(self.through) == 1:
            raise ValueError("give two or more places as through, or routes")
        return self


class Study(Section):
    """The whole study file. Its paths are relative to the file's folder."""

    name: str = Field("Untitled study", description="The study's name, shown at the head of the reports.")
    profile: str = Field(
        "fhwa", description="A set of defaults for a state: `indiana`, `indiana-2019`, `utah` or `fhwa`."
    )
    year: int = Field(
        default_factory=lambda: date.today().year,
        ge=1900,
        le=2200,
        description="The year to which bridges' ages are counted.",
    )
    made_up: bool = Field(False, description="Whether to mark every output as resting on made-up data.")
    state: str | None = Field(
        None, description="The state's postal code, name or FIPS code, for an inventory with no state column."
    )
    inventory: Paths = Field(
        min_length=1, description="The inventory files. If a bridge is in two, the first file's record is used."
    )
    details: Paths = Field(
        [],
        description="The details sheets. Their values replace the inventory's, and a later sheet's replace an earlier "
        "one's.",
    )
    bridge_files: Paths = Field(
        [],
        description="Bridge files written from drawings (Level 2). Their fragility curves replace those from assumed "
        "details.",
    )
    priors: str | None = Field(
        None, description="A file of your own rules for unrecorded details, tried before the built-in ones."
    )
    boundaries: str | None = Field(None, description="A GIS layer of county outlines, drawn on the map.")
    reports: list[Literal["html", "xlsx", "gpkg", "geojson", "parquet", "shakecast"]] = Field(
        ["html", "xlsx", "gpkg"],
        description="The reports to write besides the CSV files. You may add `geojson`, `parquet` (GeoParquet) and "
        "`shakecast`.",
    )
    columns: dict[str, str] = Field(
        {},
        description='Column headers that are not recognised, each with its field, such as `"Bent Ht" = '
        '"pier_height_ft"`.',
    )
    codes: dict[str, dict[str, str]] = Field(
        {},
        description='Your own codes for a field, each with its meaning, such as `"HH" = "hammerhead"` under '
        "`[codes.substructure_type]`.",
    )
    districts: dict[str, str] = Field(
        {}, description='Names for district codes, such as `"01" = "North"`. Those of Indiana are built in.'
    )
    owners: dict[str, str] = Field(
        {},
        description='Names for owner codes, such as `"31" = "Turnpike Authority"`. Those of NBI item 22 are built in.',
    )
    hazard: Hazard
    site: Site = Site()
    liquefaction: Liquefaction = Liquefaction()
    roads: Roads | None = None
    places: list[Place] = []
    corridors: list[Corridor] = []
    population: PopulationSettings = PopulationSettings()
    screening: ScreeningSettings = ScreeningSettings()
    fhwa: FhwaSettings = FhwaSettings()
    assessment: AssessmentSettings = AssessmentSettings()
    motions: MotionSettings = MotionSettings()
    network: NetworkSettings = NetworkSettings()
    scenario: ScenarioSettings = ScenarioSettings()
    priority: PrioritySettings = PrioritySettings()
    survey: SurveySettings = SurveySettings()
    retrofit: RetrofitSettings = RetrofitSettings()

    @model_validator(mode="after")
    def _roads_for_the_network(self) -> Self:
        needs_roads = self.places or self.corridors or self.network.places or self.network.emergency_routes
        if needs_roads and self.roads is None:
            raise ValueError("places, corridors and emergency routes need roads; add [roads] with a path")
        corridor_names = {corridor.name for corridor in self.corridors}
        if len(corridor_names) < len(self.corridors):
            raise ValueError("two corridors have the same name")
        return self

    @field_validator("state", mode="before")
    @classmethod
    def _known_state(cls, state: Any) -> str | None:
        if state is None:
            return None
        code = state_code(str(state))
        if code is None:
            raise ValueError(f"{state} is no US state; give a FIPS code, a postal code or a name")
        return code

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        for header, column in columns.items():
            if split_column(column) is None:
                hint = suggestion(column, [field.column for field in registry().values()])
                raise ValueError(f'"{header}" maps to {column}, which is no field.{hint}')
        return columns

    @field_validator("codes")
    @classmethod
    def _known_codes(cls, codes: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        choices = {name: list(field.choices) for name, field in registry().items() if field.choices}
        for name, choice_of_code in codes.items():
            if name not in choices:
                raise ValueError(f"{name} is no coded field.{suggestion(name, list(choices))}")
            unknown = set(choice_of_code.values()) - set(choices[name])
            if unknown:
                raise ValueError(f"{name} has no choice {min(unknown)}; it has {', '.join(choices[name])}")
        return codes
