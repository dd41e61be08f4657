"""What a run keeps in its store so that one bridge can be explained without gathering them all."""

import json

import pandas as pd

from quakespan.pipeline.spreads import spread_table
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.tables import cost_caution, gathered
from quakespan.report.text.summary import warning_lines
from quakespan.report.text.words import DAMAGE_MEANINGS

_OF_EACH_STATE = "rate rate_p10 rate_p90 median median_p10 median_p90 median_on_measure dispersion component"
# The columns of the gathered table that an explanation needs, and that no one table of the store holds as they are.
_DERIVED_COLUMNS = [
    *(f"{state}_{name}" for state in DAMAGE_MEANINGS for name in _OF_EACH_STATE.split()),
    *["fragility_source", "motions", "samples", "closure_rate", "extrapolated_share", "closure_causes"],
    *["governing_component", "governing_direction", "governing_share", "governing_period", "closure_displacement"],
    *["approach_share", "governing_mark", "detour_mark", "recorded_liquefaction", "ground_failure_rate"],
    *["extensive_ground_share", "water_depth_used", "liquefaction_magnitude"],
]


def explained_bridges(bridges: pd.DataFrame) -> pd.DataFrame:
    """The store's table of that name, from the gathered table."""
    return bridges.filter(_DERIVED_COLUMNS).rename_axis("bridge")


def explained_run(store: Store) -> pd.DataFrame:
    """The store's table of that name."""
    facts = {
        "study": store.study.model_dump(mode="json"),
        "warnings": warning_lines(store),
        "cost_caution": cost_caution(store),
    }
    return pd.DataFrame({"facts": [json.dumps(facts)]})


def made_afresh(store: Store, bridge: int) -> dict[str, pd.DataFrame]:
    """One bridge's rows of the tables that a store of format 1 lacks, by their names."""
    tables = {
        "explained_run": explained_run(store),
        "explained_bridges": explained_bridges(gathered(store).loc[[bridge]]).reset_index(),
    }
    if store.has("screening") and bridge in store.keys("screening"):
        subjects = Subjects.load(store)
        subject = subjects.take([subjects.table.index.get_loc(bridge)])
        population, was_drawn = subject.population()  # The seed is the run's, and so are the samples.
        fields = dict.fromkeys([*subject.filled, *was_drawn])
        tables["sample_spreads"] = spread_table(population, fields, subject.table.index).reset_index()
    return tables
