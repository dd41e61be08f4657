"""What the reports say of ground failure."""

import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.schemas.counting import counted


def ground_assumption_lines(store: Store, bridges: pd.DataFrame) -> list[str]:
    """Say for which bridges the rates hold liquefaction. `bridges` is bridges.csv."""
    if not store.has("ground_risk"):
        if store.is_of_earlier_models:
            return ["Liquefaction is not included."]
        return [
            "Liquefaction is not included, because the soil's susceptibility to it is not known at any bridge "
            "(culverts aside). A bridge on ground that can liquefy may rank too low."
        ]
    is_counted = bridges["ground_failure_rate"].notna()
    left_out = (~is_counted & (bridges["closure_rate"] > 0)).sum()
    line = f"Liquefaction is included for {counted(is_counted.sum(), 'bridge')}, by Hazus's method"
    depth_assumed = store.counts("assumed", "field").get("water_depth_ft", 0)
    if depth_assumed:
        depth = store.study.liquefaction.depth_to_water_ft
        line += f". Groundwater is assumed to be {depth:g} ft down at {depth_assumed:,} of them"
    if left_out:
        line += f". It is left out for {left_out:,}, whose susceptibility is unknown, so they may rank too low"
    return [f"{line}."]
