"""The log of a run, and what logging does to the program that calls quakespan."""

import hashlib
import logging
import re
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import psutil
import pytest

import quakespan
from quakespan.pipeline.running.logs import command_log
from quakespan.pipeline.stages import screen
from tests.helpers import ROOT, contents

PACKAGE_LOGGER = logging.getLogger("quakespan")


def log_of(project):
    return (project.out / "run.log").read_text("utf-8")


def log_named_by(error):
    (note,) = error.__notes__
    return Path(note.removeprefix("The log is in ")).read_text("utf-8")


def logger_state():
    return list(PACKAGE_LOGGER.handlers), PACKAGE_LOGGER.level, PACKAGE_LOGGER.propagate


def test_the_log_has_the_version_inputs_steps_counts_and_warnings(project):
    project.inventory({}, {"length_ft": None})
    project.run()
    log = log_of(project)
    checksum = hashlib.sha256((project.folder / "inventory.csv").read_bytes()).hexdigest()
    assert f"quakespan {quakespan.__version__} run" in log
    assert re.search(rf"Input \(inventory\): inventory.csv, \d+ bytes, SHA-256 {checksum}", log)
    computed = re.findall(r"Step (\w+): computed in \d+\.\d\d s", log)
    assert computed == [
        "ingest",
        "earthquakes",
        "screen",
        "assess",
        "detail",
        "redesign",
        "ground",
        "network",
        "road_losses",
        "prioritize",
    ]
    assert "Read 2 bridges, of which 1 can be screened" in log
    assert re.search(r"WARNING .*inventory.csv, line 3, 2: The bridge could not be screened: no length", log)
    assert "Finished in" in log.splitlines()[-1]


@pytest.mark.slow
def test_a_second_runs_log_says_what_was_reused_and_why_the_rest_was_not(project):
    project.inventory({}, {"length_ft": None})
    project.run()
    project.run(settings={"priority.replacement_usd_per_sqft": 400})
    log = log_of(project)
    assert "Step ingest: reused from the run before" in log
    assert "Step ingest: computed" not in log
    assert "could not be screened" in log  # A reused step's warnings still hold.
    assert "Step prioritize: cannot be reused, because study:priority has changed" in log


def test_only_the_first_twenty_warnings_of_a_step_are_logged(project):
    project.inventory({}, *[{"length_ft": None}] * 25)
    errors = project.run(until="ingest").problems.query("severity != 'note'")
    assert log_of(project).count("could not be screened") == 20
    assert f"{len(errors) - 20} more errors and warnings are in problems.csv" in log_of(project)


def test_a_crash_leaves_the_earlier_results_and_its_own_log_with_a_traceback(project, monkeypatch):
    project.run(until="ingest")
    before = contents(project.out)
    state = logger_state()
    monkeypatch.setattr(screen, "screen", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError) as error:
        project.run()
    assert contents(project.out) == before
    assert logger_state() == state
    log = log_named_by(error.value)
    assert "Input (study): study.toml" in log
    assert "Step screen: started" in log
    assert "Traceback" in log


def test_a_refused_first_run_leaves_no_folder_but_a_log_elsewhere(project, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(project.folder))
    project.write("SA1P0.csv", "broken")
    with pytest.raises(quakespan.InputError) as error:
        project.run()
    assert not project.out.exists()
    assert f"Stopped: {error.value}" in log_named_by(error.value)


def test_no_log_file_is_held_open(project):
    """Windows could not move it, or remove its folder."""
    open_files = []
    project.run(until="screen", progress=lambda *_: open_files.extend(psutil.Process().open_files()))
    own_files = [file.path for file in open_files if Path(file.path).is_relative_to(project.folder.resolve())]
    assert any(path.endswith("study.duckdb") for path in own_files)
    assert not any(path.endswith(".log") for path in own_files)


@pytest.mark.slow
def test_a_program_that_asks_for_no_logging_has_nothing_printed(project):
    project.inventory({}, {"length_ft": None})
    code = "import sys, quakespan; quakespan.run(*sys.argv[1:], until='ingest', settings={'reports': []})"
    done = subprocess.run([sys.executable, "-c", code, project.study, project.out], capture_output=True, check=True)
    assert "WARNING" in log_of(project)
    assert done.stdout + done.stderr == b""


@pytest.mark.parametrize(
    ("level", "expected"), [("ERROR", set()), ("WARNING", {"WARNING"}), ("INFO", {"WARNING", "INFO"})]
)
def test_a_programs_handlers_get_the_level_that_it_set_and_the_file_gets_all(project, caplog, level, expected):
    project.inventory({}, {"length_ft": None})
    caplog.set_level(level)
    caplog.handler.setLevel(logging.NOTSET)  # as `logging.basicConfig` leaves it
    state = logger_state()
    project.run(until="ingest")
    records = [record for record in caplog.records if record.name.startswith("quakespan")]
    assert {record.levelname for record in records} == expected
    assert len(records) == len(set(records))
    assert "Step ingest: computed" in log_of(project)
    assert logger_state() == state


def test_commands_in_two_threads_keep_their_logs_apart(tmp_path):
    state = logger_state()
    both_there = threading.Barrier(2, timeout=30)

    def command(name):
        with command_log(name) as log:
            both_there.wait()
            PACKAGE_LOGGER.info("This is %s", name)
            both_there.wait()
            log.save(tmp_path)

    threads = [threading.Thread(target=command, args=[name]) for name in ("first", "second")]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    for name in ("first", "second"):
        assert re.findall(r"This is (\w+)", (tmp_path / f"{name}.log").read_text("utf-8")) == [name]
    assert logger_state() == state


def test_control_characters_are_spelt_out_and_cannot_forge_a_line(tmp_path):
    with command_log("run") as log:
        PACKAGE_LOGGER.info("a\x1b[2Jb\r\x9b\udcff\nERROR forged")
        log.save(tmp_path)
    assert "a\\x1b[2Jb\\r\\x9b\\udcff\n    ERROR forged" in (tmp_path / "run.log").read_text("utf-8")


def test_a_bridge_files_analysis_has_a_log(tmp_path):
    quakespan.detail(ROOT / "sample_data" / "bridges" / "indiana-slab.toml", tmp_path)
    log = (tmp_path / "detail.log").read_text("utf-8")
    assert "indiana-slab.toml" in log
    assert "checks.csv" in log
