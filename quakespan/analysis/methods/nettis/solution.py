"""A model's demand under every motion of a suite, and the displacements at which it is damaged (Nettis 2021)."""

from dataclasses import dataclass, replace

import numpy as np

from quakespan.analysis.hazard.motions.suite import Suite
from quakespan.analysis.mechanics.damping import ELASTIC_DAMPING, priestley_spectral_reduction
from quakespan.analysis.mechanics.members import COLLAPSE, Component
from quakespan.analysis.methods.hazus import CLOSED_FROM, DAMAGE_STATES
from quakespan.analysis.methods.nettis.capacity_spectrum import Singles, performance_points
from quakespan.analysis.methods.nettis.modal import push_modal
from quakespan.analysis.methods.nettis.models import MODAL_BEAM, Model
from quakespan.analysis.methods.nettis.pushover import GREATEST_DISPLACEMENT, Capacity, even_steps, push
from quakespan.analysis.twins import Twins
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Floats, Ints

LEAST_MASS_SHARE = 0.7  # that one mode must move, for the static pseudo-pushover to hold (Nettis 2021)

_STATES = len(DAMAGE_STATES)
_RESULTS = ("demand", "limits", "components", "period", "mass_share")  # what a `Cloud` has for each cell
_WEAKER_MEMBER_YIELDS = 2  # the point of a support's backbone


@dataclass(frozen=True)
class Cloud:
    """One model under every motion. Displacements are those of its equivalent oscillator, in m."""

    model: Model
    demand: Singles  # (cells, motions); inf is collapse, and NaN a failed analysis
    limits: Floats  # (cells, states)
    components: Ints  # the first to reach each state, (cells, states)
    period: Floats  # the elastic period, s
    mass_share: Floats  # the least effective mass over the steps, as a share of the whole mass
    twins: Twins  # the cells that have the very same model
    is_approach: bool = False  # the model is of the approach spans

    @property
    def component(self) -> Ints:
        """The first to reach extensive damage."""
        return self.components[:, CLOSED_FROM]


def solve_all(models: list[Model], suite: Suite, settings: AssessmentSettings) -> list[Cloud]:
    """Solve each model, and where a beam's shape leaves much of the mass still, also its supports taken alone.

    Such a shape, as when the ends of the deck swing beside stiff walls, misses the demand on the supports that stay
    still.
    """
    clouds = [solve(model, suite, settings) for model in models]
    supports_alone = []
    for cloud in clouds:
        moves_too_little = cloud.mass_share < LEAST_MASS_SHARE
        if moves_too_little.any():
            supports_alone += [model.take(moves_too_little) for model in cloud.model.apart]
    return clouds + [solve(model, suite, settings) for model in supports_alone]


def solve(model: Model, suite: Suite, settings: AssessmentSettings) -> Cloud:
    """Push a model, and find its performance point under each motion. Twins are solved once."""
    twins = Twins.among(model.inputs())
    if twins.are_all_distinct:
        return _solve(model, twins, suite, settings)
    distinct = _solve(replace(model, apart=()).take(twins.firsts), twins, suite, settings)
    of_cells = {name: getattr(distinct, name)[twins.kinds] for name in _RESULTS}
    return replace(distinct, model=model, **of_cells)


def _solve(model: Model, twins: Twins, suite: Suite, settings: AssessmentSettings) -> Cloud:
    steps = even_steps(model, settings.steps)
    is_modal = model.name == MODAL_BEAM
    capacity = push_modal(model, steps, suite.typical_displacement) if is_modal else push(model, steps)
    support_limits, yield_displacement = _limits_and_yield(model, capacity)
    limits = support_limits.min(axis=1)  # the weakest support sets the bridge's state (eq. 6.4 and 6.5)

    is_secant = settings.oscillator == "secant"
    period = capacity.period if is_secant else capacity.effective_period
    spectra = suite.displacement[None] if is_secant else suite.broadened
    reduction = _spectral_reduction(capacity.damping, settings.damping_gain)
    demand = performance_points(capacity.displacement, period, capacity.damping, reduction, yield_displacement, spectra)
    demand[demand > limits[:, COLLAPSE, None]] = np.inf
    has_failed = ~np.isfinite((period * reduction).sum(axis=1)) | np.isnan(limits).any(axis=1)
    demand[has_failed] = np.nan

    first_support = support_limits[..., :_STATES].argmin(axis=1)
    components = np.take_along_axis(model.supports.components[..., :_STATES], first_support[:, None], axis=1)[:, 0]
    is_beyond_range = limits[:, :_STATES] > GREATEST_DISPLACEMENT
    return Cloud(
        model=model,
        demand=demand,
        limits=np.where(is_beyond_range, GREATEST_DISPLACEMENT, limits[:, :_STATES]),
        components=np.where(is_beyond_range, Component.DECK_MOVEMENT, components),
        period=period[:, 0],
        mass_share=capacity.mass.min(axis=1) / model.mass.sum(axis=1),
        twins=twins,
    )


def _limits_and_yield(model: Model, capacity: Capacity) -> tuple[Floats, Floats]:
    """The oscillator's displacement at each support's limits, (cells, supports, limits), and at yield, (cells,).

    Yield serves only to choose among performance points. The bridge is taken to yield when its strongest support does.
    """
    supports = model.supports
    support_yield = supports.displacement[..., _WEAKER_MEMBER_YIELDS] + supports.gap
    reached_at = capacity.reaches(model, np.concatenate([supports.limits, support_yield[..., None]], axis=-1))
    at_limits = reached_at[..., :-1]
    at_yield = reached_at[..., -1]

    strongest = (model.count * supports.force.max(axis=-1)).argmax(axis=1)
    last_step = capacity.displacement[:, -1]
    return at_limits, np.minimum(_of_support(at_yield, strongest), last_step)


def _of_support(values: np.ndarray, support: Ints) -> np.ndarray:
    """From values of (cells, supports), that of one support in each cell."""
    return values[np.arange(len(support)), support]


def _spectral_reduction(damping: Floats, damping_gain: float) -> Floats:
    """η (eq. 4.12), with the hysteretic part of the damping multiplied by the gain."""
    hysteretic = np.maximum(damping - ELASTIC_DAMPING, 0)
    return priestley_spectral_reduction(damping + (damping_gain - 1) * hysteretic)
