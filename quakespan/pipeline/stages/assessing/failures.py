"""Keeps a bridge whose assessment fails from stopping the others, and finds out why it failed."""

import traceback
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.nettis import assessment
from quakespan.analysis.methods.nettis.assessment import Assessment
from quakespan.analysis.methods.nettis.diagnosis import NUMERICAL_ERRORS, describe_error, diagnose
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.units import Approaches
from quakespan.analysis.retrofit.measures import as_it_stands
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.units import Bools, Ints


@dataclass(frozen=True)
class Failure:
    """Why one bridge has no result. It is all text, so that it can be sent back from a cluster."""

    bridge: int
    explanation: str  # whole sentences
    field: str  # the column of the one recorded value that is to blame, or blank
    value: str
    traceback: str  # blank if nothing was raised


def standing_population(subjects: Subjects) -> Bridges:
    """The bridges' samples, with the retrofits that their records show."""
    return as_it_stands(subjects.samples(), subjects.curves.spectrum())


def standing_approaches(subjects: Subjects) -> Approaches | None:
    """Their approach spans' samples, likewise."""
    approaches = subjects.approaches()
    spectrum = subjects.curves.spectrum()
    return approaches and approaches.changed(lambda population, rows: as_it_stands(population, spectrum.take(rows)))


def has_result(result: Assessment) -> Bools:
    return np.asarray(np.isfinite(result.rates).all(axis=(1, 2)))


def assess_in_parts(
    subjects: Subjects, population: Bridges, suite: Suite, rows: Ints
) -> Iterator[tuple[Ints, Assessment | Exception]]:
    """Assess some rows together. If that raises, halve them again and again, until each bridge at fault is alone."""
    if not len(rows):
        return
    result = _try_to_assess(subjects, population, suite, rows)
    if isinstance(result, Exception) and len(rows) > 1:
        for half in np.array_split(rows, 2):
            yield from assess_in_parts(subjects, population, suite, half)
    else:
        yield rows, result


def _try_to_assess(subjects: Subjects, population: Bridges, suite: Suite, rows: Ints) -> Assessment | Exception:
    part = subjects.take(rows)
    try:
        with np.errstate(all="ignore"):
            approaches = standing_approaches(part)
            return assessment.assess(population.take(rows), suite, part.curves, part.study.assessment, approaches)
    except NUMERICAL_ERRORS as error:
        return error


def explain_failure(bridge: Subjects, suite: Suite, error: Exception | None) -> Failure:
    """For one bridge, whose assessment raised `error` or else gave NaN."""
    population, approaches = standing_population(bridge), standing_approaches(bridge)
    diagnosis = diagnose(population, suite, bridge.curves, bridge.study.assessment, approaches)
    sentences = [f"Cause: {diagnosis.cause}."]
    if error is not None and describe_error(error) not in diagnosis.cause:
        sentences.append(f"It raised {describe_error(error)}.")

    to_blame = _details_to_blame(bridge, suite)
    suspects = [registry()[field.name] for field in diagnosis.fields if _is_recorded(bridge, field.name)]
    if to_blame:
        sentences.append(f"It gives a result without the recorded {_listed(bridge, to_blame, ' or ')}. Check that.")
    elif suspects:
        sentences.append(f"Check the recorded {_listed(bridge, suspects, ', ')}, and the priors of what is assumed.")

    has_one_culprit = len(to_blame) == 1
    return Failure(
        bridge=int(bridge.table.index[0]),
        explanation=" ".join(sentences),
        field=to_blame[0].column if has_one_culprit else "",
        value=_recorded_value(bridge, to_blame[0]) if has_one_culprit else "",
        traceback="" if error is None else "".join(traceback.format_exception(error)).rstrip(),
    )


def _details_to_blame(bridge: Subjects, suite: Suite) -> list[Field]:
    """The recorded numbers without any one of which the bridge has a result. Each in turn is drawn from its prior."""
    details = [
        field
        for field in registry().values()
        if field.is_numeric and field.column in bridge.priors.root and _is_recorded(bridge, field.name)
    ]
    if not details:
        return []
    # There is one copy of the bridge for each detail, in which that detail is blank.
    rows = np.arange(len(details))
    copies = bridge.take(np.zeros_like(rows))
    records = copies.bridges
    for row, field in enumerate(details):
        records = records.with_values({getattr(Bridges, field.name): np.nan}, where=(rows == row)[:, None])
    copies = replace(copies, bridges=records)

    to_blame = []
    for part, result in assess_in_parts(copies, standing_population(copies), suite, rows):
        if not isinstance(result, Exception):
            to_blame += [details[row] for row in part[has_result(result)]]
    return to_blame


def _is_recorded(bridge: Subjects, name: str) -> bool:
    was_assumed = name in bridge.filled and bridge.filled[name].item()
    return bool(bridge.table[name].notna().item()) and not was_assumed


def _recorded_value(bridge: Subjects, field: Field) -> str:
    """In the units that users see."""
    value = bridge.table[field.name].item()
    return f"{value / field.size:g}" if field.is_numeric else str(value)


def _listed(bridge: Subjects, fields: list[Field], separator: str) -> str:
    return separator.join(f"{field.column} = {_recorded_value(bridge, field)}" for field in fields)
