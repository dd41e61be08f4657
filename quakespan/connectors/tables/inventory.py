"""Inventory files as one table with a row for each bridge."""

from pathlib import Path

import pandas as pd

from quakespan.connectors.tables.damage import is_mangled
from quakespan.connectors.tables.other_rows import REMARK, TOTAL
from quakespan.connectors.tables.records import UNDER_RECORD, read_records, with_every_field
from quakespan.connectors.tables.years import CURRENT_NUMBER, YEAR, of_latest_year
from quakespan.schemas.errors import InputError
from quakespan.schemas.fields import registry
from quakespan.schemas.problems import Problems
from quakespan.schemas.structure_numbers import unpadded
from quakespan.schemas.study import Study

_REQUIRED_FIELDS = ("latitude", "longitude", "length", "main_spans", "material", "design")
_BRIDGE_KEY = ["state", "structure_number"]
# So many duplicates that differ suggest several years (assumptions).
_FEWEST_CONFLICTS_TO_EXPLAIN = 5
_LEAST_SHARE_IN_CONFLICT = 0.2


def read_inventory(folder: Path, study: Study, problems: Problems) -> pd.DataFrame:
    """Every bridge once, sorted by state and structure number. Of two files that have a bridge, the first counts."""
    tables: list[pd.DataFrame] = []
    earlier_keys: set[str] = set()
    for name in study.inventory:
        table = _read_file(folder / name, name, study, problems)
        keys = table["state"] + "/" + unpadded(table["structure_number"])
        is_repeated = keys.isin(earlier_keys)
        message = "An earlier inventory file has this bridge; that one is used."
        problems.about_rows(table[is_repeated], "warning", message)
        earlier_keys.update(keys)
        tables.append(table[~is_repeated])
    return pd.concat(tables).sort_values(_BRIDGE_KEY, ignore_index=True)


def _read_file(path: Path, label: str, study: Study, problems: Problems) -> pd.DataFrame:
    records = read_records(path, label, study, problems, is_inventory=True)
    _check_required_fields(path, records)
    table = with_every_field(records).join(records.filter([YEAR, CURRENT_NUMBER]))
    table = _without_summary_rows(_without_under_records(table, problems), problems)
    if table.empty:
        raise InputError(f"{path}: it has a header but no bridges. Export the inventory again.")
    table = _with_state(table, path, study, problems)
    table = _with_mangled_numbers_made_distinct(_of_one_year(table, label, problems))
    return _without_duplicates(table, label, problems)


def _check_required_fields(path: Path, records: pd.DataFrame) -> None:
    missing = [registry()[name] for name in _REQUIRED_FIELDS if name not in records]
    if missing:
        names = ", ".join(f"{field.column} (NBI item {field.nbi})" for field in missing)
        raise InputError(
            f"{path}: no column for {names}. Add it to the export, or map your header under [columns] in the study "
            f'file, as in "Your header" = "{missing[0].column}".'
        )


def _without_under_records(table: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    is_under_record = table["record_type"].str.fullmatch(UNDER_RECORD).fillna(False).astype(bool)
    message = "This record describes a route beneath a bridge, not a bridge, and was left out."
    problems.about_rows(table[is_under_record], "note", message, "record_type", table["record_type"])
    return table[~is_under_record]


def _without_summary_rows(table: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    """Leave out the totals and footnotes that a report puts among its bridges."""
    is_untyped = table["material"].isna() & table["design"].isna()
    is_unplaced = table["latitude"].isna() | table["longitude"].isna()
    numbers = table["structure_number"][is_untyped].astype(object)
    is_summary = numbers.str.match(TOTAL) | (numbers.str.match(REMARK) & is_unplaced[is_untyped])
    is_summary = is_summary.reindex(table.index, fill_value=False).astype(bool)
    summaries = table[is_summary]
    problems.withdraw(summaries)
    message = "This line reads as a total or a remark, not a bridge, and was left out."
    problems.about_rows(summaries.assign(structure_number=""), "note", message, value=summaries["structure_number"])
    return table[~is_summary]


def _of_one_year(table: pd.DataFrame, label: str, problems: Problems) -> pd.DataFrame:
    current = table.reindex(columns=[CURRENT_NUMBER])[CURRENT_NUMBER].astype("str")
    numbers = pd.DataFrame(
        {"own": unpadded(table["structure_number"]), "current": unpadded(current.mask(current == ""))}
    )
    return of_latest_year(table, numbers, label, problems).drop(columns=[YEAR, CURRENT_NUMBER], errors="ignore")


def _with_state(table: pd.DataFrame, path: Path, study: Study, problems: Problems) -> pd.DataFrame:
    """Fill a missing state with the file's only state, or else with the study's."""
    file_states = table["state"].dropna().unique()
    if len(file_states) == 0 and study.state is None:
        raise InputError(
            f'{path}: it does not name its state. Add state = "IN", or your own, at the top of the study file.'
        )
    default_state = file_states[0] if len(file_states) == 1 else (study.state or "")
    if len(file_states) > 0:
        message = f"The state is missing and was taken as {default_state or 'unknown'}."
        problems.about_rows(table[table["state"].isna()], "warning", message, "state")
    return table.assign(state=table["state"].fillna(default_state))


def _with_mangled_numbers_made_distinct(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet turns many numbers into the same 1.00E+14. Those bridges are told apart by their file and line."""
    numbers = table["structure_number"]
    is_shared = is_mangled(numbers) & table.duplicated(_BRIDGE_KEY, keep=False)
    shared = table[is_shared]
    suffixes = " (" + shared["file"] + " line " + shared["line"].astype("str") + ")"
    return table.assign(structure_number=numbers.mask(is_shared, numbers + suffixes))


def _without_duplicates(table: pd.DataFrame, label: str, problems: Problems) -> pd.DataFrame:
    """Keep the fullest record of each bridge. A hash of the content breaks a tie, so that row order decides nothing."""
    duplicates = table[table.duplicated(_BRIDGE_KEY, keep=False)]
    values = duplicates.drop(columns=["file", "line"])
    duplicates = duplicates.assign(
        blank_count=values.isna().sum(axis=1), content_hash=pd.util.hash_pandas_object(values, index=False)
    )
    duplicates = duplicates.sort_values(["blank_count", "content_hash", "line"])

    # For each duplicate, the record of the same bridge that is used.
    used = duplicates.groupby(_BRIDGE_KEY)[["file", "line", "content_hash"]].transform("first")
    is_identical = used["content_hash"] == duplicates["content_hash"]
    relation = is_identical.map({True: "repeats", False: "conflicts with"}).astype("str")
    other_file = (" of " + used["file"]).where(used["file"] != duplicates["file"], "")
    messages = "This duplicate " + relation + " line " + used["line"].astype("str") + other_file + ", which is used."

    dropped = duplicates[duplicates.duplicated(_BRIDGE_KEY)]
    problems.about_rows(dropped, "warning", messages, "structure_number", dropped["structure_number"])
    conflict_count = (~is_identical[dropped.index]).sum()
    if conflict_count >= max(_FEWEST_CONFLICTS_TO_EXPLAIN, _LEAST_SHARE_IN_CONFLICT * len(table)):
        message = (
            f"{conflict_count:,} records conflict with another of the same bridge, as if the file held several years. "
            "If so, old records may have been used: export one year, or add a column named Year."
        )
        problems.about_file(label, "warning", message)
    return table.drop(dropped.index)
