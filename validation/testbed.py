"""The return periods of Caltrans testbed B by Level 2's simplified model, beside those of Deb et al. (2018).

Usage, from the project's folder: python -m validation.testbed

A second table changes the example's model, one thing at a time.
"""

from unittest.mock import patch

from quakespan.analysis.methods.deb import simplified_model
from quakespan.analysis.methods.deb.design import assess_and_search
from quakespan.analysis.methods.deb.intensity import Pair
from quakespan.analysis.methods.deb.search import Design
from quakespan.pipeline.detail.single import simulated_pairs
from tests.analysis.drawings.drawings import TESTBED, drawn

# The report's return periods in years, from LS1 on: Table 8-5, and Figures 10.9 and 10.5.
PUBLISHED_AS_BUILT = (322, 1621, 3654, 2513)
PUBLISHED_REDESIGNS = {Design(5, 0.02): (234, 1235, 2548), Design(7, 0.02): (733, 5081, 11758)}
NO_SEARCH = {"risk_targeted.diameters_ft": None, "risk_targeted.steel_ratios_pct": None}
CHANGES = {
    "None": {},
    "`bar_slip = true`": {"risk_targeted.bar_slip": True},
    "Pinned bases": {"pier.0.base_hinge": None, "pier.0.base": "pinned"},
    "2 % steel in the base hinges, for the assumed 1 %": {"sections.hinge.bars": 22},
    "A deck that hardly bends": {"deck.plan_inertia_ft4": 1e7, "deck.shear_area_sqft": 5000},
    "10 % more Sa_avg at 4975 years": {"risk_targeted.sa_avg_g": [0.32, 0.53, 0.89, 1.38 * 1.1]},
}


def print_row(name: str, cells: list[str]) -> None:
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def beside_published(ours: list[float], published: tuple[int, ...]) -> list[str]:
    return [f"{own:,.0f} / {theirs:,} ({own / theirs:.2f})" for own, theirs in zip(ours, published, strict=True)]


def print_designs(pairs: list[Pair]) -> None:
    bridge = drawn(TESTBED)
    targeted = assess_and_search(bridge, bridge.risk_targeted, pairs)
    print("| Ours / published (ratio) | LS1 | LS2 | LS3 | LS4 |\n|---|---|---|---|---|")
    as_built = [outcome.return_period for outcome in targeted.outcomes]
    print_row("As built", beside_published(as_built, PUBLISHED_AS_BUILT))
    for design, published in PUBLISHED_REDESIGNS.items():
        name = f"{design.diameter} ft, {design.steel_ratio:.0%}"
        print_row(name, [*beside_published(list(targeted.designs[design]), published), ""])
    if needed := targeted.on_line:
        print(f"\nThe search asks for {needed.diameter:.1f} ft with {needed.steel_ratio:.2%} steel.\n")


def return_periods(changes: dict[str, object], pairs: list[Pair]) -> list[str]:
    bridge = drawn(TESTBED, NO_SEARCH | changes)
    outcomes = assess_and_search(bridge, bridge.risk_targeted, pairs).outcomes
    return [f"{outcome.return_period:,.0f}" for outcome in outcomes]


def print_changes(pairs: list[Pair]) -> None:
    print("| One change | LS1 | LS2 | LS3 | LS4 |\n|---|---|---|---|---|")
    for name, changes in CHANGES.items():
        print_row(name, return_periods(changes, pairs))
    with patch.object(simplified_model, "VISCOUS_DAMPING", 0.05):  # no bridge file can set it
        print_row("5 % damping, for the report's 1 %", return_periods({}, pairs))


if __name__ == "__main__":
    motions = simulated_pairs("western", "D")
    print_designs(motions)
    print_changes(motions)
