"""Finding rows that are the very same."""

import numpy as np

from quakespan.analysis.twins import Twins


def test_twins_are_the_rows_that_agree_in_every_array():
    random = np.random.default_rng(0)
    numbers = random.choice([0.1, -0.1, np.nextafter(0.1, 1), np.inf], size=(3000, 2, 2))
    flags = random.random(3000) < 0.5
    twins = Twins.among([numbers, flags])

    rows = np.column_stack([numbers.reshape(3000, -1), flags])
    _, first_rows = np.unique(rows, axis=0, return_index=True)
    assert list(twins.firsts) == sorted(first_rows)
    assert (rows[twins.firsts][twins.kinds] == rows).all()


def test_rows_with_the_same_numbers_in_another_order_differ():
    assert Twins.among([np.array([[1.0, 2.0], [2.0, 1.0]])]).are_all_distinct
