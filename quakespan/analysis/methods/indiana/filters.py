"""The screening rules of Mahmud (2019) and Beck (2020), as tables: the first row that matches decides."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakespan.analysis.methods.indiana.level1 import Response, is_brittle
from quakespan.analysis.population.bearings import is_integral, is_jointless, rocker_travel
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.piers import is_steel_pile, is_wall
from quakespan.schemas.settings import ScreeningSettings
from quakespan.schemas.units import FOOT, INCH, Bools, Floats, Ints

CLASSES = ("green", "yellow", "red", "level2")
GREEN, YELLOW, RED, LEVEL2 = range(4)
Row = tuple[str, int, Bools]  # a rule's name, the class that it gives, and where it applies


@dataclass(frozen=True)
class Verdicts:
    """For each fully specified bridge: the row that decided, and whether it must be assessed even if green."""

    names: list[str]
    classes: Ints  # of each row
    row: Ints
    needs_assessment: Bools

    @property
    def screening_class(self) -> Ints:
        return self.classes[self.row]


def classify(bridges: Bridges, response: Response, sd1_1000: Floats, settings: ScreeningSettings) -> Verdicts:
    """`sd1_1000` is the 1000-year SD1, which says whether the site is within the filters' range."""
    in_range = sd1_1000 <= settings.max_filter_sd1_g
    rules = _rules_2020 if settings.rules == 2020 else _rules_2019
    rows = rules(bridges, response, in_range, settings)
    rows.append(("hazard above the filters' range", LEVEL2, np.ones((1, 1), dtype=bool)))
    names, classes, matches = zip(*rows, strict=True)
    first_match = _first_match(matches, bridges.shape)

    # Level 1 does not see a concrete bent's loss of shear strength with ductility; the assessment does.
    on_concrete_bents = _on_concrete_bents(bridges) & (bridges.piers > 0) & ~bridges.form.is_("buried")
    needs_assessment = on_concrete_bents & (settings.rules == 2020)
    return Verdicts(names=list(names), classes=np.array(classes), row=first_match, needs_assessment=needs_assessment)


def _first_match(matches: Sequence[Bools], shape: tuple[int, ...]) -> Ints:
    """The number of rows that each sample passes before one matches. It is several times as quick as `np.select`."""
    is_unmatched = np.ones(shape, dtype=bool)
    rows_passed = np.zeros(shape, dtype=np.uint8)
    for match in matches:
        is_unmatched &= ~match
        rows_passed += is_unmatched
    return rows_passed.astype(int)


def _on_concrete_bents(bridges: Bridges) -> Bools:
    return bridges.substructure_type.is_("column_bent", "precast_pile_bent")


def _rules_2020(bridges: Bridges, response: Response, in_range: Bools, settings: ScreeningSettings) -> list[Row]:
    single = bridges.piers == 0
    rockers = bridges.bearing_type.is_("rocker")
    long_span = bridges.max_span >= settings.short_rocker_span_ft * FOOT
    covered = is_wall(bridges) | _on_concrete_bents(bridges) | is_steel_pile(bridges)
    # Integral abutments hold the deck longitudinally. The source is silent on joints, but none holds it across one.
    is_short_enough = bridges.length <= settings.max_integral_length_ft * FOOT
    held = in_range & is_integral(bridges) & is_short_enough & is_jointless(bridges)
    displacement = np.where(held, 0, response.displacement)
    wall_cracks = is_brittle(bridges, settings) & (displacement > settings.brittle_displacement_in * INCH)
    rockers_tip = rockers & (displacement > rocker_travel(bridges))
    # Beck's Table 3-4, cases 3 and 6: a plastic hinge is moderate vulnerability. A short, stiff pier forms one well
    # within the 1 in of his Table 3-5. A brittle wall cracks instead.
    hinges_longitudinally = ~held & ~is_brittle(bridges, settings) & (response.longitudinal_yield_ratio > 1)
    red, yellow = _level1_rows(response, held, settings)
    # fmt: off
    return [
        ("culvert or buried structure",           GREEN,  bridges.form.is_("buried")),
        ("truss, arch, cable or movable span",    LEVEL2, bridges.form.is_("special")),
        ("structure type unknown",                LEVEL2, bridges.form.is_("unknown")),
        ("single span: rockers pass their travel", RED,   single & rockers_tip),
        ("single span: long, on rockers",         YELLOW, single & rockers & long_span),
        ("single span",                           GREEN,  single & in_range),
        ("single span: hazard above the filters' range", LEVEL2, single),
        ("other substructure or material",        LEVEL2, ~covered | bridges.deck.is_("other")),
        ("no pier holds the deck",                LEVEL2, np.isnan(displacement)),
        ("Level 1: brittle wall",                 RED,    wall_cracks),
        ("Level 1: rockers pass their travel",    RED,    rockers_tip),
        *red,
        *yellow,
        ("Level 1: rockers",                      YELLOW, rockers),
        ("Level 1: steel yields longitudinally",  YELLOW, hinges_longitudinally),
        ("integral abutments; Level 1 transversely", GREEN, held),
        ("Level 1: within limits",                GREEN,  in_range),
    ]
    # fmt: on


