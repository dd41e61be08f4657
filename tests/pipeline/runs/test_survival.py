"""Runs that are killed, out of disk, or started twice."""

import shutil
import subprocess
import sys

import pytest

import quakespan
from tests.helpers import Project, contents

pytestmark = pytest.mark.slow

START = """
import os, signal, sys
import quakespan
from quakespan.pipeline.running import publish

study, out, moment = sys.argv[1:]

def kill():
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

def run(progress=None):
    quakespan.run(study, out, settings={"survey.plan": False, "reports": ["xlsx", "gpkg"]}, progress=progress)
"""
AT_A_STEP = "run(lambda step, done, total: step == moment and done == total and kill())"
AT_A_MOVE = """
move = publish._move
moves = []
def counted(source, target):
    move(source, target)
    moves.append(source)
    if len(moves) == int(moment):
        kill()
publish._move = counted
run()
"""
WITH_LITTLE_ROOM = """
import resource
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (int(moment), int(moment)))
try:
    run()
except quakespan.InputError as error:
    print(error)
"""


def in_another_process(project, script, moment):
    command = [sys.executable, "-c", START + script, project.study, project.out, str(moment)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def grown(tmp_path_factory):
    """Results of one bridge; the inventory has since grown to two."""
    project = Project(tmp_path_factory.mktemp("grown"))
    project.run()
    project.inventory({}, {"year_built": 1950})
    return project


@pytest.fixture
def project(grown, tmp_path):
    return grown.copy_to(tmp_path)


@pytest.fixture
def earlier(project):
    return contents(project.out)


@pytest.fixture(scope="module")
def fresh(grown, tmp_path_factory):
    """The tables of the two bridges, from a run into an empty folder."""
    project = grown.copy_to(tmp_path_factory.mktemp("fresh"))
    shutil.rmtree(project.out)
    project.run()
    return contents(project.out, "*.csv")


def finishes_as_a_fresh_run_would(project, fresh):
    summary = project.run().summary
    assert [path.name for path in (project.out / ".working").iterdir() if path.name != "lock"] == []
    assert contents(project.out, "*.csv") == fresh
    return summary


@pytest.mark.parametrize(
    ("step", "reused"),
    [
        ("Reading inputs", None),
        ("Screening", "ingest, earthquakes."),
        ("Assessing", "ingest, earthquakes, screen."),
        ("Writing results", "ingest, earthquakes, screen, assess,"),
    ],
)
def test_a_killed_run_leaves_the_results_whole_and_the_next_goes_on_from_it(project, earlier, fresh, step, reused):
    assert in_another_process(project, AT_A_STEP, step).returncode != 0
    assert contents(project.out) == earlier
    assert "Step ingest: started" in (project.out / ".working" / "unfinished-run.log").read_text("utf-8")
    summary = finishes_as_a_fresh_run_would(project, fresh)
    if reused:
        assert f"the run before: {reused}" in summary
    else:
        assert "ingest" not in summary


@pytest.mark.parametrize("moves", [1, 4, 6, 8])
def test_a_run_killed_while_it_replaces_the_files_is_undone_by_the_next_reader(project, earlier, fresh, moves):
    assert in_another_process(project, AT_A_MOVE, moves).returncode != 0
    assert len(quakespan.open_results(project.out).bridges) == 1
    assert contents(project.out) == earlier
    finishes_as_a_fresh_run_would(project, fresh)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit the size of a process's files")
@pytest.mark.parametrize("room", [5_000, 40_000, 400_000])
def test_a_full_disk_gives_a_clear_error_and_loses_nothing(project, earlier, fresh, room):
    done = in_another_process(project, WITH_LITTLE_ROOM, room)
    assert "Check that the disk has room" in done.stdout, done.stderr
    assert contents(project.out) == earlier
    finishes_as_a_fresh_run_would(project, fresh)


def test_a_second_run_into_the_same_folder_is_refused_and_the_first_finishes(project, earlier):
    second = []

    def start_another(step, done, _total):
        if step == "Screening" and not done:
            command = [sys.executable, "-m", "quakespan", "run", project.study, "--out", project.out]
            second.append(subprocess.run(command, capture_output=True, text=True, check=False))
            assert contents(project.out) == earlier

    assert len(project.run(progress=start_another).bridges) == 2
    assert second[0].returncode == 2
    assert "another quakespan is writing here" in second[0].stderr
