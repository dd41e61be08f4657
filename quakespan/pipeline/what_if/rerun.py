"""Takes one changed bridge through the run's own steps, and ranks it among the others as they stand."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pyarrow as pa

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.survey.updating import updated_priors
from quakespan.pipeline.risk import added_by_ground, best_risk
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages.assess import assess, needs_all_samples
from quakespan.pipeline.stages.assessing.effort import least_loss_in_head, rough_closure_cost
from quakespan.pipeline.stages.ground import add_ground_failure
from quakespan.pipeline.stages.prioritize import prioritize
from quakespan.pipeline.stages.redesign import redesign
from quakespan.pipeline.stages.screen import screen
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.pipeline.tables import TABLES, TableName
from quakespan.pipeline.what_if.changes import Changes
from quakespan.pipeline.what_if.overlay import Overlay
from quakespan.pipeline.what_if.site import SOIL_FIELDS, change_site
from quakespan.schemas.errors import InputError
from quakespan.schemas.priors import Priors
from quakespan.schemas.version import __version__

# What the repeated steps read of the bridge, and of the whole study.
_OWN_INPUTS: tuple[TableName, ...] = (
    "bridges",
    "sites",
    "hazard_curves",
    "design_motions",
    "on_emergency_routes",
    "site_magnitudes",
    "detail_risk",
    "detail_fragility",
)
_SHARED_INPUTS: tuple[TableName, ...] = ("motions", "motion_periods")
_REPEATED_STEPS = ("screen", "assess", "redesign", "ground")
# Fields by which ingest puts a bridge on the roads, and pairs it with its twin.
_MATCHING_FIELDS = {"service_under", "lanes_under", "parallel_structure"}


@dataclass(frozen=True)
class WhatIf:
    store: Store  # the run as it would be; its tables of roads and of the survey are not brought up to date
    notes: list[str]  # where a new run could differ, or why a change does nothing


def what_if(run: Store, bridge: int, changes: Changes) -> WhatIf:
    _check_can_be_tried(run, bridge, changes)
    changed = Overlay(run, bridge)
    record = run.read("bridges").loc[[bridge]].assign(**changes)
    changed.replace_own_rows("bridges", pa.Table.from_pandas(record.reset_index()))
    notes = change_site(run, changed, record, changes)

    subjects = Subjects.load(changed)
    given_priors = Priors.model_validate_json(run.meta("priors"))
    priors = updated_priors(subjects.bridges, subjects.keys, given_priors, run.study.population)
    with TemporaryDirectory() as folder, Store.create(Path(folder), run.study, priors) as alone:
        _copy_inputs(changed, alone)
        _repeat_steps(run, changed, alone)
        _copy_results(alone, changed)
    prioritize(changed)

    if priors.model_dump() != run.priors.model_dump():
        notes.append(
            "In a new run, this record would also change what is assumed for similar bridges. Here their losses are "
            "left as they are."
        )
    if _has_bridge_file(run, bridge):
        notes.append("Its fragility curves come from its bridge file. To change its piers or bearings, edit that file.")
    if run.has("links") and _MATCHING_FIELDS & set(changes):
        notes.append("It keeps its place on the roads, which a new run would work out again.")
    return WhatIf(changed, notes)


def _check_can_be_tried(run: Store, bridge: int, changes: Changes) -> None:
    if run.is_of_earlier_models or run.meta("product_version") != __version__:
        raise InputError(
            "--if: this run was made by another release, whose models differ. A bridge worked out by today's could "
            "not be ranked among its bridges. Run the study again first."
        )
    if not run.has("priority"):
        raise InputError("--if: this run stopped before the ranking. Run the whole study first.")
    if lacks := run.read("sites")["no_data"][bridge]:
        raise InputError(f"--if: the bridge could not be screened ({lacks}). Complete its record, and run again.")
    if _has_bridge_file(run, bridge) and SOIL_FIELDS & set(changes):
        raise InputError(
            "--if: the bridge's curves come from its bridge file, which is analysed on another soil only in a run. "
            "Put the site class in the details sheet, and run the study again."
        )


def _has_bridge_file(run: Store, bridge: int) -> bool:
    return run.has("detail_risk") and bridge in run.keys("detail_risk")


def _copy_inputs(changed: Overlay, alone: Store) -> None:
    for name in filter(changed.has, _OWN_INPUTS):
        if len(rows := changed.own_rows(name)):
            alone.append(name, rows)
    for name in filter(changed.has, _SHARED_INPUTS):
        alone.append(name, changed.rows(name, 0, changed.sizes()[name]))


def _repeat_steps(run: Store, changed: Overlay, alone: Store) -> None:
    """With as many samples as the bridge would get in the whole study, so that only its record makes a difference."""
    # In the whole study it takes the closure cost of its dearest twin, which is the same as lowering the bar.
    own_cost = rough_closure_cost(Subjects.load(alone)).item()
    share_of_dearest = own_cost / rough_closure_cost(Subjects.load(changed))[changed.bridge]
    to_assess, to_redesign = _least_losses_in_head(run)

    work = Work(workers=1)
    screen(alone, work)
    assess(alone, work, least_in_head=share_of_dearest * to_assess)
    redesign(alone, work, least_in_head=share_of_dearest * to_redesign)
    add_ground_failure(alone)


def _least_losses_in_head(run: Store) -> tuple[float, float]:
    """The rough losses from which the run's assessment, and its redesign, gave a bridge all of its samples."""
    subjects = Subjects.load(run)
    risk = best_risk(run)
    cost = rough_closure_cost(subjects)
    by_shaking = risk["closure_rate"] - added_by_ground(run, risk.index)[:, CLOSED_FROM]
    assessed_rate = run.read("assessed_risk")["closure_rate"] if run.has("assessed_risk") else pd.Series(dtype=float)
    assessed_first = (assessed_rate * cost)[needs_all_samples(run, subjects)].dropna()
    return least_loss_in_head(assessed_first, len(subjects)), least_loss_in_head(by_shaking * cost, len(subjects))


def _copy_results(alone: Store, changed: Overlay) -> None:
    sizes = alone.sizes()
    for name, table in TABLES.items():
        if table.step in _REPEATED_STEPS and name != "priors_used":
            changed.replace_own_rows(name, alone.rows(name, 0, sizes[name]) if alone.has(name) else None)
