"""The manual's commands work as they are written, and its links lead somewhere."""

import asyncio
import re
import runpy
import shlex
import shutil
import sys

import pytest
import uvicorn
from typer.testing import CliRunner

from quakespan.cli import app
from tests.helpers import ROOT, reuse_steps

PAGES = sorted([*(ROOT / "docs").glob("*.md"), ROOT / "README.md"], key=lambda page: page.name != "start.md")


def commands(program):
    lines = (line for page in PAGES for line in re.findall(rf"(?m)^    {program} (.*)", page.read_text("utf-8")))
    return [shlex.split(line) for line in dict.fromkeys(lines)]


@pytest.mark.slow
def test_every_command_runs_in_the_order_of_getting_started(demo, tmp_path, monkeypatch):
    """The made-up district stands in for a user's files, and a server on loopback for the public services.

    quakespan's own service starts on a free port, and stops at once.
    """
    reuse_steps(demo, *(tmp_path / name for name in ("quakespan-demo", "results", "dearer")))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(uvicorn.Server, "main_loop", lambda _: asyncio.sleep(0))
    ran = set()
    for words in commands("quakespan"):
        if "--scheduler" in words:  # test_cluster.py starts one
            continue
        if words[0] == "draft":
            (tmp_path / "bridge.toml").unlink(missing_ok=True)
        shown = CliRunner().invoke(app, words + ["--port", "0"] * (words[0] == "serve"))
        assert shown.exit_code == 0, (words, shown.output)
        if words[0] == "init":
            shutil.copytree("quakespan-demo/inputs", words[1], dirs_exist_ok=True)
        ran.add(words[0])
    assert ran == {command.callback.__name__ for command in app.registered_commands}
    for code in re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / "outputs.md").read_text("utf-8")):
        exec(code, {})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "options", "heading"),
    [("hazus_classes", [], "Closed at 1000 years"), ("time_histories", ["--bridges", "1"], "Median ratio")],
)
def test_the_quick_validation_scripts_run(demo, monkeypatch, capsys, script, options, heading):
    monkeypatch.setattr(sys, "argv", [script, str(demo.folder), *options])
    runpy.run_path(str(ROOT / "validation" / f"{script}.py"), run_name="__main__")
    assert heading in capsys.readouterr().out


def test_the_slow_scripts_that_it_names_still_load():
    names = {words[1].replace(".", "/") + ".py" if words[0] == "-m" else words[0] for words in commands("python")}
    scripts = [name for name in names if name.startswith(("validation", "benchmarks")) and "opensees" not in name]
    assert len(scripts) >= 7
    for name in scripts:
        assert runpy.run_path(str(ROOT / name))["__doc__"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_its_heading(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], anchor
