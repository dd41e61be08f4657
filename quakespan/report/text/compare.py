"""What changed between two runs, and which differences between them could have caused it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.tables import formatted, gathered, settings_as_text
from quakespan.report.text.words import BASIS_NAMES
from quakespan.schemas.counting import counted
from quakespan.schemas.errors import InputError
from quakespan.schemas.fields import registry
from quakespan.schemas.results.changes import CHANGE_COLUMNS
from quakespan.schemas.structure_numbers import unpadded

# Each name maps to a column of true or false, with a row for each bridge that is in both runs.
Marks = dict[str, pd.Series]

# The relative differences that count as a change. All three are assumptions.
_RESULT_TOLERANCE = 0.01  # of a closure rate or a loss
_HAZARD_TOLERANCE = 1e-4
_INPUT_TOLERANCE = 1e-6

# These fields move no result directly: they are labels, or their effect shows in the hazard or the roads.
_LABEL_FIELDS = ("state", "structure_number", "asset_name", "record_type", "district", "county", "owner")
_SITE_FIELDS = ("site_class", "liquefaction")
_ROAD_FIELDS = ("facility_carried", "feature_crossed", "route_prefix", "route_service", "route_number", "road_link")
_FIELDS_NOT_COMPARED = (*_LABEL_FIELDS, *_SITE_FIELDS, *_ROAD_FIELDS)
# These fields can move a bridge's loss, but not its class or its closure rate.
_LOSS_FIELDS = ("daily_traffic", "trucks", "detour", "lanes_under", "replacement_cost", "essential", "defence_route")
_BASIS = "priority.basis"
# The results that each part of the study can move. Paths are left out, since their files' contents are compared.
_RESULTS_MOVED_BY_SETTING = {
    "population": ("class", "rate", "loss"),
    "screening": ("class", "rate", "loss"),
    "hazard.return_period": ("class", "rate", "loss"),
    "assessment": ("rate", "loss"),
    "motions": ("rate", "loss"),
    "liquefaction.depth_to_water_ft": ("rate", "loss"),
    "liquefaction.magnitude": ("rate", "loss"),
    "priority": ("loss",),
    _BASIS: (),  # It moves only ranks.
    "network.twins": ("loss",),
    "network.emergency_routes": ("loss",),
}
# changes.csv shows these results for both runs.
_RESULTS_SHOWN = ["screening_class", "priority_rank", "closure_rate", "annual_loss"]
_BRIDGES_LISTED = 5
_CAUSE_MEANINGS = {
    "inventory": "its record changed, or it was added or removed",
    "hazard": "its shaking or its soil changed",
    "setting": "a setting of the study changed",
    "roads": "its detour changed, or whether it is on an emergency route",
    "priors": "the assumptions about unrecorded details changed",
    "version": "the runs were made by different releases",
    "motions": "your ground motion records changed",
    "other bridges": "only its rank moved, because others did",
    "other": "no difference in its own inputs was found",
}


@dataclass(frozen=True)
class _Run:
    """What is compared of one run. Both tables are indexed by state and unpadded structure number."""

    bridges: pd.DataFrame
    hazard: pd.DataFrame
    settings: pd.Series
    run_wide_inputs: dict[str, Any]  # the priors, the product's version and the ground motion records


def compare_runs(old_store: Store, new_store: Store) -> tuple[pd.DataFrame, str]:
    """Return the bridges that changed, with the greatest change in loss first, and a summary."""
    old = _load_run(old_store, "old")
    new = _load_run(new_store, "new")
    common = new.bridges.index.intersection(old.bridges.index)
    changed_settings = _changed_settings(old, new)

    changed = _changed_bridges(old, new, common, changed_settings)
    added = new.bridges.drop(common).assign(change="added", cause="inventory")
    removed = old.bridges.drop(common).assign(change="removed", cause="inventory")
    removed = removed.rename(columns={name: f"{name}_old" for name in _RESULTS_SHOWN})
    table = pd.concat([changed, added, removed])

    loss_change = (table["annual_loss"].fillna(0) - table["annual_loss_old"].fillna(0)).abs()
    greatest_first = np.argsort(-loss_change.to_numpy(), kind="stable")
    table = formatted(table.iloc[greatest_first], CHANGE_COLUMNS)

    edits = [
        f"{key}: {old.settings.get(key) or 'not set'} to {new.settings.get(key) or 'not set'}"
        for key in changed_settings
    ]
    summary = _summary(table, common_count=len(common), setting_edits=edits, top=new_store.study.survey.top)
    return table, "\n".join([*_release_lines(old_store, new_store), *_basis_lines(old, new), summary])


def _release_lines(old_store: Store, new_store: Store) -> list[str]:
    if old_store.is_of_earlier_models == new_store.is_of_earlier_models:
        return []
    return [
        "One run was made by an earlier release, which had other models and read fewer of the inventory's items. That "
        "alone changes most results, whatever cause is given below. To see the effect of your own changes, run both "
        "studies with this release.",
        "",
    ]


def _basis_lines(old: _Run, new: _Run) -> list[str]:
    old_basis, new_basis = (BASIS_NAMES[run.settings[_BASIS]] for run in (old, new))
    if old_basis == new_basis:
        return []
    return [
        f"The two runs rank on different bases: the old by {old_basis}, and the new by {new_basis}. "
        f"Their ranks cannot be compared until both have the same {_BASIS}.",
        "",
    ]


def _load_run(store: Store, which: str) -> _Run:
    if not store.has("priority"):
        raise InputError(f"The {which} run stopped before its priority list. Run it again without --until.")
    bridges = gathered(store)

    # Padding may differ from one year's inventory to the next. It is kept only where it tells two bridges apart.
    key = bridges["state"] + "/" + unpadded(bridges["structure_number"])
    key = key.mask(key.duplicated(keep=False), key + "/" + bridges["structure_number"])

    hazard_curves = np.hstack(store.read_arrays("hazard_curves", "sa_short", "sa_1s"))
    checksums = store.read("inputs").groupby("role")["sha256"].agg(sorted)
    return _Run(
        bridges=bridges.set_axis(key),
        hazard=pd.DataFrame(hazard_curves, index=key),
        settings=settings_as_text(store).drop("motions.records"),
        run_wide_inputs={
            "priors": store.priors,
            "version": store.meta("product_version"),
            "motions": checksums.get("motions"),
        },
    )


def _changed_settings(old: _Run, new: _Run) -> dict[str, tuple[str, ...]]:
    """Return the key of each setting that differs and matters, with the results that it can move."""
    changed = {}
    for key in old.settings.index.union(new.settings.index):
        for prefix, results in _RESULTS_MOVED_BY_SETTING.items():
            if key.startswith(prefix) and old.settings.get(key) != new.settings.get(key):
                changed[key] = results
    return changed


def _changed_bridges(
    old: _Run, new: _Run, common: pd.Index, changed_settings: dict[str, tuple[str, ...]]
) -> pd.DataFrame:
    """Return the bridges of both runs whose class, rate, loss or rank changed, each with its likely cause."""
    before = old.bridges.loc[common]
    after = new.bridges.loc[common]
    moved = {
        "class": _differs(before["screening_class"], after["screening_class"]),
        "rate": _differs(before["closure_rate"], after["closure_rate"], _RESULT_TOLERANCE),
        "loss": _differs(before["annual_loss"], after["annual_loss"], _RESULT_TOLERANCE),
    }
    has_changed = _any_of(moved, common)

    # A difference is named as a cause only for bridges where it could have moved the result that moved.
    by_field = _field_differences(before, after, has_changed, loss_changed=moved["loss"])
    by_setting = {}
    for key, results in changed_settings.items():
        by_setting[key] = _any_of({result: moved[result] for result in results}, common)
    same_hazard = np.isclose(old.hazard.loc[common], new.hazard.loc[common], rtol=_HAZARD_TOLERANCE, equal_nan=True)
    magnitudes = [run.reindex(columns=["liquefaction_magnitude"]).iloc[:, 0] for run in (before, after)]
    ground_differs = _differs(before["liquefaction"], after["liquefaction"])
    if "liquefaction.magnitude" not in changed_settings:
        ground_differs |= _differs(magnitudes[0], magnitudes[1], _RESULT_TOLERANCE)
    causes = {
        "inventory": _any_of(by_field, common),
        "hazard": has_changed & (ground_differs | ~same_hazard.all(axis=1)),
        "setting": _any_of(by_setting, common),
    }

    # The remaining causes reach many bridges at once, so they are named only where nothing above explains the change.
    is_unexplained = has_changed & ~_any_of(causes, common)
    detour_differs = _differs(before["detour_used"], after["detour_used"])
    essential_differs = _differs(before["is_essential"], after["is_essential"])
    roads_explain = (detour_differs | essential_differs) & ~moved["rate"]
    causes["roads"] = is_unexplained & roads_explain
    for name, old_value in old.run_wide_inputs.items():
        if old_value != new.run_wide_inputs[name]:
            causes[name] = is_unexplained & ~roads_explain

    cause_of_rank = "setting" if _BASIS in changed_settings else "other bridges"
    table = after.assign(
        change=_marked_names(moved, ", ").mask(~has_changed, "rank alone"),
        cause=_marked_names(causes, ", ").replace("", "other").mask(~has_changed, cause_of_rank),
        differences=_marked_names(by_field | by_setting, ";"),
    )
    table = table.join(before[_RESULTS_SHOWN].add_suffix("_old"))
    rank_changed = _differs(before["priority_rank"].astype(float), after["priority_rank"].astype(float))
    return table[has_changed | rank_changed]


def _field_differences(
    before: pd.DataFrame, after: pd.DataFrame, has_changed: pd.Series, loss_changed: pd.Series
) -> Marks:
    """For each field, mark the bridges where it differs and a result that depends on it changed."""
    marks = {}
    for name, field in registry().items():
        if name not in _FIELDS_NOT_COMPARED:
            result_changed = loss_changed if name in _LOSS_FIELDS else has_changed
            marks[field.column] = _differs(before[name], after[name]) & result_changed
    return marks


def _differs(old: pd.Series, new: pd.Series, tolerance: float = _INPUT_TOLERANCE) -> pd.Series:
    """Mark the rows that differ. Two missing values are equal."""
    if pd.api.types.is_float_dtype(old) and pd.api.types.is_float_dtype(new):
        is_close = np.isclose(old, new, rtol=tolerance, atol=0, equal_nan=True)
        return pd.Series(~is_close, index=old.index)
    return old.astype("str").fillna("") != new.astype("str").fillna("")


def _any_of(marks: Marks, bridges: pd.Index) -> pd.Series:
    return pd.DataFrame(marks, index=bridges).any(axis=1)


def _marked_names(marks: Marks, separator: str) -> pd.Series:
    """For each bridge, join the names of the marks that are true."""
    pieces = {name: mark.map({True: name + separator, False: ""}).astype(object) for name, mark in marks.items()}
    joined = pd.DataFrame(pieces).sum(axis=1)  # adding text joins it
    return pd.Series(joined, dtype="str").str.removesuffix(separator)


def _summary(changes: pd.DataFrame, common_count: int, setting_edits: list[str], top: int) -> str:
    if changes.empty:
        return f"No bridge of the {common_count:,} changed its class, rate, loss or rank."
    counts = Counter(changes["change"].str.split(", ").explode())
    is_in_top = changes["priority_rank"] <= top
    was_in_top = (changes["priority_rank_old"] <= top).fillna(False)
    new_to_top = (is_in_top & ~was_in_top).sum()
    lines = [
        f"{counted(common_count, 'bridge is', 'bridges are')} in both runs; "
        f"{counted(counts['added'], 'was', 'were')} added and {counts['removed']:,} removed.",
        f"The screening class changed for {counts['class']:,}, the rate of closure for {counts['rate']:,} and the "
        f"annual loss for {counts['loss']:,}. A rate or loss counts as changed if it moved by more than "
        f"{_RESULT_TOLERANCE:.0%}. Of the first {top} in rank, {counted(new_to_top, 'was', 'were')} not there before.",
    ]

    lines += ["", "The likely causes, with the number of bridges:"]
    for causes, count in changes["cause"].value_counts().items():
        meanings = "; ".join(_CAUSE_MEANINGS[cause] for cause in causes.split(", "))
        lines.append(f"  {count:>7,}  {causes} ({meanings})")
    if setting_edits:
        lines += ["", "Settings that changed:"]
        lines += [f"  {edit}" for edit in setting_edits]

    lines += ["", "The greatest changes in annual loss:"]
    greatest = changes.head(_BRIDGES_LISTED).astype(object)
    for row in greatest.fillna({"priority_rank": "none", "priority_rank_old": "none"}).itertuples():
        old_loss, new_loss = (
            f"${loss:,.0f}" if pd.notna(loss) else "none" for loss in (row.annual_loss_old_usd, row.annual_loss_usd)
        )
        ranks = f"rank {row.priority_rank_old} to {row.priority_rank}"
        lines.append(f"  {row.structure_number}: loss {old_loss} to {new_loss}, {ranks} ({row.cause})")
    return "\n".join(lines)
