"""The bridges that can be analysed, loaded from the store in the form that the analyses take."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.spectrum import Spectrum
from quakespan.analysis.methods.fhwa.category import DesignMotion
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.sampling import draw, draw_population, seeds_by_kind
from quakespan.analysis.population.traits import describe
from quakespan.analysis.population.units import Approaches, draw_approaches
from quakespan.pipeline.store import Store
from quakespan.schemas.priors import Priors
from quakespan.schemas.states import CALIFORNIA
from quakespan.schemas.structure_numbers import unpadded
from quakespan.schemas.study import Study
from quakespan.schemas.traits import specs
from quakespan.schemas.units import Bools, Floats

_CODE_RETURN_PERIODS = (500, 1000)  # years


@dataclass(frozen=True)
class Subjects:
    """Some bridges with their hazard and the study's settings. Every table and array has the same rows."""

    study: Study
    priors: Priors
    table: pd.DataFrame  # the records with their traits, indexed by bridge
    filled: pd.DataFrame  # true where an inventory field was assumed
    bridges: Bridges  # the same records, as arrays
    curves: Curves  # the hazard at each site
    design_motions: dict[float, pd.DataFrame]  # by return period, in years
    seeds: pd.Series  # the text that seeds each bridge's samples

    @classmethod
    def load(cls, store: Store) -> "Subjects":
        """Every bridge that has a position, hazard, a length and a number of spans."""
        ingested = store.cached(_read_ingested)
        return cls(
            study=store.study,
            priors=store.priors,
            table=ingested.table,
            filled=ingested.filled,
            bridges=ingested.bridges,
            curves=ingested.curves,
            design_motions=ingested.design_motions,
            seeds=ingested.seeds,
        )

    def __len__(self) -> int:
        return len(self.table)

    def take(self, rows: Any) -> "Subjects":
        """The bridges at some positions, given as integers or a slice."""
        return Subjects(
            study=self.study,
            priors=self.priors,
            table=self.table.iloc[rows],
            filled=self.filled.iloc[rows],
            bridges=self.bridges.take(rows),
            curves=self.curves.take(rows),
            design_motions={years: motions.iloc[rows] for years, motions in self.design_motions.items()},
            seeds=self.seeds.iloc[rows],
        )

    @property
    def keys(self) -> pd.Series:
        """Text that tells each bridge from every other."""
        return _keys(self.table)

    def population(self) -> tuple[Bridges, dict[str, Bools]]:
        """Each bridge's fully specified samples; and for each field, the bridges for which it was drawn."""
        return draw(self.bridges, self.seeds, self.priors, self.study.population)

    def samples(self) -> Bridges:
        """The first part of `population` alone."""
        return draw_population(self.bridges, self.seeds, self.priors, self.study.population)

    def approaches(self) -> Approaches | None:
        """The samples of the approach spans, for the bridges that have any."""
        return draw_approaches(self.bridges, self.seeds, self.priors, self.study.population)

    @property
    def in_california(self) -> Bools:
        """Of shape (bridges, 1)."""
        return (self.table["state"] == CALIFORNIA).to_numpy()[:, None]

    def motion(self, years: float) -> DesignMotion:
        """The design motion at a return period."""
        ss, s1, sds, sd1 = self._design_columns(years, "ss", "s1", "sds", "sd1")
        return DesignMotion(ss, s1, sds, sd1)

    def spectrum(self) -> Spectrum:
        """The site's design spectrum at the study's return period."""
        pga, sds, sd1 = self._design_columns(self.study.hazard.return_period, "site_pga", "sds", "sd1")
        return Spectrum(pga, sds, sd1)

    def assumptions(self, assumed: dict[str, Any]) -> pd.DataFrame:
        """Rows for the store's `assumed` table, from a column of true or false for each field."""
        columns = {specs()[name].column: is_assumed for name, is_assumed in assumed.items()}
        marks = pd.DataFrame(columns, index=self.table.index)
        row, column = marks.to_numpy().nonzero()
        return pd.DataFrame({"field": marks.columns[column]}, index=marks.index[row])

    def _design_columns(self, years: float, *columns: str) -> list[Floats]:
        """Each as an array of shape (bridges, 1)."""
        motions = self.design_motions[years]
        return [motions[column].to_numpy()[:, None] for column in columns]


@dataclass(frozen=True)
class _Ingested:
    """The part of `Subjects` that no step after ingest changes, so that it is read only once."""

    table: pd.DataFrame
    filled: pd.DataFrame
    bridges: Bridges
    curves: Curves
    design_motions: dict[float, pd.DataFrame]
    seeds: pd.Series


def _read_ingested(store: Store) -> _Ingested:
    sites = store.read("sites")
    is_usable = (sites["no_data"] == "").to_numpy()
    by_return_period = store.read("design_motions").groupby("return_period")
    design_motions = {years: motions[is_usable] for years, motions in by_return_period}
    table, filled = describe(_records(store, sites)[is_usable].assign(**_code_motions(design_motions)))
    filled["site_class"] = sites["site_class_basis"] == "assumed"

    def hazard(column: str) -> Floats:
        (values,) = store.read_arrays("hazard_curves", column)
        return values[is_usable]

    return _Ingested(
        table=table,
        filled=filled,
        bridges=Bridges.from_table(table),
        curves=Curves(pga=hazard("pga"), sa_short=hazard("sa_short"), sa_1s=hazard("sa_1s"), reach=hazard("reach")),
        design_motions=design_motions,
        seeds=_keys(table) if store.is_of_earlier_models else seeds_by_kind(table),  # as its run drew them
    )


def _keys(table: pd.DataFrame) -> pd.Series:
    """Leading zeros in a structure number do not change its key."""
    return table["state"] + "/" + unpadded(table["structure_number"])


def _code_motions(design_motions: dict[float, pd.DataFrame]) -> dict[str, pd.Series]:
    """The traits that say what motion each design code would have set for the site."""
    traits = {}
    for years in _CODE_RETURN_PERIODS:
        for trait, column in (("pga", "site_pga"), ("sds", "sds"), ("sd1", "sd1")):
            traits[f"{trait}_{years}"] = design_motions[years][column]
    return traits


def _records(store: Store, sites: pd.DataFrame) -> pd.DataFrame:
    """The records with their soil. A bridge on an emergency route is essential, unless its record says otherwise."""
    records = store.read("bridges").assign(site_class=sites["site_class"], liquefaction=sites["liquefaction"])
    if store.has("on_emergency_routes"):
        on_route = records.index.isin(store.keys("on_emergency_routes"))
        records["essential"] = records["essential"].mask(on_route & records["essential"].isna(), "yes")
    return records
