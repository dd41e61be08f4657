"""The static displacement-based pseudo-pushover (Nettis 2021, section 3.2). Equation numbers are the thesis's.

Each step finds the secant first mode by inverse iteration, and scales it to a displacement of the equivalent
single-degree-of-freedom oscillator. A model with one node needs no iteration: its curve is the sum of its supports'.
"""

from dataclasses import dataclass

import numpy as np

from quakespan.analysis.compiled import compiled, inlined
from quakespan.analysis.interpolation import first_reach
from quakespan.analysis.mechanics.damping import DECK_DAMPING, ELASTIC_DAMPING
from quakespan.analysis.methods.nettis.models import Model
from quakespan.schemas.units import Bools, Floats, Ints

# The range of a capacity curve (assumptions).
GREATEST_DISPLACEMENT = 1.5  # m; to go farther is collapse
FIRST_STEP_RANGE = (1e-4, 0.1)  # m
BEAM_FIRST_STEP = 0.6  # of the least yield displacement, since a beam's support can move more than its oscillator

# The weight of the equal-energy stiffness in `Capacity.effective_period`. It is calibrated on time histories of
# one-mass models under the simulated motions of both regions, with seeds 7 and 8, and on no real record.
ENERGY_WEIGHT = 0.4

_MOST_ITERATIONS = 2000
_LEAST_DISPLACEMENT = 1e-12  # m; gives a node that stands still its initial stiffness

# The last axis of the backbones that the kernels take, (cells, supports, points, 3).
_DISPLACEMENT, _FORCE, _PIER_DISPLACEMENT = range(3)
# The last axis of `Support.laws`: each part's yield displacement, and its C in the damping law.
_PIER_YIELD, _PIER_LOOP, _BEARING_YIELD, _BEARING_LOOP = range(4)


@dataclass(frozen=True)
class Capacity:
    """The equivalent oscillator at each step, (cells, steps)."""

    displacement: Floats  # m
    shear: Floats  # the base shear, N
    mass: Floats  # the effective mass, kg
    damping: Floats  # a fraction of critical
    nodes: Floats  # the displacement of each node in m, (cells, steps, nodes)

    @property
    def period(self) -> Floats:
        """The secant period, T = 2π·√(m·Δ/V), in s (eq. 4.10)."""
        return 2 * np.pi * np.sqrt(self.mass * self.displacement / self.shear)

    @property
    def effective_period(self) -> Floats:
        """The period in s of a stiffness between the secant's, ks = V/Δ, and that of equal energy, ke = 2·∫V·dΔ/Δ².

        The secant knows only where the curve ends. It forgets the work of breaking bolts and keys on the way there, and
        takes a gap that has just closed for a spring that bore all along. The stiffness is ks^(1 − w)·ke^w, where w is
        `ENERGY_WEIGHT`. While the bridge is elastic the two are the same.
        """
        shear = _from_origin(self.shear)
        mean_shear = (shear[:, :-1] + shear[:, 1:]) / 2
        work = np.cumsum(mean_shear * np.diff(_from_origin(self.displacement)), axis=1)
        secant_over_equal_energy = self.shear * self.displacement / (2 * work)
        return self.period * secant_over_equal_energy ** (ENERGY_WEIGHT / 2)

    def reaches(self, model: Model, levels: Floats) -> Floats:
        """The oscillator's displacement when each support first moves by its `levels`, (cells, supports, levels).

        It is inf for a support that the bridge does not have.
        """
        reached_at = levels  # a single node moves as the oscillator does
        if self.nodes.shape[-1] > 1:
            of_oscillator = _from_origin(self.displacement)[:, None]
            of_supports = _from_origin(self.nodes[..., model.node].mT)
            reached_at = first_reach(of_oscillator, of_supports, levels)
        return np.where(model.count[..., None] > 0, reached_at, np.inf)


def _from_origin(steps: Floats) -> Floats:
    """The steps along the last axis, with a zero before the first."""
    origin = np.zeros((*steps.shape[:-1], 1))
    return np.concatenate([origin, steps], axis=-1)


def even_steps(model: Model, steps: int) -> Floats:
    """Displacements in equal ratios, from before the first support yields to collapse, (cells, steps)."""
    yield_displacement = np.where(model.count > 0, model.supports.displacement[..., 1], np.inf)
    first = yield_displacement.min(axis=1, keepdims=True)
    is_beam = model.mass.shape[1] > 1
    if is_beam:
        first = first * BEAM_FIRST_STEP
    first = np.clip(first, *FIRST_STEP_RANGE)
    return first * np.exp(np.log(GREATEST_DISPLACEMENT / first) * np.linspace(0, 1, steps))


