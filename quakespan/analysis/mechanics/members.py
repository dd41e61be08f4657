"""A member's backbone and damage limits, and a support as two members in series (Nettis 2021, 6.2.3 and 6.3.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from itertools import accumulate
from typing import Any, Self

import numpy as np

from quakespan.analysis.interpolation import first_reach
from quakespan.analysis.mechanics.seats import aashto_skew_factor
from quakespan.schemas.units import Bools, Floats, Ints, Value

SLIGHT, MODERATE, EXTENSIVE, COMPLETE, COLLAPSE = range(5)  # places in a member's limits
BACKBONE_POINTS = 4
FAR = 100.0  # m; every backbone is level from its last point out to here
_RIGID_STIFFNESS = 1e18  # N/m
_LEAST_FORCE_STEP = 1e-9  # N; it keeps a level branch from dividing by zero


class Component(IntEnum):
    """What fails."""

    PIER_FLEXURE = 0
    PIER_SHEAR = 1
    LAP_SPLICE = 2
    BRITTLE_WALL = 3
    PIER_INSTABILITY = 4
    STEEL_PILES = 5
    PADS = 6
    ROCKERS = 7
    FIXED_BEARINGS = 8
    SHEAR_KEYS = 9
    SEAT = 10
    BACKFILL = 11
    ABUTMENT_PILES = 12
    ISOLATORS = 13
    SLIDING_BEARINGS = 14
    DECK_MOVEMENT = 15  # nothing with a limit fails before the deck has moved beyond the range of the analysis
    CLASS_CURVE = 16  # no part: a major crossing's Hazus curve is the weaker

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


def along_last(*values: Value | Ints) -> np.ndarray:
    """Numbers or (bridges, samples) arrays, stacked as (bridges, samples, values).

    Each value stays in one piece in memory. numpy then loops over the many samples and not over the few values, which
    is several times as quick, here and in every array that is computed from this one.
    """
    arrays = np.broadcast_arrays(*(np.atleast_2d(value) for value in values))
    return np.moveaxis(np.stack(arrays), 0, -1)


def damage_limits(
    slight: Value, extensive: Value, complete: Value, collapse: Value = np.inf, *, moderate: Value | None = None
) -> Floats:
    """The displacements of slight, moderate, extensive and complete damage, and of collapse.

    Unless it is given, moderate is the geometric mean of slight and extensive (assumption). A state that a component
    lacks (inf), or would reach only after a worse one, takes the limit of that worse one.
    """
    extensive = np.minimum(extensive, complete)
    if moderate is None:
        moderate = np.sqrt(np.minimum(slight, extensive) * extensive)
    moderate = np.minimum(moderate, extensive)
    return along_last(np.minimum(slight, moderate), moderate, extensive, complete, collapse)


def two_thirds_of_the_way(start: Value, end: Value) -> Floats:
    """Δ1 + ⅔·(Δ3 − Δ1): extensive damage of a ductile component. Nettis (2021), Table 6.1."""
    return start + 2 / 3 * (np.asarray(end) - start)


class _Arrays:
    """A dataclass of arrays whose leading axes are the same."""

    def take(self, rows: Any) -> Self:
        return type(self)(**{name: array[rows] for name, array in vars(self).items()})

    def where(self, condition: Bools, other: Self) -> Self:
        """This where the (bridges, samples) condition holds, and the other elsewhere."""
        if condition.all():
            return self
        if not condition.any():
            return other
        chosen = {}
        for name, array in vars(self).items():
            trailing_axes = (1,) * (array.ndim - 2)
            chosen[name] = np.where(condition.reshape(condition.shape + trailing_axes), array, getattr(other, name))
        return type(self)(**chosen)


@dataclass(frozen=True)
class Member(_Arrays):
    """A pier, a line of bearings or a backfill. Arrays are (bridges, samples, ...)."""

    displacement: Floats  # of the backbone's four points; the first is yield or breaking
    force: Floats
    limits: Floats  # displacements, from slight damage to collapse
    hysteresis: Floats  # C of the equivalent damping
    component: Ints  # what sets the extensive limit
    lesser_component: Ints  # what sets the slight and moderate ones

    @classmethod
    def of(
        cls,
        points: Sequence[tuple[Value, Value]],
        limits: Floats,
        hysteresis: Value,
        component: Component | Ints,
        lesser_component: Component | Ints | None = None,
    ) -> "Member":
        """From up to four points of (displacement, force). Unless another is given, one component sets every limit."""
        padded = [*points] + [points[-1]] * (BACKBONE_POINTS - len(points))
        return cls(
            displacement=along_last(*(displacement for displacement, _ in padded)),
            force=along_last(*(force for _, force in padded)),
            limits=limits,
            hysteresis=np.atleast_2d(hysteresis),
            component=np.atleast_2d(component),
            lesser_component=np.atleast_2d(component if lesser_component is None else lesser_component),
        )

    @property
    def components(self) -> Ints:
        """What sets each limit."""
        by_limit = [self.lesser_component if limit < EXTENSIVE else self.component for limit in range(COLLAPSE + 1)]
        return along_last(*by_limit)

    def in_parallel(self, count: Value) -> "Member":
        """Several such members side by side."""
        return replace(self, force=self.force * np.asarray(count)[..., None])

    def skewed(self, skew: Value) -> "Member":
        """Under a skewed deck, whose corners reach each limit before its centre has moved that far (assumption)."""
        return replace(self, limits=self.limits / aashto_skew_factor(skew)[..., None])

    def also_limited_by(self, other: "Member") -> "Member":
        """With the lesser of the two members' limits, where the other moves as far but adds no force."""
        other_is_first = other.limits <= self.limits
        return replace(
            self,
            limits=np.minimum(self.limits, other.limits),
            component=np.where(other_is_first[..., EXTENSIVE], other.component, self.component),
            lesser_component=np.where(other_is_first[..., MODERATE], other.lesser_component, self.lesser_component),
        )


