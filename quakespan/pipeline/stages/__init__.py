"""The stages, in order. A stage is what `--until` names; each is one or more steps that can be reused separately."""

import pkgutil
from collections.abc import Callable
from pathlib import Path

from quakespan.pipeline.running.resume import Steps
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.schemas.errors import InputError

STAGES = ("ingest", "screen", "assess", "network", "prioritize")


def stages_until(last: str | None) -> tuple[str, ...]:
    """The stages up to and including `last`; all of them if it is None."""
    if last is None:
        return STAGES
    if last not in STAGES:
        raise InputError(f"--until {last}: there is no such stage. Choose one of {', '.join(STAGES)}.")
    return STAGES[: STAGES.index(last) + 1]


def run_stages(store: Store, folder: Path, stages: tuple[str, ...], work: Work, steps: Steps) -> None:
    """`folder` is what the study's paths are relative to."""
    assess_bridge_files = _ingest(store, folder, work, steps)
    if "screen" in stages:
        choose_earthquakes = _step("earthquakes:choose_earthquakes", store, folder, work)
        steps.run("earthquakes", choose_earthquakes, reads_files=store.study.network.earthquakes is not None)
        steps.run("screen", _step("screen:screen", store, work))
    if "assess" in stages:
        steps.run("assess", _step("assess:assess", store, work))
        steps.run("detail", assess_bridge_files, reads_files=True)
        steps.run("redesign", _step("redesign:redesign", store, work))
    if "screen" in stages:
        steps.run("ground", _step("ground:add_ground_failure", store))
    if "network" in stages:
        steps.run("network", _step("network:network", store, work))
        steps.run("road_losses", _step("road_losses:price_closures", store))
    if "prioritize" in stages:
        plans_survey = store.study.survey.plan
        # The fields are valued before the priority, so that a change of costs does not repeat that slow step.
        if plans_survey:
            steps.run("fields", _step("fields:value_fields", store, work))
        steps.run("prioritize", _step("prioritize:prioritize", store, work))
        if plans_survey:
            steps.run("survey", _step("survey:plan_survey", store))


def _step(name: str, *arguments: object) -> Callable[[], None]:
    """A function of this package, named as `module:function`. A step that is reused never imports its libraries."""
    return lambda: pkgutil.resolve_name(f"{__name__}.{name}")(*arguments)


def _ingest(store: Store, folder: Path, work: Work, steps: Steps) -> Callable[[], None]:
    """Read the inputs, and return the later step that assesses the study's bridge files."""
    ingest = _step("ingest:ingest", store, folder, work)
    if not store.study.bridge_files:
        steps.run("ingest", ingest, reads_files=True)
        return lambda: None

    from quakespan.pipeline.detail.study import assess_listed, match_listed, read_listed
    from quakespan.pipeline.stages.inputs.motions import suites_for

    bridge_files = read_listed(store, folder)
    steps.run("ingest", ingest, reads_files=True)
    file_by_bridge = match_listed(store, bridge_files)
    return lambda: assess_listed(store, file_by_bridge, suites_for)
