"""The terms of each bridge's annual loss, which the store keeps so that `explain` can show the sum."""

from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.network.priority import Consequences
from quakespan.schemas.units import Floats


def loss_terms(costs: Consequences, rates_today: Floats) -> dict[str, Floats]:
    """What each damage state would cost, in dollars, and its annual rate or a worse one's if built today."""
    terms = {
        "repair_cost": costs.repair,
        "traffic_cost": costs.traffic,
        "beneath_cost": costs.beneath,
        "rate_if_built_today": rates_today,
    }
    return {
        f"{state}_{name}": values[:, place]
        for name, values in terms.items()
        for place, state in enumerate(DAMAGE_STATES)
    }
