"""The settings of each bridge's screening and assessment."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from quakespan.schemas.settings.section import Paths, Section

IntensityMeasure = Literal["SA1P0", "SA0P2", "PGA", "AvgSa", "Sv"]


class PopulationSettings(Section):
    """[population]: how each bridge's unrecorded details are drawn."""

    samples: int = Field(
        50,
        ge=10,
        le=2000,
        description="Number of samples of each bridge: possible versions of it, with its unrecorded details filled in "
        "(Nettis 2021).",
    )
    seed: int = Field(0, ge=0, description="Seed of the random numbers behind the samples and the ranges of the ranks.")
    learn: bool = Field(
        True, description="Whether your recorded details adjust the priors (the assumed details) of similar bridges."
    )
    prior_weight: float = Field(
        20, gt=0, description="How many of your records it takes to weigh as much as a built-in prior (assumption)."
    )


class ScreeningSettings(Section):
    """[screening]: Indiana's Level 0 filters and Level 1 limits."""

    rules: Literal[2019, 2020] = Field(
        2020, description="Which Indiana screening rules to use: 2019 (Mahmud) or 2020 (Beck)."
    )
    agreement: float = Field(
        0.8,
        gt=0.5,
        le=1,
        description="Share of a bridge's samples that must have one class for the bridge to get it; else it is "
        "undetermined (assumption).",
    )
    flag_share: float = Field(
        0.1,
        ge=0,
        lt=1,
        description="A bridge is flagged for a full assessment when more than this share of its samples are not "
        "green, or have concrete bents. Also the least share at which a deficiency is listed "
        "(assumption).",
    )
    max_filter_sd1_g: float = Field(
        0.35,
        gt=0,
        description="Where the 1000-year SD1 is above this, in g, only a culvert can be green: the rules were made "
        "for Indiana's hazard (assumption).",
    )
    max_integral_length_ft: float = Field(
        500,
        gt=0,
        description="Longest bridge, in feet, that integral abutments are taken to hold longitudinally (Beck 2020).",
    )
    short_rocker_span_ft: float = Field(
        60, ge=0, description="A single span on rockers is at least yellow from this length, in feet (Beck 2020)."
    )
    yellow_displacement_in: float = Field(
        1.0,
        gt=0,
        description="Level 1 displacement, in inches, from which a bridge is yellow (Mahmud 2019, Beck 2020).",
    )
    red_displacement_in: float = Field(
        6.0, gt=0, description="Level 1 displacement, in inches, above which a bridge is red (Mahmud 2019, Beck 2020)."
    )
    yellow_drift_pct: float = Field(
        0.5,
        gt=0,
        description="Transverse drift, in percent of the pier's height, from which a bridge is yellow (Mahmud 2019, "
        "Beck 2020).",
    )
    red_drift_pct: float = Field(
        1.5,
        gt=0,
        description="Transverse drift, in percent of the pier's height, above which a bridge is red (Mahmud 2019, "
        "Beck 2020).",
    )
    brittle_displacement_in: float = Field(
        0.1,
        gt=0,
        description="Longitudinal displacement, in inches, above which a brittle wall or hammerhead pier is red (Beck "
        "2020).",
    )
    brittle_before_year: int = Field(
        1990, description="Wall and hammerhead piers built before this year are taken as brittle (Beck 2020)."
    )
    abutment_stiffness_kip_in_per_ft: float = Field(
        8.0,
        gt=0,
        description="Longitudinal stiffness that holds a single span in Level 1, in kip/in for each foot of width "
        "(assumption).",
    )

    @model_validator(mode="after")
    def _yellow_before_red(self) -> Self:
        if self.yellow_displacement_in > self.red_displacement_in or self.yellow_drift_pct > self.red_drift_pct:
            raise ValueError("a yellow limit is above its red limit")
        return self