def push(model: Model, displacements: Floats, tolerance: float = 0.01) -> Capacity:
    """The capacity curve at these displacements of the equivalent oscillator, (cells, steps).

    A step's iteration ends once no node moves by more than `tolerance` times the oscillator's displacement.
    """
    supports = model.supports
    shear, effective_mass, damping, node_displacements = _push(
        backbones=kernel_backbones(model),
        laws=contiguous_copy(supports.laws),
        gaps=contiguous_copy(supports.gap),
        node_of_support=model.node,
        is_abutment=model.is_abutment,
        mass=contiguous_copy(model.mass),
        deck_stiffness=contiguous_copy(model.deck),
        targets=contiguous_copy(displacements),
        tolerance=tolerance,
    )
    return Capacity(
        displacement=displacements, shear=shear, mass=effective_mass, damping=damping, nodes=node_displacements
    )


def kernel_backbones(model: Model) -> Floats:
    """The supports' backbones as the kernels take them, each with the force of all the supports of its kind."""
    supports = model.supports
    total_force = supports.force * model.count[..., None]
    backbones = np.empty((*total_force.shape, 3))
    backbones[..., _DISPLACEMENT] = supports.displacement
    backbones[..., _FORCE] = total_force
    backbones[..., _PIER_DISPLACEMENT] = supports.pier_displacement
    return backbones


def contiguous_copy(array: Floats) -> Floats:
    """Numba would compile the kernel again for each other layout of an array, and for a read-only one."""
    return np.array(array, dtype=float, order="C")


