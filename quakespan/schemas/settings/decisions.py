"""The settings of the priority list, the survey and the retrofit program."""

from typing import Literal

from pydantic import Field, PositiveFloat, field_validator

from quakespan.schemas.fields import registry
from quakespan.schemas.settings.section import Section


class SurveySettings(Section):
    """[survey]: which missing fields are worth collecting, and where."""

    plan: bool = Field(
        True, description="Whether to work out which missing fields to record, and where; `false` saves time."
    )
    top: int = Field(
        100,
        ge=1,
        le=2000,
        description="How many bridges at the top of the priority list you will act on. The survey seeks to get those "
        "right.",
    )
    bridges: int = Field(500, ge=1, le=20_000, description="The most bridges that survey.csv lists.")
    inspection_effort: float = Field(
        1, gt=0, description="Relative effort to record one field during a routine inspection."
    )
    drawings_effort: float = Field(
        5, gt=0, description="Relative effort to read one field from the drawings (assumption)."
    )
    tests_effort: float = Field(
        50, gt=0, description="Relative effort to find one field by cores or borings (assumption)."
    )
    effort: dict[str, PositiveFloat] = Field(
        {}, description="Relative effort for particular fields, such as `{ pier_height_ft = 2 }`."
    )
    site_class_shares: dict[Literal["A", "B", "C", "D", "E"], PositiveFloat] = Field(
        {"B": 0.05, "C": 0.35, "D": 0.5, "E": 0.1},
        min_length=1,
        description="Chance that an assumed site class proves to be each class. Used only to value a soil map "
        "(assumption).",
    )

    @field_validator("effort")
    @classmethod
    def _known_fields(cls, effort: dict[str, float]) -> dict[str, float]:
        unknown = effort.keys() - {field.column for field in registry().values()}
        if unknown:
            raise ValueError(f"{min(unknown)} is no field; write it as fields.csv does")
        return effort

    def effort_of(self, column: str, found_by: str) -> float:
        """The effort to record a field for one bridge: its own setting, or else that of the way it is found."""
        if column in self.effort:
            return self.effort[column]
        if found_by == "inspection":
            return self.inspection_effort
        if found_by == "tests":
            return self.tests_effort
        return self.drawings_effort


class PrioritySettings(Section):
    """[priority]: the costs that turn damage into an annual loss."""

    basis: Literal["avoidable", "loss"] = Field(
        "avoidable",
        description="What ranks the bridges: the `avoidable` loss, which design to today's code would remove, or the "
        "whole `loss`.",
    )
    replacement_usd_per_sqft: float = Field(
        429,
        gt=0,
        description="Cost to replace a bridge, in dollars a square foot of deck (FHWA's 2024 mean for the National "
        "Highway System; second-hand).",
    )
    car_usd_per_mile: float = Field(
        0.505, ge=0, description="Running cost of a car, in dollars a mile (USDOT 2024; second-hand)."
    )
    truck_usd_per_mile: float = Field(
        1.23, ge=0, description="Running cost of a truck, in dollars a mile (USDOT 2024; second-hand)."
    )
    car_usd_per_hour: float = Field(
        29.15, ge=0, description="Value of a car's time, in dollars an hour (USDOT 2024; second-hand)."
    )
    truck_usd_per_hour: float = Field(
        37.20, ge=0, description="Value of a truck's time, in dollars an hour (USDOT 2024; second-hand)."
    )
    detour_usd_per_vehicle_mile: float | None = Field(
        None,
        ge=0,
        description="One cost of a detour, in dollars a vehicle-mile. If given, it replaces the running costs, the "
        "values of time and the delay in queues.",
    )
    detour_speed_mph: float = Field(40, gt=0, description="Speed on a detour, in miles an hour (assumption).")
    congestion_delay_min: float = Field(
        10,
        ge=0,
        description="Greatest delay in queues on a detour, in minutes a trip. A road with 50,000 vehicles a day gets "
        "half of it (assumption).",
    )
    missing_truck_pct: float = Field(
        10, ge=0, le=100, description="Trucks as a percentage of the traffic, where NBI item 109 is blank (assumption)."
    )
    closure_days: Literal["repair", "hazus"] = Field(
        "repair",
        description="How long closures last: `repair`, from what broke and the bridge's size; or `hazus`, 75 days for "
        "extensive damage and 230 for complete.",
    )
    essential_factor: float = Field(
        1.5,
        ge=1,
        description="Multiplier on the loss of an essential bridge, such as one on an emergency route (assumption).",
    )
    least_detour_mi: float = Field(
        0.6,
        ge=0,
        description="Shortest detour used, in miles, unless one is recorded in the details. NBI item 19 is 0 where "
        "there is a bypass (assumption).",
    )
    max_detour_mi: float = Field(
        50,
        gt=0,
        description="Longest detour, in miles, taken or estimated from the inventory. Also used for item 19's code "
        "199 when nothing better is known (assumption).",
    )
    max_road_detour_mi: float = Field(
        25,
        gt=0,
        description="The road layer may lengthen a detour up to this many miles. It lacks other states' roads, so "
        "longer ways round are doubted (assumption).",
    )
    roads_hold_streets: bool | None = Field(
        None,
        description="Whether the road layer includes local streets, and so may lengthen a detour. If left out, it is "
        "judged by how many local bridges lie on it.",
    )
    dead_end_detour_mi: float = Field(
        50, ge=0, description="Detour in miles for a dead end, which NBI item 19 codes as 999 (assumption)."
    )
    missing_detour_mi: float = Field(
        5, ge=0, description="Detour in miles where NBI item 19 is blank and none can be estimated (assumption)."
    )
    only_crossing_detour_mi: float = Field(
        20,
        ge=0,
        description="Detour in miles where none can be estimated and no other bridge in the inventory crosses the "
        "same wide water (assumption).",
    )
    missing_daily_traffic: float = Field(
        5000, ge=0, description="Vehicles a day where NBI item 29 is blank (assumption)."
    )
    daily_traffic_per_lane_under: float = Field(
        4000, ge=0, description="Vehicles a day in each lane under a bridge (assumption)."
    )
    detour_under_mi: float = Field(
        5, ge=0, description="Detour in miles for traffic under a bridge that has fallen (assumption)."
    )
    days_blocked_under: float = Field(
        14, ge=0, description="Days that a fallen span blocks the road under it (assumption)."
    )


class RetrofitSettings(Section):
    """[retrofit]: how a retrofit's benefit is counted."""

    discount_pct: float = Field(
        3, ge=0, le=20, description="Discount rate for future benefits, in percent a year above inflation (assumption)."
    )
    least_life_yr: float = Field(
        15,
        gt=0,
        description="A retrofit's benefit counts for the bridge's remaining service life, but at least this many "
        "years (assumption).",
    )
    least_share: float = Field(
        0.2,
        gt=0,
        le=1,
        description="A measure is tried if at least this share of the bridge's samples need it (assumption).",
    )