RIGID = Member.of(
    points=[(1.0, _RIGID_STIFFNESS)],
    limits=damage_limits(np.inf, np.inf, np.inf),
    hysteresis=0.0,
    component=Component.SEAT,
)


@dataclass(frozen=True)
class Support(_Arrays):
    """A substructure and its bearings as one spring, which bears once its `gap` has closed."""

    displacement: Floats  # seven points from the origin, past the gap
    force: Floats
    pier_displacement: Floats  # the pier's part of `displacement`
    laws: Floats  # the pier's yield displacement and C, then the bearings'
    gap: Floats
    limits: Floats  # as displacements of the whole support, with the gap
    components: Ints  # what sets each limit
    pier_is_weaker: Bools

    @property
    def component(self) -> Ints:
        """What sets the extensive limit."""
        return self.components[..., EXTENSIVE]

    def along(self, axis: int, places: Ints) -> "Support":
        """Some cells (axis 0) or supports (axis 1) of those `side_by_side`. It keeps the quick order in memory."""
        return Support(**{name: array.T.take(places, axis=-1 - axis).T for name, array in vars(self).items()})

    @property
    def stiffness(self) -> Floats:
        return self.force[..., 1] / self.displacement[..., 1]


def in_series(pier: Member, bearings: Member, gap: Value = 0.0) -> Support:
    """One force passes through both members, and their displacements add. Nettis (2021), section 6.2.3.

    The weaker member follows its backbone. The stronger is loaded to that one's peak, and unloads elastically.
    """
    pier_is_weaker = pier.force.max(axis=-1) <= bearings.force.max(axis=-1)
    weaker = pier.where(pier_is_weaker, bearings)
    stronger = bearings.where(pier_is_weaker, pier)

    force, weaker_displacement = _path_of_weaker(weaker, stronger)
    stronger_displacement = _displacement_under(stronger, force)
    # Where the stronger springs back farther than the weaker moves on, the force drops at one displacement.
    displacement = _greatest_so_far(weaker_displacement + stronger_displacement)
    pier_displacement = np.where(pier_is_weaker[..., None], displacement - stronger_displacement, stronger_displacement)

    pier_limits = first_reach(displacement, pier_displacement, pier.limits)
    bearing_limits = first_reach(displacement, displacement - pier_displacement, bearings.limits)
    return Support(
        displacement=displacement,
        force=force,
        pier_displacement=pier_displacement,
        laws=along_last(pier.displacement[..., 0], pier.hysteresis, bearings.displacement[..., 0], bearings.hysteresis),
        gap=np.atleast_2d(gap),
        limits=np.minimum(pier_limits, bearing_limits) + np.asarray(gap)[..., None],
        components=np.where(pier_limits < bearing_limits, pier.components, bearings.components),
        pier_is_weaker=pier_is_weaker,
    )


def _path_of_weaker(weaker: Member, stronger: Member) -> tuple[Floats, Floats]:
    """Force and displacement at the origin, the first yield of either, the weaker's four points, and far beyond."""
    forces = np.moveaxis(weaker.force, -1, 0)
    displacements = np.moveaxis(weaker.displacement, -1, 0)
    first_force = np.minimum(forces[0], stronger.force[..., 0])
    first_displacement = displacements[0] * first_force / forces[0]
    return along_last(0.0, first_force, *forces, forces[-1]), along_last(0.0, first_displacement, *displacements, FAR)


def _greatest_so_far(path: Floats) -> Floats:
    """As `np.maximum.accumulate` along the last axis, which is slow for a short one."""
    return along_last(*accumulate(np.moveaxis(path, -1, 0), np.maximum))


def _displacement_under(member: Member, force: Floats) -> Floats:
    """Along a path of forces: elastic, plus what the greatest force so far has left on the member's second branch."""
    yield_displacement = member.displacement[..., :1]
    yield_force = member.force[..., :1]
    elastic_flexibility = yield_displacement / yield_force
    second_rise = np.maximum(member.force[..., 1:2] - yield_force, _LEAST_FORCE_STEP)
    second_flexibility = (member.displacement[..., 1:2] - yield_displacement) / second_rise
    force_past_yield = np.maximum(_greatest_so_far(force) - yield_force, 0)
    return force * elastic_flexibility + force_past_yield * (second_flexibility - elastic_flexibility)


def side_by_side(supports: Sequence[Support], shape: tuple[int, ...]) -> Support:
    """Supports of (bridges, samples, ...) as one of (bridges · samples, supports, ...)."""
    stacked = {}
    for field in fields(Support):
        arrays = [getattr(support, field.name) for support in supports]
        trailing = arrays[0].shape[2:]
        joined = np.empty((math.prod(shape), len(arrays), *trailing), np.result_type(*arrays), order="F")
        for place, array in enumerate(arrays):
            joined[:, place] = np.broadcast_to(array, shape + trailing).reshape(-1, *trailing)
        stacked[field.name] = joined
    return Support(**stacked)
