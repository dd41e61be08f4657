"""A first bridge file, from what a study knows and guesses of a bridge. Each guess is listed under `assumed`."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from quakespan.analysis.population.bridges import Bridges
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.detail.draft_notes import draft_notes, is_out_of_range
from quakespan.report.detail.draft_tables import draft_tables
from quakespan.report.detail.typical import DraftTable, TypicalBridge, given
from quakespan.report.finding import find_bridge
from quakespan.schemas.bridge_file import Key, key_of
from quakespan.schemas.errors import InputError

_OPENING = "# A first draft. Replace each assumed value from the drawings, and take it off its list."


def write_draft(store: Store, structure: str, path: Path) -> Path:
    """Write the draft of one bridge of a run. It never overwrites a file."""
    typical = _typical_bridge(store, structure)
    tables = draft_tables(typical)
    notes = draft_notes(typical, tables)
    if notes:
        tables[0].entries["notes"] = given(notes)
    opening = [_OPENING]
    if typical.subject.study.made_up:
        opening.append("# MADE-UP DATA: this describes no real bridge.")
    if typical.has_approximate_hazard:
        opening.append(
            "# APPROXIMATE HAZARD: good for a trial, not for decisions. Replace [hazard] with the site's own."
        )
    text = "\n\n".join(["\n".join(opening), *map(_as_toml, tables)])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as output:
            output.write(text + "\n")
    except OSError as error:
        cause = "it exists already and was left alone" if path.exists() else f"cannot be written ({error.strerror})"
        raise InputError(f"{path}: {cause}. Choose another name.") from None
    return path


def _typical_bridge(store: Store, structure: str) -> TypicalBridge:
    """A bridge that the study could not analyse, or that a draft cannot describe, is refused."""
    row = find_bridge(store.read("bridges"), structure)
    subjects = Subjects.load(store)
    if row not in subjects.table.index:
        raise InputError(f"{structure}: it has {store.read('sites')['no_data'][row]}. Start from an example file.")
    typical = TypicalBridge(
        subjects.take(subjects.table.index.get_indexer([row])),
        has_approximate_hazard=store.read("sites")["hazard_basis"][row].startswith("approximate"),
    )
    has_unusual_piers = typical.pier_count > 0 and typical[Bridges.substructure_type] == "other"
    if typical[Bridges.form] != "ordinary" or typical[Bridges.deck] == "other" or has_unusual_piers:
        raise InputError(
            f"{structure}: only slab and girder bridges on usual piers have a draft. Start from an example."
        )
    return typical


def _as_toml(table: DraftTable) -> str:
    """Each key with its meaning as a comment, and then the list of those that are assumed."""
    lines = [table.heading] if table.heading else []
    assumed_keys = []
    for name, entry in table.entries.items():
        key = key_of(table.schema.model_fields[name])
        is_number = bool(key.high)
        value = _in_unit_of_key(entry.value, key) if is_number else entry.value
        comment = key.about
        if entry.is_assumed or is_out_of_range(entry.value, key):
            comment = f"ASSUMED. {comment}"
            assumed_keys.append(key.spelt(name))
        lines.append(f"{key.spelt(name)} = {_as_value(value)}  # {comment}")
    if assumed_keys:
        lines.append(f"assumed = {json.dumps(assumed_keys)}")
    return "\n".join(lines)


def _as_value(value: Any) -> str:
    """JSON spells these values as TOML does, except that it leaves the character DEL bare."""
    has_sentences = isinstance(value, list) and isinstance(value[0], str)
    return json.dumps(value, ensure_ascii=False, indent=2 if has_sentences else None).replace("\x7f", "\\u007f")


def _in_unit_of_key(value: Any, key: Key) -> Any:
    """A number or a list of numbers, held within the key's range and rounded to six figures."""
    if np.ndim(value):
        return [_in_unit_of_key(item, key) for item in value]
    within_range = np.clip(value / key.size, key.low, key.high)
    rounded = float(f"{within_range:.6g}")
    return int(rounded) if rounded.is_integer() else rounded
