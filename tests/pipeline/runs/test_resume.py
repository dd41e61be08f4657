"""A second run repeats the steps that a change touches, and gives what a first run would."""

import shutil

import duckdb
import pytest

import quakespan
from quakespan.pipeline.running import resume
from quakespan.pipeline.store import Store
from quakespan.pipeline.tables import TABLES
from tests.helpers import ROOT, contents

STEPS = {"ingest", "screen", "assess", "network", "fields", "prioritize", "survey"}
QUICK = {"reports": [], "population.samples": 10}


def repeated(folder):
    with Store.open(folder) as store:
        return set(store.read("steps").query("not reused")["step"]) & STEPS


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A run of every fifth bridge of the made-up district."""
    folder = tmp_path_factory.mktemp("first")
    shutil.copytree(ROOT / "sample_data" / "district", folder, dirs_exist_ok=True)
    header, *records = (folder / "made_up_nbi.csv").read_bytes().splitlines(keepends=True)
    (folder / "made_up_nbi.csv").write_bytes(b"".join([header, *records[::5]]))
    quakespan.run(folder / "study.toml", folder / "out", settings=QUICK)
    return folder


@pytest.fixture
def again(first, tmp_path):
    """Runs the study again in a copy of its folder; returns the steps repeated, having compared with a fresh run."""
    shutil.copytree(first, tmp_path, dirs_exist_ok=True)

    def run(settings=None):
        for out in ("out", "fresh"):
            quakespan.run(tmp_path / "study.toml", tmp_path / out, settings=QUICK | (settings or {}))
        assert contents(tmp_path / "out", "*.csv") == contents(tmp_path / "fresh", "*.csv")
        return repeated(tmp_path / "out")

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "steps"),
    [
        ({"priority.replacement_usd_per_sqft": 400}, {"prioritize", "survey"}),
        ({"priority.days_blocked_under": 3}, {"network", "prioritize", "survey"}),
        ({"network.years": 20}, {"ingest", "network", "prioritize", "survey"}),
        ({"motions.seed": 5}, STEPS - {"screen"}),
        ({"population.seed": 5}, STEPS - {"ingest"}),
    ],
)
def test_a_changed_setting_repeats_the_steps_that_read_it(again, settings, steps):
    assert again(settings) == steps


@pytest.mark.slow
def test_a_changed_file_of_the_same_size_is_read_again(again, tmp_path):
    path = tmp_path / "made_up_details.csv"
    path.write_bytes(path.read_bytes().replace(b",Hammerhead,", b",Pile Bent ,"))
    assert again() >= {"ingest", "screen", "assess", "prioritize"}


@pytest.mark.slow
def test_a_file_changed_in_form_alone_repeats_nothing_after_the_reading(again, tmp_path):
    path = tmp_path / "made_up_details.csv"
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes())
    assert again() == {"ingest"}


def test_another_program_reuses_nothing(project, monkeypatch):
    project.run()
    monkeypatch.setattr(resume, "program_digest", lambda: "a later release")
    project.run()
    assert repeated(project.out) == STEPS - {"fields", "survey"}


def test_a_run_goes_on_from_where_until_stopped_it(project):
    project.run(until="screen")
    assert "taken from the run before: ingest, earthquakes, screen." in project.run().summary


def test_a_damaged_earlier_store_is_passed_over(project):
    project.run()
    before = contents(project.out, "*.csv")
    store = project.out / "study.duckdb"
    store.write_bytes(store.read_bytes()[:20_000])
    project.run()
    assert contents(project.out, "*.csv") == before


def every_table(folder):
    """A digest of each table but that of the steps, which says which were reused."""
    with Store.open(folder) as store:
        assert store.table_names <= set(TABLES)
        return {name: store.digest(name, size) for name, size in store.sizes().items() if name != "steps"}


@pytest.mark.slow
def test_a_run_that_stops_sooner_keeps_no_table_of_the_later_steps(project):
    project.run(until="screen")
    fresh = every_table(project.out)
    project.run()
    project.run(until="screen")
    assert repeated(project.out) == set()
    assert every_table(project.out) == fresh


def test_damage_within_an_earlier_table_does_not_reach_the_new_store(project):
    project.run(until="screen")
    fresh = every_table(project.out)
    path = project.out / "study.duckdb"
    with duckdb.connect(path, read_only=True) as connection:
        (block,) = connection.execute("SELECT max(block_id) FROM pragma_storage_info('hazard_curves')").fetchall()[0]
    headers, block_size = 3 * 4096, 256 * 1024  # bytes, in DuckDB's format
    with path.open("r+b") as file:
        file.seek(headers + block * block_size + 100)
        file.write(b"damage")
    project.run(until="screen")
    assert "ingest" in repeated(project.out)
    assert every_table(project.out) == fresh


@pytest.mark.slow
@pytest.mark.parametrize("addition", ["CREATE VIEW mine AS FROM sites", "CREATE INDEX mine ON sites (bridge)"])
def test_a_store_that_a_user_has_added_to_is_still_reused(project, addition):
    project.run(until="screen")
    fresh = every_table(project.out)
    with duckdb.connect(project.out / "study.duckdb") as connection:
        connection.execute(addition)
    project.run(until="screen")
    assert repeated(project.out) == set()
    assert every_table(project.out) == fresh
    assert not list(project.out.glob("copy*"))