def _rules_2019(bridges: Bridges, response: Response, in_range: Bools, settings: ScreeningSettings) -> list[Row]:
    covered = bridges.form.is_("ordinary") & bridges.deck.is_("slab", "concrete_girder")
    single = bridges.piers == 0
    red, yellow = _level1_rows(response, np.zeros((1, 1), dtype=bool), settings)
    # fmt: off
    return [
        ("not covered by the 2019 rules",         LEVEL2, ~covered),
        ("single span",                           GREEN,  single & in_range),
        ("single span: hazard above the filters' range", LEVEL2, single),
        ("integral abutments",                    GREEN,  is_integral(bridges) & in_range),
        ("wall or hammerhead piers",              GREEN,  is_wall(bridges) & in_range),
        ("concrete column or precast pile bents", LEVEL2, _on_concrete_bents(bridges)),
        ("other substructure or material",        LEVEL2, ~(is_steel_pile(bridges) | is_wall(bridges))),
        ("no pier holds the deck",                LEVEL2, np.isnan(response.displacement)),
        *red,
        *yellow,
        ("Level 1: within limits",                GREEN,  in_range),
    ]
    # fmt: on


def _level1_rows(response: Response, held: Bools, settings: ScreeningSettings) -> tuple[list[Row], list[Row]]:
    """Level 1's red and yellow rows. Where integral abutments hold the deck, only the transverse ones count."""
    displacement = np.maximum(np.where(held, 0, response.displacement), response.transverse_displacement) / INCH
    drift = 100 * response.transverse_drift
    shear = np.maximum(np.where(held, 0, response.shear_ratio), response.transverse_shear_ratio)
    # fmt: off
    return [
        ("Level 1: shear strength exceeded",      RED,    shear > 1),
        ("Level 1: large displacement",           RED,    displacement > settings.red_displacement_in),
        ("Level 1: large transverse drift",       RED,    drift > settings.red_drift_pct),
    ], [
        ("Level 1: moderate displacement",        YELLOW, displacement >= settings.yellow_displacement_in),
        ("Level 1: moderate transverse drift",    YELLOW, drift >= settings.yellow_drift_pct),
        ("Level 1: steel yields transversely",    YELLOW, response.yield_ratio > 1),
    ]
    # fmt: on


@dataclass(frozen=True)
class Tally:
    """A population's verdict on each bridge."""

    shares: Floats  # (bridges, classes)
    row_shares: Floats  # (bridges, rows)
    screening_class: np.ndarray
    least_class: np.ndarray
    rule: np.ndarray
    flagged: Bools


def tally(verdicts: Verdicts, settings: ScreeningSettings) -> Tally:
    """The class on which enough samples agree, with its commonest rule; if undetermined, the commonest not green."""
    classes = verdicts.screening_class
    shares = shares_of(classes, len(CLASSES))
    row_shares = shares_of(verdicts.row, len(verdicts.names))
    leading_class = shares.argmax(axis=1)
    is_agreed = shares.max(axis=1) >= settings.agreement

    gives_leading_class = verdicts.classes == leading_class[:, None]
    can_explain = np.where(is_agreed[:, None], gives_leading_class, verdicts.classes != GREEN)
    commonest_row = np.where(can_explain, row_shares, 0).argmax(axis=1)
    needs_attention = (classes != GREEN) | verdicts.needs_assessment
    return Tally(
        shares=shares,
        row_shares=row_shares,
        screening_class=np.where(is_agreed, np.array(CLASSES)[leading_class], "undetermined"),
        least_class=_least_class(classes, settings.agreement),
        rule=np.array(verdicts.names)[commonest_row],
        flagged=needs_attention.mean(axis=1) > settings.flag_share,
    )


def _least_class(classes: Ints, agreement: float) -> np.ndarray:
    """The worst of green, yellow and red that enough samples reach.

    A sample left to Level 2 has no colour and reaches none, so a bridge with many of them gets None.
    """
    has_colour = classes != LEVEL2
    worst_first = (RED, YELLOW, GREEN)
    is_reached = [(has_colour & (classes >= colour)).mean(axis=1) >= agreement for colour in worst_first]
    return np.select(is_reached, [CLASSES[colour] for colour in worst_first], np.array(None))


def shares_of(values: Ints, count: int) -> Floats:
    """The share of each bridge's samples with each value from 0 to `count` − 1."""
    bridges, samples = values.shape
    bins = values + count * np.arange(bridges)[:, None]
    return np.bincount(bins.ravel(), minlength=bridges * count).reshape(bridges, count) / samples