@compiled
def _push(
    backbones: Floats,
    laws: Floats,
    gaps: Floats,
    node_of_support: Ints,
    is_abutment: Bools,
    mass: Floats,
    deck_stiffness: Floats,
    targets: Floats,
    tolerance: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The shear, effective mass, damping and nodes' displacements of `Capacity`.

    The kernels are written as loops, because array expressions would allocate memory at every step.
    """
    cells, steps = targets.shape
    nodes = mass.shape[1]
    shear = np.empty((cells, steps))
    effective_mass = np.zeros((cells, steps))
    damping = np.empty((cells, steps))
    node_displacements = np.empty((cells, steps, nodes))
    shape = np.empty(nodes)  # for a unit displacement of the oscillator; each step starts from the last one's
    stiffness = np.empty((nodes, nodes))
    deflection = np.empty(nodes)

    for cell in range(cells):
        shape[:] = 1.0
        for step in range(steps):
            target = targets[cell, step]
            if nodes > 1:
                for _ in range(_MOST_ITERATIONS):
                    fill_secant_stiffness(stiffness, backbones, node_of_support, deck_stiffness, cell, shape, target)
                    _fill_deflection(deflection, stiffness, mass, cell, shape)
                    if update_shape(shape, deflection, mass, cell) < tolerance:
                        break
            for node in range(nodes):
                node_displacements[cell, step, node] = abs(shape[node]) * target
                effective_mass[cell, step] += mass[cell, node] * shape[node]  # eq. 3.12
            shear[cell, step], damping[cell, step] = base_shear_and_damping(
                backbones, laws, gaps, node_of_support, is_abutment, cell, shape, target
            )
    return shear, effective_mass, damping, node_displacements


@inlined
def fill_secant_stiffness(
    stiffness: Floats,
    backbones: Floats,
    node_of_support: Ints,
    deck_stiffness: Floats,
    cell: int,
    shape: Floats,
    target: float,
) -> None:
    """The deck's stiffness matrix, with each support's secant stiffness k = V/Δ (eq. 3.8) added at its node."""
    for row in range(len(shape)):
        for column in range(len(shape)):
            stiffness[row, column] = deck_stiffness[cell, row, column]
    for support in range(len(node_of_support)):
        node = node_of_support[support]
        displacement = max(abs(shape[node]) * target, _LEAST_DISPLACEMENT)
        force, _ = _force_and_pier_displacement(backbones, cell, support, displacement)
        stiffness[node, node] += force / displacement


@inlined
def _fill_deflection(deflection: Floats, stiffness: Floats, mass: Floats, cell: int, shape: Floats) -> None:
    """The deflection under forces in proportion to m·Δ (eq. 3.15), by Gaussian elimination, which spoils `stiffness`.

    The matrix is positive definite, so it needs no pivoting. It is too small for LAPACK to be quicker.
    """
    nodes = len(shape)
    for node in range(nodes):
        deflection[node] = mass[cell, node] * shape[node]
    for pivot in range(nodes):
        for row in range(pivot + 1, nodes):
            factor = stiffness[row, pivot] / stiffness[pivot, pivot]
            deflection[row] -= factor * deflection[pivot]
            for column in range(pivot + 1, nodes):
                stiffness[row, column] -= factor * stiffness[pivot, column]
    for row in range(nodes - 1, -1, -1):
        for column in range(row + 1, nodes):
            deflection[row] -= stiffness[row, column] * deflection[column]
        deflection[row] /= stiffness[row, row]


@inlined
def update_shape(shape: Floats, deflection: Floats, mass: Floats, cell: int) -> float:
    """Make the shape the deflection, scaled so that Σm·Δ²/Σm·Δ = 1 (eq. 3.11). Returns a node's greatest change."""
    first_moment = 0.0
    second_moment = 0.0
    for node in range(len(shape)):
        first_moment += mass[cell, node] * deflection[node]
        second_moment += mass[cell, node] * deflection[node] ** 2
    greatest_change = 0.0
    for node in range(len(shape)):
        scaled = deflection[node] * first_moment / second_moment
        greatest_change = max(greatest_change, abs(scaled - shape[node]))
        shape[node] = scaled
    return greatest_change


@inlined
def base_shear_and_damping(
    backbones: Floats,
    laws: Floats,
    gaps: Floats,
    node_of_support: Ints,
    is_abutment: Bools,
    cell: int,
    shape: Floats,
    target: float,
) -> tuple[float, float]:
    """The sum of the supports' forces, and the mean of their damping weighted by work (eq. 3.13 and 6.3).

    The deck's bending in plan counts as one more member. It carries the abutments' forces, over the distance by which
    the oscillator has moved beyond them.
    """
    base_shear = 0.0
    work = 0.0
    damped_work = 0.0
    for support in range(len(node_of_support)):
        node = node_of_support[support]
        displacement = abs(shape[node]) * target
        deformation = displacement - gaps[cell, support]
        is_absent = backbones[cell, support, 1, _FORCE] == 0  # The bridge has none of this kind.
        if is_absent or deformation <= 0:
            continue
        force, pier_displacement = _force_and_pier_displacement(backbones, cell, support, deformation)
        damping = _support_damping(laws, cell, support, deformation, pier_displacement)
        sense = np.sign(shape[node])  # a stiff end pier can reverse an abutment's reaction
        deck_bending = sense * max(target - displacement, 0.0) if is_abutment[support] else 0.0
        base_shear += sense * force
        work += force * (displacement + deck_bending)
        damped_work += force * (displacement * damping + deck_bending * DECK_DAMPING)
    return base_shear, max(damped_work / work, DECK_DAMPING)


@inlined
def _force_and_pier_displacement(backbones: Floats, cell: int, support: int, deformation: float) -> tuple[float, float]:
    """Interpolate a support's backbone: its force, and the part of its deformation that is the pier's."""
    end = 1
    while end < backbones.shape[2] - 1 and backbones[cell, support, end, _DISPLACEMENT] < deformation:
        end += 1
    start = end - 1
    segment_length = backbones[cell, support, end, _DISPLACEMENT] - backbones[cell, support, start, _DISPLACEMENT]
    start_weight = (backbones[cell, support, end, _DISPLACEMENT] - deformation) / segment_length

    force = backbones[cell, support, end, _FORCE] * (1 - start_weight)
    force += backbones[cell, support, start, _FORCE] * start_weight
    pier_displacement = backbones[cell, support, end, _PIER_DISPLACEMENT] * (1 - start_weight)
    pier_displacement += backbones[cell, support, start, _PIER_DISPLACEMENT] * start_weight
    return force, pier_displacement


@inlined
def _support_damping(laws: Floats, cell: int, support: int, deformation: float, pier_displacement: float) -> float:
    """The damping of a pier and its bearings in series, each weighted by its displacement (eq. 6.2).

    Each has `priestley_equivalent_damping`, ξ = 0.05 + C·(μ − 1)/(π·μ) (eq. 6.1). Since Δ·(μ − 1)/μ is the
    displacement past yield, their mean is 0.05 + Σ C·(Δ − Δy)/(π·ΣΔ).
    """
    bearing_displacement = deformation - pier_displacement
    pier_past_yield = max(pier_displacement - laws[cell, support, _PIER_YIELD], 0.0)
    bearing_past_yield = max(bearing_displacement - laws[cell, support, _BEARING_YIELD], 0.0)
    hysteretic = laws[cell, support, _PIER_LOOP] * pier_past_yield
    hysteretic += laws[cell, support, _BEARING_LOOP] * bearing_past_yield
    return ELASTIC_DAMPING + hysteretic / (np.pi * deformation)
