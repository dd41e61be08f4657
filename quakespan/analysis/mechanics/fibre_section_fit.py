"""A cubic polynomial in seven ratios that stands in for the fibre analysis, at a thousandth of its cost.

tools/fit_sections.py writes its coefficients, and a test compares the two. The ranges and offsets here belong to that
fit: after changing one, fit again.
"""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from quakespan.analysis.mechanics.fibre_section import QUANTITIES, Bilinear, FibreSection
from quakespan.schemas.packaged import packaged_text
from quakespan.schemas.units import MPA, Floats

_VARIABLES = 7
_DEGREE = 3
# Each term is the places of the variables that it multiplies: (), (0,), ... (6, 6, 6).
_TERMS = [term for degree in range(_DEGREE + 1) for term in combinations_with_replacement(range(_VARIABLES), degree)]


def fitted_bilinear(section: FibreSection) -> Bilinear:
    """What `priestley_bilinear` would give, for arrays of (bridges, samples)."""
    # One matrix product for each bridge, so that its rounding does not depend on its neighbours.
    terms_by_bridge = np.moveaxis(polynomial_terms(section), 0, -2)
    logarithms = np.moveaxis(_coefficients() @ terms_by_bridge, -2, 0)
    if_rectangular = logarithms[: len(QUANTITIES)]
    if_round = logarithms[len(QUANTITIES) :]
    return Bilinear(*np.exp(np.where(section.is_round, if_round, if_rectangular)))


def polynomial_terms(section: FibreSection) -> Floats:
    """The value of each term, (terms, *sections)."""
    variables = _variables(section)
    shape = np.broadcast_shapes(*(variable.shape for variable in variables))
    values = np.empty((len(_TERMS), *shape))
    values[0] = 1
    for row, term in enumerate(_TERMS[1:], start=1):
        lower_term = values[_TERMS.index(term[:-1])]
        np.multiply(lower_term, variables[term[-1]], out=values[row])
    return values


def _variables(section: FibreSection) -> list[Floats]:
    """Each runs from −1 to 1."""
    strength_ratio = section.steel_yield / section.concrete_strength
    compression = section.axial_load_ratio + section.main_steel_ratio * strength_ratio  # what the concrete balances
    confinement = section.transverse_steel_ratio * strength_ratio
    return [
        _log_scaled(compression, 0.008, 1.0),
        2 * section.axial_load_ratio / compression - 1,
        _log_scaled(confinement + 0.04, 0.04, 0.44),
        _log_scaled(section.concrete_strength, 15 * MPA, 70 * MPA),
        _log_scaled(section.steel_yield, 200 * MPA, 600 * MPA),
        _log_scaled(section.cover + 0.05, 0.05, 0.25),
        _log_scaled(section.face_share + 1, 1.03, 2),
    ]


def _log_scaled(value: Floats, low: float, high: float) -> Floats:
    """From −1 to 1 in the logarithm, over the range that was fitted. Beyond the range it is held at the end."""
    return 2 * np.log(np.clip(value, low, high) / low) / np.log(high / low) - 1


@cache
def _coefficients() -> Floats:
    """(quantities of a rectangle and then of a circle, terms)."""
    return np.loadtxt(packaged_text("section-fit.csv").splitlines(), delimiter=",").T
