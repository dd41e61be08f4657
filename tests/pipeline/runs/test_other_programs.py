"""The store and the results folder beside other programs: an older DuckDB, a notebook, and Windows's file locks."""

import os
import shutil
import stat
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import numba.core.caching
import pytest

import quakespan
from quakespan.analysis.compiled import compiled, inlined
from quakespan.pipeline.database import _why_unopened
from quakespan.pipeline.running import publish
from quakespan.pipeline.running.publish import staged
from tests.helpers import contents

NOTEBOOK = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print("connected", flush=True)
sys.stdin.read()
"""


@contextmanager
def notebook_in_another_process(path, read_only):
    command = [sys.executable, "-c", NOTEBOOK, path, str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "connected\n"
        yield


def test_the_store_has_the_storage_version_of_duckdb_1(demo):
    """DuckDB 1.1 reads only version 64, which follows a checksum and DUCK in the file's header."""
    with (demo.folder / "study.duckdb").open("rb") as file:
        assert file.read(20)[8:] == b"DUCK" + (64).to_bytes(8, "little")


@pytest.mark.slow
@pytest.mark.parametrize("connect", [duckdb.connect, notebook_in_another_process])
def test_a_read_only_connection_blocks_neither_reading_nor_a_new_run(project, connect):
    project.out = project.folder / "O'Brien's results"
    project.run(until="ingest")
    with connect(project.out / "study.duckdb", read_only=True):
        assert len(quakespan.open_results(project.out).bridges) == 1
        assert "the run before: ingest" in project.run(until="ingest").summary
        project.inventory({}, {})
        project.run(until="ingest")
        assert len(quakespan.open_results(project.out).bridges) == 2


def test_a_store_that_cannot_be_opened_gets_its_own_cause(demo, tmp_path):
    path = Path(shutil.copy(demo.folder / "study.duckdb", tmp_path))
    with notebook_in_another_process(path, False), pytest.raises(quakespan.InputError, match="open for writing"):
        quakespan.open_results(tmp_path)
    path.write_text("no database")
    with pytest.raises(quakespan.InputError, match="or is damaged"):
        quakespan.open_results(tmp_path)


def test_an_older_duckdb_is_told_to_upgrade_for_a_store_of_the_release(tmp_path):
    said_by_duckdb_1_1 = "Trying to read a database file with version number 999, but we can only read version 64."
    assert "pip install --upgrade duckdb" in str(_why_unopened(tmp_path, said_by_duckdb_1_1))


@pytest.fixture
def held(monkeypatch):
    """Windows's rules: a read-only file cannot be deleted or replaced, and one in this set cannot be moved either."""
    held = set()
    unlink, replace = os.unlink, os.replace

    def check(path, is_destroyed):
        is_read_only = Path(path).exists() and not Path(path).stat().st_mode & stat.S_IWUSR
        if Path(path) in held or (is_destroyed and is_read_only):
            raise PermissionError(13, "Access is denied", str(path))

    def checked_unlink(path, **options):
        check(path, is_destroyed=True)
        unlink(path, **options)

    def checked_replace(source, target):
        check(source, is_destroyed=False)
        check(target, is_destroyed=True)
        replace(source, target)

    monkeypatch.setattr(os, "unlink", checked_unlink)
    monkeypatch.setattr(os, "replace", checked_replace)
    monkeypatch.setattr(publish, "_RETRY_WAIT", 0)
    return held


def write_results(out, content):
    with staged(out, protected=[]) as scratch:
        for name in ("bridges.csv", "study.duckdb"):
            (scratch / name).write_bytes(content)
    assert contents(out) == {"bridges.csv": content, "study.duckdb": content}


def leftovers(out):
    return [path.name for path in (out / ".working").iterdir() if path.name != "lock"]


@pytest.mark.parametrize("is_held", [False, True], ids=["read-only", "held"])
@pytest.mark.parametrize(
    "name", ["new/links.csv", "new/study.duckdb", "previous/links.csv", "unfinished.duckdb", "swap.json", "swap.part"]
)
def test_a_file_left_in_the_working_folder_blocks_nothing_and_goes_when_it_can(tmp_path, held, name, is_held):
    leftover = tmp_path / ".working" / name
    leftover.parent.mkdir(parents=True)
    leftover.write_text("[]")
    leftover.chmod(stat.S_IREAD)
    if is_held:
        held.add(leftover)
    write_results(tmp_path, b"first")
    write_results(tmp_path, b"second")
    assert bool(leftovers(tmp_path)) == is_held
    held.clear()
    write_results(tmp_path, b"third")
    assert leftovers(tmp_path) == []


@pytest.mark.usefixtures("held")
def test_a_folder_that_was_made_read_only_throughout_takes_new_results(tmp_path):
    write_results(tmp_path, b"first")
    (tmp_path / ".working" / "lock").touch()
    for path in tmp_path.rglob("*"):
        path.chmod(path.stat().st_mode & ~0o222)
    write_results(tmp_path, b"second")
    assert leftovers(tmp_path) == []


def test_a_refusal_to_write_is_not_blamed_on_the_disk(tmp_path):
    with pytest.raises(quakespan.InputError, match=r"links.csv.*Close any program"), staged(tmp_path, protected=[]):
        raise PermissionError(13, "Access is denied", "links.csv")


@pytest.mark.parametrize("decorator", [compiled, inlined])
def test_a_kernel_is_compiled_where_no_cache_can_be_written(monkeypatch, decorator):
    def refuse(_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", refuse)
    assert decorator(lambda x: 2 * x)(21) == 42


def test_a_second_run_waits_for_a_scanner_that_holds_its_copy_of_the_store(project, monkeypatch):
    project.run(until="ingest")
    replace = os.replace
    refusals = [PermissionError(13, "Access is denied")] * 2

    def refused_at_first(source, target):
        if Path(source).name == "copy.duckdb" and refusals:
            raise refusals.pop()
        replace(source, target)

    monkeypatch.setattr(os, "replace", refused_at_first)
    monkeypatch.setattr(publish, "_RETRY_WAIT", 0)
    project.run(until="ingest")
    assert refusals == []
    assert "Step ingest: reused" in (project.out / "run.log").read_text("utf-8")
