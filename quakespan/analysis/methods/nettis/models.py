"""Each fully specified bridge as masses on supports, in both directions (Nettis 2021, sections 3.2 and 6.2.3).

A cell is one fully specified bridge: one sample of one bridge, counted row by row through (bridges, samples).
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakespan.analysis.mechanics.deck import free_beam_stiffness, nettis_stiffness_index
from quakespan.analysis.mechanics.members import Support, along_last, side_by_side
from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.nettis import supports
from quakespan.analysis.methods.nettis.bearings import abutment_mass
from quakespan.analysis.population import deck
from quakespan.analysis.population.bearings import is_jointless
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.piers import moving_mass
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Bools, Floats, Ints, Value

BEAM = "beam on springs"
# The range of the static pseudo-pushover (Nettis 2021, chapter 3).
MOST_BEAM_SPANS = 6
LEAST_BEAM_INDEX = 0.035

MODAL_BEAM = "beam on springs, modal"
# The range in which the modal pseudo-pushover is nearer to time histories than the piers taken alone, by
# validation/flexible_decks.py. It is phased in or out between each pair, so that a foot more makes no leap in a rate.
MODAL_FROM_INDEX = (0.002, 0.004)
MODAL_UNTIL_SPANS = (12, 16)
STATIC_FROM_INDEX = (0.028, LEAST_BEAM_INDEX)  # of a deck with few enough spans for the static one


@dataclass(frozen=True)
class Model:
    """Nodes joined by an elastic deck, on supports. The first axis runs over `cells`."""

    name: str
    direction: Direction
    cells: Ints
    mass: Floats  # (cells, nodes)
    deck: Floats  # stiffness, (cells, nodes, nodes)
    supports: Support  # (cells, supports, ...)
    count: Floats  # how many of each support there are
    node: Ints  # that each support holds, (supports,)
    is_abutment: Bools  # (supports,)
    apart: tuple["Model", ...] = ()  # of a beam: the same cells with each support taken alone
    # Of a modal beam, and of the piers that are checked with it, (cells,). The other transverse models have the rest.
    weight: Floats | None = None

    def inputs(self) -> list[np.ndarray]:
        """Every array that sets one cell's solution apart from another's."""
        return [self.mass, self.deck, self.count, *vars(self.supports).values()]

    def take(self, rows: Any) -> "Model":
        return replace(
            self,
            cells=self.cells[rows],
            mass=self.mass[rows],
            deck=self.deck[rows],
            supports=self.supports.along(0, np.arange(len(self.cells))[rows]),
            count=self.count[rows],
            apart=tuple(model.take(rows) for model in self.apart),
            weight=None if self.weight is None else self.weight[rows],
        )


def outside_range(bridges: Bridges) -> np.ndarray:
    """Why each bridge of a population has no model; empty if it has one."""
    other_piers = (bridges.piers > 0) & bridges.substructure_type.is_("other")
    reasons = {
        "culvert: closes nothing": bridges.form.is_("buried"),
        "structure type unknown": bridges.form.is_("unknown") & bridges.deck.is_("other"),
        "deck of timber, masonry or other material": bridges.deck.is_("other"),
        "substructure of another kind": other_piers,
    }
    return np.select([applies.any(axis=1) for applies in reasons.values()], list(reasons), "")


def build_models(bridges: Bridges, settings: AssessmentSettings) -> list[Model]:
    """Every cell is in the longitudinal model, which comes first, and in one or more transverse ones."""
    models = [_longitudinal_model(bridges, settings), *_transverse_models(bridges, settings)]
    return [model for model in models if len(model.cells)]


def _longitudinal_model(bridges: Bridges, settings: AssessmentSettings) -> Model:
    """The deck is rigid, so every support has the same displacement."""
    mass = deck.deck_mass(bridges) + bridges.piers * moving_mass(bridges) + 2 * abutment_mass(bridges)
    counted = supports.longitudinal_supports(bridges, settings)
    return _one_mass_model(bridges, "parallel supports", Direction.LONGITUDINAL, mass, counted)


def _transverse_models(bridges: Bridges, settings: AssessmentSettings) -> list[Model]:
    """A beam on springs, static or modal. Elsewhere the deck is too flexible or jointed to tie its supports."""
    transverse = TransverseModels(bridges, settings)
    weight = np.where(transverse.is_continuous, modal_weight(transverse.stiffness_index, transverse.spans), 0)
    needs_other_model = weight < 1
    is_static = transverse.is_continuous & (transverse.spans <= MOST_BEAM_SPANS)
    is_static &= transverse.stiffness_index > STATIC_FROM_INDEX[0]
    is_alone = needs_other_model & ~is_static

    models = [transverse.piers.take(is_alone & (transverse.spans > 1)), transverse.abutments.take(is_alone)]
    for beam in transverse.beams(is_static & needs_other_model):
        models.append(transverse.with_supports_apart(beam))
    for beam in transverse.beams(weight > 0):
        models.append(replace(beam, name=MODAL_BEAM, weight=weight[beam.cells]))
    # Where the deck's ends swing beside stiff piers, one oscillator for all the modes understates the piers' demand.
    models.append(replace(transverse.piers, weight=weight).take(weight > 0))
    return models


def modal_weight(stiffness_index: Floats, spans: Ints) -> Floats:
    """How much the modal pseudo-pushover counts for a deck without joints, from 0 to 1."""
    is_stiff_enough = np.interp(stiffness_index, MODAL_FROM_INDEX, [0, 1])
    is_short_enough = np.interp(spans, MODAL_UNTIL_SPANS, [1, 0])
    static_weight = np.interp(stiffness_index, STATIC_FROM_INDEX, [0, 1]) * (spans <= MOST_BEAM_SPANS)
    weight = is_stiff_enough * is_short_enough * (1 - static_weight)
    return np.nan_to_num(weight)  # so that a cell with a faulty pier has a model, which then fails


@dataclass(frozen=True)
class _Deck:
    """What a beam needs of each cell's deck, (cells,)."""

    length: Floats
    end_span: Floats
    inner_span: Floats
    bending_rigidity: Floats
    shear_rigidity: Floats
    mass_per_length: Floats
    pier_mass: Floats  # the part of one pier that moves with the deck
    end_mass: Floats  # at one abutment

    @classmethod
    def of(cls, bridges: Bridges) -> "_Deck":
        bending_rigidity, shear_rigidity = deck.deck_rigidities(bridges)
        return cls(
            length=_by_cell(bridges, bridges.length),
            end_span=_by_cell(bridges, bridges.end_span),
            inner_span=_by_cell(bridges, bridges.inner_span),
            bending_rigidity=_by_cell(bridges, bending_rigidity),
            shear_rigidity=_by_cell(bridges, shear_rigidity),
            mass_per_length=_by_cell(bridges, deck.deck_mass(bridges) / bridges.length),
            pier_mass=_by_cell(bridges, moving_mass(bridges)),
            end_mass=_by_cell(bridges, deck.mass_on_abutment(bridges) + abutment_mass(bridges)),
        )