class FhwaSettings(Section):
    """[fhwa]: the choices that FHWA's retrofit category and rating leave open."""

    return_periods: Literal["fhwa", "utah"] = Field(
        "fhwa",
        description="Return periods of the FHWA rating: `fhwa` (100 and 1000 years) or `utah` (500 and up to 2500). "
        "Utah's also set the ratings V and E and the required support length.",
    )
    moderate_lvr_with_weak_bearings: float = Field(
        8,
        ge=6,
        le=10,
        description="Liquefaction rating (LVR) for moderate damage potential with vulnerable bearings. FHWA allows 6 "
        "to 10; the middle is an assumption.",
    )
    reduced_major_lvr: float = Field(
        7,
        ge=5,
        le=9,
        description="Liquefaction rating (LVR) for major damage potential, where FHWA lets it be reduced from 10. It "
        "allows 5 to 9; the middle is an assumption.",
    )


class AssessmentSettings(Section):
    """[assessment]: how a bridge's own fragility curves are found."""

    scope: Literal["flagged", "all"] = Field(
        "flagged",
        description="`flagged` gives a quick estimate, from fewer samples, to bridges that are not flagged and rank "
        "low. `all` assesses every bridge in full.",
    )
    measure: IntensityMeasure = Field(
        "SA1P0",
        description="The measure of shaking against which fragility curves are fitted: `SA1P0`, `PGA`, `SA0P2`, "
        "`AvgSa` or `Sv`.",
    )
    regression: Literal["probit", "least_squares", "bayesian"] = Field(
        "probit",
        description="How fragility curves are fitted: `probit`, to which motions cause damage; or as a line through "
        "the displacements, by `least_squares` or Beck's `bayesian` method.",
    )
    window_share: float = Field(
        0.3,
        ge=0.1,
        le=1,
        description="Share of the motions, nearest in strength, through which that line is fitted; 1 is Nettis's "
        "single line. Setting it selects `least_squares`.",
    )
    model_dispersion: float = Field(
        0.3,
        ge=0,
        le=1,
        description="Allowance for error in the structural model, as a logarithmic standard deviation (Beck 2020).",
    )
    oscillator: Literal["effective", "secant"] = Field(
        "effective",
        description="Stiffness of the linear system that represents a damaged bridge: `effective`, or Nettis's "
        "`secant`.",
    )
    damping_gain: float = Field(
        1, ge=0.5, le=2, description="Multiplier on the hysteretic damping. Setting it selects the `secant` oscillator."
    )
    pier_limits: Literal["section", "drift"] = Field(
        "section", description="Damage limits of piers: from an analysis of their `section`, or Beck's `drift` limits."
    )
    backfill_closes: bool = Field(
        False, description="Whether yielding of the abutment backfill closes a bridge, as in Nettis 2021."
    )
    steps: int = Field(32, ge=16, le=500, description="Number of points on each capacity (pushover) curve.")
    max_span_ft: float = Field(
        300,
        gt=0,
        description="A bridge with a span longer than this, in feet, is a major crossing (Caltrans's limit for an "
        "ordinary bridge).",
    )
    max_length_ft: float = Field(
        3000, gt=0, description="A bridge longer than this, in feet, is a major crossing (assumption)."
    )
    max_skew_deg: float = Field(
        60,
        ge=0,
        le=75,
        description="Beyond this skew, in degrees, Hazus's curve is phased in where it is the weaker (assumption).",
    )

    @model_validator(mode="before")
    @classmethod
    def _implied_methods(cls, values: Any) -> Any:
        """A study that tunes one of Nettis's steps gets that step, unless it names another."""
        if not isinstance(values, dict):
            return values
        implied = {}
        if "window_share" in values:
            implied["regression"] = "least_squares"
        if "damping_gain" in values:
            implied["oscillator"] = "secant"
        return implied | values


class MotionSettings(Section):
    """[motions]: the ground motions of the assessment."""

    count: int = Field(
        120, ge=100, le=1000, description="Number of ground motions under which each bridge is analysed."
    )
    region: Literal["auto", "central", "western"] = Field(
        "auto",
        description="Region of the built-in motions: `central`, `western`, or `auto`, which is `western` beyond 105° "
        "W.",
    )
    seed: int = Field(0, ge=0, description="Seed of the random numbers behind the built-in motions.")
    records: Paths = Field(
        [],
        description="Your own motions, in place of the built-in ones: PEER AT2 files, tables of spectra, or folders "
        "of them.",
    )
    scale: bool = Field(
        True,
        description="Whether to scale your motions over a range from harmless to collapse. If false, they are used as "
        "given.",
    )
