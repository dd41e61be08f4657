"""Why the assessment of a bridge gave no result: the first quantity that is not finite, or not positive.

The quantities are examined in the order in which they depend on each other: the hazard; then each model's masses, deck
and supports; then its pushover and its demand.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.methods.nettis.models import Model, build_models
from quakespan.analysis.methods.nettis.solution import solve
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.field_arrays import Attribute
from quakespan.analysis.population.units import Approaches, main_unit
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Bools, Floats

# What the arithmetic of one bad bridge can raise. numpy's LinAlgError is a ValueError.
NUMERICAL_ERRORS = (ArithmeticError, ValueError)

# The fields that each part of a model chiefly rests on.
_SITE_FIELDS = (Bridges.latitude, Bridges.longitude, Bridges.site_class, Bridges.vs30)
_DECK_FIELDS = (Bridges.length, Bridges.max_span, Bridges.deck_width, Bridges.deck_thickness, Bridges.deck_weight)
_PIER_SIZE_FIELDS = (Bridges.pier_height, Bridges.elements_per_pier, Bridges.element_depth, Bridges.element_width)
_PIER_MATERIAL_FIELDS = (
    Bridges.concrete_strength,
    Bridges.tested_concrete_strength,
    Bridges.steel_yield,
    Bridges.tested_steel_yield,
    Bridges.main_steel,
    Bridges.transverse_steel,
)
_BEARING_AND_ABUTMENT_FIELDS = (
    Bridges.seat_length,
    Bridges.joint_gap,
    Bridges.pad_thickness,
    Bridges.pad_length,
    Bridges.pad_modulus,
    Bridges.rocker_radius,
    Bridges.rocker_width,
    Bridges.fixed_bearing_strength,
    Bridges.restraint_strength,
    Bridges.backwall_height,
    Bridges.backfill_stiffness,
)
_MASS_FIELDS = _DECK_FIELDS + _PIER_SIZE_FIELDS
_PIER_FIELDS = _PIER_SIZE_FIELDS + _PIER_MATERIAL_FIELDS + _DECK_FIELDS  # The deck's weight is its axial load.
_SUPPORT_FIELDS = _PIER_SIZE_FIELDS + _PIER_MATERIAL_FIELDS + _BEARING_AND_ABUTMENT_FIELDS


@dataclass(frozen=True)
class Diagnosis:
    cause: str  # a clause, without a capital or a full stop
    fields: tuple[Attribute, ...] = ()  # those that the faulty quantity chiefly rests on


@dataclass(frozen=True)
class _Check:
    """One thing that can be wrong with a model."""

    fails: Bools  # for each of the model's samples
    fault: str
    fields: tuple[Attribute, ...]


def diagnose(
    population: Bridges,
    suite: Suite,
    curves: Curves,
    settings: AssessmentSettings,
    approaches: Approaches | None = None,
) -> Diagnosis:
    """The cause of failure of one bridge, from its samples, of shape (1, samples), and its hazard."""
    for measure, motions in {"PGA": curves.pga, "Sa(0.2 s)": curves.sa_short, "Sa(1.0 s)": curves.sa_1s}.items():
        if _is_not_positive(motions).any():
            return Diagnosis(f"its hazard curve of {measure} has a motion that is not a positive number", _SITE_FIELDS)

    with np.errstate(all="ignore"):
        if fault := _diagnose_unit(main_unit(population), suite, settings):
            return fault
        if approaches and (fault := _diagnose_unit(approaches.population, suite, settings)):
            return Diagnosis(f"in its approach spans, {fault.cause}", fault.fields)
    return Diagnosis("every model was solved, but no fragility curve or annual rate could be computed from them")


def _diagnose_unit(population: Bridges, suite: Suite, settings: AssessmentSettings) -> Diagnosis | None:
    try:
        models = build_models(population, settings)
    except NUMERICAL_ERRORS as error:
        return Diagnosis(f"its models could not be built ({describe_error(error)})", _MASS_FIELDS)
    # The assessment may also take a beam's supports one at a time.
    supports_alone = [part for model in models for part in model.apart]
    for model in models + supports_alone:
        if fault := _diagnose_model(model, suite, settings, sample_count=population.shape[1]):
            return fault
    return None


def describe_error(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _diagnose_model(model: Model, suite: Suite, settings: AssessmentSettings, sample_count: int) -> Diagnosis | None:
    where = f"in the {model.direction.name.lower()} model ({model.name})"
    for check in _checks(model, suite, settings):
        if check.fails.any():
            return Diagnosis(f"{where}, {check.fault}, in {check.fails.sum()} of {sample_count} samples", check.fields)
    return None


def _checks(model: Model, suite: Suite, settings: AssessmentSettings) -> Iterator[_Check]:
    """Each check is made only once those before it have passed, so a faulty model is never pushed over."""
    yield _Check(_anywhere(_is_not_positive(model.mass)), "a mass is not a positive number", _MASS_FIELDS)
    yield _Check(_anywhere(~np.isfinite(model.deck)), "the deck's stiffness is not a finite number", _DECK_FIELDS)
    yield from _support_checks(model)
    yield from _solution_checks(model, suite, settings)


def _support_checks(model: Model) -> Iterator[_Check]:
    """A support is a pier and its bearings in series, or a part of an abutment."""
    supports = model.supports
    # A zero strength makes other points of the backbone NaN, which fmax passes over.
    has_no_strength = np.fmax.reduce(supports.force, axis=-1) <= 0
    yield _Check(
        _anywhere(has_no_strength & supports.pier_is_weaker),
        "a pier has no lateral strength, as when it is too small for the weight that it carries",
        _PIER_FIELDS,
    )
    yield _Check(
        _anywhere(has_no_strength), "a line of bearings or an abutment has no strength", _BEARING_AND_ABUTMENT_FIELDS
    )
    yield _Check(
        _anywhere(~np.isfinite(supports.force)), "a support's strength is not a finite number", _SUPPORT_FIELDS
    )

    is_present = model.count > 0
    initial_stiffness = supports.force[..., 1] / supports.displacement[..., 1]
    bad_stiffness = _anywhere(_is_not_positive(initial_stiffness) & is_present)
    bad_backbone = _anywhere(~np.isfinite(supports.displacement))
    yield _Check(bad_stiffness | bad_backbone, "a support's stiffness is not a positive number", _SUPPORT_FIELDS)

    # An infinite limit is no fault: it stands for a damage state that the support does not have.
    bad_limit = ~(supports.limits > 0) & is_present[..., None]
    yield _Check(_anywhere(bad_limit), "a support's damage limit is not a positive displacement", _SUPPORT_FIELDS)


def _solution_checks(model: Model, suite: Suite, settings: AssessmentSettings) -> Iterator[_Check]:
    fields = _DECK_FIELDS + _SUPPORT_FIELDS
    try:
        cloud = solve(model, suite, settings)
    except NUMERICAL_ERRORS as error:
        yield _Check(np.ones(len(model.cells), dtype=bool), f"the pushover stopped ({describe_error(error)})", fields)
        return
    yield _Check(_is_not_positive(cloud.period), "the pushover gave no elastic period", fields)
    yield _Check(_anywhere(~(cloud.limits > 0)), "the pushover gave no displacement for a damage state", fields)
    # An infinite demand is no fault: it stands for collapse.
    yield _Check(_anywhere(~(cloud.demand > 0)), "the pushover gave no displacement under some ground motion", fields)


def _is_not_positive(values: Floats) -> Bools:
    """Zero, negative, infinite or NaN."""
    return ~(np.isfinite(values) & (values > 0))


def _anywhere(is_faulty: Bools) -> Bools:
    """For each sample, along the first axis, whether any of its values is faulty."""
    return np.asarray(is_faulty.any(axis=tuple(range(1, is_faulty.ndim))))