class TransverseModels:
    """The ways in which a population can be modelled transversely. Each array has a value for every cell."""

    def __init__(self, bridges: Bridges, settings: AssessmentSettings) -> None:
        pier, abutment = supports.transverse_supports(bridges, settings)
        self._deck = _Deck.of(bridges)
        self._abutment_and_pier = side_by_side([abutment, pier], bridges.shape)

        pier_mass = deck.mass_on_pier(bridges) + moving_mass(bridges)
        end_mass = deck.mass_on_abutment(bridges) + abutment_mass(bridges)
        self.piers = _one_mass_model(bridges, "individual piers", Direction.TRANSVERSE, pier_mass, [(1.0, pier)])
        self.abutments = _one_mass_model(bridges, "abutment seats", Direction.TRANSVERSE, end_mass, [(1.0, abutment)])

        all_piers = _by_cell(bridges, pier.stiffness * np.maximum(bridges.piers, 1))
        self.stiffness_index = nettis_stiffness_index(self._deck.bending_rigidity, self._deck.length, all_piers)
        self.spans = _by_cell(bridges, bridges.piers).astype(int) + 1
        self.is_continuous = _by_cell(bridges, is_jointless(bridges)) & (self.spans > 1)

    def beams(self, is_wanted: Bools) -> list[Model]:
        """Some of the cells as beams on springs, with a model for each number of spans."""
        beams = []
        for spans in np.unique(self.spans[is_wanted]):
            cells = np.flatnonzero(is_wanted & (self.spans == spans))
            beams.append(_beam_model(self._deck, self._abutment_and_pier, cells, piers=spans - 1))
        return beams

    def with_supports_apart(self, beam: Model) -> Model:
        return replace(beam, apart=(self.piers.take(beam.cells), self.abutments.take(beam.cells)))


def _by_cell(bridges: Bridges, values: np.ndarray) -> np.ndarray:
    return np.broadcast_to(values, bridges.shape).ravel()


def _one_mass_model(
    bridges: Bridges, name: str, direction: Direction, mass: Floats, counted: list[tuple[Value, Support]]
) -> Model:
    """`counted` pairs each kind of support with how many there are."""
    cell_mass = _by_cell(bridges, mass)
    cells = len(cell_mass)
    counts = along_last(*(count for count, _ in counted))
    return Model(
        name=name,
        direction=direction,
        cells=np.arange(cells),
        mass=cell_mass[:, None],
        deck=np.zeros((cells, 1, 1)),
        supports=side_by_side([support for _, support in counted], bridges.shape),
        count=np.broadcast_to(counts, (*bridges.shape, len(counted))).reshape(cells, len(counted)),
        node=np.zeros(len(counted), dtype=np.int64),
        is_abutment=np.zeros(len(counted), dtype=bool),
    )


def _beam_model(decks: _Deck, abutment_and_pier: Support, cells: Ints, piers: int) -> Model:
    """The bridge is symmetric, so each node stands for itself and its mirror image. Node 0 is the abutments."""
    length = decks.length[cells]
    stations, tributary = deck.pier_stations(decks.end_span[cells], decks.inner_span[cells], length, piers)
    stiffness = free_beam_stiffness(stations, length, decks.bending_rigidity[cells], decks.shear_rigidity[cells])

    at_piers = tributary * decks.mass_per_length[cells, None] + decks.pier_mass[cells, None]
    mass = np.column_stack([decks.end_mass[cells], at_piers, decks.end_mass[cells]])

    pairs = deck.mirror_pairs(piers + 2)
    node = np.arange(pairs.shape[1])
    is_abutment = node == 0
    support_of_node = np.where(is_abutment, 0, 1)
    return Model(
        name=BEAM,
        direction=Direction.TRANSVERSE,
        cells=cells,
        mass=(mass[:, :, None] * pairs).sum(axis=1),
        deck=pairs.T @ stiffness @ pairs,
        supports=abutment_and_pier.along(0, cells).along(1, support_of_node),
        count=np.tile(pairs.sum(axis=0), (len(cells), 1)),
        node=node,
        is_abutment=is_abutment,
    )
