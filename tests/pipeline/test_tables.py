"""The declaration of the store's tables, against what runs really write."""

import json
import shutil
from typing import get_args

import geopandas
import pandas as pd
import pytest
import shapely

import quakespan
from quakespan.connectors.study_file import read_study
from quakespan.pipeline.store import Store
from quakespan.pipeline.tables import TABLES, TableName
from quakespan.schemas.priors import built_in_priors
from tests.helpers import REFERENCE
from tests.pipeline.test_assess import CRUSHED_PIER
from tests.pipeline.test_corridors import RAMP
from tests.pipeline.test_roads import ON_I9, roads


def test_the_type_of_a_name_lists_the_declared_tables():
    assert list(get_args(TableName)) == list(TABLES)


def write_every_optional_input(project):
    """Roads, boundaries, the user's own motions and a bridge file. Returns the settings that name them."""
    # The third bridge's assessment fails, so that the assess step has a problem to add.
    roads(project, ON_I9 | {"site_class": "E", "liquefaction": "high"}, ON_I9 | {"site_class": "E"}, CRUSHED_PIER, RAMP)
    project.write("earthquakes.csv", "lon,lat,mag,rate\n-87.1,38.5,6,0.00001")  # too rare, which is a problem too
    project.run(until="screen", settings={"population.learn": False})
    quakespan.draft(project.out, "1", project.folder / "bridge.toml")
    geopandas.GeoSeries([shapely.box(-88, 38, -86, 39)], crs=4326).to_file(project.folder / "counties.geojson")
    lines = ["period_s" + ",made up" * 8]
    for period in (0, 0.5, 1, 2, 4):
        accelerations = [0.1 * motion / max(period, 0.5) for motion in range(1, 9)]
        lines.append(",".join(map(str, [period, *accelerations])))
    project.write("sa.csv", "\n".join(lines))
    files = {"boundaries": "counties.geojson", "motions.records": "sa.csv", "network.earthquakes": "earthquakes.csv"}
    return files | {"bridge_files": ["bridge.toml"]}


@pytest.mark.slow
def test_a_full_run_writes_exactly_the_declared_tables_each_in_its_declared_step(project):
    settings = write_every_optional_input(project) | {"survey.plan": True, "population.samples": 20}
    project.run(settings=settings | {"assessment.scope": "all", "population.learn": False})
    with Store.open(project.out) as store:
        writers = {name: [] for name in store.sizes()}
        for step in store.read("steps").itertuples():
            for name in json.loads(step.wrote):
                writers[name].append(step.step)
    written = {name: steps or ["run"] for name, steps in writers.items()}
    assert written == {name: [table.step, *table.added_to_by] for name, table in TABLES.items()}


def test_the_first_releases_store_has_only_declared_tables(tmp_path):
    shutil.unpack_archive(REFERENCE / "store-format-1.zip", tmp_path)
    with Store.open(tmp_path / "results") as store:
        assert set(store.sizes()) <= set(TABLES)


def test_an_undeclared_table_is_refused(project):
    with Store.create(project.folder, read_study(project.study), built_in_priors(2020)) as store:
        with pytest.raises(ValueError, match="no table named 'priorities'"):
            store.write("priorities", pd.DataFrame({"rank": [1]}))
        assert list(store.sizes()) == ["meta"]
