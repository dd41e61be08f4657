"""Further sizes of a measure are options of their own, where they could matter."""

import pytest

import quakespan
from tests.helpers import DETAILS, SINGLE_SPAN, WALL


@pytest.mark.slow
def test_further_sizes_are_tried_only_where_they_could_matter(project):
    on_one_wall = DETAILS | WALL | {"connected_piers": 1, "main_steel_pct": 0.15, "fixed_bearing_strength_pct": 300}
    on_pedestals = DETAILS | SINGLE_SPAN | {"seat_length_in": 6, "seat_type": "pedestals"}
    project.inventory(on_one_wall, on_pedestals, {"abutment_type": "seat", "connected_piers": 1, "joint_gap_in": 2})
    project.run(settings={"population.samples": 10})
    options = quakespan.retrofit(project.out, "5M").tables["program_options"]
    options = options.set_index(["structure_number", "measure"])
    share_left = options["closure_rate_after"] / options["closure_rate_before"]

    assert share_left["1", "heavy_steel_jackets"] < share_left["1", "steel_jackets"] < 1
    assert share_left["1", "restrainers"] > 0.8 > share_left["3", "restrainers"]
    assert ("1", "light_restrainers") not in options.index
    assert options["cost_usd"]["3", "light_restrainers"] < options["cost_usd"]["3", "restrainers"]
    assert share_left["2", "transverse_restrainers"] <= 1.01
