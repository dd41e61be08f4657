"""A guard against unintended change: today's results against those kept in tests/reference/guard.

The kept tables are the product's own output, not check values. `python tools/make_guard.py` rewrites them.
"""

import io

import pandas as pd
import pytest

from tests.helpers import reuse_steps
from tools.make_guard import BRIDGE_FILES, GUARD, as_text, bridge_file_tables, district_tables

pytestmark = pytest.mark.guard


def assert_unchanged(tables, prefix):
    assert set(tables) == {path.stem for path in GUARD.glob(f"{prefix}-*.csv")}
    for name, table in tables.items():
        found = pd.read_csv(io.StringIO(as_text(table)))
        kept = pd.read_csv(GUARD / f"{name}.csv")
        label = f"{name} (if the change is meant, run tools/make_guard.py)"
        pd.testing.assert_frame_equal(found, kept, check_dtype=False, rtol=2e-3, atol=1e-12, obj=label)


def test_the_made_up_district_gives_its_kept_results(demo, tmp_path):
    reuse_steps(demo, tmp_path)
    assert_unchanged(district_tables(tmp_path), "district")


@pytest.mark.parametrize("path", BRIDGE_FILES, ids=lambda path: path.stem)
def test_an_example_bridge_file_gives_its_kept_results(path, tmp_path):
    assert_unchanged(bridge_file_tables(path, tmp_path), path.stem)
