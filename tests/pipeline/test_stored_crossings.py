"""The twins and next crossings that a run keeps, and when they are found again."""

import pandas as pd
import pyarrow as pa
import pytest

from quakespan.network.detours.crossings import Crossings
from quakespan.pipeline.detours import study_detours
from quakespan.pipeline.store import Store
from quakespan.pipeline.what_if.overlay import Overlay


@pytest.fixture
def searches(monkeypatch):
    """The number of bridges in each search for crossings."""
    counts = []
    evidence = Crossings.evidence

    def counted(crossings):
        counts.append(len(crossings.records))
        return evidence(crossings)

    monkeypatch.setattr(Crossings, "evidence", counted)
    return counts


def with_first_record(run, **changes):
    changed = Overlay(run, run.keys("crossings")[0])
    record = run.read("bridges").loc[[changed.bridge]].assign(**changes)
    changed.replace_own_rows("bridges", pa.Table.from_pandas(record.reset_index()))
    return changed


def test_the_kept_crossings_serve_while_the_records_that_they_rest_on_stand(demo, searches):
    with Store.open(demo.folder) as run:
        pd.testing.assert_frame_equal(study_detours(with_first_record(run, seat_length=0.5)), study_detours(run))
    assert searches == []


def test_a_changed_record_has_the_crossings_found_again(demo, searches):
    with Store.open(demo.folder) as run:
        changed = with_first_record(run, parallel_structure="left")
        assert not study_detours(run)["has_twin"][changed.bridge]
        assert study_detours(changed)["has_twin"][changed.bridge]
    assert len(searches) == 1
