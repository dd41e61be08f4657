"""A study's bridge files. Their curves take the study's hazard, motions and settings, so that ranks compare."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.analysis.drawings.response.elastic import elastic_model
from quakespan.analysis.drawings.response.risk import Risk, assess_risk
from quakespan.analysis.drawings.response.structure import Structure, build_both_directions
from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.hazus import CLOSED_FROM, DAMAGE_STATES
from quakespan.analysis.methods.nettis.fragility import Fragility
from quakespan.connectors.bridge_file import read_bridge
from quakespan.pipeline.detail.single import naming_file
from quakespan.pipeline.risk import curve_columns, risk_table
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.bridge_file import BridgeFile
from quakespan.schemas.errors import InputError
from quakespan.schemas.states import state_code
from quakespan.schemas.structure_numbers import unpadded
from quakespan.schemas.units import Floats

# For some bridges of a study: the name of each suite of motions, the suite, and the bridges that take it.
Suites = Callable[[Store, pd.DataFrame], list[tuple[str, Suite, np.ndarray]]]
_BANDS = 4  # the mean and three percentiles of a sampled bridge


@dataclass(frozen=True)
class Listed:
    """A file in the study's `bridge_files`."""

    path: Path
    bridge: BridgeFile
    structures: list[Structure]


def read_listed(store: Store, folder: Path) -> list[Listed]:
    """Read and check the study's bridge files. It comes before any long step, so that a bad one is refused at once."""
    return [_read(folder / name, study_is_made_up=store.study.made_up) for name in store.study.bridge_files]


def _read(path: Path, *, study_is_made_up: bool) -> Listed:
    bridge = read_bridge(path)
    with naming_file(path):
        if bridge.structure_number is None:
            raise InputError("structure_number is missing; a study finds the bridge by it. Add it.")
        if bridge.made_up and not study_is_made_up:
            raise InputError("it is marked made_up, but the study is not. Remove it from bridge_files.")
        structures = build_both_directions(bridge)
        for structure in structures:
            elastic_model(structure, cracked=False)  # it refuses a deck that nothing holds
    return Listed(path, bridge, structures)


def match_listed(store: Store, listed: list[Listed]) -> dict[int, Listed]:
    """Each file, by the row of its bridge in the inventory."""
    matched: dict[int, Listed] = {}
    for file in listed:
        rows = _matching_rows(store.read("bridges"), file.bridge)
        subject = f"{file.path}: structure_number {file.bridge.structure_number}"
        if len(rows) != 1:
            raise InputError(f"{subject} matches {len(rows)} bridges of the inventory. Correct it, or the key state.")
        row = rows[0]
        if row in matched:
            raise InputError(f"{subject} is also that of {matched[row].path.name}. List one in bridge_files.")
        missing = store.read("sites")["no_data"][row]
        if missing:
            raise InputError(f"{subject} has {missing} in the study. Complete its record, or remove the file.")
        matched[row] = file
    return matched


def _matching_rows(inventory: pd.DataFrame, bridge: BridgeFile) -> pd.Index:
    """The rows with the file's structure number, whatever its zero padding, and its state if it names one."""
    number = unpadded(pd.Series([(bridge.structure_number or "").strip()]))[0]
    matches = unpadded(inventory["structure_number"]) == number
    if bridge.state:
        matches &= inventory["state"] == state_code(bridge.state)
    return inventory.index[matches]


def assess_listed(store: Store, matched: dict[int, Listed], suites_for: Suites) -> None:
    """Write each file's rates and fragility curves, in the form that those of a sampled bridge have."""
    if not matched:
        return
    subjects = Subjects.load(store)
    for row, file in sorted(matched.items()):
        subject = subjects.take(subjects.table.index.get_indexer([row]))
        suite_name, suite, _ = suites_for(store, subject.table)[0]
        with naming_file(file.path):
            risk = assess_risk(file.structures, suite, subject.curves, store.study.assessment)

        table = _risk_row(subject.table, risk, source=f"detail ({file.path.name})").assign(motions=suite_name)
        store.write("detail_risk", table)
        store.write("detail_files", table[[]].assign(file=file.bridge.model_dump_json(exclude_unset=True)))
        store.write(
            "detail_fragility",
            table[[]],
            on_measure=_in_every_band(risk.fragility.probability).reshape(1, -1),
            on_sa_1s=_in_every_band(risk.on_sa_1s.probability).reshape(1, -1),
            hazard=risk.measure.of_hazard,
        )


def _risk_row(record: pd.DataFrame, risk: Risk, source: str) -> pd.DataFrame:
    table = risk_table(
        record, np.array([source]), _in_every_band(risk.rates[None]), np.array([risk.extrapolated_share])
    )
    medians, dispersions = Fragility(_in_every_band(risk.on_sa_1s.probability)).lognormal()
    unscaled_medians, _ = risk.fragility.lognormal()
    medians_on_measure = unscaled_medians * risk.measure.scale
    return table.assign(
        **curve_columns(medians, dispersions),
        **{f"{state}_median_on_measure": medians_on_measure[:, index] for index, state in enumerate(DAMAGE_STATES)},
        governing_component=risk.component,
        governing_direction=risk.governing.model.direction.value,
        governing_share=1.0,
        governing_period=risk.governing.period,
        closure_displacement=risk.governing.limits[:, CLOSED_FROM],
    )


def _in_every_band(values: Floats) -> Floats:
    """(1, ...) as (1, bands, ...). Nothing of a drawn bridge is sampled, so its bands are all alike."""
    return np.stack([values] * _BANDS, axis=1)
