"""A detour in the details reaches the list, the roads' losses and the retrofit program."""

import pytest

import quakespan
from tests.pipeline.test_roads import ON_I9, roads


@pytest.mark.slow
def test_every_cost_of_closure_takes_a_recorded_detour(project):
    def results_with(miles):
        roads(project, ON_I9 | {"recorded_detour_mi": miles})
        results = project.run(settings={"priority.detour_usd_per_vehicle_mile": 1, "population.samples": 10})
        program = quakespan.retrofit(project.out, "50M", include=["1=replacement"]).tables["program"]
        return results.bridges.iloc[0], results.tables["links"].iloc[0], program.iloc[0]

    (near, near_link, near_program), (far, far_link, far_program) = results_with(0), results_with(120)
    assert list(far[["detour_mi", "detour_basis"]]) == [120, "recorded"]
    assert "detour_mi" not in far["assumed_fields"]
    assert "recorded_detour_mi" in str(quakespan.explain(project.out, "1"))

    by_hand = far["closure_rate"] * far["days_if_closed"] * far["daily_traffic"] * 120
    assert [near["traffic_loss_usd"], near_link["annual_loss_usd"]] == [0, 0]
    assert [far["traffic_loss_usd"], far_link["annual_loss_usd"]] == pytest.approx([by_hand] * 2, rel=0.03)
    assert far_program["benefit_usd"] > 2 * near_program["benefit_usd"]
