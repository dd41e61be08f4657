"""The assessment on a real Dask scheduler of this computer's own."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest
from distributed import Client, LocalCluster

import quakespan
from quakespan.pipeline.stages.assessing import batch
from tests.helpers import ROOT, contents
from tests.pipeline.test_assess import CRUSHED_PIER

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"),
]


@pytest.fixture
def scheduler(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=0, processes=True, local_directory=str(tmp_path), **options) as cluster:
        yield cluster.scheduler_address


@contextmanager
def workers(scheduler, count):
    """Start workers in processes of their own, and give a client once they are ready."""
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler, "--nthreads", "1", "--no-nanny"]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    processes = [psutil.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) for _ in range(count)]
    try:
        with Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
            yield client
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


def test_results_equal_one_processes_though_a_worker_is_killed(demo, scheduler, tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "_SAMPLES_AT_ONCE", 300)
    killed = []
    with workers(scheduler, 2) as client:

        def kill_a_busy_worker(step, done, _total):
            if step != "Assessing" or done < 4 or killed:
                return
            process_ids = client.run(os.getpid)
            busy = [address for address, tasks in client.processing().items() if tasks]
            if busy:
                psutil.Process(process_ids[busy[0]]).kill()
                killed.append(busy[0])

        study = demo.folder / "inputs" / "study.toml"
        quakespan.run(
            study, tmp_path / "out", scheduler=scheduler, settings={"reports": []}, progress=kill_a_busy_worker
        )
        assert len(killed) == 1
        assert len(client.nthreads()) == 1
    tables = contents(tmp_path / "out", "*.csv")
    assert {"bridges.csv", "links.csv", "survey.csv"} <= set(tables)
    assert tables.items() <= contents(demo.folder, "*.csv").items()


def test_the_cause_of_a_failed_assessment_comes_back_from_the_cluster(project, scheduler):
    project.inventory(CRUSHED_PIER)
    with workers(scheduler, 1):
        problems = project.run(scheduler=scheduler, settings={"assessment.scope": "all"}).problems
    log = (project.out / "run.log").read_text("utf-8")
    assert problems["field"].item() == "element_depth_in"
    assert "a pier has no lateral strength" in problems["message"].item()
    assert "Connected to the Dask scheduler" in log
    assert "The assessment of bridge 1 failed. Cause: " in log


def test_retrofit_options_from_the_cluster_equal_one_processes(project, scheduler, tmp_path):
    project.inventory({}, {"deck_width_ft": 60}, {"year_built": 1955})
    project.run(settings={"reports": [], "assessment.scope": "all"})
    copy = shutil.copytree(project.out, tmp_path / "copy")
    with workers(scheduler, 1):
        quakespan.retrofit(project.out, "50M", scheduler=scheduler)
    quakespan.retrofit(copy, "50M")
    assert "Connected to the Dask scheduler" in (project.out / "retrofit.log").read_text("utf-8")
    assert "program.csv" in contents(copy, "*.csv")
    assert contents(project.out, "*.csv") == contents(copy, "*.csv")


def test_a_scheduler_without_workers_is_refused(project, scheduler):
    with pytest.raises(quakespan.InputError, match="it has no workers"):
        project.run(scheduler=scheduler)


def test_an_address_where_nothing_answers_is_refused(project, monkeypatch):
    monkeypatch.setattr("quakespan.pipeline.running.cluster._CONNECT_TIMEOUT", 0.5)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        with pytest.raises(quakespan.InputError, match="no Dask scheduler answers"):
            project.run(scheduler=f"tcp://127.0.0.1:{own.getsockname()[1]}")
