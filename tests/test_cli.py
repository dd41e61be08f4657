"""The commands, as a user types them."""

import logging
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from quakespan.cli import app
from tests.helpers import reuse_steps


def quakespan(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


def typed(line):
    """Run a whole line that begins with `quakespan`."""
    _, *words = shlex.split(line.replace("\\", "/"))
    return quakespan(*words)


def test_the_demo_runs_and_its_suggested_commands_work(demo, tmp_path, monkeypatch):
    reuse_steps(demo, tmp_path / "quakespan-demo")
    monkeypatch.chdir(tmp_path)
    shown = quakespan("demo")
    assert shown.exit_code == 0
    assert "320 bridges" in shown.stdout
    explain, scenario = shown.stdout.splitlines()[-2:]
    assert "rank 1 of 319" in typed(explain).stdout
    assert "Inspect first" in typed(scenario).stdout
    assert "Most reliable: " in quakespan("route", "quakespan-demo", "Westford", "Eastgate").stdout


def test_the_study_from_init_runs_with_every_setting_uncommented(project):
    folder = project.folder / "new"
    assert quakespan("init", folder).exit_code == 0
    (folder / "hazard").mkdir()
    for name in ("PGA", "SA0P2", "SA1P0"):
        shutil.copy(project.folder / f"{name}.csv", folder / "hazard")
    shutil.copy(project.folder / "inventory.csv", folder)
    head, mark, settings = (folder / "study.toml").read_text(encoding="utf-8").partition("[population]")
    (folder / "study.toml").write_text(head + mark + re.sub(r"(?m)^# ", "", settings), encoding="utf-8")
    shown = quakespan("run", folder / "study.toml", "--out", project.out, "--set", "name=Mine", "--workers", 1)
    assert "Mine: 1 bridge\n" in shown.stdout
    assert "errors 0, warnings 0, notes 0" in shown.stdout


def test_a_finished_run_gives_a_program_a_brief_and_a_comparison(project):
    project.inventory({"county": "083"})
    project.run()
    assert quakespan("retrofit", project.out, "--budget", "1M").exit_code == 0
    assert (project.out / "program.csv").exists()
    assert (
        "brief.html" in quakespan("brief", project.out, "--county", 83, "--out", project.folder / "brief.html").stdout
    )
    assert "changes.csv" in quakespan("compare", project.out, project.out).stdout


def test_init_overwrites_nothing(project):
    before = project.study.read_text()
    assert quakespan("init", project.folder).exit_code == 2
    assert project.study.read_text() == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "gone.toml"], "gone.toml: no such file"),
        (["run", "study.toml", "--until", "lunch"], "no such stage"),
        (["run", "study.toml", "--set", "year"], "KEY=VALUE"),
        (["run", "study.toml", "--workers", "0"], "1 or more"),
        (["run", "study.toml", "--out", "study.toml"], "cannot be written"),
        (["explain", ".", "1"], "no study.duckdb"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(project, monkeypatch, words, cause):
    monkeypatch.chdir(project.folder)
    shown = quakespan(*words)
    assert shown.exit_code == 2
    assert shown.stdout == ""
    assert len(shown.stderr.splitlines()) == 1
    assert cause in shown.stderr
    assert not (project.folder / "results").exists()


@pytest.mark.parametrize(("before", "after"), [(["--verbose"], []), ([], ["--verbose"]), (["-v"], ["-v"])])
def test_verbose_shows_the_log_once_and_only_for_that_command(project, before, after):
    handlers = list(logging.getLogger("quakespan").handlers)
    words = ["run", project.study, "--out", project.out, "--until", "ingest", "--set", "reports=[]"]
    verbose = quakespan(*before, *words, *after)
    assert verbose.exit_code == 0
    assert verbose.stderr.count("Step ingest: started") == 1
    assert "Step ingest" not in verbose.stdout
    assert logging.getLogger("quakespan").handlers == handlers
    assert quakespan(*words).stderr.strip() == ""


@pytest.mark.parametrize("command", [command.callback.__name__ for command in app.registered_commands])
def test_every_command_takes_verbose(command):
    assert "--verbose" in quakespan(command, "--help").stdout


def test_verbose_passes_no_control_character_from_a_file_to_the_terminal(project):
    project.inventory({"structure_number": "1\x1b[2J\x9b", "year_built": "old"})
    shown = CliRunner().invoke(app, ["check", str(project.study), "--verbose"], color=True)
    assert "WARNING inventory.csv, line 2" in shown.stderr
    assert not {"\x1b", "\x9b"} & set(shown.output)


def test_a_failed_run_says_where_its_log_is(project):
    project.run(until="ingest")
    project.write("SA1P0.csv", "broken")
    shown = quakespan("run", project.study, "--out", project.out)
    assert shown.exit_code == 2
    assert shown.stderr.splitlines()[-1] == f"The log is in {project.out / '.working' / 'unfinished-run.log'}"


def test_help_loads_no_heavy_library():
    code = "import sys, quakespan.cli; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_check_reports_coverage_and_problems_and_writes_nothing(project):
    project.inventory({}, {"latitude": None}, {"year_built": "old"}, {"pier_height_ft": 20})
    before = set(project.folder.iterdir())
    done = CliRunner().invoke(app, ["check", str(project.study)])
    assert done.exit_code == 0
    assert "3   75.0%  a usable position" in done.output
    assert "1   25.0%  pier_height_ft" in done.output
    assert "line 4, year_built" in done.output
    assert set(project.folder.iterdir()) == before
