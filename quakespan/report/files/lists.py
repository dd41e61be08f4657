"""The lists of bridges that the workbook and the layers share. Each is made from bridges.csv."""

import pandas as pd

from quakespan.report.tables import fill_missing_names

_KEY = ["state", "structure_number"]
_ADDED_TO_PROGRAM = ("district_name", "county_name", "owner_name", "screening_class", "latitude", "longitude")


def crossing_names(bridges: pd.DataFrame) -> pd.Series:
    """Such as `I-64 over WABASH RIVER`."""
    named = fill_missing_names(bridges[["facility_carried", "feature_crossed"]])
    return named["facility_carried"] + " over " + named["feature_crossed"]


def first_by(bridges: pd.DataFrame, rank: str, count: int) -> pd.DataFrame:
    """The first bridges in the order of a column of ranks. Only their rows are copied."""
    rows = bridges[rank].dropna().sort_values(kind="stable").index[:count]
    return bridges.loc[rows].reset_index(drop=True)


def major_crossings(bridges: pd.DataFrame) -> pd.DataFrame:
    return bridges[bridges["major_crossing"].fillna(False)].reset_index(drop=True)


def program_bridges(program: pd.DataFrame, bridges: pd.DataFrame) -> pd.DataFrame:
    """Return program.csv with each bridge's names, class and position."""
    added = [name for name in _ADDED_TO_PROGRAM if name not in program]
    return program.merge(bridges[[*_KEY, *added]], on=_KEY, how="left", validate="one_to_one")


def with_retrofit_measure(bridges: pd.DataFrame, program: pd.DataFrame) -> pd.DataFrame:
    """Add `retrofit_measure`, which is missing for a bridge that is not in the program."""
    measures = program[[*_KEY, "measure"]].rename(columns={"measure": "retrofit_measure"})
    return bridges.merge(measures, on=_KEY, how="left", validate="one_to_one")
