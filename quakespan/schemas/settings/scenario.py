"""The settings of one earthquake."""

from typing import Literal

from pydantic import Field

from quakespan.schemas.settings.section import Section

MOST_CREWS = 100_000


class ScenarioSettings(Section):
    """[scenario]: the damage in one earthquake, and its repair."""

    samples: int = Field(
        2000,
        ge=100,
        le=20_000,
        description="Number of maps of shaking simulated for the earthquake, to give the ranges.",
    )
    dispersion: float = Field(
        0.6,
        ge=0,
        le=1.5,
        description="Uncertainty of Sa(1.0 s), as a logarithmic standard deviation, where the ShakeMap gives none "
        "(assumption).",
    )
    event_share: float = Field(
        0.25,
        ge=0,
        le=1,
        description="Share of a ShakeMap's uncertainty (its variance) that is common to all sites (assumption).",
    )
    component: Literal["auto", "larger", "rotd50"] = Field(
        "auto",
        description="The horizontal motion that the ShakeMap holds: the `larger` component, which is converted, or "
        "`rotd50`, which is not. `auto` takes it as `larger` unless the file's name or contents say "
        "otherwise.",
    )
    crews: int = Field(
        20,
        ge=1,
        le=MOST_CREWS,
        description="Number of repair crews, each working on one bridge at a time (assumption).",
    )
    seed: int = Field(0, ge=0, description="Seed of the random numbers behind the maps of shaking.")
