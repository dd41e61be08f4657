"""The settings of the road network."""

from typing import Literal

from pydantic import Field

from quakespan.schemas.settings.section import Paths, Section


class NetworkSettings(Section):
    """[network]: closure of links and corridors, and access to hubs."""

    years: float = Field(50, gt=0, le=1000, description="The period, in years, for which chances of closure are given.")
    twins: Literal["series", "either"] = Field(
        "series",
        description="Parallel bridges of a divided highway: with `series`, losing one closes the road; with `either`, "
        "it stays open until both are lost.",
    )
    emergency_routes: Paths = Field([], description='Routes whose bridges are essential, such as `["I-64", "US 41"]`.')
    places: str | None = Field(
        None,
        description="A table of places whose road access is studied: name, latitude, longitude, hub and population.",
    )
    samples: int = Field(
        10_000,
        ge=100,
        le=1_000_000,
        description="Number of random patterns of damage used to find which places the design motion cuts off.",
    )
    earthquakes: str | None = Field(
        None,
        description="A table of earthquakes and their annual rates. Without it, a set is fitted to the hazard curves.",
    )
    fields: int = Field(
        3000, ge=200, le=50_000, description="Number of maps of shaking simulated from the set of earthquakes."
    )
    seed: int = Field(
        0, ge=0, description="Seed of the random numbers behind the patterns of damage and the maps of shaking."
    )
