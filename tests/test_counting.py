import pytest

from quakespan.schemas.counting import counted


@pytest.mark.parametrize(("count", "text"), [(0, "0 bridges"), (1, "1 bridge"), (1200, "1,200 bridges")])
def test_only_a_count_of_one_is_singular(count, text):
    assert counted(count, "bridge") == text


def test_a_verb_agrees_with_its_count():
    assert counted(1, "bridge was", "bridges were") == "1 bridge was"
    assert counted(2, "bridge was", "bridges were") == "2 bridges were"
