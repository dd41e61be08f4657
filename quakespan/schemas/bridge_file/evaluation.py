"""The tables that say what the bridge is checked against: its hazard, and each method's options."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakespan.schemas.bridge_file.keys import Key, Table
from quakespan.schemas.study import SiteClass

_SA_AVG_PERIODS = 10  # Sa_avg is the geometric mean of Sa at this many periods
_FEWEST_RECORDS = 5  # at each level of the user's own runs
_FEWEST_LEVELS = 3  # of the user's own runs


def _check_hazard_curves(table: Table, return_periods: list[float], motions: list[str]) -> None:
    """The return periods must rise, and so must each of the attributes `motions`, with a value at each period."""
    for name in ["return_periods", *motions]:
        values = getattr(table, name)
        is_rising = values == sorted(set(values))
        if len(values) < 2 or len(values) != len(return_periods) or not is_rising:
            raise ValueError(f"{table.named(name)} needs two or more rising values, one for each return period")


class SiteHazard(Table):
    """[hazard]: the site's soil and hazard curves."""

    site_class: Annotated[SiteClass, Key("Site class of the soil")]
    ground: Annotated[Literal["rock", "site"], Key("Whether the values are for rock, or already include the soil")]
    region: Annotated[Literal["central", "western"], Key("Region of the simulated motions")]
    return_periods: Annotated[list[float], Key("Return periods of the hazard curve, rising", "yr", 10, 1e7)]
    pga: Annotated[list[float], Key("Peak ground acceleration at each return period", "g", 1e-5, 30)]
    ss: Annotated[list[float], Key("Sa(0.2 s) at each return period", "g", 1e-5, 60)]
    s1: Annotated[list[float], Key("Sa(1.0 s) at each return period", "g", 1e-5, 30)]
    approximate: Annotated[bool, Key("Marks hazard that was filled in from too little data")] = False
    records: Annotated[list[str], Key("PEER AT2 files or folders, for the time histories")] = []

    @model_validator(mode="after")
    def _curves(self) -> Self:
        _check_hazard_curves(self, self.return_periods, ["pga", "ss", "s1"])
        return self


class Fhwa(Table):
    """[fhwa]: what FHWA's checks need besides the drawings."""

    year: Annotated[int, Key("The year to which its age is counted", "", 1900, 2200)] = date.today().year
    essential: Annotated[bool, Key("Whether it is on a lifeline, emergency or defence route")] = False
    service_life: Annotated[float | None, Key("Remaining service life; else 75 years less its age", "yr", 0, 200)] = (
        None
    )
    year_reconstructed: Annotated[
        int | None, Key("Year of reconstruction, from which its age then counts", "", 1650, 2200)
    ] = None
    rules: Annotated[Literal["fhwa", "utah"], Key("Whose return periods to use")] = "fhwa"
    method: Annotated[Literal["B", "E"] | None, Key("An FHWA method that you choose to govern")] = None
    wind: Annotated[float | None, Key("Factored transverse wind load of the design", "kip", 0.1, 1e5)] = None
    braking: Annotated[float | None, Key("Factored longitudinal braking load of the design", "kip", 0.1, 1e5)] = None
    thermal_strain: Annotated[
        float,
        Key("Strain from temperature and creep; else 0.05 for steel, 0.03 for concrete (assumptions)", "pct", 0, 0.2),
    ] = 0.0003


class Scenario(Table):
    """[[risk_targeted.scenario]]: one earthquake that adds to the hazard in Sa_avg."""

    rate: Annotated[float, Key("Times a year that this earthquake occurs", "", 1e-9, 10)]
    medians: Annotated[list[float], Key("Median Sa at each of the ten periods, or one for all", "g", 1e-5, 10)]
    dispersions: Annotated[
        list[float], Key("Standard deviation of ln Sa at each period, or one for all", "", 0.05, 1.5)
    ]

    @model_validator(mode="after")
    def _ten_periods(self) -> Self:
        for values in (self.medians, self.dispersions):
            if len(values) not in (1, _SA_AVG_PERIODS):
                raise ValueError("medians_g and dispersions need one value or ten")
        return self


class Runs(Table):
    """The user's own analyses at one level of shaking: a value for each record."""

    sa_avg: Annotated[float, Key("The Sa_avg to which this level's records were scaled", "g", 0.005, 10)]
    compression: Annotated[list[float], Key("Peak compressive bar strain, positive", "", 1e-6, 0.5)]
    tension: Annotated[list[float], Key("Peak tensile bar strain", "", 1e-6, 0.5)]
    excursion: Annotated[list[float], Key("Peak tension less the later peak compression", "", 1e-6, 0.5)]
    key: Annotated[list[float] | None, Key("Peak displacement of a shear key", "in", 1e-4, 100)] = None

    @model_validator(mode="after")
    def _enough(self) -> Self:
        counts = {len(self.compression), len(self.tension), len(self.excursion)}
        if self.key:
            counts.add(len(self.key))
        if len(counts) > 1 or min(counts) < _FEWEST_RECORDS:
            raise ValueError("compression, tension, excursion and key_in need a value for each of 5 or more records")
        return self


class RiskTargeted(Table):
    """[risk_targeted]: asks for the return periods of damage, and for other columns to be tried."""

    period: Annotated[float | None, Key("First transverse period, uncracked; else computed", "s", 0.05, 5)] = None
    return_periods: Annotated[list[float] | None, Key("Return periods of your own hazard curve", "yr", 10, 1e7)] = None
    sa_avg: Annotated[list[float] | None, Key("Sa_avg at each return period", "g", 0.001, 30)] = None
    diameters: Annotated[list[float], Key("Column diameters to try", "ft", 2, 12), Field(max_length=9)] = []
    steel_ratios: Annotated[
        list[float], Key("Ratios of longitudinal steel to try", "pct", 0.5, 4), Field(max_length=7)
    ] = []
    bar_slip: Annotated[bool, Key("Whether bar slip lengthens the plastic hinges, which lowers the strains")] = False
    scenario: list[Scenario] = []
    runs: list[Runs] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.sa_avg is not None or self.return_periods is not None:
            self._check_own_hazard_curve()
        if self.diameters or self.steel_ratios:
            self._check_trial_designs()
        if self.runs:
            self._check_own_runs()
        return self

    def _check_own_hazard_curve(self) -> None:
        self.needs("your own hazard curve", "return_periods", "sa_avg")
        self.has_no_use_for("a file with sa_avg_g", "scenario")
        _check_hazard_curves(self, self.return_periods or [], ["sa_avg"])

    def _check_trial_designs(self) -> None:
        if len(set(self.diameters)) < 2 or len(set(self.steel_ratios)) < 2:
            raise ValueError("diameters_ft and steel_ratios_pct need two or more values each")

    def _check_own_runs(self) -> None:
        self.needs("your own runs, whose Sa_avg rests on it", "period")
        levels = {run.sa_avg for run in self.runs}
        has_key = [run.key is not None for run in self.runs]
        only_some_have_key = any(has_key) and not all(has_key)
        if len(levels) < _FEWEST_LEVELS or only_some_have_key:
            raise ValueError("give runs at three or more different sa_avg_g, with key_in in all of them or none")
